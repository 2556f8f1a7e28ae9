import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readColumns } from '../../dist/lib/particles/read.js';
import { openSnapshot } from '../../dist/lib/snapshots/open.js';
import { parseUnit } from '../../dist/lib/units/parse.js';
import { needs, scratch, shared } from '../support/environment.js';
import { infoBlock, motion, pack, writeGadget } from '../support/snapshots/gadget.js';
import { close, sum } from '../support/numbers.js';

const folder = scratch(t);
let written = 0;
const write = (...args) => writeGadget(join(folder, `snap_${written++}`), ...args);
const open = (...args) => openSnapshot(write(...args));
const values = async (source, name) => Array.from((await readColumns(source, [name]))[name], Number);
const unitIn = (source, name, unit) => source.columns.get(name).unit.to(parseUnit(unit));
const doubts = (source, name) => source.columns.get(name).assumptions.map(({ message }) => message);
const refused = (message) => ({ name: 'InputError', message });

// Four gas particles of unit mass, each with 32 neighbours, and two of dark matter.
const HSML = [1, 2, 4, 8];
const RHO = HSML.map((radius) => Math.fround(32 / ((4 / 3) * Math.PI * radius ** 3)));
const U = [10, 20, 30, 40];
const [NE, NH] = [
  [1.125, 1, 0.25, 0],
  [0, 0.125, 0.75, 1],
];
const HEADER = { counts: [4, 2], masses: [0, 0.5] };
const START = [...motion(6), ['MASS', [1, 1, 1, 1]], ['U', U], ['RHO', RHO]];
const PLAIN = [...START, ['HSML', HSML]];

t.test('every flavour gives the same arrays, without flags', async (t) => {
  const choices = {
    format: [1, 2],
    littleEndian: [true, false],
    float: ['f4', 'f8'],
    id: ['u4', 'u8'],
    gadget4: [0, 1],
  };
  for (let bits = 0; bits < 32; bits++) {
    const flavour = Object.fromEntries(Object.entries(choices).map(([key, both], i) => [key, both[(bits >> i) & 1]]));
    const blocks = [...START, ['ODD', [1, 2, 3, 4, 5, 6, 7]], ['HSML', HSML]];
    const snapshot = await open({ ...HEADER, gadget4: flavour.gadget4 }, blocks, flavour);
    const [gas, dm] = [snapshot.type('gas'), snapshot.type('dm')];
    const found = await Promise.all([
      ...['id', 'mass', 'internal_energy', 'density', 'support'].map((name) => values(gas, name)),
      ...['position', 'velocity', 'mass'].map((name) => values(dm, name)),
    ]);
    const position = [5, 10, 15, 6, 12, 18];
    const wanted = [[1, 2, 3, 4], [1, 1, 1, 1], U, RHO, HSML, position, position.map((x) => -x), [0.5, 0.5]];
    t.same([snapshot.format, ...found], [`gadget-${flavour.format}`, ...wanted], JSON.stringify(flavour));
  }
});

t.test('precisions may differ between blocks, and IDs keep all 64 bits', async (t) => {
  const [[, position], velocity] = motion(6);
  const ids = [1, 2, 3, 4, 5, 6].map((n) => 2n ** 63n + BigInt(n));
  const gas = (await open(HEADER, [['POS', position, 'f8'], velocity, ['ID', ids, 'u8'], ...PLAIN.slice(3)])).type(
    'gas',
  );
  t.same([...(await readColumns(gas, ['id'])).id], ids.slice(0, 4));
  t.same(await values(gas, 'support'), HSML);
});

t.test('GADGET-4 and AREPO may have other numbers of types', async (t) => {
  const counts = [0, 1, 0, 0, 0, 0, 2];
  for (const gadget4 of [true, false]) {
    const snapshot = await open({ gadget4, counts, masses: [0, 3, 0, 0, 0, 0, 5], time: 2.5 }, motion(3));
    t.same([snapshot.types, snapshot.time], [['dm', 'type6'], 2.5]);
    t.same(await values(snapshot.type('type6'), 'mass'), [5, 5]);
  }
});

