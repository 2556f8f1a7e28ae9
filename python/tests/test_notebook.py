import nbformat
from astropy.io import fits
from nbclient import NotebookClient

from conftest import ROOT


def test_the_example_notebook_shows_its_figures(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    notebook = NotebookClient(nbformat.read(ROOT / "examples/cluster.ipynb", 4), timeout=300).execute()
    for cell in notebook.cells[1::2]:
        assert any("image/png" in output.get("data", {}) for output in cell.outputs)
    assert fits.getheader("temperature.fits")["BUNIT"] == "K"
