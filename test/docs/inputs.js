// The files and the variables that the manual's examples take for granted.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { evaluate, openSnapshot, Particles } from '../../dist/lib/index.js';
import { node } from '../support/command.js';
import { ROOT } from '../support/environment.js';
import { writeGadget } from '../support/snapshots/gadget.js';
import { FADING_TABLE } from '../support/snapshots/galaxy.js';
import { writeArea, writeTable } from '../support/thermal.js';
import { evFile } from '../support/snapshots/logs.js';

/** The model snapshots, and stand-ins for what a reader brings. Gives the outcome of the example that writes the former. */
export async function writeInputs(folder) {
  const at = (name) => join(folder, name);
  const outcome = await node([join(ROOT, 'examples', 'snapshots.js'), folder, '--particles', 3000]);
  writeFileSync(at('parsec.txt'), FADING_TABLE);
  writeFileSync(at('cooling.txt'), 'log_T log_Lambda\n4 -23.5\n5 -21.2\n7 -22.7\n9 -22.1\n');
  for (const name of ['dsharp.txt', 'draine.dat']) {
    writeFileSync(at(name), 'wavelength[micron] kappa_abs[cm^2/g] kappa_sca[cm^2/g]\n0.1 1e4 1e4\n1e4 0.2 0.1\n');
  }
  writeFileSync(at('ids.txt'), '3\n17\n42\n');
  writeFileSync(at('disc01.ev'), evFile(['time', 'ekin', 'etherm', 'epot', 'rho max'], [[0, 1, 2, -3, 4], [1, 2, 1, -3, 5]])); // prettier-ignore
  await writeTable(at('apec_emissivity_v3.h5'));
  await writeArea(at('pn.arf'));

  const gas = await Particles.load((await openSnapshot(at('snap_010.hdf5'))).type('gas'));
  const scaled = (name, factor = 1) => Array.from(gas.column(name), (value) => value * factor);
  const all = (value) => Array(gas.count).fill(value);
  const blocks = {
    ...{ POS: scaled('position', 1e3), VEL: scaled('velocity'), ID: scaled('id'), MASS: all(1), U: all(1e5) },
    ...{
      RHO: scaled('density', 1e-20),
      NE: all(1),
      NH: all(0),
      HSML: scaled('support', 1e3),
      SFR: all(0),
      POT: all(-1),
    },
  };
  const header = {
    counts: [gas.count],
    time: 0.5,
    redshift: 1,
    box: 2e4,
    hubble: 0.7,
    omegaMatter: 0.3,
    omegaLambda: 0.7,
  };
  writeGadget(at('snap_010'), header, Object.entries(blocks));
  return outcome;
}

/** `snapshot` and `gas`, as docs/README.md has them, and arrays that stand for a reader's own. */
export async function givenVariables() {
  const snapshot = await openSnapshot('snap_010.hdf5');
  const gas = snapshot.type('gas');
  const names = {
    position: 'position',
    velocity: 'velocity',
    mass: 'mass',
    support: 'support',
    temperature: 'temperature',
  };
  const arrays = {};
  for (const [name, field] of Object.entries({ ...names, metals: 'metallicity' })) {
    arrays[name] = (await evaluate(gas, field, { codeUnits: true })).values;
  }
  return { snapshot, gas, ...arrays, points: arrays.position.slice(0, 30) };
}