t.test("GADGET-4's half-precision velocities and integer positions are decoded", async (t) => {
  const blocks = [
    ['IPOS', [0, 2 ** 30, 3 * 2 ** 30], 'u4'],
    ['VEL', [0x3c00, 0xc100, 0x0001], 'u2'],
  ];
  const dm = (await open({ gadget4: true, counts: [0, 1], masses: [0, 1], box: 8 }, blocks, { format: 2 })).type('dm');
  t.same(await values(dm, 'position'), [0, 2, 6]);
  t.same(await values(dm, 'velocity'), [1, -2.5, 2 ** -24]);
});

t.test('format 1 finds HSML by its values', async (t) => {
  const gasOf = async (header, ...blocks) => (await open({ ...HEADER, ...header }, [...START, ...blocks])).type('gas');
  const cooling = [
    ['NE', NE],
    ['NH', NH],
  ];
  t.same(doubts(await gasOf({}, ['HSML', HSML]), 'support'), []);

  const cooled = await gasOf({ cooling: 1, sfr: 1 }, ...cooling, ['HSML', HSML], ['SFR', [0, 0, 0, 2]]);
  t.same(await values(cooled, 'support'), HSML);
  t.same(await values(cooled, 'electron_abundance'), NE);
  t.same(await values(cooled, 'star_formation_rate'), [0, 0, 0, 2]);

  const unflagged = await gasOf({}, ...cooling, ['HSML', HSML]);
  t.same(await values(unflagged, 'support'), HSML);
  t.match(doubts(unflagged, 'electron_abundance'), [/does not flag cooling/]);

  const displaced = await gasOf({}, ['TEMP', [1e4, 1e5, 1e6, 1e7]], ['HSML', HSML]);
  t.same(await values(displaced, 'support'), HSML);
  t.match(doubts(displaced, 'support'), [/block 8 is taken to be HSML as it gives about 32 neighbours.*--blocks/]);

  const gadget4 = await gasOf({ cooling: 1 }, ['HSML', HSML], ['NE', NE]);
  t.same(await values(gadget4, 'support'), HSML);

  t.match(doubts(await gasOf({}, ['HSML', [500, 500, 500, 500]]), 'support'), [/for its place alone/]);
  const cells = await gasOf({ cooling: 1 }, ['VOL', RHO.map((density) => 1 / density)], ...cooling);
  // A cell is spread over 2.5 radii of its own volume, which is a 32nd of that within HSML.
  const spread = HSML.map((radius) => (2.5 * radius) / Math.cbrt(32));
  for (const gas of [cells, await gasOf({ cooling: 1 }, ...cooling)]) {
    t.same(await values(gas, 'electron_abundance'), NE);
    close(t, await values(gas, 'support'), spread, { relative: 1e-6 }, 'abundances are no lengths');
  }
});

t.test('format 1 notices masses that repeat the table, and says when RHO is unconfirmed', async (t) => {
  const gas = (await open({ counts: [4], masses: [1] }, [...motion(4), ...START.slice(3)])).type('gas');
  t.same([await values(gas, 'internal_energy'), await values(gas, 'density')], [U, RHO]);
  t.match(doubts(gas, 'density'), [/block 6 is taken to be RHO for its place alone/]);
});

t.test('--blocks names an unusual order', async (t) => {
  const path = write(HEADER, [...START.slice(0, 4), ['HSML', HSML], ['POT', [-1, -2, -3, -4, -5, -6]], ['U', U]]);
  const snapshot = await openSnapshot(path, { blocks: ['pos', 'vel', 'id', 'mass', 'hsml', 'pot', 'u'] });
  t.same(await values(snapshot.type('gas'), 'support'), HSML);
  t.same(await values(snapshot.type('gas'), 'internal_energy'), U);
  t.same(await values(snapshot.type('dm'), 'potential'), [-5, -6]);
  const named = (blocks) => openSnapshot(path, { blocks: blocks.split(',') });
  await t.rejects(named('POS,VEL,ID,MASS,A,B,C,D'), refused(/names 8 blocks, but snap_\d+ has 7/));
  await t.rejects(named('ID,POS,VEL,MASS'), refused(/Block ID .* has 72 bytes.* 24 or 48/));
  await t.rejects(named('POS,POS'), { name: 'UsageError', message: /twice/ });
});

