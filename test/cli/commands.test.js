import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, project, readMap, readMaps } from '../../dist/lib/index.js';
import { node, sphmap, sphmapProcess } from '../support/command.js';
import { needs, python, ROOT, scratch } from '../support/environment.js';
import { centroidOf, massOf, peakOf } from '../support/grids.js';
import { gadgetTree, swiftTree, vectors, writeHdf5 } from '../support/snapshots/hdf5.js';
import { close } from '../support/numbers.js';
import { line, writeDump } from '../support/snapshots/phantom.js';

const STILL = { Time: 0.14, Redshift: 0, BoxSize: 0, Omega0: 0, OmegaLambda: 0, HubbleParam: 1 };

function oneParticle(folder, name, place, support = 2) {
  const gas = { Coordinates: vectors(place), SmoothingLength: [support] };
  return writeHdf5(join(folder, name), gadgetTree({ header: STILL, gas }));
}

t.test("each code's smoothing length becomes the right support", async (t) => {
  const folder = scratch(t);
  const phantom = join(folder, 'dump');
  writeDump(phantom, { particles: line(1) });
  const cases = [
    [oneParticle(folder, 'gadget.hdf5', [0, 0, 0]), {}, 0.477465],
    [phantom, {}, 0.477465],
    [writeHdf5(join(folder, 'swift.hdf5'), swiftTree()), {}, 0.594178],
    // The quintic spline reaches 3h. Its 1D form has the norm 1/120 and its 3D form 1/120π, so the column is 1/π.
    [phantom, { kernel: 'quintic' }, 1 / Math.PI],
  ];
  for (const [path, options, peak] of cases) {
    const view = { center: 'com', width: 6.1, pixels: 301, exact: true, codeUnits: true, ...options };
    const map = await project((await openSnapshot(path)).type('gas'), view);
    close(t, [peakOf(map.values), massOf(map)], [peak, 1], { relative: 0.002 }, path);
  }
});

t.test('a comoving run is mapped in proper units', async (t) => {
  const gas = (await openSnapshot(writeHdf5(join(scratch(t), 'a.hdf5'), gadgetTree()))).type('gas');
  const view = { center: [1000, 2000, 3000], width: 8, pixels: 16 };
  const stored = await project(gas, { ...view, codeUnits: true });
  const proper = await project(gas, { ...view, width: '8 ckpc/h', unit: '1.989e43 g/kpc^2' });
  close(t, peakOf(proper.values) / peakOf(stored.values), 11.2, { relative: 1e-6 }, 'column');
  close(t, centroidOf(proper), [357.143, 714.286], { relative: 1e-5 }, 'position');
  const speeds = await Promise.all(
    [false, true].map((codeUnits) => project(gas, { ...view, quantity: 'vx', codeUnits })),
  );
  close(
    t,
    speeds.map(({ values }) => values[8 * 16 + 8]),
    [50, 100],
    { relative: 1e-9 },
    'velocity',
  );
});

t.test('flags reach the library', async (t) => {
  const folder = scratch(t);
  oneParticle(folder, 'a.hdf5', [-1, 2, 3]);
  const flags = ['--center', '-1,2,3', '--width=8', '--pixels', '8,6', '-q', 'density,max(vx, 2*vx)', '-q', 'mass'];
  const { code, stdout, stderr } = await sphmapProcess(
    folder,
    'map',
    'a.hdf5',
    ...flags,
    '--code-units',
    '-o',
    'a.fits',
  );
  t.same([code, stdout], [0, '']);
  t.equal(stderr.match(/--length-unit/g).length, 1, 'what was assumed is said once');
  const maps = await readMaps(join(folder, 'a.fits'));
  t.same(
    maps.map(({ quantity }) => quantity),
    ['density', 'max(vx, 2*vx)', 'mass'],
  );
  t.match(maps[0].axes, [
    { pixels: 8, min: -5, max: 3 },
    { pixels: 6, min: -1, max: 5 },
  ]);
  close(t, [massOf(maps[0]), maps[1].values[28]], [1, 200], { relative: 1e-6 });

  t.same(await sphmapProcess(folder, 'convert', 'a.fits', '-o', 'a.h5', '--quiet'), {
    code: 0,
    stdout: '',
    stderr: '',
  });
  t.same(await readMaps(join(folder, 'a.h5')), maps, 'convert loses nothing');
  await sphmap(folder, 'smac', 'a.hdf5', '--width', 8, '--pixels', 64, '-o', 'smac.par');
  t.match(readFileSync(join(folder, 'smac.par'), 'utf8'), /^Center_X -1\n(.*\n)*XYSize 8\n/m);
  t.match((await sphmap(folder, 'fields', 'a.hdf5')).stdout, /^temperature +K +mean /m);
  t.match((await sphmap(folder, 'info', 'a.hdf5', '--stats')).stdout, /time +0.14 \(0.13689\d Gyr\)[^]*centre +-1,2,3/);
  t.match((await sphmapProcess(folder, 'cube', '--help')).stdout, /--pixels[^]*Examples:/);
});

