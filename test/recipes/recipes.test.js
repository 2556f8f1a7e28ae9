import { createHash } from 'node:crypto';
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import * as sphmapLibrary from '../../dist/lib/index.js';
import { recordFile, recordFiles } from '../../dist/lib/provenance/hashes.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { sphmap } from '../support/command.js';
import { needs, python, scratch } from '../support/environment.js';

const { defineField, observe, openSnapshot, Particles, project, readMap, readRecipe, runRecipe, verify, writeMap } =
  sphmapLibrary;

/** A folder with data/snap.hdf5, and calls that take names within it. */
function place(t) {
  const folder = scratch(t);
  const at = (...names) => join(folder, ...names);
  fs.mkdirSync(at('data'));
  const snapshot = writeCloud(at('data', 'snap.hdf5'));
  const map = (outputs, options = {}) => {
    return runRecipe({
      command: 'map',
      inputs: [snapshot],
      outputs: [outputs].flat().map((name) => at(name)),
      options: { pixels: 24, ...options },
    });
  };
  const same = (a, b) =>
    t.ok(fs.readFileSync(at(a)).equals(fs.readFileSync(at(b))), `${a} and ${b} have the same bytes`);
  return { folder, at, snapshot, map, same };
}

t.test('a saved recipe holds what the physics assumed', async (t) => {
  const folder = scratch(t);
  const rows = ['x [kpc],y [kpc],z [kpc],mass [Msun],temperature [K]'];
  for (let i = 0; i < 64; i++) rows.push([i % 4, (i >> 2) % 4, i >> 4, 1e6, 1e8].join());
  fs.writeFileSync(join(folder, 'gas.csv'), rows.join('\n'));
  const radio = { quantity: 'synchrotron', frequency: '1.4GHz', mach: 3, magneticField: '1uG' };
  const cases = [
    [{ quantity: 'xray', redshift: 0.1 }, 'gaunt = "born"', 'hydrogen-fraction = 0.76', 'neighbours = 32'],
    [
      { quantity: 'sz_thermal', frequency: '90GHz', redshift: 0.1 },
      'relativistic = false',
      'sz-signal = "temperature"',
    ],
    [{ quantity: 'gamma_ray', band: '1GeV,10GeV' }, 'cosmic-ray-ratio = "0.01"', 'proton-slope = 2.3'],
    [radio, 'synchrotron-model = "spectrum"', 'field-geometry = "tangled"', 'acceleration = "kr13"'],
    [
      { ...radio, quantity: 'spectral_index', frequency: '1GHz,2GHz' },
      'reacceleration = "0"',
      'electron-ratio = 0.01',
      'obliquity = "none"',
    ],
    [{ ...radio, synchrotronModel: 'hoeft-brueggen' }, 'electron-efficiency = 0.05'],
  ];
  for (const [given, ...lines] of cases) {
    const options = { ...given, pixels: 4, saveRecipe: join(folder, 'job.toml') };
    await runRecipe({ command: 'map', inputs: [join(folder, 'gas.csv')], outputs: [join(folder, 'a.fits')], options });
    const saved = fs.readFileSync(options.saveRecipe, 'utf8').split('[defaults]')[1].split('\n');
    t.same(
      lines.filter((line) => !saved.includes(line)),
      [],
    );
  }
});