t.test('INFO says which types a block holds; without it the guess is stated', async (t) => {
  const header = { counts: [2, 0, 0, 0, 2], masses: [1, 0, 0, 0, 1] };
  const blocks = [...motion(4), ['Mine', [7, 8]], ['CNT', [1, 2, 3, 4], 'u8']];
  const info = infoBlock([
    ['ID', 'LLONG', 1, [0, 4]],
    ['Mine', 'FLOAT', 1, [4]],
    ['CNT', 'LLONG', 2, [0]],
  ]);
  const described = await open(header, [...blocks, info], { format: 2 });
  t.same(await values(described.type('stars'), 'Mine'), [7, 8]);
  t.notOk(described.type('gas').columns.has('Mine'));
  t.same(await values(described.type('gas'), 'CNT'), [1, 2, 3, 4]);
  t.same(await values(described.type('stars'), 'id'), [3, 4], 'a line that does not fit is passed over');
  t.match(doubts((await open(header, blocks, { format: 2 })).type('gas'), 'Mine'), [/from its length/]);
});

t.test('entropy becomes energy with the proper density', async (t) => {
  const header = { counts: [1], masses: [1], entropy: 1, time: 0.5, redshift: 1, omegaMatter: 0.3, hubble: 0.7 };
  const path = write(header, [...motion(1), ['U', [6]], ['RHO', [8]]]);
  const energy = async (options) => {
    const gas = (await openSnapshot(path, options)).type('gas');
    return (await values(gas, 'internal_energy'))[0] * unitIn(gas, 'internal_energy', 'km^2/s^2');
  };
  close(t, await energy(), (6 * 64 ** (2 / 3)) / (2 / 3), { relative: 1e-12 });
  close(t, await energy({ blocks: ['POS', 'VEL', 'ID', 'ENERGY', 'RHO'] }), 6, { relative: 1e-12 });
});

t.test('time steps, pressures and magnetic fields follow the code and the run', async (t) => {
  const header = { ...HEADER, time: 0.25, redshift: 3, omegaMatter: 1, hubble: 0.5 };
  const extra = [
    ['TSTP', [1, 1, 1, 1, 1, 1]],
    ['PRES', U],
    ['BFLD', [...U, ...U, ...U]],
  ];
  const path = write(header, [...PLAIN, ...extra], { format: 2 });
  const sph = (await openSnapshot(path)).type('gas');
  const cells = (await open(header, [...START, ...extra], { format: 2 })).type('gas');
  const pressure = (1.989e43 * 1e10) / 3.085678e21 ** 3 / 4;
  close(t, unitIn(sph, 'time_step', 'Mpc s/km'), 1 / (50 * 8), { relative: 1e-12 });
  const plain = (await openSnapshot(path, { cosmological: false })).type('gas');
  close(t, unitIn(plain, 'time_step', 'kpc s/km'), 2, { relative: 1e-6 });
  close(t, unitIn(sph, 'pressure', 'erg/cm^3'), pressure * 4 ** 5, { relative: 1e-12 });
  close(t, unitIn(cells, 'pressure', 'erg/cm^3'), pressure * 4 ** 3, { relative: 1e-12 });
  t.equal(unitIn(sph, 'magnetic_field', 'G'), 1);
  close(t, unitIn(cells, 'magnetic_field', 'G'), Math.sqrt(pressure) * 16, { relative: 1e-12 });
});

t.test('the files of a set may each lack types, and with them blocks', async (t) => {
  for (const format of [1, 2]) {
    const base = join(folder, `set${format}`);
    const header = { totals: [4, 3, 0, 0, 2], masses: [1, 0.5], files: 4 };
    const part = (i, counts, blocks, more) =>
      writeGadget(`${base}.${i}`, { ...header, counts, ...more }, blocks, { format });
    part(0, [0, 1], motion(1, 7));
    part(1, [4, 2], [...motion(6), ...PLAIN.slice(4)]);
    part(2, [0, 0], []);
    part(3, [0, 0, 0, 0, 2], [...motion(2, 8), ['MASS', [3, 4]]]);
    const snapshot = await openSnapshot(`${base}.2`);
    t.same(await values(snapshot.type('gas,dm,stars'), 'id'), [1, 2, 3, 4, 7, 5, 6, 8, 9]);
    t.same(await values(snapshot.type('stars'), 'mass'), [3, 4]);
    t.same(await values(snapshot.type('gas'), 'support'), HSML);

    part(0, [1], [...motion(1, 7), ['U', [1]]]);
    await t.rejects(openSnapshot(base), refused(/set.\.0 has no block RHO/));
    part(0, [0, 1], motion(1, 7), { time: 3 });
    await t.rejects(openSnapshot(base), refused(/does not belong.*time/));
    rmSync(`${base}.3`);
    await t.rejects(openSnapshot(base), refused(/set.\.3 is missing/));
  }
});

