"""errors.py SNAPSHOT WIDTH periodic|open MAP.fits...: the errors of maps of one size against the oracle, as JSON."""
import json
import sys

import oracle
from astropy.io import fits

snapshot, width, edges, *paths = sys.argv[1:]
images = [fits.getdata(path) for path in paths]
truth = oracle.truth(*oracle.load(snapshot), float(width), len(images[0]), edges == "periodic")
print(json.dumps([dict(zip(("l1", "worst"), oracle.distance(image, *truth))) for image in images]))
