// Ages and abundances, in each code's layout.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { ModelChoices } from '../../dist/lib/emission/choices.js';
import { bindField } from '../../dist/lib/fields/bind.js';
import { SOLAR_SCALES } from '../../dist/lib/fields/catalogue/solar.js';
import { describeFields, openSnapshot, Particles, project, summarise } from '../../dist/lib/index.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { scratch } from '../support/environment.js';
import { contextWith, maskOf, sourceOf, topicsOf, valuesOf } from '../support/fields.js';
import { motion, writeGadget } from '../support/snapshots/gadget.js';
import {
  data,
  GADGET_MASS,
  gadgetTree,
  KPC,
  swiftTree,
  swiftUnit,
  vectors,
  writeHdf5,
} from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';
import { writeAuxiliary, writeTipsy } from '../support/snapshots/tipsy.js';

const GYR = 3.15576e16;
const HUBBLE_GYR = 3.08567758149137e24 / 7e6 / GYR;

/** The age of a flat universe with h = 0.7 and Ωm = 0.3. */
const gyrAt = (a) => ((2 * HUBBLE_GYR) / 3 / Math.sqrt(0.7)) * Math.asinh(Math.sqrt((0.7 / 0.3) * a ** 3));
const UNIVERSE = { scaleFactor: 0.25, hubble: 0.7, omegaMatter: 0.3, omegaLambda: 0.7 };

const choosing = (options) => ({ models: new ModelChoices(options) });

async function read(source, text, unit = '') {
  const field = bindField(source, text, contextWith());
  const [values, factor] = [[], field.unit.to(parseUnit(unit))];
  for await (const chunk of source.chunks(field.columns)) values.push(...field.evaluate(chunk));
  return values.map((value) => value * factor);
}

async function mapped(source, options) {
  const warnings = [];
  const map = await project(source, { pixels: 4, onWarning: (message) => warnings.push(message), ...options });
  return { ...map, said: [...warnings, ...map.provenance.assumptions.map(({ message }) => message)].join('\n') };
}

const stars = (count, datasets) => ({
  Coordinates: vectors(Array.from({ length: 3 * count }, (_, i) => 1000 + i)),
  ...{ Masses: Array(count).fill(2), SmoothingLength: Array(count).fill(5), ...datasets },
});

const opened = (t, tree) => openSnapshot(writeHdf5(join(scratch(t), 's.hdf5'), tree));

t.test('cosmic times follow the analytic age of a flat universe, both ways', async (t) => {
  const born = [1e-5, 1e-3, 0.0123, 0.1, 0.2499, 0.25];
  const source = sourceOf({ StellarFormationTime: born }, { cosmology: UNIVERSE });
  close(t, valuesOf(source, 'formation_time', 'Gyr'), born.map(gyrAt), { relative: 1e-8 });
  close(
    t,
    valuesOf(source, 'age', 'Gyr'),
    born.map((a) => gyrAt(0.25) - gyrAt(a)),
    { relative: 1e-7, absolute: 1e-12 },
  );
  close(
    t,
    valuesOf(source, 'formation_redshift'),
    born.map((a) => 1 / a - 1),
    { relative: 1e-14 },
  );
  for (const scaleFactor of [0.25, 1, 5]) {
    const times = { tform: { values: born.map((a) => gyrAt(4 * a * scaleFactor)), unit: 'Gyr' } };
    const timed = sourceOf(times, { cosmology: { ...UNIVERSE, scaleFactor } });
    close(
      t,
      valuesOf(timed, 'formation_scale_factor'),
      born.map((a) => 4 * a * scaleFactor),
      { relative: 1e-8 },
    );
  }
  const vague = sourceOf({ AGE: [0.1] }, { cosmology: { scaleFactor: 0.25 } });
  t.throws(() => valuesOf(vague, 'age'), /`hubble`, `omegaMatter`/);
  t.same(valuesOf(vague, 'formation_redshift'), [9]);
});