t.test('counts and offsets pass 32 bits', { skip: process.platform === 'win32' && 'needs sparse files' }, async (t) => {
  for (const format of [1, 2]) {
    const base = join(folder, `large${format}`);
    // The markers of the first file wrap to exactly zero.
    [2 ** 31, 2 ** 31 + 5].forEach((count, i) => {
      const blocks = [
        ['POS', { bytes: 12 * count, last: [1, 2, 3] }],
        ['VEL', { bytes: 12 * count, last: [4, 5, 6] }],
        ['ID', { bytes: 4 * count, last: [77 + i] }],
      ];
      const header = { counts: [0, count - 1, 0, 0, 1], totals: [0, 2 ** 32 + 3, 0, 0, 2], masses: [0, 1, 0, 0, 1] };
      writeGadget(`${base}.${i}`, { ...header, files: 2 }, blocks, { format });
    });
    const snapshot = await openSnapshot(base);
    t.equal(snapshot.type('dm', 'stars').count, 2 ** 32 + 5);
    t.equal(snapshot.type('dm').count, 2 ** 32 + 3);
    t.same(await values(snapshot.type('stars'), 'velocity'), [4, 5, 6, 4, 5, 6]);
    t.same(await values(snapshot.type('stars'), 'id'), [77, 78]);
  }
});

t.test('damage is named with its block', async (t) => {
  const altered = (format, change) => {
    const path = write(HEADER, PLAIN, { format });
    writeFileSync(path, change(readFileSync(path)));
    return openSnapshot(path);
  };
  const cut = (bytes) => (data) => data.subarray(0, bytes);
  await t.rejects(altered(1, cut(100)), refused(/ends inside the header/));
  await t.rejects(altered(1, cut(264)), refused(/has no block POS/));
  await t.rejects(altered(1, cut(-34)), refused(/ends inside block RHO \(expected 16 bytes, found 10\)/));
  await t.rejects(altered(2, cut(-10)), refused(/ends inside block HSML/));
  await t.rejects(
    altered(2, (data) => Buffer.concat([data.subarray(0, -4), pack('u4', [9])])),
    refused(/damaged in block HSML/),
  );
  await t.rejects(
    altered(1, (data) => Buffer.concat([data.subarray(0, 264)], 1e5)),
    refused(/only zeros/),
  );
  await t.rejects(open({ ...HEADER, counts: [4e9, 2] }, PLAIN), refused(/Block POS .* 72 bytes.*4000000002 particles/));
  await t.rejects(open(HEADER, motion(6)), refused(/no block MASS/));
  await t.rejects(open({ ...HEADER, time: NaN }, PLAIN), refused(/time is NaN/));
  const { simulation } = await open({ ...HEADER, totals: [8, 2] }, PLAIN);
  t.match(simulation.assumptions.at(-1).message, /claims 8 gas particles where the blocks hold 4/);
});

t.test('a file cut at any byte is refused, or is whole up to a block', async (t) => {
  for (const format of [1, 2]) {
    const path = write(HEADER, PLAIN, { format });
    const [data, opened, errors] = [readFileSync(path), [], new Set()];
    for (let length = 250; length < data.length; length++) {
      writeFileSync(path, data.subarray(0, length));
      await openSnapshot(path).then(
        () => opened.push(data.length - length),
        ({ name }) => errors.add(name),
      );
    }
    const block = format === 1 ? 24 : 40;
    t.same([opened, [...errors]], [[3 * block, 2 * block, block], ['InputError']]);
  }
});

