import { join } from 'node:path';
import t from 'tap';
import { columnOf, evaluate, findCenter, openSnapshot, Particles, project, series } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { bytesOf, clumps } from '../support/grids.js';
import { close, sum } from '../support/numbers.js';
import { input, sample, usage } from '../support/particles.js';
import { gadgetTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { writeTipsy } from '../support/snapshots/tipsy.js';

const G = 6.6743e-8;
const notesOf = ({ provenance }) => provenance.assumptions.map(({ message }) => message).join('\n');
const potentialOf = async (particles, options) => (await evaluate(particles, 'tree_potential', options)).values;

/** Of the particle `i`, with G = 1. */
function directSum({ position: p, mass }, i, softening) {
  let total = 0;
  for (let j = 0; j < mass.length; j++) {
    const squared =
      (p[3 * i] - p[3 * j]) ** 2 + (p[3 * i + 1] - p[3 * j + 1]) ** 2 + (p[3 * i + 2] - p[3 * j + 2]) ** 2;
    if (squared > 0) total -= mass[j] / Math.sqrt(squared + softening ** 2);
  }
  return total;
}

t.test('every potential is within 0.5% of direct summation, with the same bits on any threads', async (t) => {
  const { position, mass } = clumps(1500, 4);
  // A heavy sink, a massless tracer, a pile and a far outlier.
  [mass[0], mass[1], position[6]] = [3000, 0, 1e4];
  position.fill(0.25, 30, 180);
  for (const softening of [0, 0.05]) {
    const [one, three] = [1, 3].map((threads) =>
      evaluate(Particles.from({ position, mass }), 'potential', { softening, threads }),
    );
    close(
      t,
      (await one).values,
      mass.map((_, i) => directSum({ position, mass }, i, softening)),
      { relative: 5e-3 },
    );
    t.ok(bytesOf(await one).equals(bytesOf(await three)));
    t.match(notesOf(await one), /G is taken as 1/);
  }
});

t.test('a simple cubic lattice has the Madelung potential', async (t) => {
  for (const side of [1, 8]) {
    const position = Float64Array.from(
      { length: 3 * side ** 3 },
      (_, i) => Math.floor(Math.floor(i / 3) / side ** (i % 3)) % side,
    );
    const values = await potentialOf(Particles.from({ position, mass: 1 }, { box: side }), { softening: 0 });
    close(
      t,
      values,
      values.map(() => 2.837297),
      { relative: 5e-3 },
    );
  }
});

const EWALD = `
import json, sys
import numpy as np
from scipy.special import erfc
position, mass, box = (np.array(each) for each in json.loads(sys.argv[1]))
position, alpha = position.reshape(-1, 3), 2.5 / box.min()
def lattice(most):
    return np.stack(np.meshgrid(*3 * [np.arange(-most, most + 1)]), -1).reshape(-1, 3)
k = 2 * np.pi * lattice(6) / box
k = k[k.any(1)]
waves = np.exp(1j * position @ k.T)
green = 4 * np.pi / box.prod() * np.exp(-(k * k).sum(1) / 4 / alpha**2) / (k * k).sum(1)
total = (waves @ (green * (mass @ waves).conj())).real - np.pi * mass.sum() / alpha**2 / box.prod() - 2 * alpha / np.sqrt(np.pi) * mass
apart = position[:, None] - position
apart -= box * np.round(apart / box)
for shift in lattice(1) * box:
    r = np.linalg.norm(apart + shift, axis=2)
    total += np.divide(erfc(alpha * r), r, out=np.zeros_like(r), where=r > 0) @ mass
print(json.dumps(list(-total)))
`;

t.test('a periodic box has the potential of an Ewald sum', needs({ python: ['scipy'] }), async (t) => {
  const { position, mass } = clumps(300, 6);
  const box = [1, 1.5, 1.2];
  const expected = await python(EWALD, JSON.stringify([[...position], [...mass], box]));
  const [one, three] = [1, 3].map((threads) =>
    potentialOf(Particles.from({ position, mass }, { box }), { softening: 0, threads, periodic: true }),
  );
  close(t, await one, expected, { absolute: 5e-3 * Math.sqrt(sum(expected.map((x) => x * x)) / 300) });
  t.same(await one, await three);
});

/** Gas of mass 1 and dark matter of mass 3, ten comoving kpc/h apart, at a = 0.25. */
function writePair(path, gas) {
  const PartType1 = { Coordinates: vectors([1010, 2000, 3000]), Velocities: vectors([0, 1000, 0]), Masses: [3] };
  return openSnapshot(writeHdf5(path, gadgetTree({ gas, PartType1 })));
}

t.test('all types attract, at their proper distance, and each pair counts once in the energy', async (t) => {
  const folder = scratch(t);
  const pair = await writePair(join(folder, 'pair.hdf5'));
  const options = { periodic: false, softening: 0 };
  const perMass = (-G * 1.989e43) / (0.25 * 10 * 3.085678e21);
  close(t, await potentialOf(pair.type('gas', 'dm'), options), [3 * perMass, perMass], { relative: 1e-6 });
  const loaded = await Particles.load(pair.type('gas', 'dm'));
  close(t, await potentialOf(loaded, options), [3 * perMass, perMass], { relative: 1e-6 });
  close(t, await potentialOf(pair.type('dm'), { ...options, softening: '7.5 ckpc/h' }), [0.8 * perMass], {
    relative: 1e-6,
  });
  const table = await series([pair], { ...options, quantity: 'mass*bound' });
  close(t, columnOf(table, 'potential_energy'), [(3 * perMass * 1.989e43) / 0.7], { relative: 1e-6 });
  // The escape speeds are 321 and 185 km/s, and the peculiar speeds 50 and 500.
  close(t, columnOf(table, 'mass*bound'), columnOf(table, 'mass_gas'), { relative: 1e-12 });
  t.same(
    [...(await evaluate(pair.type('gas', 'dm'), 'bound', { ...options, bulkVelocity: [0, 1000, 0] })).values],
    [0, 1],
  );

  const { stderr, code } = await sphmap(
    folder,
    'map',
    'pair.hdf5',
    '--select',
    'bound',
    '--center',
    'potential',
    '--no-periodic',
    '--pixels',
    8,
    '-o',
    'b.fits',
  );
  t.equal(code, 0, stderr);
  t.match(stderr, /potential is that of the gas and dm alone.*\n.*softening is 0.4 in stored units/);
  t.match((await sphmap(folder, 'verify', 'b.fits')).stdout, /identical/);
});

t.test('a series computes a potential only when asked, and never beside a stored one', async (t) => {
  const folder = scratch(t);
  const [without, partly] = [
    await writePair(join(folder, 'a.hdf5')),
    await writePair(join(folder, 'b.hdf5'), { Potential: [-100] }),
  ];
  t.match(notesOf(await series([without])), /potential_energy is left out. The gas stores no potential/);
  const quantity = 'potential_energy';
  t.match(notesOf(await series([without], { quantity })), /with the computed potential/);
  const mixed = await series([without, partly], { quantity, codeUnits: true });
  t.same([...columnOf(mixed, quantity)].map(Number.isNaN), [true, false]);
  t.match(notesOf(mixed), /that of gas alone/);
  const [a, b] = columnOf(await series([without, partly], { softening: 'auto' }), quantity);
  t.equal(a, b);
});

t.test('the centre takes a stored potential unless that is constant or set aside', async (t) => {
  const three = Particles.from({ position: [0, 0, 0, 4, 0, 0, 5, 0, 0], mass: [1, 1, 9], potential: [-3, -2, -1] });
  const x = async (particles, options) => (await findCenter(particles, 'potential', options)).stored[0];
  t.same(
    [
      await x(three),
      await x(three, { softening: 'auto' }),
      await x(three.drop('potential')),
      await x(three.with({ potential: 0 })),
      await x(three.with({ potential: 1 })),
    ],
    [0, 4, 4, 4, 4],
  );
});

t.test("Tipsy's constant phi is no potential", async (t) => {
  const gas = [0, 2].map((x) => ({ mass: 1, pos: [x, 0, 0], phi: 1 }));
  const path = writeTipsy(join(scratch(t), 'ic'), { gas, dark: [], star: [{ mass: 8, pos: [4, 0, 0], phi: 1 }] });
  const snapshot = await openSnapshot(path);
  t.notOk(['gas', 'stars'].some((type) => snapshot.type(type).columns.has('potential')));
});

t.test('a box that lacks most of the mass of its universe is reported', async (t) => {
  const folder = scratch(t);
  const warnings = [];
  const pair = await writePair(join(folder, 'pair.hdf5'));
  await potentialOf(pair.type('gas'), { periodic: false, onWarning: (text) => warnings.push(text) });
  // The critical density is 2.775e-8 in 1e10 M☉/h per (kpc/h)³.
  const { box, cosmology } = pair.type('gas').simulation;
  const percent = 400 / (cosmology.omegaMatter * 2.775e-8 * box.size[0] ** 3);
  close(t, Number(/hold (\S+)% of the mass/.exec(warnings[0])[1]), percent, { relative: 0.03 });
});

t.test('what has no potential is refused, and an idle softening is reported', async (t) => {
  const position = [0, 0, 0, 1, 1, 0];
  await t.rejects(potentialOf(Particles.from({ position, mass: 1 }, { dimensions: 2 })), input(/2D run/));
  await t.rejects(potentialOf(Particles.from({ position })), input(/without positions and masses/));
  await t.rejects(potentialOf(Particles.from({ position, mass: [1, -1] })), input(/index 1 is negative/));
  await t.rejects(potentialOf(Particles.from({ position, mass: 1 }, { box: [1e3, 1e3, 1] })), input(/not very thin/));
  await t.rejects(potentialOf(Particles.from({ position, mass: 1 }), { softening: -1 }), usage(/from 0 on, or auto/));
  const warnings = [];
  await project(Particles.from({ position, mass: 1, support: 1 }), {
    pixels: 4,
    softening: 1,
    onWarning: (text) => warnings.push(text),
  });
  t.match(warnings, [/softening.* has no effect/]);
});

t.test('it agrees with the potentials that SWIFT and Phantom stored', needs({ shared: true }), async (t) => {
  for (const path of ['runs/swift-cosmo/cosmo_0003.hdf5', 'public/phantom-hdf5-mhd/mhd_00000.h5']) {
    const gas = (await sample(path)).type('gas');
    const [{ values: stored }, computed] = [await evaluate(gas, 'potential'), await potentialOf(gas, { threads: 1 })];
    const errors = stored.map((value, i) => Math.abs(computed[i] / value - 1)).sort();
    t.ok(errors[errors.length >> 1] < 0.01, `${path}: ${errors[errors.length >> 1]}`);
  }
});