t.test('several snapshots give an output each', async (t) => {
  const folder = scratch(t);
  const names = [1, 2].map((i) => oneParticle(folder, `snap_00${i}.hdf5`, [i, 0, 0]));
  const view = ['--center', '0,0,0', '--width', 10, '--pixels', 40, '--code-units'];
  t.equal((await sphmap(folder, 'slice', ...names, ...view, '-o', 'cut.fits')).code, 0);
  for (const i of [1, 2])
    close(t, centroidOf(await readMap(join(folder, `cut_snap_00${i}.fits`))), [i, 0], { absolute: 0.01 });
});

t.test('FITS has the axes of the view', needs({ python: ['astropy'] }), async (t) => {
  const folder = scratch(t);
  oneParticle(folder, 'a.hdf5', [6.5, 0.5, 0], 0.1);
  await sphmap(folder, 'map', 'a.hdf5', '--xlim', '0,8', '--ylim', '0,4', '--pixel-size', 1, '-o', 'a.fits');
  await sphmap(
    folder,
    'map',
    'a.hdf5',
    '--center',
    '10,20,30',
    '--axis',
    'x',
    '--width',
    99,
    '--pixels',
    '64,32',
    '-o',
    'b.fits',
  );
  const script = `
import json, sys, numpy as np
from astropy import units
from astropy.io import fits
data, a = fits.getdata(sys.argv[1] + '/a.fits', header=True, checksum=True)
b = fits.getheader(sys.argv[1] + '/b.fits')
grams = (data.sum() * units.Unit(a['BUNIT']) * a['CDELT1'] ** 2 * units.Unit(a['CUNIT1']) ** 2).to_value('g')
print(json.dumps([*map(int, np.argwhere(data)[0][::-1] + 1), grams, *(b[k + n] for k in ('CRVAL', 'CRPIX') for n in '12')]))`;
  close(t, python(script, folder), [7, 1, 1.989e43, 20, 30, 32.5, 16.5], { relative: 1e-6 });
});

t.test('bad input gets one message, the right exit code and no file', async (t) => {
  const folder = scratch(t);
  const whole = readFileSync(oneParticle(folder, 'a.hdf5', [0, 0, 0]));
  writeFileSync(join(folder, 'empty'), '');
  writeFileSync(join(folder, 'cut.hdf5'), whole.subarray(0, whole.length / 2));
  writeFileSync(join(folder, 'letter'), 'Dear referee,\nthank you for your report.\n');
  writeDump(join(folder, 'nan'), { particles: line(5, { y: [0, 0, NaN, 0, Infinity] }) });
  const before = readdirSync(folder);
  const cases = [
    [1, /absent/, 'map absent -o x.fits'],
    [1, /empty/, 'map empty -o x.fits'],
    [1, /cut.hdf5/, 'map cut.hdf5 -o x.fits'],
    [1, /letter/, 'map letter -o x.fits'],
    [1, /position is NaN or infinite for 2 particles; the first is at index 2/, 'map nan -o x.fits'],
    [1, /position is NaN or infinite for 2 particles/, 'map nan --center 0,0,0 --width 1 -o x.fits'],
    [1, /folder does not exist/, 'map a.hdf5 -o x.fits -o no/x.png'],
    [1, /absent/, 'map a.hdf5 absent -o x.fits'],
    [1, /no "stars" particles/, 'map a.hdf5 --type stars -o x.fits'],
    [2, /Did you mean "temperature"/, 'map a.hdf5 -q temprature -o x.fits'],
    [2, /Did you mean "--center"/, 'map a.hdf5 --centre 0,0,0 -o x.fits'],
    [2, /Did you mean "map"/, 'mpa a.hdf5'],
    [2, /--width must be above zero/, 'map a.hdf5 --width 0 -o x.fits'],
    [2, /--width needs a value/, 'map a.hdf5 --width -o x.fits'],
    [2, /--pixels must be a whole number from 1 to 65536/, 'map a.hdf5 --pixels 100.5 -o x.fits'],
    [2, /no output/, 'map a.hdf5'],
    [2, /would replace the input/, 'map a.hdf5 -o a.hdf5'],
  ];
  for (const [expected, message, words] of cases) {
    // The first case of each code shows that the process ends with it.
    const run = words === cases.find(([code]) => code === expected)[2] ? sphmapProcess : sphmap;
    const { code, stderr } = await run(folder, ...words.split(' '));
    t.match(
      { code, stderr, lines: stderr.split('\n').length - 1 },
      { code: expected, stderr: message, lines: 1 },
      words,
    );
  }
  t.same(readdirSync(folder), before);
  const empty = await sphmap(folder, 'map', 'a.hdf5', '--center', '99,0,0', '--width', 1, '--quiet', '-o', 'x.png');
  t.match(empty, { code: 0, stderr: /^sphmap: warning: The map is empty.*x 0 to 0/ });
});

