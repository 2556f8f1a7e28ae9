import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { evaluate } from '../../dist/lib/analysis/subsets/select.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { needs, python, scratch, shared } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';
import { assumed, centreOf, cgsOf, extremes, refusal, valuesOf } from '../support/reading.js';

const folder = scratch(t);
let written = 0;
const dump = (options) => writeDump(join(folder, `run${written++}_00001`), options);
const open = (options) => openSnapshot(dump(options));
const filled = (count, value) => Array(count).fill(value);
const EXACT = { relative: 1e-12 };
const SINKS = { x: [3, -1], y: [0, 0], z: [0, 0], m: [1, 3], h: [0.5, 0.25] };
const ONE_FLUID = 'FT:Phantom:2025.0.0: (hydro+1dust)';

t.test('every byte order, precision and division into blocks gives the same particles', async (t) => {
  const particles = line(6, { h: [1, 0, 2, -1, 0.5, 1], iorig: [1, 2, 3, 4, 5, 2n ** 60n + 1n] });
  const magnetic = { Bx: [1, 2, 3, 4, 5, 6], By: filled(6, 0), Bz: filled(6, 7) };
  const layouts = [{ blocks: [6] }, { blocks: [2, 0, 1, 3] }, { pieceBytes: 41 }];
  for (const littleEndian of [true, false]) {
    for (const [int, real] of [
      [4, 4],
      [4, 8],
      [8, 4],
      [8, 8],
    ]) {
      for (const layout of layouts) {
        const snapshot = await open({ particles, magnetic, sinks: SINKS, littleEndian, int, real, ...layout });
        const [gas, sinks] = [snapshot.type('gas'), snapshot.type('sinks')];
        const found = [gas.count, await valuesOf(sinks, 'mass')];
        for (const name of ['position', 'support', 'id', 'magnetic_field']) found.push(await valuesOf(gas, name, 2));
        const position = [0, 0, 0, 2, 4, -2, 4, 8, -4, 5, 10, -5];
        const field = [1, 0, 7, 3, 0, 7, 5, 0, 7, 6, 0, 7];
        t.strictSame(found, [4, [1, 3], position, [2, 4, 1, 2], [1n, 3n, 5n, 2n ** 60n + 1n], field]);
      }
    }
  }
});

t.test('units, density, potential and time step follow from the header', async (t) => {
  const particles = line(1, { h: [2], poten: [-3], dt: [0.25] });
  const snapshot = await open({ particles, magnetic: { Bx: [1], By: [0], Bz: [0] }, header: { massoftype: [4] } });
  const gas = snapshot.type('gas');
  t.same(gas.simulation.units, { centimetres: 100, grams: 1000, centimetresPerSecond: 25 });
  t.equal(gas.simulation.seconds, 8);
  close(t, await valuesOf(gas, 'density'), [4 * 0.6 ** 3], EXACT);
  t.same(await valuesOf(gas, 'potential'), [-1.5], 'poten is m φ / 2');
  t.same([await valuesOf(gas, 'time_step'), cgsOf(gas, 'time_step')], [[0.25], 4]);
  // B²/2 in the code is the pressure B²/8π in gauss.
  close(t, cgsOf(gas, 'magnetic_field') ** 2 / (8 * Math.PI), 1000 / 100 / 4 ** 2 / 2, EXACT);
  const bare = await open({ particles, header: { udist: undefined } });
  t.match([bare.simulation.units, assumed(bare.simulation, 'units')], [undefined, /--length-unit/]);
});

t.test('the kernel follows hfact and the build, and h is not taken for the support', async (t) => {
  const cases = [
    [1.2, {}, 'cubic', 2],
    [1.1, {}, 'quartic', 2.5],
    [1, {}, 'quintic', 3],
    [1.5, {}, 'wendland4', 2],
    [1.25, {}, 'cubic', 2],
    [1.25, { dustfrac: [0] }, 'quintic', 3],
    [1.2, { apr_level: [1] }, 'wendland2', 2],
  ];
  for (const [hfact, more, kernel, support] of cases) {
    const gas = (await open({ particles: line(1, more), header: { hfact }, real: 4 })).type('gas');
    t.same([gas.simulation.kernel, await valuesOf(gas, 'support')], [kernel, [support]]);
    t.equal(gas.simulation.supportRatios[kernel], support);
    t.match(assumed(gas.simulation, 'kernel'), /--kernel/);
  }
});

