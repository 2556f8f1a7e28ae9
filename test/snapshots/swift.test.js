import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { Cosmology, evaluate, extract, observe, openSnapshot, Particles, project } from '../../dist/lib/index.js';
import { radii, readMap, series, writeMap } from '../../dist/lib/index.js';
import { scratch } from '../support/environment.js';
import {
  data,
  GADGET_MASS,
  gadgetTree,
  KPC,
  stored,
  swiftTree,
  swiftUnit,
  vectors,
  writeHdf5,
} from '../support/snapshots/hdf5.js';
import { close, sum } from '../support/numbers.js';
import { assumed, refusal } from '../support/reading.js';

const folder = scratch(t);
let written = 0;
const newPath = (ending = 'hdf5') => join(folder, `file${written++}.${ending}`);
const open = (tree, options) => openSnapshot(writeHdf5(newPath(), swiftTree(tree)), options);
const gasOf = async (tree, options) => (await open(tree, options)).type('gas');
const valuesOf = async (source, field, options) => Array.from((await evaluate(source, field, options)).values);
const near = (t, found, expected, message) => close(t, found, expected, { relative: 1e-6 }, message);

async function cutOut(snapshot, options) {
  const path = newPath();
  await extract(path, snapshot);
  return openSnapshot(path, options);
}

const GIGAYEAR = 3.15576e16;
const FLAT = { 'Cosmological run': 1, h: 0.7, Omega_m: 0.3, Omega_lambda: 0.7 };
const AT_REDSHIFT_1 = { Redshift: 1, 'Scale-factor': 0.5 };
const DARK_ENERGY = { header: AT_REDSHIFT_1, Cosmology: { attributes: { ...FLAT, w_0: -0.7, w_a: 0 } } };

const expansionOf = (universe, z) => [
  universe.hubbleKmPerSecondPerMpc(z),
  universe.ageGyr(z),
  universe.angularDiameterDistanceMpc(z),
];

t.test('dark energy changes the expansion, ages and distances as in astropy', async (t) => {
  // w0waCDM: h, Ωm, ΩΛ, w₀ and wₐ; then H, the age and D_A at z = 1 and z = 10.
  const cases = [
    [0.7, 0.3, 0.7, -0.7, 0, [134.7612939, 5.462589799, 1545.810105, 1409.345847, 0.4645607289, 814.8228066]],
    [0.67, 0.32, 0.68, -0.8, -0.7, [120.7306895, 5.866407006, 1681.491532, 1382.938682, 0.4714113394, 874.1626856]],
    [0.7, 0.3, 0.6, -1.2, 0.5, [127.7165355, 5.553836312, 1648.219422, 1422.099505, 0.4615519557, 901.7116385]],
    [0.7, 0.4, 0.8, -0.9, 0.2, [131.0689493, 5.248758389, 1571.176426, 1584.248428, 0.4085705921, 690.8155592]],
  ];
  for (const [hubble, omegaMatter, omegaLambda, w0, wa, expected] of cases) {
    const universe = new Cosmology({ hubble, omegaMatter, omegaLambda, w0, wa });
    near(t, [...expansionOf(universe, 1), ...expansionOf(universe, 10)], expected);
    near(t, universe.redshiftAtAgeGyr(expected[1]), 1);
  }
  const radiating = new Cosmology({ hubble: 0.681, omegaMatter: 0.3046, omegaRadiation: 9.021247422e-5 });
  near(t, expansionOf(radiating, 3), [306.1684223, 2.151634606, 1625.55261], 'radiation');
  t.throws(() => new Cosmology({ hubble: 0.7, omegaMatter: 0.3, w0: '-1' }), /w0 must be a number/);
  const bouncing = new Cosmology({ hubble: 0.7, omegaMatter: 0.1, omegaLambda: 2, w0: -0.9 });
  t.throws(() => bouncing.ageGyr(0), /does not expand from a big bang/);
});

t.test("a run's neutrinos and radiation are not taken for curvature", async (t) => {
  const attributes = {
    ...{ ...FLAT, h: 0.681, Omega_m: 0.3046, Omega_lambda: 0.693741112111674, Omega_r: 5.332434872e-5 },
    ...{ Omega_nu_0: 1.6055635396e-3, M_nu_eV: [0.05, 0.01], deg_nu: [1, 2], 'T_nu_0 [eV]': 1.67638916e-4 },
  };
  const snapshot = await open({ Cosmology: { attributes } });
  for (const { simulation } of [snapshot, await cutOut(snapshot)]) {
    const universe = Cosmology.from(simulation.cosmology);
    close(t, universe.omegaCurvature, 0, { absolute: 1e-12 });
    // SWIFT's equation with the Fermi–Dirac integral, by scipy.
    near(t, expansionOf(universe, 3), [306.868923, 2.14700727, 1623.168279]);
  }
});

