// Every real snapshot, as `info --stats --json` and a default map see it, against its manifest.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { openSnapshot, project, readMap, summarise } from '../../dist/lib/index.js';
import { sphmapProcess } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { massOf } from '../support/grids.js';
import { close } from '../support/numbers.js';

const GADGET = ['gas', 'dm', 'disk', 'bulge', 'stars', 'bh'];
const PHANTOM = { 1: 'gas', 7: 'dust' };
const NAMES = { sink: 'sinks', dark: 'dm', dark_matter: 'dm', star: 'stars' };

const manifest = (name) => JSON.parse(readFileSync(shared('data', name, 'manifest.json'), 'utf8'));

/** Each with its path, its time, and the count, mass and perhaps centre of each type. */
function samples() {
  const published = manifest('public').snapshots.map(({ folder, files, format, expected }) => {
    const types = Object.entries(expected.counts).map(([key, count]) => [
      NAMES[key] ?? (format.startsWith('Phantom') ? PHANTOM : GADGET)[key] ?? key,
      { count, mass: expected.total_mass[key], center: key === expected.centre.type && expected.centre.mass_weighted },
    ]);
    return { path: shared('data', 'public', folder, files[0].name), time: expected.time, types };
  });
  const runs = manifest('runs').simulations.flatMap(({ files, expected }) => {
    const snapshots = files.filter(({ path }) => !/\.csv$|\.1(\.hdf5)?$/.test(path));
    return snapshots.map(({ path }) => {
      const { time, types: listed, sinks = [] } = expected[path.split('/')[1]] ?? expected.all_files;
      const types = Object.entries(listed).map(([key, { count, total_mass: mass, centre: center }]) => {
        return [NAMES[key] ?? key, { count, mass, center }];
      });
      if (sinks.length > 0) types.push(['sinks', { count: sinks.length, mass: sinks.reduce((a, b) => a + b.mass, 0) }]);
      return { path: shared('data', 'runs', path), time, types };
    });
  });
  return [...published, ...runs];
}

t.test(
  'every sample agrees with its manifest, and its default map holds its mass',
  needs({ shared: true }),
  async (t) => {
    for (const { path, time, types } of samples()) {
      await t.test(path.split('/').slice(-2).join('/'), async (t) => {
        const snapshot = await openSnapshot(path);
        const summary = await summarise(snapshot, { stats: true });
        close(t, summary.time, time, { relative: 1e-7 }, 'time');
        t.same(Object.keys(summary.types).sort(), types.map(([name]) => name).sort());
        for (const [name, { count, mass, center }] of types) {
          const found = summary.types[name];
          close(t, [found.count, found.mass], [count, mass], { relative: 1e-9 }, name);
          if (center)
            close(t, found.center, center, { absolute: 1e-9 * Math.max(...found.max.map(Math.abs)) }, 'centre');
          const map = await project(snapshot.type(name), { pixels: 50, codeUnits: true });
          close(t, massOf(map), found.massByType?.[name] ?? mass, { relative: 1e-6 }, `${name} on the map`);
        }
      });
    }
  },
);

t.test('a disc and a cosmological box, at the shell', needs({ shared: true, programs: ['fitsverify'] }), async (t) => {
  const folder = scratch(t);
  const disc = shared('data', 'runs', 'phantom-dustydisc-planet', 'disc_00004');
  const box = shared('data', 'runs', 'swift-cosmo', 'cosmo_0003.hdf5');
  t.equal((await sphmapProcess(folder, 'map', disc, '-o', 'disc.fits', '-o', 'disc.png')).code, 0);
  t.equal(
    (await sphmapProcess(folder, 'map', box, '-q', 'temperature', '--normal', '1,1,1', '--pixels', 64, '-o', 't.fits'))
      .code,
    0,
  );
  t.match(
    spawnSync('fitsverify', ['-q', 'disc.fits', 't.fits'], { cwd: folder, encoding: 'utf8' }).stdout,
    /(OK.*\n.*){2}/,
  );
  const grams = massOf(await readMap(join(folder, 'disc.fits'))) * 1.495978707e13 ** 2;
  close(t, grams, 0.009791818181818176 * 1.9891e33, { relative: 1e-6 });

  const summary = JSON.parse((await sphmapProcess(folder, 'info', box, '--stats', '--json')).stdout);
  t.match(summary, {
    format: 'swift-hdf5',
    cosmological: true,
    boxSize: 20,
    types: { gas: { count: 8000, fields: Array } },
  });
  await sphmapProcess(
    folder,
    'map',
    disc,
    '--center',
    'sink:2',
    '--width',
    '20au',
    '--pixels',
    8,
    '--code-units',
    '-o',
    'planet.fits',
  );
  const { view } = (await readMap(join(folder, 'planet.fits'))).provenance;
  t.same(view.center, [54.2327528630325, 1.3538731305074903, 0.005201255789813464]);
});