async function agrees(t, source, wanted) {
  const [mass, position] = [await values(source, 'mass'), await values(source, 'position')];
  const range = (numbers) => [numbers.reduce((a, b) => Math.min(a, b)), numbers.reduce((a, b) => Math.max(a, b))];
  t.equal(source.count, wanted.count);
  close(t, sum(mass), wanted.total_mass, { relative: 1e-10 });
  if (wanted.centre) {
    const axes = [0, 1, 2].map((axis) => position.filter((_, i) => i % 3 === axis));
    const centre = axes.map((axis) => sum(axis.map((x, i) => x * mass[i])) / sum(mass));
    close(t, centre, wanted.centre, { relative: 1e-9, absolute: 1e-14 });
    t.same(
      axes.map(range),
      wanted.position_min.map((least, axis) => [least, wanted.position_max[axis]]),
    );
  }
  for (const [name, key] of Object.entries({
    support: 'h',
    density: 'density',
    U: 'internal_energy',
    velocity: 'velocity',
    id: 'id',
  })) {
    const limits = wanted[`${key}_min_max`];
    if (limits !== undefined) t.same(source.columns.has(name) ? range(await values(source, name)) : null, limits, name);
  }
}

const manifest = (set) => JSON.parse(readFileSync(shared('data', set, 'manifest.json'), 'utf8'));

t.test('public snapshots agree with their manifest', needs({ shared: true }), async (t) => {
  const entries = manifest('public').snapshots.filter(({ format }) => format.startsWith('GADGET format'));
  t.ok(entries.length >= 6);
  for (const { folder, expected } of entries) {
    await t.test(folder, async (t) => {
      const snapshot = await openSnapshot(shared('data', 'public', folder));
      const { cosmology, box } = snapshot.simulation;
      t.same(
        [snapshot.time, snapshot.redshift, cosmology !== undefined, box?.size[0] ?? 0, snapshot.types.length],
        [
          expected.time,
          expected.redshift,
          expected.cosmological,
          expected.box_size,
          Object.keys(expected.counts).length,
        ],
      );
      const columns = snapshot.types.flatMap((type) => [...snapshot.type(type).columns.keys()]);
      t.same(
        expected.fields.filter((name) => name !== 'INFO' && !columns.includes(name)),
        [],
      );
      for (const [type, count] of Object.entries(expected.counts)) {
        const { mass_weighted: centre, pos_min: position_min, pos_max: position_max } = expected.centre;
        await agrees(t, snapshot.type(`PartType${type}`), {
          count,
          total_mass: expected.total_mass[type],
          ...(type === expected.centre.type && { centre, position_min, position_max }),
          ...(type === '0' && {
            h_min_max: expected.gas_smoothing_length,
            density_min_max: expected.gas_density,
            internal_energy_min_max: expected.gas_internal_energy,
          }),
        });
      }
    });
  }
});

t.test('runs of GADGET-2 and GADGET-4 agree with their manifest', needs({ shared: true }), async (t) => {
  const runs = manifest('runs').simulations.filter(({ name }) => name.startsWith('gadget'));
  t.equal(runs.length, 2);
  for (const { files, expected } of runs) {
    const { time, box, units_cgs: units, types, header } = expected.all_files;
    for (const { path } of files.filter(({ path }) => !path.endsWith('.hdf5'))) {
      await t.test(path, async (t) => {
        const snapshot = await openSnapshot(shared('data', 'runs', path));
        const { simulation } = snapshot;
        t.same([snapshot.time, simulation.box.size[0], simulation.periodic], [time, box, true]);
        close(t, simulation.units.centimetres, (units.length * time) / (header.HubbleParam ?? 1), { relative: 1e-12 });
        t.same(doubts(snapshot.type('gas'), 'support'), []);
        for (const wanted of Object.values(types)) await agrees(t, snapshot.type(wanted.group), wanted);
      });
    }
  }
});

t.test('real format-2 files give the same supports without their labels', needs({ shared: true }), async (t) => {
  const sets = {
    'gadget2-2files-cosmo': ['test_g2_snap.0', 'test_g2_snap.1'],
    'gadget2-info-last-metals-galaxy': ['snap_200'],
  };
  for (const [set, names] of Object.entries(sets)) {
    for (const name of names) {
      const [data, records] = [readFileSync(shared('data', 'public', set, name)), []];
      for (let at = 16; at < data.length; at += records.at(-1).length + 16) {
        records.push(data.subarray(at, at + data.readUInt32LE(at) + 8));
      }
      writeFileSync(join(folder, name), Buffer.concat(records));
    }
    const [labelled, bare] = await Promise.all(
      [shared('data', 'public', set), join(folder, names[0])].map((path) => openSnapshot(path)),
    );
    t.equal(bare.format, 'gadget-1');
    t.same(await values(bare.type('gas'), 'support'), await values(labelled.type('gas'), 'support'));
  }
});
