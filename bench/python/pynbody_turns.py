"""pynbody_turns.py SNAPSHOT WIDTH PIXELS: for each line of input, makes the map of peers.py and prints a line."""
import sys
import warnings

import oracle
import peers

warnings.simplefilter("ignore")
x, y, h, mass = oracle.load(sys.argv[1])
render = peers.pynbody(x - oracle.BOX / 2, y - oracle.BOX / 2, h, mass, float(sys.argv[2]), int(sys.argv[3]))
for _ in sys.stdin:
    render()
    print(flush=True)