t.test('radiation without the neutrinos is left out, and said to be', async (t) => {
  const { simulation } = await open({ header: { Omega_r: 8e-5 } });
  t.equal(simulation.cosmology.omegaRadiation, undefined);
  t.match(assumed(simulation, 'radiation'), /leave out both/);
});

t.test("a snapshot's dark energy reaches its age, its stars, its distance and its outputs", async (t) => {
  const PartType4 = { Coordinates: vectors([1, 2, 3]), Masses: [1], BirthScaleFactors: [1 / 11] };
  const snapshot = await open({ ...DARK_ENERGY, PartType4 });
  near(t, snapshot.simulation.seconds / GIGAYEAR, 5.462589799);
  near(t, await valuesOf(snapshot.type('stars'), 'age', { unit: 'Gyr' }), [5.462589799 - 0.4645607289]);
  t.has((await cutOut(snapshot)).simulation.cosmology, { w0: -0.7, wa: 0 });

  const path = newPath('fits');
  await writeMap(path, await project(snapshot.type('gas'), { width: 10, pixels: 4 }));
  t.match(readFileSync(path, 'latin1'), /W0 += +-0\.7/);
  const seen = await observe(await readMap(path), { redshift: 10 });
  near(t, seen.provenance.observation.place.distanceMpc, 814.8228066);
  const moved = await observe(seen, { hubble: 0.67, omegaMatter: 0.32, w0: -0.8, wa: -0.7 });
  near(t, moved.provenance.observation.place.distanceMpc, 874.1626856);

  const stated = await open({ header: AT_REDSHIFT_1 }, { w0: -0.7 });
  near(t, stated.simulation.seconds / GIGAYEAR, 5.462589799, '--w0');
  t.notOk('w0' in (await open({})).simulation.cosmology, 'ΛCDM has no more parameters than it needs');
});

t.test('an overdensity is measured against the critical density with dark energy', async (t) => {
  const Coordinates = vectors(Array.from({ length: 60 }, (_, i) => 5000 + (i % 7)));
  const halo = (await open({ ...DARK_ENERGY, PartType1: { Coordinates, Masses: Array(20).fill(1) } })).type('dm');
  const { scalars, provenance } = await radii(halo, {
    center: [5000, 5000, 5000],
    overdensity: '200c,vir',
    gravity: 'dm',
    radiusUnit: 'cm',
    onWarning() {},
  });
  const rate = 134.7612939e5 / 3.0856775815e24;
  near(t, scalars.r_200c.value, Math.cbrt((6.6743e-8 * 20 * GADGET_MASS) / (100 * rate ** 2)));
  t.match(provenance.assumptions.map(({ message }) => message).join(), /made for a cosmological constant/);
});

const SUBSAMPLED = {
  header: { SubSampleFractions: Float32Array.of(0.125, 1, 0.01, 1, 0, 1, 1) },
  gas: {
    StarFormationRates: [2],
    InternalEnergies: [3],
    Temperatures: [1e4],
    XrayLuminosities: data([5, 7], { width: 2, ...swiftUnit({ mass: 1, length: 2, time: -3 }) }),
    HostHaloMasses: data([9], swiftUnit({ mass: 1 })),
    Own: [11],
  },
  SubgridScheme: { NamedColumns: { XrayLuminosities: ['soft', 'hard'] } },
  PartType1: { Coordinates: vectors([1, 2, 3]), Masses: [4] },
  PartType2: { Coordinates: vectors([1, 2, 3]), Masses: [4] },
  PartType4: { Coordinates: vectors([1, 2, 3]), Masses: [4] },
};

async function firstValues(snapshot) {
  const gas = snapshot.type('gas');
  const names = ['mass', 'Masses', 'star_formation_rate', 'XrayLuminosities/hard', 'support'];
  const rest = ['density', 'internal_energy', 'HostHaloMasses'];
  return Promise.all([...names, ...rest].map(async (name) => (await stored(gas, name))[0]));
}

