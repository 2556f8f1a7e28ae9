"""pynbody_profiles.py density|log|dispersion SNAPSHOT: pynbody's best seconds for a profile of 100 bins, as JSON."""
import sys
import time
import warnings

import h5py
import pynbody
from pynbody.array import SimArray

SIDE = 4000

job, path = sys.argv[1:]
warnings.simplefilter("ignore")
with h5py.File(path) as file:
    gas = {name: file["PartType0"][name][:].astype(float) for name in ("Coordinates", "Masses", "Velocities")}

bins = {"type": "log", "rmin": 1} if job == "log" else {"type": "lin", "rmin": 0}
times = []
for _ in range(3):
    snapshot = pynbody.new(gas=len(gas["Masses"]))
    snapshot["pos"] = SimArray(gas["Coordinates"] - SIDE / 2, "kpc")
    snapshot["vel"] = SimArray(gas["Velocities"], "km s^-1")
    snapshot["mass"] = SimArray(gas["Masses"], "Msol")
    start = time.perf_counter()
    profile = pynbody.analysis.profile.Profile(snapshot, ndim=3, nbins=100, rmax=SIDE / 2, **bins)
    profile["vr_disp" if job == "dispersion" else "density"]
    times.append(time.perf_counter() - start)
print(min(times))
