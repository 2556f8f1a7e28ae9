import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

import sphmap
from sphmap._engine import find_command

ROOT = Path(__file__).resolve().parents[2]
os.environ["MPLBACKEND"] = "agg"


@pytest.fixture(scope="session")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    os.environ["XDG_CACHE_HOME"] = str(folder / "cache")
    subprocess.run(["node", ROOT / "examples/snapshots.js", "--particles", "3000"], cwd=folder, check=True)
    yield folder
    sphmap.close()


@pytest.fixture(autouse=True)
def folder(models, tmp_path, monkeypatch):
    """Each test works in a folder of its own, with links to the model snapshots."""
    for path in models.iterdir():
        (tmp_path / path.name).symlink_to(path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def command():
    def run(line):
        done = subprocess.run([*find_command(), *line.split()], capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout
    return run


@pytest.fixture
def real():
    if not os.environ.get("SPHMAP_DATA"):
        pytest.skip("SPHMAP_DATA does not name the third-party data")
    return Path(os.environ["SPHMAP_DATA"])


@pytest.fixture
def cloud():
    """200 particles well inside a frame of width 10, with a mass of 300 in all."""
    random = np.random.default_rng(7)
    return dict(
        position=random.uniform(-2, 2, (200, 3)), mass=np.tile([1.0, 2.0], 100), support=random.uniform(0.5, 1.5, 200)
    )