t.test("each code's moment of formation, initial mass and birth density", async (t) => {
  const eagle = { CGSConversionFactor: 1e-24, 'aexp-scale-exponent': 0, 'h-scale-exponent': 0 };
  const perH = (3 * GADGET_MASS) / 0.7;
  const density = GADGET_MASS / KPC ** 3;
  const swift = { BirthScaleFactors: [0.1], BirthDensities: data([2], swiftUnit({ mass: 1, length: -3 })) };
  const cases = [
    [swiftTree({ PartType4: stars(1, { ...swift, InitialMasses: [3] }) }), 3 * GADGET_MASS, 2 * density],
    [swiftTree({ PartType4: stars(1, { ...swift, BirthMasses: [3] }) }), 3 * GADGET_MASS, 2 * density],
    [gadgetTree({ PartType4: stars(1, { GFM_StellarFormationTime: [0.1], GFM_InitialMass: [3] }) }), perH],
    [
      gadgetTree({
        PartType4: stars(1, {
          StellarFormationTime: [0.1],
          InitialMass: [3],
          BirthDensity: data([2], { attributes: eagle }),
        }),
      }),
      perH,
      2e-24,
    ],
    [
      gadgetTree({
        header: { ChimieLabels: 'Fe' },
        PartType1: stars(1, { StarFormationTime: [0.1], StarInitMass: [3] }),
      }),
      perH,
    ],
  ];
  for (const [tree, grams, born] of cases) {
    const source = (await opened(t, tree)).type('stars');
    close(t, await read(source, 'age', 'Gyr'), [gyrAt(0.25) - gyrAt(0.1)], { relative: 1e-8 }, source.origin.format);
    close(t, await read(source, 'initial_mass', 'g'), [grams], { relative: 1e-12 });
    if (born) close(t, await read(source, 'birth_density', 'g/cm^3'), [born], { relative: 1e-12 });
    else await t.rejects(read(source, 'birth_density'), /not stored/);
  }
  const comoving = data([2], { attributes: { ...eagle, 'aexp-scale-exponent': -3 } });
  const doubtful = await opened(t, gadgetTree({ PartType4: stars(1, { BirthDensity: comoving }) }));
  await t.rejects(read(doubtful.type('stars'), 'birth_density'), /not stored/, "today's a is not applied to it");
});

t.test('without expansion the column is a time in the units of the run', async (t) => {
  const blocks = [...motion(3), ['AGE', [-1, 0.5, 9]], ['iM', [4, 4, 4]]];
  const header = { counts: [0, 0, 0, 0, 3], masses: [0, 0, 0, 0, 1], time: 2, hubble: 0.5 };
  const path = writeGadget(join(scratch(t), 'snap'), header, blocks, { format: 2 });
  const source = (await openSnapshot(path)).type('stars');
  close(
    t,
    await read(source, 'age', 's'),
    [3, 1.5, 0].map((age) => (age * KPC) / 1e5 / 0.5),
    { relative: 1e-12 },
  );
  close(t, await read(source, 'initial_mass', 'g'), Array(3).fill(8 * GADGET_MASS), { relative: 1e-12 });
  await t.rejects(read(source, 'formation_redshift'), /not cosmological/);
  const { said } = await mapped(source, { quantity: 'age', neighbours: 3 });
  t.match(said, /1 of the 3 particles have AGE ≤ 0, as stars of initial conditions/);
  t.match(said, /1 of the 3 particles have their AGE later than the snapshot/);
});

t.test('Tipsy stores times, and its elements in arrays beside the snapshot', async (t) => {
  const path = writeTipsy(join(scratch(t), 'run.001'), { time: 3, star: [{ mass: 1, tform: 1, metals: 2 ** -6 }] });
  for (const [name, value] of Object.entries({ massform: 2, FeMassFrac: 0.001, OxMassFrac: 0.01 }))
    writeAuxiliary(`${path}.${name}`, 1, [value], 'ascii');
  const bare = (await openSnapshot(path)).type('stars');
  t.same([await read(bare, 'age', 'code_time'), await read(bare, 'initial_mass', 'code_mass')], [[2], [2]]);
  const hydrogen = 0.764 - 3.1 * 2 ** -6;
  close(t, await read(bare, '[Fe/H]'), [Math.log10(0.001 / 55.845 / (hydrogen / 1.00794)) + 4.5], { absolute: 1e-9 });
  close(t, await read(bare, '[O/Fe]'), [Math.log10((10 * 55.845) / 15.9994) - 1.19], { absolute: 1e-9 });
  writeFileSync(path.replace('001', 'param'), 'achOutName = run\ndKpcUnit = 1\ndMsolUnit = 2.32506e5\n');
  // In these units the velocity is 1 km/s.
  close(t, await read((await openSnapshot(path)).type('stars'), 'age', 's'), [(2 * KPC) / 1e5], { relative: 1e-4 });
});

