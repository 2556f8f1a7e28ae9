from pathlib import Path

import nbformat
from astropy.io import fits
from nbclient import NotebookClient

import sphmap
from conftest import ROOT


def test_the_example_notebook_shows_its_figures(monkeypatch):
    monkeypatch.delenv("MPLBACKEND")
    # Debian's kernel runs the system's Python, and not that of a virtual environment.
    monkeypatch.setenv("PYTHONPATH", str(Path(sphmap.__file__).parents[1]))
    notebook = NotebookClient(nbformat.read(ROOT / "examples/cluster.ipynb", 4), timeout=300).execute()
    for cell in notebook.cells[1::2]:
        assert any("image/png" in output.get("data", {}) for output in cell.outputs)
    assert fits.getheader("temperature.fits")["BUNIT"] == "K"
