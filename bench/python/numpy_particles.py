"""numpy_particles.py SNAPSHOT: NumPy's best seconds for each operation on its gas, as JSON."""
import json
import sys
import time
from collections.abc import Callable

import h5py
import numpy as np
from numpy.typing import NDArray

CENTRE, RADIUS = 2000, 1000

with h5py.File(sys.argv[1]) as file:
    gas = {name: file["PartType0"][name][:] for name in ("Coordinates", "Velocities", "Masses")}
count = len(gas["Masses"])
gas["ids"] = np.arange(count, dtype=np.uint64) * np.uint64(2654435761) % np.uint64(count) + np.uint64(2**60)
cosine, sine = np.cos(np.pi / 6), np.sin(np.pi / 6)
matrix = np.array([[cosine, -sine, 0], [sine, cosine, 0], [0, 0, 1]], dtype=gas["Coordinates"].dtype)
vectors = [gas["Coordinates"], gas["Velocities"]]


def rows(chosen: NDArray[np.intp]) -> list[NDArray[np.generic]]:
    return [np.take(column, chosen, axis=0) for column in gas.values()]


def sphere() -> list[NDArray[np.generic]]:
    offset = gas["Coordinates"] - np.float32(CENTRE)
    return rows(np.flatnonzero(np.einsum("ij,ij->i", offset, offset) <= RADIUS**2))


def in_place() -> None:
    for vector in vectors:
        for start in range(0, count, 2**14):
            vector[start:start + 2**14] = vector[start:start + 2**14] @ matrix.T


JOBS: dict[str, Callable[[], object]] = {
    "sphere": sphere,
    "rotate": lambda: [vector @ matrix.T for vector in vectors],
    "sort": lambda: rows(np.argsort(gas["ids"])),
    "inPlace": in_place,
}


def seconds(job: Callable[[], object]) -> float:
    start = time.perf_counter()
    job()
    return time.perf_counter() - start


print(json.dumps({name: min(seconds(job) for _ in range(4)) for name, job in JOBS.items()}))