t.test('what is not stored is assumed aloud, or refused with the remedy', async (t) => {
  const of = (type, columns = {}) =>
    sourceOf({ mass: [2], ...columns }, { origin: { format: 'f', files: ['f'], type } });
  t.same([valuesOf(of('stars'), 'initial_mass'), topicsOf(of('stars'), 'initial_mass')], [[2], ['initial mass']]);
  t.throws(() => valuesOf(of('disk'), 'age'), /initial conditions, which have no ages.*`stellarAge`/);
  t.throws(() => valuesOf(of('gas'), 'age'), /Use `type` stars/);
  t.throws(() => valuesOf(of('gas'), 'initial_mass'), /not stored/);
  t.throws(() => valuesOf(of('stars', { Z: [0.01] }), '[Fe/H]'), /needs iron.*have Z; try \[Z\/H\]/);
  t.throws(() => valuesOf(of('stars'), '[Fee/H]'), /"Fee" in \[Fee\/H\] is not an element.*"Fe"/);
  const old = await opened(t, swiftTree({ PartType4: stars(2, { BirthScaleFactors: [-1, 0.1] }) }));
  close(t, (await read(old.type('stars'), 'age', 'Gyr'))[0], gyrAt(0.25), { relative: 1e-8 });
  t.match((await mapped(old.type('stars'), { quantity: 'age' })).said, /1 of the 2 .* as old as the universe/);
});

t.test('wind particles are no stars, though info counts them as the file does', async (t) => {
  const PartType4 = stars(4, { GFM_StellarFormationTime: [0.1, -0.2, 0, 0.2], Masses: [1, 10, 100, 2] });
  const snapshot = await opened(t, gadgetTree({ PartType4 }));
  t.same([snapshot.types, snapshot.type('stars').count, snapshot.type('wind').count], [['gas', 'stars'], 2, 2]);
  const map = await mapped(snapshot.type('stars'), {
    center: [1005, 1005, 1005],
    width: 100,
    pixels: 1,
    codeUnits: true,
    chunkSize: 1,
  });
  close(t, map.values[0] * 100 ** 2, 3, { relative: 1e-6 });
  t.match(map.said, /leaves out wind particles/);
  await t.rejects(read(snapshot.type('stars,wind'), 'age'), /no meaning for wind/);
  const { types } = await summarise(snapshot, { stats: true });
  t.match(types.stars, {
    count: 4,
    mass: 113,
    countByType: { stars: 2, wind: 2 },
    massByType: { stars: 3, wind: 110 },
  });
});

const WEIGHTS = { H: 1.00794, O: 15.9994, Mg: 24.305, Fe: 55.845 };
const STAR = { H: 0.72, He: 0.27, O: 0.006, Mg: 0.001, Fe: 0.003, Z: 0.01 };
const inOrder = (order, factor = 1) => order.split(' ').map((symbol) => factor * (STAR[symbol] ?? 0));
const atoms = (a, b) => Math.log10(STAR[a] / WEIGHTS[a] / (STAR[b] / WEIGHTS[b]));

t.test("each code's layout gives the same abundances", async (t) => {
  const table = (order, factor) => data(inOrder(order, factor), { width: order.split(' ').length });
  const named = (factor = 1) => ({
    Hydrogen: [0.72],
    Oxygen: [0.006 * factor],
    Magnesium: [0.001],
    Iron: [0.003 * factor],
  });
  const swiftNames = { NamedColumns: { ElementMassFractions: ['Hydrogen', 'Oxygen', 'Magnesium', 'Iron'] } };
  const trees = [
    gadgetTree({ PartType4: stars(1, { GFM_Metals: table('H He C N O Ne Mg Si Fe rest'), GFM_Metallicity: [0.01] }) }),
    gadgetTree({
      header: { GIZMO_version: 1 },
      PartType4: stars(1, { Metallicity: table('Z He C N O Ne Mg Si S Ca Fe') }),
    }),
    gadgetTree({
      header: { RunLabel: 'Magneticum' },
      PartType4: stars(1, { InitialMass: [3], Metallicity: table('He C Ca O N Ne Mg S Si Fe rest', 3) }),
    }),
    gadgetTree({
      PartType4: stars(1, { ElementAbundance: named(), SmoothedElementAbundance: named(2), Metallicity: [0.01] }),
    }),
    swiftTree({
      SubgridScheme: swiftNames,
      PartType4: stars(1, { ElementMassFractions: table('H O Mg Fe'), MetalMassFractions: [0.01] }),
    }),
  ];
  const blocks = [...motion(1), ['Z', inOrder('He C Mg O Fe Si H N Ne S Ca Zn', 2)]];
  const binary = writeGadget(join(scratch(t), 'snap'), { counts: [0, 0, 0, 0, 1], masses: [0, 0, 0, 0, 2] }, blocks, {
    format: 2,
  });
  const expected = {
    '[Fe/H]': atoms('Fe', 'H') - (7.5 - 12),
    '[Mg/Fe]': atoms('Mg', 'Fe') - (7.6 - 7.5),
    '[H/O]': atoms('H', 'O') - (12 - 8.69),
    '[Z/H]': Math.log10(0.01 / 0.72 / (0.0134 / 0.7381)),
    ...{ metallicity: 0.01, metallicity_solar: 0.01 / 0.0134, Fe_fraction: 0.003, 'O_mass/mass': 0.006 },
    ...{ oxygen_abundance: 12 + atoms('O', 'H'), oxygen_abundance_by_mass: 12 + Math.log10(0.006 / 0.72) },
  };
  for (const snapshot of [...(await Promise.all(trees.map((tree) => opened(t, tree)))), await openSnapshot(binary)]) {
    const found = [];
    for (const name of Object.keys(expected)) found.push(...(await read(snapshot.type('stars'), name)));
    close(t, found, Object.values(expected), { relative: 1e-6 }, snapshot.format);
  }
});