t.test('dust particles have their own mass, and dustfrac does not scale the gas', async (t) => {
  const particles = line(150, { itype: [...filled(100, 1), ...filled(50, 7)], dustfrac: filled(150, 0.25) });
  const header = { massoftype: [1, 0, 0, 0, 0, 0, 0.01], npartoftype: [100, 0, 0, 0, 0, 0, 50], ndustlarge: 1 };
  const snapshot = await open({ particles, header });
  t.same([snapshot.types, snapshot.carriedTypes.size], [['gas', 'dust'], 0]);
  t.equal(sum(await valuesOf(snapshot.type('gas'), 'mass')), 100);
  close(t, sum(await valuesOf(snapshot.type('dust'), 'mass')), 0.5, EXACT);
  t.same(await valuesOf(snapshot.type('gas'), 'dust_to_gas'), filled(100, 0.25));
  t.same(await valuesOf(snapshot.type('gas'), 'dust_fraction'), filled(100, 0.2));
});

t.test('each itype has its name, mass and grain size', async (t) => {
  const particles = line(9, { itype: [8, 1, 3, 4, 5, 6, 7, -1, 18] });
  const header = { massoftype: Array.from({ length: 28 }, (_, i) => i + 1), ndustlarge: 2, grainsize: [0.1, 0.3] };
  const snapshot = await open({ particles, header });
  const masses = {};
  for (const type of snapshot.types) masses[type] = await valuesOf(snapshot.type(type), 'mass');
  t.same(masses, { gas: [1, 1], boundary: [3], stars: [4], dm: [5], bulge: [6], dust: [8, 7], dust_boundary: [18] });
  t.same(await valuesOf(snapshot.type('dust'), 'grain_size'), [0.3, 0.1]);
});

t.test('one-fluid dust is split from the gas that carries it', async (t) => {
  const drifts = { deltavx: [10], deltavy: [0], deltavz: [0], deltavx_2: [-2], deltavy_2: [1], deltavz_2: [0] };
  const particles = line(1, { dustfrac: [0.01], dustfrac_2: [0.03], vx: [5], vy: [0], vz: [1], ...drifts });
  const snapshot = await open({ particles, identifier: ONE_FLUID, header: { ndustsmall: 2, hfact: 1 } });
  t.same([snapshot.types, [...snapshot.carriedTypes]], [['gas'], [['dust', 'gas']]]);
  // Gas: v − Σ ε Δv. Dust: that plus Σ ε Δv / Σ ε. Their momenta add up to the mixture's.
  const phases = { gas: [0.96, [4.96, -0.03, 1]], dust: [0.04, [5.96, 0.72, 1]] };
  for (const [type, [share, velocity]] of Object.entries(phases)) {
    const expected = { mass: [share], density: [share], mixture_mass: [1], dust_fraction: [0.04], velocity };
    for (const [name, values] of Object.entries({ ...expected, dust_to_gas: [1 / 24] })) {
      close(t, await valuesOf(snapshot.type(type), name), values, EXACT, `${name} of the ${type}`);
    }
  }
});

t.test('a hybrid run keeps its dust particles apart from the carried grains', async (t) => {
  const particles = line(2, { itype: [1, 7], dustfrac: [0.25, 0], dustfrac_2: [0.5, 0] });
  const header = { massoftype: [1, 0, 0, 0, 0, 0, 0.125], ndustsmall: 1, ndustlarge: 1 };
  const snapshot = await open({ particles, header, identifier: 'FT:Phantom:2025.0.0: (hydro+dust+1dust)' });
  t.same(await valuesOf(snapshot.type('gas', 'small_dust', 'dust'), 'mass'), [0.75, 0.25, 0.125]);
  t.match(assumed(snapshot.type('dust').columns.get('mass'), 'dust'), /small_dust/);
});

t.test('each level of refinement halves the mass', async (t) => {
  const gas = (await open({ particles: line(3, { apr_level: [1, 2, 3] }), header: { hfact: 1 } })).type('gas');
  t.same(await valuesOf(gas, 'mass'), [1, 0.5, 0.25]);
  t.same(await valuesOf(gas, 'density'), [1, 0.5, 0.25]);
});

t.test('sinks are points, and merged ones are left out but keep their numbers', async (t) => {
  const sinks = (await open({ particles: line(1), sinks: { ...SINKS, m: [-1, 4] } })).type('sinks');
  t.same([sinks.count, await valuesOf(sinks, 'id'), await valuesOf(sinks, 'accretion_radius')], [1, [2], [0.25]]);
  t.same(await valuesOf(sinks, 'support'), [0]);
  t.same((await open({ particles: line(0), sinks: SINKS })).types, ['sinks']);
});

