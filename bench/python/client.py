"""client.py SNAPSHOT WIDTH RUNS: median seconds of calls from Python, in turns with pynbody where it is installed."""
import json
import statistics
import sys
import time
import warnings
from importlib.util import find_spec
from typing import Any, Callable

import h5py
import sphmap

import oracle
import peers

warnings.simplefilter("ignore")
path, width, runs = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
with h5py.File(path) as file:
    names = dict(position="Coordinates", mass="Masses", support="SmoothingLength")
    arrays = {ours: file["PartType0"][theirs][:] for ours, theirs in names.items()}


def same_arrays() -> None:
    sphmap.project(arrays, center=[oracle.BOX / 2] * 3, width=width, pixels=1024, threads=2)


def new_arrays() -> None:
    arrays["mass"][-1] *= 1.001
    same_arrays()


def small_call() -> None:
    sphmap.project(dict(position=[[0.0, 0.0, 0.0]], mass=1, support=1), center=(0, 0, 0), width=4, pixels=4)


def medians(jobs: dict[str, Callable[[], Any]], runs: int) -> dict[str, float]:
    seconds: dict[str, list[float]] = {name: [] for name in jobs}
    for _ in range(runs + 1):
        for name, job in jobs.items():
            started = time.perf_counter()
            job()
            seconds[name].append(time.perf_counter() - started)
    return {name: statistics.median(each[1:]) for name, each in seconds.items()}


jobs: dict[str, Callable[[], Any]] = {"new": new_arrays, "same": same_arrays}
if find_spec("pynbody"):
    x, y, h, mass = oracle.load(path)
    jobs["pynbody"] = peers.pynbody(x - oracle.BOX / 2, y - oracle.BOX / 2, h, mass, width, 1024)
print(json.dumps({**medians(jobs, runs), **medians({"small": small_call}, 200)}))
