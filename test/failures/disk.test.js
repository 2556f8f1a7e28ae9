import fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { writeMap } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { inShell, MAIN, script } from '../support/command.js';
import { LINUX, needs, scratch } from '../support/environment.js';
import { writeGalaxy } from '../support/snapshots/galaxy.js';
import { axis, gridMap, plane, weighted } from '../support/maps.js';
import { mockSlurm, SLURM_PROGRAMS } from '../support/slurm.js';
import { writeClumps } from '../support/snapshots/text.js';

const contentsOf = (folder) =>
  Object.fromEntries(fs.readdirSync(folder).map((name) => [name, fs.readFileSync(join(folder, name), 'utf8')]));

/** Two frames of a movie. */
async function writeFrames(folder) {
  const paths = [1, 2].map((n) => join(folder, `frame${n}.png`));
  const axes = [axis('x', 64, 0, 1), axis('y', 64, 0, 1)];
  for (const [n, path] of paths.entries()) {
    await writeMap(
      path,
      gridMap(axes, {}, (i, j) => Math.sin(i * j + n)),
      { bare: true },
    );
  }
  return paths;
}

t.test('without room, every kind of output is an OutputError, and the old one stays', LINUX, async (t) => {
  const [inputs, folder] = [scratch(t), scratch(t)];
  const [cloud, galaxy] = [writeCloud(join(inputs, 'a.hdf5'), { count: 40 }), writeGalaxy(join(inputs, 'g.hdf5'), 300)];
  const kinds = [
    ['map', [cloud], 'fits h5 vti npy png pdf svg', { pixels: 16, size: '300' }],
    ['map', [cloud], 'part.fits', { pixels: 16, shard: '1/2' }],
    ['profile', [cloud], 'csv fits h5'],
    ['extract', [cloud], 'csv hdf5'],
    ['mesh', [cloud], 'ply stl obj vtp', { pixels: 16 }],
    ['movie', await writeFrames(inputs), 'gif'],
  ];
  const recipes = kinds.flatMap(([command, inputs, extensions, options = {}]) =>
    extensions.split(' ').map((extension) => ({ command, inputs, outputs: [`${command}.${extension}`], options })),
  );
  const old = Object.fromEntries(recipes.map(({ outputs: [name] }) => [name, 'old']));
  for (const name in old) fs.writeFileSync(join(folder, name), 'old');
  recipes.push({
    command: 'galaxy',
    inputs: [galaxy],
    outputs: ['new/results'],
    options: { only: ['history'], size: '300' },
  });

  const source = `const tell = (error) => console.log(String(error)), recipes = ${JSON.stringify(recipes)};
    for (const recipe of recipes) await sphmap.runRecipe(recipe, { onWarning() {} }).catch(tell);
    const held = fs.readdirSync('/proc/self/fd').map((fd) => fs.promises.readlink('/proc/self/fd/' + fd).catch(String));
    console.log((await Promise.all(held)).filter((path) => path.includes('.sphmap-')).length, 'drafts are open');`;
  const { stdout, stderr } = inShell('ulimit -f 1 && exec "$@"', script(source), folder);
  const refusals = recipes.map(
    ({ outputs: [name] }) => new RegExp(`^OutputError: Cannot write ${name}\\S*: the file is larger`),
  );
  t.match(stdout.split('\n'), [...refusals, /^0 drafts are open$/]);
  t.same([stderr, contentsOf(folder)], ['', old]);
});

t.test(
  'a video that ffmpeg cannot finish is not put in place',
  LINUX.skip ? LINUX : needs({ programs: ['ffmpeg'] }),
  async (t) => {
    const [frames, folder] = [await writeFrames(scratch(t)), scratch(t)];
    fs.writeFileSync(join(folder, 'a.mp4'), 'old');
    const run = inShell('ulimit -f 1 && exec "$@"', [MAIN, 'movie', ...frames, '-o', 'a.mp4'], folder);
    t.match(run, { status: 1, stderr: /ffmpeg could not write the video/ });
    t.same(contentsOf(folder), { 'a.mp4': 'old' });
  },
);

t.test(
  'nothing is submitted if its scripts cannot be written',
  LINUX.skip ? LINUX : needs({ programs: SLURM_PROGRAMS }),
  async (t) => {
    const [slurm, folder] = [mockSlurm(t), scratch(t)];
    const recipe = {
      command: 'map',
      inputs: [writeClumps(join(folder, 'a.txt'), 9)],
      outputs: ['a.fits'],
      options: {},
    };
    const source = `await sphmap.submit(${JSON.stringify(recipe)}).catch((error) => console.log(String(error)));`;
    t.match(inShell('ulimit -f 0 && exec "$@"', script(source), folder).stdout, /^OutputError: .*the file is larger/);
    t.same(
      [slurm.count(), fs.readdirSync(folder, { recursive: true }).filter((name) => /lock|\.tmp$/.test(name))],
      [0, []],
    );
  },
);

t.test('whichever write of an HDF5 file meets a full disk, no output is replaced', async (t) => {
  const folder = scratch(t);
  const paths = ['a.fits', 'a.h5'].map((name) => join(folder, name));
  const { writeSync } = fs;
  t.teardown(() => (fs.writeSync = writeSync));
  let [writes, failing] = [0, 0];
  fs.writeSync = (descriptor, ...rest) => {
    if (descriptor > 2 && ++writes === failing) throw Object.assign(new Error('ENOSPC'), { code: 'ENOSPC' });
    return writeSync(descriptor, ...rest);
  };
  await writeMap(paths, weighted(plane()));
  const [count, whole] = [writes, fs.readFileSync(paths[1])];
  t.ok(count > 3, 'the writes of the library are seen');
  for (const path of paths) fs.writeFileSync(path, 'old');
  for (let n = 1; n <= count; n++) {
    [writes, failing] = [0, n];
    await t.rejects(writeMap(paths, weighted(plane())), { name: 'OutputError', message: /a\.h5: the disk is full/ });
    failing = 0;
  }
  t.same(contentsOf(folder), { 'a.fits': 'old', 'a.h5': 'old' });
  await writeMap(paths, weighted(plane()));
  t.ok(fs.readFileSync(paths[1]).equals(whole), 'the next file is whole');
});

t.test('a standard output that is cut short is an error, and a full log is none', LINUX, async (t) => {
  const folder = scratch(t);
  const short = inShell('ulimit -f 1 && exec "$@" > help.txt', [MAIN, '--help'], folder);
  t.match(short, { status: 1, stderr: /^sphmap: Cannot write all of the standard output \(EFBIG\)/ });
  t.match(inShell('{ "$@"; echo $? >&2; } | :', [MAIN, '--help'], folder), { stderr: /^0\n$/ }, 'a closed pipe');
  writeClumps(join(folder, 'a.txt'), 9);
  const logged = inShell('exec "$@" 2>/dev/full', [MAIN, 'map', 'a.txt', '--pixels', 8, '-o', 'a.npy'], folder);
  t.same([logged.status, fs.statSync(join(folder, 'a.npy')).size], [0, 128 + 8 * 8 * 8]);
});
