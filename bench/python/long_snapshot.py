"""long_snapshot.py COUNT OUT.hdf5: the workload `web`, a million particles at a time, with only what a column needs."""
import sys

import h5py
import numpy as np
from workloads import BOX, NEIGHBOURS, web

PIECE = 10**6

count, path = int(float(sys.argv[1])), sys.argv[2]
pieces, rng = count // PIECE, np.random.default_rng(1)
counts = np.array([count, 0, 0, 0, 0, 0], dtype=np.uint32)
with h5py.File(path, "w") as file:
    file.create_group("Header").attrs.update(
        NumPart_ThisFile=counts, NumPart_Total=counts, MassTable=np.zeros(6), NumFilesPerSnapshot=1,
        Time=0.0, Redshift=0.0, BoxSize=BOX, Omega0=0.0, OmegaLambda=0.0, HubbleParam=1.0,
    )
    gas = file.create_group("PartType0")
    positions = gas.create_dataset("Coordinates", (count, 3), "f4")
    masses, supports = (gas.create_dataset(name, (count,), "f4") for name in ("Masses", "SmoothingLength"))
    for piece in range(pieces):
        position, number_density = web(rng, PIECE)
        rows = slice(piece * PIECE, (piece + 1) * PIECE)
        positions[rows] = position.astype("f4")
        masses[rows] = np.full(PIECE, 1e4 / count, "f4")
        # Supports shrink with the count, as at a higher resolution.
        supports[rows] = np.cbrt(3 * NEIGHBOURS / (4 * np.pi * pieces * number_density)).astype("f4")