t.test('a box means a periodic run only where the dump tells so', async (t) => {
  const limits = (low, high) => ({ xmin: low, ymin: low, zmin: low, xmax: high, ymax: high, zmax: high });
  const old = { majorv: 1, minorv: 3 };
  const at = (x) => ({ x, y: x, z: x, h: x.map(() => 0.0625) });
  const cases = [
    [{}, [0], false, /^$/],
    [limits(-0.5, 0.5), [0], true, /^$/],
    [{ ...old, ...limits(-0.5, 0.5) }, [0, 7], false, /^$/],
    [{ ...old, ...limits(-0.5, 0.5) }, [0], false, /--periodic/],
    [{ ...old, ...limits(-0.5, 0.5) }, [-0.45, 0.45], true, /--no-periodic/],
    [{ ...old, ...limits(0, 8) }, [4], true, /--no-periodic/],
  ];
  for (const [header, x, periodic, note] of cases) {
    const { simulation } = await open({ particles: at(x), header });
    t.equal(simulation.periodic, periodic);
    t.match(assumed(simulation, 'periodicity'), note);
  }
});

t.test('the gas model follows ieos', async (t) => {
  const modelOf = async (header, more = {}, identifier = undefined) =>
    (await open({ particles: line(1, more), sinks: SINKS, header: { RK2: 3, qfacdisc: 0.25, ...header }, identifier }))
      .simulation.gas;
  const about = (...centres) => ({
    adiabaticIndex: 1,
    equationOfState: { kind: 'locally-isothermal', constant: 2, q: 0.25, centres },
  });
  const [first, second] = SINKS.x.map((x) => (share) => ({ position: [x, 0, 0], share }));
  t.has(await modelOf({ ieos: 1, gamma: 1.4 }), {
    adiabaticIndex: 1,
    equationOfState: { kind: 'polytropic', constant: 2 },
  });
  t.has(await modelOf({ ieos: 2, gamma: 1.4 }), { adiabaticIndex: 1.4, equationOfState: { kind: 'polytropic' } });
  t.has(await modelOf({ ieos: 2, gamma: 1.4 }, { u: [1] }), { equationOfState: { kind: 'ideal' } });
  t.has(await modelOf({ ieos: 2, gamma: 1.4 }, {}, 'ST:Phantom'), { equationOfState: { kind: 'ideal' } });
  t.has(await modelOf({ ieos: 3 }), about({ position: [0, 0, 0], share: 1 }));
  t.has(await modelOf({ ieos: 6, isink: 2 }), about(second(1)));
  for (const ieos of [13, 14]) t.has(await modelOf({ ieos }), about(first(0.25), second(0.75)));
  t.match((await modelOf({ ieos: 10 })).equationOfState, { kind: 'unsupported', name: /MESA.*10/ });
});

t.test("pressure follows Phantom's floor on the sound speed and its own γ of each particle", async (t) => {
  const disc = { x: [1, 16], y: [0, 0], z: [0, 0], h: [1, 1] };
  const floored = await open({ particles: disc, header: { ieos: 3, qfacdisc: 0.25, cs_min: 0.75, hfact: 1 } });
  close(t, await valuesOf(floored.type('gas'), 'pressure'), [1, 0.5625], EXACT);
  const varied = await open({ particles: line(2, { u: [2, 2], gamma: [1.5, 1.25] }), header: { ieos: 5, hfact: 1 } });
  t.same(await valuesOf(varied.type('gas'), 'pressure'), [1, 0.5]);
  const kinds = [floored, varied].map(({ simulation }) => simulation.gas.equationOfState.kind);
  t.same(kinds, ['ideal', 'unsupported'], 'neither offers the plain equation');
});

t.test('mu and X come from the .in file, or are said to be defaults', async (t) => {
  const path = dump({ particles: line(1) });
  const input = path.replace('_00001', '.in');
  const gasOf = async (options) => (await openSnapshot(path, options)).simulation.gas;
  t.match(await gasOf(), { meanMolecularWeight: 2.381, hydrogenFraction: 0.74, assumptions: [{ message: /--mu/ }] });
  writeFileSync(input, '# options\n   ieos =  1   ! eqn of state\n     mu =  6.0D-01  ! weight\n X = 0.7\n');
  t.has(await gasOf(), { meanMolecularWeight: 0.6, hydrogenFraction: 0.7, assumptions: undefined });
  writeFileSync(input, 'ieos = 2\nmu = 0.5\n');
  t.equal((await gasOf()).meanMolecularWeight, 2.381, 'one for another equation of state is not used unasked');
  t.equal((await gasOf({ parameterFile: input })).meanMolecularWeight, 0.5);
  writeFileSync(input, 'mu = heavy\n');
  await t.rejects(gasOf(), refusal(/sets mu to "heavy"/));
  await t.rejects(gasOf({ parameterFile: path }), refusal(/is not a Phantom .in file/));
});