t.test('the example maps its galaxy on the pool, and exits by itself', async (t) => {
  const folder = scratch(t);
  t.match(await node([join(ROOT, 'examples', 'spiral.js'), folder]), { code: 0, stdout: /spiral.fits\n.*spiral.png/ });
  const solarMasses = massOf(await readMap(join(folder, 'spiral.fits'))) * 1e6;
  t.ok(solarMasses > 0.97e10 && solarMasses <= 1e10, 'the frame holds all but the outskirts');
});

t.test('far ejecta stay on the map, and its figure gets a closer view', async (t) => {
  const folder = scratch(t);
  writeFileSync(
    join(folder, 'planet.txt'),
    'x y z mass support\n-1 0 0 500 1\n1 0 0 500 1\n900 0 0 10 1\n-900 0 0 10 1\n',
  );
  const { stderr } = await sphmap(folder, 'map', 'planet.txt', '--pixels', 64, '-o', 'a.fits', '-o', 'a.png');
  t.match(stderr, /nine tenths of the mass lie within --width 2.5\./);
  const maps = await readMaps(join(folder, 'a.fits'));
  close(t, maps.map(massOf), [1020], { relative: 1e-7 });
  const png = readFileSync(join(folder, 'a.png'));
  t.ok(png.readUInt32BE(16) > 2 * png.readUInt32BE(20), 'two panels side by side');
});

t.test('what is easily mistaken is said', async (t) => {
  const folder = scratch(t);
  writeHdf5(join(folder, 'a.hdf5'), gadgetTree());
  const flags = ['-q', 'density,v_r', '--select', 'speed > 60', '--pixels', 8, '-o', 'a.fits'];
  t.match((await sphmap(folder, 'map', 'a.hdf5', ...flags)).stderr, /number 60 .* 30 km\/s[^]*--bulk-velocity com/);
  t.equal((await sphmap(folder, 'convert', 'a.fits', '-q', 'v_r', '-o', 'b.fits')).code, 0);
  t.same(
    (await readMaps(join(folder, 'b.fits'))).map(({ quantity }) => quantity),
    ['v_r'],
    'convert picks a map',
  );
});

const COMPLETIONS = {
  sl: 'slice',
  'sky snap --nsi': '--nside',
  'map --no-per': '--no-periodic',
  'map --kernel qu': 'quartic quintic',
  'map --type gas,st': 'gas,stars',
  'map -q compton_': 'compton_y',
  'completion z': 'zsh',
  'map --colormap=virid': '--colormap=viridis',
  'movie --slice --nsi': '',
  'map no_such_fil': '',
};

/** Scripts that print, for each of their arguments, one line of what the shell offers after it. */
const ASKING = {
  bash: 'for line; do COMP_WORDS=(sphmap $line); COMP_CWORD=$((${#COMP_WORDS[@]} - 1)); _sphmap; echo "${COMPREPLY[*]}"; done',
  fish: 'for line in $argv; echo (complete -C "sphmap $line" | cut -f 1); end',
};

for (const [shell, asking] of Object.entries(ASKING)) {
  t.test(`${shell} completes commands, flags and values`, needs({ programs: [shell] }), async (t) => {
    const path = join(scratch(t), 'script');
    writeFileSync(path, `${(await sphmap(ROOT, 'completion', shell)).stdout}\n${asking}\n`);
    const offers = execFileSync(shell, [path, ...Object.keys(COMPLETIONS)], { encoding: 'utf8' });
    t.same(offers.split('\n').slice(0, -1), Object.values(COMPLETIONS));
  });
}
