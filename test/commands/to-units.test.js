import { join } from 'node:path';
import t from 'tap';
import { evaluate, extract, openSnapshot, Particles } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { sample } from '../support/particles.js';

const [KPC, MSUN] = [3.0856775814913673e21, 1.988409870698051e33];
const GAS = Particles.from(
  { position: Float32Array.of(7, 14, 21), velocity: [1, 2, 3], mass: Float32Array.of(7), support: 7, density: 2, internal_energy: 5, temperature: 1e4, odd: 9 }, // prettier-ignore
  { units: { position: 'ckpc/h', mass: '1e10 Msun/h', velocity: 'km/s', temperature: 'K' }, box: 70, redshift: 1, hubble: 0.7 }, // prettier-ignore
);

const READ = `
import h5py, json, sys
with h5py.File(sys.argv[1]) as file:
    gas = file['PartType0']
    found = {name: float(gas[name][...].flat[0]) for name in gas}
    a = gas['Density'].attrs
    found['cgs'] = found['Density'] * float(a['CGSConversionFactor'] * 0.5**a['aexp-scale-exponent'] * 0.7**a['h-scale-exponent'])
    print(json.dumps({**found, 'box': float(file['Header'].attrs['BoxSize'])}))
`;

t.test('the numbers in the file are in the new units, and measure the same', needs({ python: ['h5py'] }), async (t) => {
  const path = join(scratch(t), 'a.hdf5');
  const density = (2e10 * 0.7 ** 2) / 0.5 ** 3;
  const expected = {
    'kpc,Msun,m/s': [5, 5, 50, 1000, 1e11, density, 5e6],
    'cMpc/h,1e12 Msun/h,km/s': [0.007, 0.007, 0.07, 1, 0.07, 2e7, 5],
    'cm,g,cm/s': [5 * KPC, 5 * KPC, 50 * KPC, 1e5, 1e11 * MSUN, (density * MSUN) / KPC ** 3, 5e10],
  };
  for (const [toUnits, numbers] of Object.entries(expected)) {
    const { provenance } = await extract(path, GAS, { toUnits });
    const found = await python(READ, path);
    const names = ['Coordinates', 'SmoothingLength', 'box', 'Velocities', 'Masses', 'Density', 'InternalEnergy'];
    const all = [...names, 'Temperature', 'odd', 'cgs'].map((name) => found[name]);
    close(t, all, [...numbers, 1e4, 9, (density * MSUN) / KPC ** 3], { relative: 1e-9 }, toUnits);
    t.match(JSON.stringify(provenance.assumptions), /The units of odd are not known/);
  }
});

t.test('fields that rest on the base units keep their values', needs({ shared: true }), async (t) => {
  const path = join(scratch(t), 'a.hdf5');
  for (const [file, type, fields] of [
    ['public/gadget2-info-last-metals-galaxy/snap_200', 'stars', { age: 'Gyr', metallicity: undefined }],
    ['public/magneticum-hdf5-cutout/SimSpin_example_Magneticum.hdf5', 'stars', { age: 'Gyr', Fe_mass: 'Msun' }],
    ['runs/phantom-dustydisc-planet/disc_00003', 'gas', { sound_speed: 'km/s', density: 'g/cm^3' }],
  ]) {
    const snapshot = await sample(file);
    await extract(path, snapshot, { type, toUnits: 'pc,Mjup,100 km/s' });
    const rewritten = await openSnapshot(path);
    for (const [name, unit] of Object.entries(fields)) {
      const [before, after] = [await evaluate(snapshot.type(type), name, { unit }), await evaluate(rewritten.type(type), name, { unit })]; // prettier-ignore
      close(t, after.values, before.values, { relative: 1e-9, absolute: 1e-12 * Math.abs(before.values[0]) }, name);
    }
  }
});

t.test('the command records its units, and refuses what it cannot do', async (t) => {
  const folder = scratch(t);
  await extract(join(folder, 'a.hdf5'), GAS);
  const run = (units, output = 'b.hdf5') => sphmap(folder, 'extract', 'a.hdf5', '--to-units', units, '-o', output);
  t.match(await run('Mpc,1e10 Msun,km/s'), { code: 0 });
  t.match(await sphmap(folder, 'verify', 'b.hdf5'), { code: 0 });
  t.match(await run('Msun,kpc,km/s'), { stderr: /units of length, mass and velocity/ });
  t.match(await run('kpc,Msun,km/s', 'b.csv'), { stderr: /is for HDF5/ });
  const write = (options, toUnits) =>
    extract(join(folder, 'c.hdf5'), Particles.from({ position: [0, 0, 0], mass: 1 }, options), { toUnits });
  await t.rejects(write({}, 'kpc,Msun,km/s'), /which are not known/);
  await t.rejects(write({ units: { position: 'pc', mass: 'Msun' } }, 'ckpc,Msun,km/s'), /comoving/);
});
