import { join } from 'node:path';
import t from 'tap';
import { columnOf, openSnapshot, series } from '../../dist/lib/index.js';
import { needs, python, shared } from '../support/environment.js';
import { sourceOf, topicsOf, valuesOf } from '../support/fields.js';
import { close } from '../support/numbers.js';

const COLUMNS = { magnetic_field: [[3, 0, 4]], density: [2], mass: [6], pressure: [7] };

t.test('magnetic pressure, energy, β and the Alfvén speed are the Gaussian ones', async (t) => {
  const pressure = 25 / (8 * Math.PI);
  const expected = {
    magnetic_pressure: pressure,
    magnetic_energy: 3 * pressure,
    plasma_beta: 7 / pressure,
    alfven_speed: 5 / Math.sqrt(8 * Math.PI),
  };
  const unitless = sourceOf(COLUMNS, { units: undefined });
  for (const [name, value] of Object.entries(expected)) {
    for (const source of [sourceOf(COLUMNS), unitless])
      close(t, valuesOf(source, name), [value], { relative: 1e-14 }, name);
    t.match(String(topicsOf(unitless, name)), 'magnetic-convention');
  }
  t.throws(() => valuesOf(sourceOf(COLUMNS, { dimensions: 2 }), 'plasma_beta'), /2D run/);
});

// Both runs have μ₀ = 1 in their own units.
const IN_CODE_UNITS = `
import json, sys
import h5py, numpy as np
with h5py.File(sys.argv[1]) as file:
    if "header" in file:
        header, gas = file["header"], file["particles"]
        mass, field = header["massoftype"][0], gas["Bxyz"][:]
        density = mass * (header["hfact"][()] / gas["h"][:].astype(float)) ** 3
        pressure = density * header["RK2"][()] * 2 / 3
    else:
        names = "Masses", "MagneticFluxDensities", "Densities", "Pressures"
        mass, field, density, pressure = (file["PartType0"][name][:].astype(float) for name in names)
squared = (field.astype(float) ** 2).sum(1)
print(json.dumps([np.sum(mass * squared / density) / 2, np.sqrt(squared / density).max(), np.min(2 * pressure / squared)]))
`;

t.test(
  "they agree with Phantom's and SWIFT's own conventions",
  needs({ shared: true, python: ['h5py'] }),
  async (t) => {
    for (const name of ['phantom-hdf5-mhd/mhd_00000.h5', 'swift-mhd-compressed/g32_randB_withVP.hdf5']) {
      const path = join(shared('data'), 'public', name);
      const quantity = ['magnetic_energy', 'alfven_speed:max', 'plasma_beta:min'];
      const table = await series([await openSnapshot(path)], { quantity, codeUnits: true });
      const found = quantity.map((text) => columnOf(table, text.replace(':', '_'))[0]);
      close(t, found, await python(IN_CODE_UNITS, path), { relative: 1e-6 }, name);
    }
  },
);
