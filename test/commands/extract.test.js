import { copyFileSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import {
  evaluate,
  extract,
  findCenter,
  openSnapshot,
  ParticleCollection,
  Particles,
  project,
  select,
  verify,
} from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';
import { cloud, differenceOf, input, sample, UNITS, usage } from '../support/particles.js';

const RUN = { units: { ...UNITS, position: 'ckpc/h' }, box: 10, kernel: 'wendland2', redshift: 1, hubble: 0.7 };

function galaxy() {
  const temperature = Float32Array.from({ length: 400 }, (_, i) => 1e4 * (i + 1));
  const gas = cloud(400, 1, RUN, {
    temperature,
    'odd/name': temperature.map(Math.sqrt),
    tags: new Int16Array(800).fill(-3),
  });
  return ParticleCollection.from({ gas, stars: cloud(100, 2, RUN) });
}

t.test('a whole type gets estimates only where they are asked for', async (t) => {
  const folder = scratch(t);
  const dm = Particles.from({ position: cloud(100, 2, RUN).column('position'), mass: 1 });
  const stored = async (name, options) => {
    await extract(join(folder, name), ParticleCollection.from({ dm }), options);
    const { columns } = (await openSnapshot(join(folder, name))).type('dm');
    return ['support', 'density'].filter((column) => columns.has(column));
  };
  t.same(await stored('plain.hdf5'), []);
  t.same(await stored('complete.hdf5', { estimate: true }), ['support', 'density']);
});

t.test('a cut-out keeps its run, every column and exact IDs, and gives the same map', async (t) => {
  const [path, collection] = [join(scratch(t), 'cut.hdf5'), galaxy()];
  const choice = { center: [0, 5, 5], select: 'r < 4' };
  const { counts } = await extract(path, collection, choice);
  const inside = collection.filter(({ position: [x, y, z] }) => Math.hypot(Math.min(x, 10 - x), y - 5, z - 5) < 4);
  const cut = await openSnapshot(path);
  t.match(cut.simulation, { periodic: true, kernel: 'wendland2', cosmology: { scaleFactor: 0.5, hubble: 0.7 } });
  for (const [type, expected] of inside) {
    const found = await Particles.load(cut.type(type));
    t.equal(counts[type], expected.count);
    for (const name of expected.columns.keys())
      t.strictSame(found.column(name), expected.column(name), `${name} of ${type}`);
    for (const quantity of ['density', type === 'gas' ? 'temperature' : 'v_los']) {
      const view = { center: choice.center, width: 10, pixels: 16, quantity };
      t.ok(
        differenceOf(
          await project(collection.type(type), { ...view, ...choice }),
          await project(cut.type(type), view),
        ) < 1e-13,
      );
    }
  }
  const first = readFileSync(path);
  await extract(path, collection, { ...choice, chunkSize: 37, threads: 1 });
  t.ok(first.equals(readFileSync(path)), 'the bytes do not depend on chunks or threads');
  const inMpc = await openSnapshot(path, { lengthUnit: 'Mpc' });
  close(t, inMpc.simulation.units.centimetres / cut.simulation.units.centimetres, 1000, { relative: 1e-12 });
});

t.test('a type that lacks a field of the condition is left out with a word, or refused if it was named', async (t) => {
  const [path, select] = [join(scratch(t), 'cut.h5'), 'temperature > 3e6 K'];
  const { counts, provenance } = await extract(path, galaxy(), { select });
  t.same(counts, { gas: 100 });
  t.match(provenance.assumptions.find(({ topic }) => topic === 'types').message, /Left out stars/);
  await t.rejects(extract(path, galaxy(), { select, type: 'gas,stars' }), input(/temperature/));
  await t.rejects(extract(path, galaxy(), { select: 'temprature > 1' }), usage(/Did you mean.*temperature/));
});

t.test('CSV has proper values with their units, and chosen columns or fields', async (t) => {
  const path = join(scratch(t), 'cut.csv');
  const options = { units: { ...UNITS, position: 'ckpc' }, redshift: 1 };
  const one = (more) => Particles.from({ position: [6, 8, 0], mass: 2, ...more }, options);
  const types = ParticleCollection.from({
    gas: one({ id: BigUint64Array.of(2n ** 64n - 1n), '=a,b': [1] }),
    dm: one({}),
  });
  await extract(path, types, { center: [0, 0, 0], columns: 'id,r' });
  const [head, gas, dm] = readFileSync(path, 'utf8')
    .split('\n')
    .map((line) => line.split(','));
  t.same(head, ['x [kpc]', 'y [kpc]', 'z [kpc]', 'id [1]', 'r [kpc]', 'type']);
  close(t, [gas[0], gas[1], gas[4]].map(Number), [3, 4, 5], { relative: 1e-14 });
  t.same([gas[3], gas[5], dm[3], dm[5]], ['18446744073709551615', 'gas', 'NaN', 'dm']);
  await extract(path, types, { codeUnits: true });
  t.match(readFileSync(path, 'utf8'), /^x \[code_length\].*"'=a,b \[unknown\]",type\n6,8,0,2,/);
});

t.test('the input is never replaced, and an empty selection or a damaged record is named', async (t) => {
  const folder = scratch(t);
  const [path, link, other] = ['snap.hdf5', 'link.hdf5', 'other.hdf5'].map((name) => join(folder, name));
  await extract(path, galaxy());
  symlinkSync(path, link);
  const [snapshot, bytes] = [await openSnapshot(path), readFileSync(path)];
  const moved = (await Particles.load(snapshot.type('gas'))).translate([1, 1, 1]);
  for (const source of [snapshot, snapshot.type('gas'), moved]) {
    await t.rejects(extract(link, source), usage(/would replace the input/));
  }
  await t.rejects(extract(other, snapshot, { select: 'mass < 0' }), input(/selection is empty.*400 gas, 100 stars/));
  await t.rejects(extract(join(folder, 'cut.fits'), snapshot), usage(/\.hdf5, \.h5, \.csv/));
  await t.rejects(extract(other, snapshot, { signal: AbortSignal.abort() }), { name: 'AbortError' });
  t.same(readdirSync(folder).sort(), ['link.hdf5', 'snap.hdf5']);
  t.ok(bytes.equals(readFileSync(path)));

  const edits = [
    ['"kernel":"wendland2"', '"kernel":"wendland9"', /damaged \(at header.kernel\)/],
    ['"count":400', '"count":900', /has 400 rows/],
  ];
  for (const [from, to, message] of edits) {
    writeFileSync(other, bytes.toString('latin1').replace(from, to), 'latin1');
    await t.rejects(openSnapshot(other), input(message));
  }
});

t.test('the command says what it wrote, and what it left out', async (t) => {
  const folder = scratch(t);
  await extract(join(folder, 'a.hdf5'), galaxy());
  copyFileSync(join(folder, 'a.hdf5'), join(folder, 'b.hdf5'));
  const run = await sphmap(
    folder,
    'extract',
    'a.hdf5',
    'b.hdf5',
    '--select',
    'temperature > 3e6 K',
    '--no-estimate',
    '-o',
    'hot.h5',
  );
  t.match(run, { code: 0, stderr: /Left out stars[^]*wrote hot_a.h5: 100 gas[^]*wrote hot_b.h5/ });
  t.notOk((await openSnapshot(join(folder, 'hot_a.h5'))).type('gas').columns.has('support'));
  t.match(await sphmap(folder, 'extract', 'a.hdf5', '-o', './a.hdf5'), { code: 2, stderr: /would replace the input/ });
});

const FAMILIES = {
  gadget: 'runs/gadget2-cosmo/fmt2_000.0',
  arepo: 'public/tng-cutout-gas-stars/SimSpin_example_IllustrisTNG.hdf5',
  swift: 'runs/swift-cosmo/cosmo_0002.hdf5',
  phantom: 'public/phantom-hdf5-dust-sinks/dustseparate_00000.h5',
  mixture: 'runs/phantom-warped-binary/disc_00005',
  tipsy: 'public/tipsy-std-cosmo/tiny.000832',
};

/** Half of a sample's gas, and all else in the same sphere. */
async function halfOf(family, folder) {
  const [snapshot, path] = [await sample(FAMILIES[family]), join(folder, `${family}.hdf5`)];
  const center = (await findCenter(snapshot.type('gas'), 'shrink')).stored;
  const radii = (await evaluate(snapshot.type('gas'), 'r', { center, codeUnits: true })).values.sort();
  const choice = { center, select: `r < ${radii[radii.length >> 1]}` };
  await extract([path, `${path}.csv`], snapshot, choice);
  return { snapshot, path, choice, width: 2 * radii[radii.length >> 1] };
}

t.test('cut-outs of every family give the maps of the same selection', needs({ shared: true }), async (t) => {
  const folder = scratch(t);
  for (const family of Object.keys(FAMILIES)) {
    const { snapshot, path, choice, width } = await halfOf(family, folder);
    const cut = await openSnapshot(path);
    for (const type of cut.types) {
      const [whole, part] = [snapshot.type(type), cut.type(type)];
      t.same(
        [...whole.columns.keys()].filter((name) => !part.columns.has(name)),
        [],
        `no column of ${family} ${type} is lost`,
      );
      for (const quantity of type === 'gas' ? ['density', 'temperature'] : ['density']) {
        const view = { center: choice.center, width, pixels: 16, quantity, threads: 1 };
        const difference = differenceOf(await project(whole, { ...view, ...choice }), await project(part, view));
        t.ok(difference < 1e-13, `${quantity} of ${family} ${type}`, { difference });
      }
    }
    const masses = async (source) => (await evaluate(source.type('gas'), 'mass', { unit: 'g' })).values;
    close(
      t,
      await masses(await openSnapshot(`${path}.csv`)),
      await masses(cut),
      { relative: 1e-13 },
      `the CSV of ${family}`,
    );
  }
});

const YT = `
import json, sys, yt
yt.set_log_level(50)
sums = []
for path in sys.argv[1:]:
    data = yt.load(path).all_data()
    fields = [("mass", "g"), ("density", "g/cm**3"), ("x", "cm"), ("velocity_x", "cm/s")]
    sums += [float(abs(data["gas", name].astype(float).to(unit)).sum()) for name, unit in fields]
print(json.dumps(sums))`;

/** The sums that the script takes. */
async function sumsOf(gas) {
  const units = { mass: 'g', density: 'g/cm^3', x: 'cm', vx: 'cm/s' };
  const sums = Object.entries(units).map(async ([field, unit]) => {
    return sum((await evaluate(gas, field, { unit })).values.map(Math.abs));
  });
  return Promise.all(sums);
}

t.test('yt reads cut-outs in physical units, untold', needs({ shared: true, python: ['yt'] }), async (t) => {
  const [folder, paths, expected] = [scratch(t), [], []];
  for (const family of ['swift', 'phantom', 'tipsy']) {
    const { snapshot, path, choice } = await halfOf(family, folder);
    paths.push(path);
    expected.push(...(await sumsOf(await select(snapshot.type('gas'), choice.select, { center: choice.center }))));
  }
  // yt takes this one for AREPO's, and would refuse it if it looked like another code's too.
  const ones = new Float64Array(50).fill(1);
  const units = { ...UNITS, density: 'Msun/kpc^3' };
  const cells = cloud(50, 1, { units, box: 10 }, { density: ones, support: ones, GFM_CoolingRate: ones });
  paths.push(join(folder, 'cells.hdf5'));
  await extract(paths.at(-1), cells);
  close(t, python(YT, ...paths), [...expected, ...(await sumsOf(cells))], { relative: 1e-6 });
});

t.test('a cut-out is verified and made again from its own recipe', async (t) => {
  const folder = scratch(t);
  const [whole, cut, again] = ['whole', 'cut', 'again'].map((name) => join(folder, `${name}.hdf5`));
  await extract(whole, galaxy());
  await sphmap(folder, 'extract', whole, '--select', 'x < 5', '-o', cut);
  t.match(await verify(cut), { matches: true, sameBytes: true });
  await sphmap(folder, 'run', cut, '-o', again);
  t.ok(readFileSync(cut).equals(readFileSync(again)));

  const bytes = readFileSync(cut);
  const ids = (await Particles.load((await openSnapshot(cut)).type('stars'))).column('id');
  bytes[bytes.lastIndexOf(Buffer.from(ids.slice(0, 4).buffer))] ^= 1;
  writeFileSync(again, bytes);
  t.match(await verify(again), { matches: false, valueDifferences: [/id of the stars, 1 of/] });
});