t.test('a saved recipe names its defaults, moves with its data and gives the same bytes', async (t) => {
  const { folder, at, same } = place(t);
  fs.mkdirSync(at('jobs'));
  const flags = ['-q', 'temperature', '--select', 'x > 1.5', '-o', 'a.fits', '--save-recipe', 'jobs/a.toml'];
  t.equal((await sphmap(folder, 'map', at('data', 'snap.hdf5'), ...flags)).code, 0);
  const text = fs.readFileSync(at('jobs', 'a.toml'), 'utf8');
  for (const line of [
    'version = 1',
    '"../data/snap.hdf5"',
    'kernel = "cubic"',
    'pixels = "1024,1024"',
    'weight = "mass"',
    'type = "gas"',
  ]) {
    t.match(text, line);
  }
  const moved = scratch(t);
  for (const name of ['jobs', 'data']) fs.cpSync(at(name), join(moved, name), { recursive: true });
  t.match(await sphmap(folder, 'run', '--threads', 3, join(moved, 'jobs', 'a.toml')), {
    code: 0,
    stderr: /^(?!.*warning)/s,
  });
  fs.copyFileSync(join(moved, 'a.fits'), at('b.fits'));
  same('a.fits', 'b.fits');

  t.equal(
    (await sphmap(folder, 'run', 'jobs/a.toml', '--pixels', 8, '--face-on', '-q', 'density', '-o', 'c.fits')).code,
    0,
  );
  t.match(await readMap(at('c.fits')), {
    quantity: 'density',
    axes: [{ pixels: 8, name: 'u' }],
    provenance: { select: 'x > 1.5' },
  });
  fs.writeFileSync(at('jobs', 'b.toml'), text.replace('1024,1024', '12'));
  await runRecipe(at('jobs', 'b.toml'));
  t.equal((await readMap(at('a.fits'))).values.length, 144, 'a default that was edited takes effect');

  writeCloud(at('data', 'snap.hdf5'), { seed: 3 });
  const warnings = [];
  await runRecipe(at('jobs', 'a.toml'), { onWarning: (message) => warnings.push(message) });
  t.match(warnings.join(), /default of center is now/);
});

t.test('a recipe reads the same in any encoding, and expands patterns in natural order', async (t) => {
  const { at, snapshot } = place(t);
  for (const name of ['s_10', 's_9', 's_[é]']) fs.copyFileSync(snapshot, at('data', name));
  const text = `version = 1\ncommand = "map"\ninputs = ["data/s_[0-9]*", "data/s_[é]"]\noutputs = ["é.fits", "é.h5"]\n[options]\npixels = [8, 4]\nface-on = true\nxrayTable = "t.h5"\n`;
  const expected = {
    command: 'map',
    inputs: ['s_9', 's_10', 's_[é]'].map((name) => at('data', name)),
    outputs: [at('é.fits'), at('é.h5')],
    options: { pixels: '8,4', faceOn: true, xrayTable: at('t.h5') },
  };
  const windows = `\uFEFF${text.replaceAll('\n', '\r\n')}`;
  const wide = Buffer.from(windows, 'utf16le');
  for (const content of [text, windows, wide, Buffer.from(wide).swap16(), wide.subarray(2)]) {
    fs.writeFileSync(at('job.toml'), content);
    t.same(await readRecipe(at('job.toml')), expected);
  }
  fs.writeFileSync(at('t.h5'), '');
  await runRecipe(at('job.toml'), { onWarning() {} });
  t.ok(fs.existsSync(at('é_s_10.h5')));
});

t.test('a faulty recipe is refused with its cause', async (t) => {
  const { at } = place(t);
  const head = 'version = 1\ncommand = "map"\ninputs = "data/snap.hdf5"\noutputs = "a.fits"\n';
  for (const [text, pattern] of [
    [`${head}[options]\npixles = 4`, /unknown option "pixles".*Did you mean "pixels"/],
    [head.replace('outputs', 'ouputs'), /unknown key "ouputs".*Did you mean "outputs"/],
    [`${head}pixels = 4`, /"pixels".*under \[options\]/],
    [`${head}[options]\nexact = "no"`, /"exact" must be true or false/],
    [`${head}[options]\nface-on = true\nfaceOn = false`, /"face-on" twice/],
    [`${head}[options]\n__proto__ = 1`, /unknown option|malformed/],
    [`${head}[options]\nwidth = 4Mpc`, /not valid TOML at line 6/],
    [head.replace('version = 1', 'version = 2'), /version 2.*Update sphmap/],
    [head.replace('version = 1', ''), /"version" is missing/],
    [head.replace('"map"', '"mapp"'), /Did you mean "map"/],
    [head.replace('snap.hdf5', 'none_*'), /No file matches "data\/none_\*"/],
  ]) {
    fs.writeFileSync(at('job.toml'), text);
    await t.rejects(runRecipe(at('job.toml')), pattern);
  }
  t.notOk(fs.existsSync(at('a.fits')));
});

