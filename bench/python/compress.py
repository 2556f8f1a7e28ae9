"""compress.py SNAPSHOT OUT: a workload in chunks of 2¹⁸ rows, with shuffle, gzip at level 4 and Fletcher-32."""
import os
import sys

import h5py

source, target = sys.argv[1:]
with h5py.File(source) as plain, h5py.File(target + ".new", "w") as packed:
    packed.create_group("Header").attrs.update(plain["Header"].attrs)
    for name, column in plain["PartType0"].items():
        packed.create_dataset(f"PartType0/{name}", data=column[:], chunks=(2**18, *column.shape[1:]),
                              shuffle=True, compression="gzip", compression_opts=4, fletcher32=True)
os.rename(target + ".new", target)
