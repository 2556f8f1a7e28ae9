"""errors.py SNAPSHOT WIDTH MAP.fits...: the errors of maps of one size against the oracle, as JSON."""
import json
import sys

import oracle
from astropy.io import fits

images = [fits.getdata(path) for path in sys.argv[3:]]
truth = oracle.truth(*oracle.load(sys.argv[1]), float(sys.argv[2]), len(images[0]))
print(json.dumps([dict(zip(("l1", "worst"), oracle.distance(image, *truth))) for image in images]))