t.test("GEAR names its columns and has no hydrogen, which is then the Sun's", async (t) => {
  const metals = data([1.7660372e-4, 9.2431647e-4, 0.002], { width: 3 });
  const header = { ChimieLabels: 'Fe,Mg,Metals,junk,' };
  const trees = [
    gadgetTree({ header, PartType1: stars(1, { StarMetals: metals }) }),
    swiftTree({
      SubgridScheme: { NamedColumns: { MetalMassFractions: ['Fe', 'Mg', 'Metals'] } },
      PartType4: stars(1, { MetalMassFractions: metals }),
    }),
  ];
  for (const tree of trees) {
    const source = (await opened(t, tree)).type('stars');
    const maps = await project(source, { quantity: ['[Fe/H]', '[Mg/Fe]', '[M/H]'], solar: 'gear', pixels: 1 });
    close(
      t,
      maps.map(({ values }) => values[0]),
      [-1, 1, -1],
      { absolute: 1e-6 },
    );
    t.match((await mapped(source, { quantity: '[Fe/H]' })).said, /No hydrogen is stored.*--hydrogen-fraction/);
  }
});

t.test('solar scales add up, and can be chosen or given', async (t) => {
  for (const [name, { fractions }] of Object.entries(SOLAR_SCALES).filter(([name]) => name !== 'gear')) {
    const metals = [...fractions].reduce((sum, [symbol, share]) => sum + (/^(H|He|Z)$/.test(symbol) ? 0 : share), 0);
    close(
      t,
      [metals, metals + fractions.get('H') + fractions.get('He')],
      [fractions.get('Z'), 1],
      { relative: 7e-3 },
      name,
    );
  }
  const source = sourceOf({ Fe_fraction: [0.003], hydrogen_fraction: [0.72], Eu_fraction: [1e-10] });
  const iron = (solar) => valuesOf(source, '[Fe/H]', '', choosing({ solar }));
  close(t, iron('anders89'), [atoms('Fe', 'H') + 12 - 7.67], { absolute: 1e-12 });
  close(t, iron('H=0.72, Fe=0.0003'), [1], { absolute: 1e-12 });
  t.same(topicsOf(source, '[Fe/H]'), ['abundance floor', 'solar']);
  t.throws(() => valuesOf(source, '[Eu/H]', '', choosing({ solar: 'anders89' })), /does not give.*`solar`/);
  for (const solar of ['asplund', 'Fe=2', 'Xx=0.1', 'Fe=0.1,Fe=0.2', 'Fe=', 3]) t.throws(() => iron(solar), /`solar`/);
  t.throws(() => choosing({ abundanceFloor: 1 }), /`abundanceFloor`/);
});

t.test('particles without metals sit at a floor, which is counted', async (t) => {
  const columns = { Fe_fraction: [0, 0.01], O_fraction: [0, 0.1], hydrogen_fraction: [0.5, 0.5] };
  const solar = 'H=0.5,Fe=0.001,O=0.001';
  const context = choosing({ solar });
  close(t, valuesOf(sourceOf(columns), '[O/Fe] + 10*[Fe/H]', '', context), [-40, 11], { absolute: 1e-12 });
  t.same(maskOf(sourceOf(columns), '[Fe/H]>-4 and [O/Fe] < 2', context), [0, 1]);
  const pair = Particles.from({ position: [0, 0, 0, 0, 0, 0], mass: 1, support: 1, ...columns });
  const options = { solar, width: 4, pixels: 1, abundanceFloor: -7 };
  const mean = await mapped(pair, { ...options, quantity: '[Fe/H]' });
  close(t, mean.values, [-3], { absolute: 1e-6 }, 'a mean of logarithms');
  t.match(mean.said, /1 of the 2 particles are at the floor of -7 dex in \[Fe\/H\]/);
  const sums = await mapped(pair, { ...options, quantity: '10^[Fe/H]', weight: 'H_mass' });
  close(t, sums.values, [5], { relative: 1e-6 }, 'the ratio of the sums');
  t.match(
    describeFields(pair).find(({ name }) => name === '[Fe/H]'),
    { available: true },
  );
});