t.test('a dump cut anywhere is refused, and the array at fault is named', async (t) => {
  const path = dump({ particles: line(4), sinks: SINKS, blocks: [1, 3] });
  const whole = readFileSync(path);
  const messages = new Set();
  for (let length = 12; length < whole.length; length += 5) {
    writeFileSync(path, whole.subarray(0, length));
    messages.add(await openSnapshot(path).then(String, (error) => `${error.name} ${error.message.split(' (')[0]}`));
  }
  t.same(
    [...messages].filter((message) => !/^InputError \S+ ends inside /.test(message)),
    [],
  );
  t.ok([...messages].some((message) => message.endsWith('inside array y of MPI block 2')));
});

t.test('an inconsistent dump is refused', async (t) => {
  const cases = [
    [{ particles: line(3, { y: [1, 2] }) }, /array y: expected 24 bytes for 3 values, found 16/],
    [{ particles: line(3), magnetic: { Bx: [1] } }, /array Bx: it has 1 rows for 3 particles/],
    [{ particles: { x: [1], y: [1], z: [1] } }, /lacks h/],
    [{ particles: line(2), header: { nblocks: 2e9 } }, /MPI blocks/],
    [{ particles: line(2), header: { npartoftype: [1, 0, 0, 1] } }, /no itype array/],
    [{ particles: line(2, { itype: [1, 4] }) }, /type 4.*massoftype/],
    [{ particles: line(2, { itype: [1, 0] }) }, /itype/],
    [{ particles: line(2), header: { hfact: 0 } }, /hfact/],
    [{ particles: line(2), identifier: ONE_FLUID, header: { ndustsmall: 2 } }, /0 dustfrac arrays/],
    [{ particles: line(2), identifier: 'FT:sphNG' }, /an sphNG dump/],
  ];
  for (const [options, message] of cases) await t.rejects(open(options), refusal(message));
  const path = dump({ particles: line(2) });
  writeFileSync(path, readFileSync(path).fill(9, 28, 29));
  await t.rejects(openSnapshot(path), refusal(/opens with length 24 and closes with 9/));
});

t.test('an HDF5 dump shares the physics of a binary one', needs({ python: ['h5py'] }), async (t) => {
  const script = `
import sys, h5py, numpy as np
with h5py.File(sys.argv[1], 'w') as f:
    header = dict(fileident=np.bytes_('${ONE_FLUID}'), hfact=1., ndustsmall=2, ieos=1, massoftype=[1., 0], time=1.)
    for name, value in header.items(): f['header/' + name] = value
    arrays = dict(xyz=[[9., 9, 9], [1, 2, 3]], vxyz=[[5., 0, 1]] * 2, h=np.float32([-1, 1]), itype=np.int8([1, -1]),
                  dustfrac=[[.5, .1], [.01, .03]], deltavxyz=[[[10., 0, 0], [-2, 1, 0]]] * 2, divv=[0.] * int(sys.argv[2]))
    for name, value in arrays.items(): f['particles/' + name] = value
    f.create_group('sinks')`;
  const path = join(folder, 'mixture_00000.h5');
  python(script, path, 2);
  const dust = (await openSnapshot(path)).type('dust');
  t.same(await valuesOf(dust, 'position'), [1, 2, 3]);
  close(t, await valuesOf(dust, 'mass'), [0.04], EXACT);
  close(t, await valuesOf(dust, 'velocity'), [5.96, 0.72, 1], EXACT);
  python(script, path, 3);
  await t.rejects(openSnapshot(path), refusal(/divv .* has 3 rows, but xyz has 2/));
});

const manifest = (set) => JSON.parse(readFileSync(shared('data', set, 'manifest.json')));

/** Manifests count gas and dust together where one particle carries both. */
async function checkType(t, source, { count, total_mass: total, centre, smoothing, density }) {
  const whole = (name) => valuesOf(source, source.columns.has(`mixture_${name}`) ? `mixture_${name}` : name);
  const mass = await whole('mass');
  t.equal(source.count, count);
  close(t, sum(mass), total, { relative: 1e-10 }, 'mass');
  if (!centre) return;
  close(t, centreOf(await whole('position'), mass), centre, { absolute: 1e-10 }, 'centre');
  t.same(extremes(await whole('h')), smoothing);
  close(t, extremes(await whole('density')), density, { relative: 1e-6 }, 'density');
}

