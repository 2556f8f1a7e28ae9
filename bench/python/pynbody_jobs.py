"""pynbody_jobs.py slice|cube|sky|neighbours SNAPSHOT: pynbody's best seconds for a job, and its particles, as JSON."""
import json
import sys
import time
import warnings

import h5py
import pynbody
from pynbody.array import SimArray

SIDE, OBSERVER = 4000, [2800, 2000, 2000]

job, path = sys.argv[1:]
warnings.simplefilter("ignore")
with h5py.File(path) as file:
    # A sky of all particles would take a quarter of an hour.
    gas = {name: column[:: 100 if job == "sky" else 1].astype(float) for name, column in file["PartType0"].items()}


def load() -> pynbody.snapshot.SimSnap:
    snapshot = pynbody.new(gas=len(gas["Masses"]))
    snapshot["pos"] = SimArray(gas["Coordinates"] - (OBSERVER if job == "sky" else SIDE / 2), "kpc")
    snapshot["mass"] = SimArray(gas["Masses"], "Msol")
    if job != "neighbours":
        snapshot["smooth"] = SimArray(gas["SmoothingLength"] / 2, "kpc")
        snapshot["rho"] = SimArray(gas["Density"], "Msol kpc^-3")
    return snapshot


JOBS = {
    "slice": lambda s: pynbody.sph.renderers.make_render_pipeline(s, "rho", width=SIDE, resolution=1024).render(),
    "cube": lambda s: pynbody.sph.render_3d_grid(s, "rho", nx=256, ny=256, nz=256, width=SIDE),
    "sky": lambda s: pynbody.sph.render_spherical_image(s, "rho", nside=256, out_units="Msol sr^-1"),
    "neighbours": lambda s: s["smooth"],
}

times = []
for _ in range({"slice": 9, "sky": 1}.get(job, 3)):
    snapshot = load()
    start = time.perf_counter()
    JOBS[job](snapshot)
    times.append(time.perf_counter() - start)
print(json.dumps({"seconds": min(times), "particles": len(gas["Masses"])}))
