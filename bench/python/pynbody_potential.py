"""pynbody_potential.py SNAPSHOT SOFTENING STEP: pynbody's direct sum at every STEP-th particle, as JSON.

It gives the seconds that all particles would take, and Σ m/r without each particle's own share.
"""
import json
import sys
import time
import warnings

import h5py
import pynbody
from pynbody.array import SimArray

path, softening, step = sys.argv[1], float(sys.argv[2]), int(sys.argv[3])
warnings.simplefilter("ignore")
with h5py.File(path) as file:
    position, mass = (file["PartType0"][name][:].astype(float) for name in ("Coordinates", "Masses"))

snapshot = pynbody.new(gas=len(mass))
snapshot["pos"] = SimArray(position, "kpc")
snapshot["mass"] = SimArray(mass, "Msol")
places = position[::step].copy()
times = []
# A call for one place warms it up, and a second tells what does not grow with the places.
for some in places[:1], places[:1], places:
    start = time.perf_counter()
    potential, _ = pynbody.gravity.direct(snapshot, some, softening)
    times.append(time.perf_counter() - start)
seconds = (times[2] - times[1]) * len(mass) / len(places)
print(json.dumps({"seconds": seconds, "sums": (-potential.view(type=type(mass)) - mass[::step] / softening).tolist()}))
