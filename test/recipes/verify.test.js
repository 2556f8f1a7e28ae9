import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { readMaps, readTable, runRecipe, verify } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const SNAPSHOT = writeCloud(at('cloud.hdf5'), { count: 80 });

function make(command, output, options, input = SNAPSHOT) {
  const recipe = { command, inputs: [input], outputs: [at(output)], options: { threads: 1, ...options } };
  return runRecipe(recipe, { onWarning() {} });
}

/** A copy that is changed as an editor would, which leaves the checksums behind. */
function edited(name, change) {
  const bytes = fs.readFileSync(at(name));
  change(bytes);
  fs.writeFileSync(at('edited.fits'), bytes);
  return at('edited.fits');
}

const withCard = (keyword, card) => (bytes) => bytes.write(card.padEnd(80), bytes.indexOf(`${keyword.padEnd(8)}=`));

t.test('an edited FITS file is told from the one made again, and can be restored', async (t) => {
  await make('map', 'a.fits', { pixels: [6, 4], colormap: 'magma' });
  const pixel = edited('a.fits', (bytes) => bytes.writeDoubleBE(-1, bytes.length - 2880 + 8 * 8));
  t.match(await verify(pixel), { matches: false, valueDifferences: [/1 of 24 .*index 8 \(FITS pixel 3, 2\)/] });
  const warnings = [];
  await runRecipe(pixel, { outputs: at('b.fits'), onWarning: (message) => warnings.push(message) });
  t.match(warnings, { length: 1, 0: /is not what/ }, 'and not that the colour map, which it only carries, is idle');
  t.ok(fs.readFileSync(at('a.fits')).equals(fs.readFileSync(at('b.fits'))));

  const unit = await verify(edited('a.fits', withCard('BUNIT', "BUNIT   = 'keV'")));
  t.match(unit, { matches: false, valueDifferences: { length: 1, 0: /BUNIT is "keV", and made again it is "/ } });
  const named = await verify(edited('a.fits', withCard('DATASUM', "OBSERVER= 'me'")));
  t.match(named, { matches: true, sameBytes: false, remarks: [/cards differ.*: OBSERVER\./] });

  await make('map', 'two.fits', { pixels: 4, quantity: ['density', 'temperature'] });
  fs.truncateSync(at('two.fits'), fs.readFileSync(at('two.fits')).indexOf('XTENSION='));
  await t.rejects(verify(at('two.fits')), /0 of its 1 extensions/);
});

t.test('a table has values, not pixels', async (t) => {
  await make('profile', 'p.fits', { bins: 4 });
  edited('p.fits', (bytes) => bytes.writeDoubleBE(-1, bytes.length - 2880));
  t.match(await sphmap(folder, 'verify', 'edited.fits'), {
    code: 1,
    stdout: /\nvalues +DIFFER\n +In r_min, 1 of 4/,
    stderr: /The values of/,
  });
});

t.test('run takes the --threads of its help also for a command that has none', async (t) => {
  await make('map', 'c.fits', { pixels: 4 });
  fs.writeFileSync(at('c.toml'), 'version = 1\ncommand = "convert"\ninputs = "c.fits"\noutputs = "c.npy"\n');
  t.equal((await sphmap(folder, 'run', 'c.toml', '--threads', 1)).code, 0);
});

/** Checks the lines of [defaults], and that they make the same result when they are given as options. */
async function checkDefaults(t, [command, output, options, lines], input) {
  await make(command, output, { ...options, saveRecipe: at('job.toml') }, input);
  const text = fs.readFileSync(at('job.toml'), 'utf8');
  for (const line of lines) t.match(text.split('[defaults]')[1], `\n${line}`);
  fs.writeFileSync(at('job.toml'), text.replace(/^(\[defaults\]|seals.*)$/gm, ''));
  await runRecipe(at('job.toml'), { outputs: at(`pinned-${output}`), options: { threads: 1 }, onWarning() {} });
  const read = async (path) => (command === 'map' ? readMaps(path) : (await readTable(path)).columns);
  if (output.endsWith('.svg')) {
    const drawn = (name) => fs.readFileSync(at(name), 'utf8').replace(/<metadata>.*<\/metadata>/s, '');
    return t.ok(drawn(output) === drawn(`pinned-${output}`), 'the same picture');
  }
  const [free, pinned] = [await read(at(output)), await read(at(`pinned-${output}`))];
  for (const [i, { values }] of free.entries()) {
    // Lengths are saved in a physical unit, so the frame comes back only to rounding.
    close(t, pinned[i].values, values, { absolute: 1e-9 * Math.max(...values.map(Math.abs)) });
  }
}

t.test('the physics, bins and colours of a result are values in its saved recipe', async (t) => {
  const radio = { pixels: 4, quantity: 'synchrotron', frequency: '1.4GHz', mach: 3, magneticField: '1uG' };
  const electrons = ['synchrotron-model = "spectrum"', 'acceleration = "kr13"', 'electron-ratio = 0.01'];
  for (const job of [
    ['map', 'm.fits', { pixels: 4, quantity: 'xray' }, ['hydrogen-fraction = 0.76', 'gaunt = "born"']],
    ['map', 'm.fits', { pixels: 4, quantity: 'gamma_ray' }, ['proton-slope = 2.3', 'cosmic-ray-ratio = "0.01"']],
    [
      'map',
      'm.fits',
      { pixels: 4, quantity: 'sz_thermal', frequency: '150GHz' },
      ['relativistic = false', 'sz-signal = "temperature"'],
    ],
    [
      'map',
      'm.fits',
      radio,
      [...electrons, 'field-geometry = "tangled"', 'obliquity = "none"', 'reacceleration = "0"'],
    ],
    ['map', 'm.fits', { ...radio, synchrotronModel: 'hoeft-brueggen' }, ['electron-efficiency = 0.05']],
    ['map', 'm.fits', { pixels: 4, type: 'dm' }, ['neighbours = 32']],
    [
      'map',
      'm.svg',
      { pixels: 8, center: [2, 2, 2], width: 2, size: '300px', quantity: ['density', 'vx'] },
      ['colormap', 'scale', 'limits'],
    ],
    ['profile', 'p.fits', {}, ['bins = 50', 'spacing = "linear"', 'radius = "0 kpc, ']],
    ['phase', 'h.fits', { bins: 4 }, ['x = "density"', 'yunit = "K"', 'xlim', 'adiabatic-index = 1.66666']],
  ]) {
    await checkDefaults(t, job);
  }
});

t.test('real snapshots', needs({ shared: true }), async (t) => {
  const units = ['length-unit = "3.085678e+21 cm/h"', 'mass-unit = "1.989e+43 g/h"', 'velocity-unit = "km/s"'];
  const gadget = shared('data', 'runs', 'gadget2-cosmo', 'fmt1_000.0');
  await checkDefaults(t, ['map', 'g.fits', { pixels: 4 }, units], gadget);

  fs.copyFileSync(shared('data', 'runs', 'phantom-dustydisc-planet', 'disc_00003'), at('disc_00003'));
  await make('disc', 'd.fits', { saveRecipe: at('d.toml') }, at('disc_00003'));
  t.match(fs.readFileSync(at('d.toml'), 'utf8'), 'center = "sink:1"', 'a centre keeps its name');
  fs.writeFileSync(at('disc.in'), 'mu = 1.0\n');
  t.match(await verify(at('d.fits')), { matches: false, inputDifferences: [/disc\.in is now read with disc_00003/] });
});
