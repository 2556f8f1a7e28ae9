"""pynbody_halos.py FOLDER COUNT OUT: a map of the thermal pressure of each halo of halobox.py, as a user of pynbody
would script it. The snapshot is loaded once, and smoothing lengths come from the cells' volumes, without a tree."""
import sys
import warnings

import numpy as np
import pynbody
from astropy.io import fits

PIXELS, HUBBLE, SCALE_FACTOR = 256, 0.6774, 1 / 1.5

warnings.simplefilter("ignore")
folder, count, out = sys.argv[1], int(sys.argv[2]), sys.argv[3]
halos = np.loadtxt(f"{folder}/halos.csv", delimiter=",", skiprows=1)[:count, :4] * HUBBLE / SCALE_FACTOR
gas = pynbody.load(f"{folder}/snapdir_067/snap_067").gas
volumes = np.asarray(gas["mass"]) / np.asarray(gas["rho"])
gas["smooth"] = pynbody.array.SimArray(1.25 * np.cbrt(3 * volumes / (4 * np.pi)), gas["pos"].units)
gas["thermal"] = gas["rho"] * gas["u"]
for number, (*center, r500) in enumerate(halos):
    near = gas[pynbody.filt.Sphere(2 * np.sqrt(3) * r500, center)]
    stored = near["pos"].copy()
    near["pos"] -= center
    near.wrap()
    unit = gas["thermal"].units * gas["pos"].units
    image = pynbody.sph.render_image(near, quantity="thermal", width=4 * r500, resolution=PIXELS, out_units=unit)
    near["pos"] = stored
    fits.writeto(f"{out}/pynbody_{number}.fits", image, overwrite=True)