t.test('every format makes itself again, with the same bytes and no folder in them', async (t) => {
  const { folder, at, map, same } = place(t);
  fs.writeFileSync(at('data', 'ids.txt'), Array.from({ length: 200 }, (_, i) => 2 * i).join('\n'));
  const extensions = ['fits', 'h5', 'png', 'svg', 'pdf'];
  const options = { select: `id in "${at('data', 'ids.txt')}"`, colormap: 'magma', size: '300px', threads: 1 };
  await map(
    extensions.map((extension) => `a.${extension}`),
    options,
  );
  for (const extension of extensions) {
    t.notOk(fs.readFileSync(at(`a.${extension}`), 'latin1').includes('sphmap-test-'));
    await runRecipe(at(`a.${extension}`), { outputs: at(`b.${extension}`), options: { threads: 2, chunkSize: 37 } });
    same(`a.${extension}`, `b.${extension}`);
  }
  t.equal((await sphmap(folder, 'run', 'a.png', '-o', 'c.fits')).code, 0);
  same('a.fits', 'c.fits');
  await t.rejects(runRecipe(at('a.fits')), /names no file to write.*`outputs` again\.fits/);
  await t.rejects(runRecipe(at('a.fits'), { outputs: at('a.fits') }), /would replace the input/);

  const [{ files }] = (await readMap(at('a.fits'))).provenance.recipe.inputs;
  const bytes = fs.readFileSync(at('data', 'snap.hdf5'));
  t.same(files, [
    { name: 'snap.hdf5', bytes: bytes.length, hash: `sha256:${createHash('sha256').update(bytes).digest('hex')}` },
  ]);
});

t.test('--snapshot says where the input now lies, and a changed one is refused', async (t) => {
  const { at, map, same } = place(t);
  await map('a.fits');
  fs.renameSync(at('data'), at('moved'));
  const again = (options) => runRecipe(at('a.fits'), { outputs: at('b.fits'), ...options });
  await t.rejects(again(), /Cannot find snap\.hdf5.*`snapshot`/);
  await t.rejects(again({ snapshot: at('nowhere') }), /nowhere: no such file/);
  for (const snapshot of [at('moved'), at('moved', 'snap.hdf5')]) {
    await again({ snapshot });
    same('a.fits', 'b.fits');
  }
  fs.renameSync(at('moved', 'snap.hdf5'), at('renamed.h5'));
  t.match(await verify(at('a.fits'), { snapshot: at('renamed.h5') }), { matches: true, sameBytes: false });
  writeCloud(at('snap.hdf5'), { seed: 5 });
  await t.rejects(again(), /content of .*snap\.hdf5 has changed.*`force`/);
  await again({ force: true, onWarning: (message) => t.match(message, /has changed/) });
});

t.test('verify says what differs, and exits with 1', async (t) => {
  const { folder, at, snapshot, map } = place(t);
  await map('a.fits');
  t.match(await sphmap(folder, 'verify', 'a.fits'), { code: 0, stdout: /inputs +match.*\npixels +match/ });
  const edited = await readMap(at('a.fits'));
  edited.values[300] += 0.5 * Math.max(...edited.values);
  await writeMap(at('b.fits'), edited);
  const verdict = await sphmap(folder, 'verify', 'b.fits');
  t.match(verdict, {
    code: 1,
    stdout: /inputs +match.*\npixels +DIFFER\n.*1 of 576 values differ, by up to 0\.5 .*index 300/,
  });
  fs.appendFileSync(snapshot, 'x');
  t.match(await verify(at('a.fits')), {
    matches: false,
    inputDifferences: [/snap\.hdf5 has \d+ bytes, but had/],
    valueDifferences: { length: 0 },
  });
});

t.test('a figure of a map that is gone makes the map again first', async (t) => {
  const { at, map } = place(t);
  await map('a.fits');
  await runRecipe({
    command: 'plot',
    inputs: [at('a.fits')],
    outputs: [at('a.png')],
    options: { size: '300px', title: 'ids("x")' },
  });
  fs.rmSync(at('a.fits'));
  t.match(await verify(at('a.png')), { matches: true, sameBytes: true });
});

