"""pynbody_script.py SNAPSHOT OUT.fits: a column-density map of a workload, as a user of pynbody would script it."""
import sys
import warnings

import pynbody
from astropy.io import fits

SIDE, PIXELS = 4000, 1024

warnings.simplefilter("ignore")
gas = pynbody.load(sys.argv[1]).gas
gas["pos"] -= SIDE / 2
# The file holds the support, and pynbody takes it for h.
gas["smooth"] /= 2
unit = gas["mass"].units / gas["pos"].units ** 2
image = pynbody.sph.render_image(gas, quantity="rho", width=SIDE, resolution=PIXELS, out_units=unit)
fits.writeto(sys.argv[2], image, overwrite=True)