t.test('a sub-sampled type stands for the whole run, and is scaled once', async (t) => {
  const GAMMA = 1.936492;
  const [asStored, scaled] = [
    [1, 1, 2, 7, GAMMA, 1, 3, 9],
    [8, 8, 16, 56, 2 * GAMMA, 1, 3, 9],
  ];
  const snapshot = await open(SUBSAMPLED);
  const cut = await cutOut(snapshot);
  for (const each of [snapshot, cut, await cutOut(cut)]) {
    near(t, await firstValues(each), scaled);
    const others = await Promise.all(['dm', 'dm_background', 'stars'].map((type) => stored(each.type(type), 'mass')));
    near(t, others.flat(), [4, 400, 4]);
    t.match(assumed(each.simulation, 'subsample'), /12.5% of gas, 1% of dm_background.*--sample-fraction/);
  }
  const whole = await open(SUBSAMPLED, { sampleFraction: 1 });
  near(t, await firstValues(whole), asStored);
  t.equal(assumed(whole.simulation, 'subsample'), '');
  near(t, await firstValues(await cutOut(snapshot, { sampleFraction: 1 })), asStored, 'undone in a cut-out');
  near(t, await firstValues(await cutOut(whole, { sampleFraction: 0.125 })), scaled, 'given for a cut-out');

  const [gas, own] = [snapshot.type('gas'), whole.type('gas')];
  near(t, await valuesOf(gas, 'jeans_temperature'), await valuesOf(own, 'jeans_temperature'));
  near(t, await valuesOf(gas, 'volume', { codeUnits: true }), [8]);
  const map = await project(gas, { center: [1000, 2000, 3000], width: 16, pixels: 16, codeUnits: true });
  near(t, sum(map.values), 8);
  t.match(assumed(map.provenance, 'subsample'), /sub-sampled/);

  t.same(await stored(gas, 'Own'), [11]);
  t.same(await stored(await gasOf(SUBSAMPLED, { kind: 'Own=per-particle' }), 'Own'), [88], 'a declared amount');
  await t.rejects(openSnapshot(writeHdf5(newPath(), gadgetTree()), { sampleFraction: 0.5 }), { message: /for SWIFT/ });
  await t.rejects(open({}, { sampleFraction: 0 }), { name: 'UsageError', message: /`sampleFraction` must be/ });
});

t.test('a region that was sampled as it was extracted stands for all its particles', async (t) => {
  const tree = gadgetTree({ header: { RunLabel: 'Eagle', SamplingRate: 0.125 } });
  const gas = (await openSnapshot(writeHdf5(newPath(), tree))).type('gas');
  near(t, [...(await stored(gas, 'mass')), ...(await stored(gas, 'support'))], [8, 4]);
});

t.test('widened kernels reach a view from the cells around it', async (t) => {
  const perCell = (values) => ({ PartType0: values });
  const Cells = {
    Counts: perCell(Int32Array.of(1, 1)),
    OffsetsInFile: perCell(Int32Array.of(0, 1)),
    Files: perCell(Int32Array.of(0, 0)),
    MinPositions: perCell(vectors([1000, 2000, 3000, 6000, 2000, 3000])),
    MaxPositions: perCell(vectors([1000, 2000, 3000, 6000, 2000, 3000])),
  };
  const PartType0 = {
    Coordinates: vectors([1000, 2000, 3000, 6000, 2000, 3000]),
    Masses: [1, 1],
    SmoothingLengths: [100, 100],
  };
  const gas = await gasOf({ header: SUBSAMPLED.header, Cells, PartType0 });
  const found = [];
  const within = { min: [1300, 2000, 3000], size: [1, 1, 1] };
  for await (const { columns } of gas.chunks(['position'], { within })) found.push(...columns.position);
  t.same(found, [1000, 2000, 3000]);
});

t.test('what is no ideal gas has only the temperature and pressure that it stores', async (t) => {
  const gas = { InternalEnergies: [3], Pressures: [5] };
  const granite = { attributes: { 'EoS:planetary_use_Til_granite': '1', 'EoS:planetary_use_idg_def': '1' } };
  const runs = [
    [{ gas: { ...gas, MaterialIDs: Int32Array.of(101) } }, /not an ideal gas/],
    [{ gas, scheme: { Scheme: 'Minimal version of SPH with multiple materials' } }, /not an ideal gas/],
    [{ gas, scheme: { 'Equation of state': 'Planetary' }, Parameters: granite }, /Til_granite/],
    [{ gas, scheme: { 'Equation of state': 'Barotropic gas' } }, /Barotropic gas/],
  ];
  for (const [tree, message] of runs) {
    const snapshot = await open(tree);
    for (const source of [snapshot.type('gas'), (await cutOut(snapshot)).type('gas')]) {
      for (const field of ['temperature', 'sound_speed', 'entropy', 'entropic_function', 'jeans_temperature']) {
        await t.rejects(evaluate(source, field), { message }, field);
      }
      t.same(await valuesOf(source, 'pressure', { codeUnits: true }), [5]);
    }
  }
  const scheme = { 'Equation of state': 'Planetary' };
  t.same(await valuesOf(await gasOf({ scheme, gas: { Temperatures: [300] } }), 'temperature'), [300]);
  const Parameters = { attributes: { ...granite.attributes, 'EoS:planetary_use_Til_granite': '0' } };
  const ideal = await gasOf({ scheme, gas, Parameters });
  near(t, await valuesOf(ideal, 'sound_speed', { unit: 'km/s' }), [Math.sqrt((10 / 9) * 3 * 16)]);
});