t.test('the recipe in a file writes and reads nothing of its own choosing', async (t) => {
  const { at, map } = place(t);
  await map('a.fits');
  const honest = await readMap(at('a.fits'));
  const { recipe } = honest.provenance;
  const file = recipe.inputs[0].files[0];
  for (const [change, pattern] of [
    [{ options: { output: [at('stray.fits')] } }, /unknown option "output"/],
    [{ options: { saveRecipe: at('stray.toml') } }, /unknown option "saveRecipe"/],
    [{ options: { parameterFile: at('stray.txt') } }, /not one of its inputs/],
    [{ options: { quantity: 'process.exit(3)' } }, { name: 'UsageError' }],
    [{ inputs: [{ files: [{ ...file, name: 'data/snap.hdf5' }] }] }, /damaged at inputs/],
    [{ command: 'submit' }, /command in .* must be one of/],
  ]) {
    await writeMap(at('b.fits'), { ...honest, provenance: { ...honest.provenance, recipe: { ...recipe, ...change } } });
    await t.rejects(runRecipe(at('b.fits'), { outputs: at('c.fits') }), pattern);
  }
  t.same(fs.readdirSync(at('.')).sort(), ['a.fits', 'b.fits', 'data']);
});

t.test("a script's map can be remade, unless it rests on the script's own function, arrays or changes", async (t) => {
  const { at, snapshot } = place(t);
  const gas = (await openSnapshot(snapshot, { lengthUnit: 'pc' })).type('gas');
  const view = { center: Float64Array.of(2, 2, 2), width: ['3 pc', '2 pc'], pixels: 24, threads: 1 };
  const made = await project(gas, { ...view, quantity: 'max(temperature, 1e8 K)' });
  await writeMap([at('a.fits'), at('a.png')], made, { colormap: 'viridis', size: '300px' });
  for (const name of ['a.fits', 'a.png']) t.match(await verify(at(name)), { matches: true, sameBytes: true });

  defineField({
    name: 'twice',
    unit: 'K',
    kind: 'intensive',
    needs: { temperature: 'K' },
    compute: ({ temperature }) => temperature.map((x) => 2 * x),
  });
  const radio = {
    quantity: 'synchrotron',
    frequency: '1GHz',
    mach: 3,
    magneticField: '1uG',
    electronEnergies: '10MeV,1TeV',
  };
  for (const [map, reason] of [
    [
      await project(gas, { ...view, weight: 'twice*mass', quantity: 'speed' }),
      /field "twice" is a script's own function/,
    ],
    [
      await project(gas, { ...view, ...radio, electronSpectrum: (energy) => energy ** -2.5 }),
      /electronSpectrum was a script's own function/,
    ],
    [await project(Particles.from({ position: [0, 0, 0], mass: 1, support: 1 }), { pixels: 4 }), /its own arrays/],
    [await observe(made, { unit: '1e6 K' }), /observed it afterwards/],
  ]) {
    await writeMap(at('b.fits'), map);
    await t.rejects(runRecipe(at('b.fits'), { outputs: at('c.fits') }), /cannot be remade from the file/);
    await t.rejects(verify(at('b.fits')), reason);
  }
});

t.test('large inputs are hashed by pieces, as Python does it', needs({ python: ['zlib'] }), async (t) => {
  const path = join(scratch(t), 'large');
  fs.writeFileSync(path, Buffer.from(Uint32Array.from({ length: 1.3e6 }, (_, i) => i).buffer));
  const script = `import hashlib, json, sys, zlib
data = open(sys.argv[1], 'rb').read()
digest = lambda pieces: hashlib.sha256(b''.join(zlib.crc32(data[i << 20:(i + 1) << 20]).to_bytes(4, 'big') for i in pieces)).hexdigest()
print(json.dumps(['crc32/1:' + digest(range(5)), 'crc32/3:' + digest([0, 3, 4])]))`;
  t.same([(await recordFile(path, 'crc32/1')).hash, (await recordFile(path, 'crc32/3')).hash], python(script, path));
  t.same(await recordFiles([path], 'none'), [{ name: 'large', bytes: 5.2e6 }]);
});