t.test('the public dumps agree with their manifest', needs({ shared: true }), async (t) => {
  const periodic = { 'phantom-full-hydro32': true, 'phantom-hdf5-mhd': true, 'phantom-hdf5-dust-sinks': false };
  const entries = manifest('public').snapshots.filter(({ format }) => format.startsWith('Phantom'));
  t.same(entries.map((entry) => entry.folder).sort(), Object.keys(periodic).sort());
  for (const { folder, files, expected } of entries) {
    const snapshot = await openSnapshot(shared('data', 'public', folder, files[0].name));
    t.same([snapshot.time, snapshot.simulation.periodic], [expected.time, periodic[folder]], folder);
    t.equal(snapshot.types.length, Object.keys(expected.counts).length);
    for (const [key, count] of Object.entries(expected.counts)) {
      const { centre, gas_smoothing_length: smoothing, gas_density_derived: density } = expected;
      const more = key === '1' ? { centre: centre.mass_weighted, smoothing, density } : {};
      const source = snapshot.type({ 1: 'gas', 7: 'dust', sink: 'sinks' }[key]);
      await checkType(t, source, { count, total_mass: expected.total_mass[key], ...more });
    }
    const gas = snapshot.type('gas');
    if (gas.columns.has('Bxyz')) close(t, cgsOf(gas, 'magnetic_field'), expected.header.umagfd, { relative: 1e-8 });
  }
});

t.test('the dumps of the runs, full and small, agree with their manifest', needs({ shared: true }), async (t) => {
  const runs = manifest('runs').simulations.filter(({ code }) => code.name === 'Phantom');
  t.equal(runs.length, 3);
  for (const run of runs) {
    for (const [name, expected] of Object.entries(run.expected)) {
      const snapshot = await openSnapshot(shared('data', 'runs', run.name, name));
      const { simulation } = snapshot;
      t.same([snapshot.time, simulation.periodic], [expected.time, 'xmin' in expected.header], `${run.name} ${name}`);
      t.equal(simulation.supportRatios[simulation.kernel], run.kernel.support_radius_over_stored_h);
      t.same(snapshot.types, [...Object.keys(expected.types), ...(expected.sinks.length > 0 ? ['sinks'] : [])]);
      for (const [type, figures] of Object.entries(expected.types)) {
        const source = snapshot.type(type);
        await checkType(t, source, { ...figures, smoothing: figures.h_min_max, density: figures.density_min_max });
        t.same(
          Object.keys(expected.fields).filter((field) => !source.columns.has(field)),
          [],
        );
        if (!figures.gas_only_mass) continue;
        close(t, sum(await valuesOf(source, 'mass')), figures.gas_only_mass, { relative: 1e-7 });
        const dust = sum(await valuesOf(snapshot.type('dust'), 'mass'));
        close(t, dust, sum(figures.dust_mass_per_species), { relative: 1e-7 });
      }
      const gas = snapshot.type('gas');
      close(
        t,
        [cgsOf(gas, 'position'), cgsOf(gas, 'mass')],
        [expected.units_cgs.length, expected.units_cgs.mass],
        EXACT,
      );
      if (gas.columns.has('Bx'))
        close(t, cgsOf(gas, 'magnetic_field'), expected.units_cgs.magnetic_field, { relative: 1e-8 });
      if (expected.sinks.length === 0) continue;
      t.same(
        await valuesOf(snapshot.type('sinks'), 'mass'),
        expected.sinks.map(({ mass }) => mass),
      );
      t.same(
        await valuesOf(snapshot.type('sinks'), 'position'),
        expected.sinks.flatMap(({ position }) => position),
      );
    }
  }
});

t.test('temperatures follow from the gas constant, as in Phantom', async (t) => {
  // The sound speed is 25 cm/s.
  const gas = (await open({ particles: line(1) })).type('gas');
  close(t, (await evaluate(gas, 'temperature')).values, [(2.381 * 25 ** 2) / 8.31446261815324e7], EXACT);
  const stored = (
    await open({ particles: line(1, { T: [10] }), header: { ieos: 2, gamma: 1.4 }, identifier: 'ST:Phantom' })
  ).type('gas');
  const speed = Math.sqrt((1.4 * 8.31446261815324e7 * 10) / 2.381);
  close(t, (await evaluate(stored, 'sound_speed', { unit: 'cm/s' })).values, [speed], EXACT);
});

t.test('what an external force leaves out is said', async (t) => {
  const particles = line(1, { vx: [1], vy: [2], vz: [3], poten: [-1] });
  const { columns } = (await open({ particles, header: { iexternalforce: 2 } })).type('gas');
  t.match(assumed(columns.get('velocity'), 'external velocity'), /rotating frame/);
  t.match(assumed(columns.get('potential'), 'external potential'), /not included/);
});