t.test("GEAR's solar scale is the file's own, for any element", async (t) => {
  const sun = { Fe: 2e-3, Ca: 6e-5, Ba: 3e-8, La: 2e-9, Metals: 0.025 };
  const snapshot = await open({
    gas: { MetalMassFractions: data([2e-4, 6e-6, 3e-9, 2e-9, 2.5e-3], { width: 5 }) },
    SubgridScheme: { NamedColumns: { MetalMassFractions: Object.keys(sun) }, SolarAbundances: { attributes: sun } },
  });
  for (const gas of [snapshot.type('gas'), (await cutOut(snapshot)).type('gas')]) {
    const ratios = ['[Ca/Fe]', '[Ba/Fe]', '[La/Fe]', '[Fe/H]', '[Z/H]'];
    const found = await Promise.all(ratios.map((ratio) => valuesOf(gas, ratio, { solar: 'gear' })));
    close(t, found.flat(), [0, 0, 1, -1, -1], { absolute: 1e-6 });
  }
  await t.rejects(evaluate(snapshot.type('gas'), '[La/Fe]'), { message: /gear is the file's own/ });
});

t.test("a run's own G is said", async (t) => {
  const noteOn = async (G) => {
    return assumed((await open({ Parameters: { attributes: { 'PhysicalConstants:G': G } } })).simulation, 'gravity');
  };
  const trueValue = (6.6743e-8 * GADGET_MASS) / KPC / 1e10;
  t.equal(await noteOn(trueValue.toPrecision(6)), '');
  t.match(await noteOn(String(trueValue / 2)), /0.5 times the true one/);
});

t.test('a field that has no value at a stored zero names it, and the selection that helps', async (t) => {
  const pair = (values, unit) => data(values, swiftUnit(unit));
  const PartType0 = {
    Coordinates: vectors([1, 2, 3, 2, 2, 3]),
    ...{ Masses: [1, 1], Densities: [1, 1], SmoothingLengths: [1, 1], Temperatures: [1e4, 1e7] },
    ElementMassFractions: { Hydrogen: [0.75, 0.75] },
    ElectronNumberDensities: pair([0, 1e65], { length: -3 }),
  };
  const gas = await gasOf({ PartType0 });
  const view = { center: [1, 2, 3], width: 8, pixels: 4 };
  await t.rejects(
    project(gas, { ...view, quantity: 'entropy' }),
    refusal(/electron_abundance is 0 \(.*star-forming.*`select` "electron_abundance != 0"/),
  );
  await t.resolves(project(gas, { ...view, quantity: 'entropy', select: 'electron_abundance != 0' }));

  const columns = { position: [1, 2, 3, 2, 2, 3, 3, 2, 3], support: [1, 1, 1], mass: [1, 1, 1], never: [0, 0, 0] };
  const own = Particles.from({ ...columns, p: [0, 1, 1], q: [1, 0, 1], broken: [NaN, 1, 1] });
  await t.rejects(project(own, { ...view, quantity: '(1 + never)/(p*q)' }), refusal(/"p != 0 and q != 0"/));
  await t.rejects(project(own, { ...view, quantity: 'broken/p' }), refusal(/Correct the input/));
});

t.test('stored electron densities count without stored elements too', async (t) => {
  const ElectronNumberDensities = data([1e65], swiftUnit({ length: -3 }));
  const gas = await gasOf({ gas: { ElectronNumberDensities } });
  near(t, await valuesOf(gas, 'electron_density', { unit: 'cm^-3' }), [1e65 / KPC ** 3]);
});

t.test('a series tells the sub-sampling of each of its snapshots', async (t) => {
  const { provenance } = await series([await open(SUBSAMPLED), await open(SUBSAMPLED, { sampleFraction: 0.5 })]);
  const notes = provenance.assumptions.filter(({ message }) => message.includes('sub-sampled'));
  t.match(notes, [{ message: /^file\d+.hdf5 .* 12.5% of gas/ }, { message: /^file\d+.hdf5 .* 50% of gas/ }]);
});
