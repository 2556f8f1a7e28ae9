import { createCanvas, loadImage } from '@napi-rs/canvas';
import { execFileSync, spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { InputError, openSnapshot, Particles, UsageError, writeMovie } from '../../dist/lib/index.js';
import { MAIN, sphmap } from '../support/command.js';
import { needs, scratch } from '../support/environment.js';
import { writeGadget } from '../support/snapshots/gadget.js';
import { line, writeDump } from '../support/snapshots/phantom.js';

t.setTimeout(180_000);

const FFMPEG = needs({ programs: ['ffmpeg', 'ffprobe'] });
/** A pixel for each unit of length, from −32 to 32. */
const BARE = { center: [0, 0, 0], width: 64, pixels: 64, bare: true, scale: 'linear', colormap: 'greys_r', threads: 1 };

/** A heavy particle, whose ID is 1, and a light one that rests. */
function snapshot(path, [x, y], { mass = 1, header = {}, rest = [0, -20] } = {}) {
  const columns = { POS: [x, y, 0, ...rest, 0], VEL: [0, 0, 0, 0, 0, 0], ID: [1, 2], MASS: [mass, 0.2] };
  const blocks = Object.entries({ ...columns, U: [1, 1], RHO: [1, 1], HSML: [5, 5] });
  return writeGadget(path, { counts: [2], ...header }, blocks, { format: 2 });
}

const placeAt = (step) => [-20.5 + 12 * step, 10.5];
/** Their order as text is not that of their numbers. */
const series = (folder, more = () => ({})) =>
  [8, 9, 10, 11].map((n, step) => snapshot(join(folder, `snap_${n}`), placeAt(step), more(step)));
const framesIn = (folder) => fs.readdirSync(folder).filter((name) => name.endsWith('.png'));

async function decode(path) {
  const image = await loadImage(fs.readFileSync(path));
  const context = createCanvas(image.width, image.height).getContext('2d');
  context.drawImage(image, 0, 0);
  return context.getImageData(0, 0, image.width, image.height);
}

/** The middle of the brightest pixels, from the middle of the picture with y up; and their level. */
function brightest({ data, width, height }) {
  const greens = Array.from({ length: width * height }, (_, i) => data[4 * i + 1]);
  const level = Math.max(...greens);
  const top = greens.flatMap((green, i) => (green > 0.8 * level ? i : []));
  const mean = (of) => top.reduce((sum, i) => sum + of(i), 0) / top.length;
  return {
    x: mean((i) => i % width) + 0.5 - width / 2,
    y: height / 2 - 0.5 - mean((i) => Math.floor(i / width)),
    level,
  };
}

function isAt(t, image, [x, y], what) {
  const found = brightest(image);
  t.ok(Math.hypot(found.x - x, found.y - y) < 0.75, `${what}: at ${found.x}, ${found.y}; expected ${x}, ${y}`);
}

function videoFrames(path, width, height) {
  const flags = ['-v', 'error', '-i', `file:${path}`, '-vsync', '0', '-f', 'rawvideo', '-pix_fmt', 'rgba', '-'];
  const [bytes, size] = [execFileSync('ffmpeg', flags), 4 * width * height];
  return Array.from({ length: bytes.length / size }, (_, i) => ({ width, height, data: bytes.subarray(i * size) }));
}

function probe(path) {
  return JSON.parse(execFileSync('ffprobe', ['-v', 'error', '-show_streams', '-of', 'json', `file:${path}`]))
    .streams[0];
}

t.test('frames are in natural order, on one colour scale that the last snapshot has a say in', async (t) => {
  const folder = scratch(t);
  const paths = series(folder, (step) => ({ mass: step + 1 }));
  const summary = await writeMovie(join(folder, 'new/f_%03d.png'), paths.toSorted(), BARE);
  t.match(summary, { frames: 4, reused: 0 });
  t.same(framesIn(join(folder, 'new')), ['f_000.png', 'f_001.png', 'f_002.png', 'f_003.png']);
  const images = await Promise.all([0, 1, 2, 3].map((i) => decode(join(folder, `new/f_00${i}.png`))));
  images.forEach((image, step) => isAt(t, image, placeAt(step), `frame ${step}`));
  const levels = images.map((image) => brightest(image).level);
  t.ok(
    levels.every((level, i) => i === 0 || level > levels[i - 1] + 20),
    `brighter with its mass: ${levels}`,
  );
});

t.test('ffmpeg finds the moving particle in the MP4 and the GIF, whatever their names', FFMPEG, async (t) => {
  const folder = scratch(t);
  const [mp4, gif] = ['-y a:b %d $(c);\'".mp4', 'run.gif'].map((name) => join(folder, name));
  await writeMovie([mp4, gif], series(folder), { ...BARE, fps: 8 });
  t.match(probe(mp4), { codec_name: 'h264', pix_fmt: 'yuv420p', r_frame_rate: '8/1', nb_frames: '4', width: 64 });
  t.match(probe(gif), { codec_name: 'gif', duration: '0.500000' });
  for (const path of [mp4, gif]) {
    const frames = videoFrames(path, 64, 64);
    t.equal(frames.length, 4);
    frames.forEach((frame, step) => isAt(t, frame, placeAt(step), `frame ${step}`));
  }
  t.equal(fs.readdirSync(folder).length, 6, 'only the snapshots and the videos are left');
});

t.test('finished frames of an odd size become a video of their colours', FFMPEG, async (t) => {
  const folder = scratch(t);
  const colours = { 'f2.png': [200, 30, 30], 'f10.png': [30, 180, 60], 'f11.png': [255, 255, 255, 0] };
  const paint = (name, [red, green, blue, alpha = 1], width = 33) => {
    const canvas = createCanvas(width, 17);
    Object.assign(canvas.getContext('2d'), { fillStyle: `rgba(${red},${green},${blue},${alpha})` }).fillRect(
      0,
      0,
      99,
      99,
    );
    fs.writeFileSync(join(folder, name), canvas.toBuffer('image/png'));
    return join(folder, name);
  };
  const paths = Object.entries(colours).map(([name, colour]) => paint(name, colour));
  t.match(await sphmap(folder, 'movie', ...paths.toSorted(), '-o', 'a.mp4', '-o', 'a.gif'), { code: 0 });
  for (const frames of [videoFrames(join(folder, 'a.mp4'), 34, 18), videoFrames(join(folder, 'a.gif'), 33, 17)]) {
    const errors = Object.values(colours).flatMap((colour, i) => [0, 1, 2].map((c) => frames[i].data[c] - colour[c]));
    t.ok(Math.max(...errors.map(Math.abs)) <= 4, String(errors));
  }
  const output = join(folder, 'b.gif');
  await t.rejects(writeMovie(output, [...paths, paint('wide.png', [0, 0, 0], 40)]), /wide.png has 40 × 17 pixels/);
  fs.truncateSync(paths[1], 60);
  await t.rejects(writeMovie(output, paths), /f10.png is cut short/);
  await t.rejects(writeMovie(output, paths, { colormap: 'magma' }), /`colormap` does not apply/);
  t.notOk(fs.existsSync(output));
});

t.test('without ffmpeg an MP4 is refused before any work, and a GIF is written', async (t) => {
  const folder = scratch(t);
  const run = (...words) =>
    spawnSync(process.execPath, [MAIN, 'movie', ...words], { cwd: folder, env: { PATH: folder }, encoding: 'utf8' });
  t.match(run('absent_1', 'absent_2', '-o', 'a.mp4'), { status: 1, stderr: /needs ffmpeg.*run\.gif.*f_%04d\.png/ });
  t.same(fs.readdirSync(folder), []);
  t.match(run(...series(folder), '--pixels', '32', '--bare', '-o', 'a.gif'), {
    status: 0,
    stderr: /--width.*--limits/s,
  });
  t.equal(fs.readFileSync(join(folder, 'a.gif'), 'latin1').slice(0, 6), 'GIF89a');
});

t.test('the frame follows a particle or a sink, and its labels stay as they are', async (t) => {
  const folder = scratch(t);
  const output = join(folder, 'f%d.png');
  await writeMovie(output, series(folder), { ...BARE, center: 'id:1' });
  isAt(t, await decode(join(folder, 'f3.png')), [0, 0], 'the particle');

  const dumps = [0, 1].map((step) => {
    const x = 1000 * step;
    const path = join(folder, `dump_${step}`);
    writeDump(path, {
      particles: line(1, { x: [x + 10.5], y: [5.5], h: [2] }),
      sinks: { x: [x], y: [0], z: [0], m: [1] },
    });
    return path;
  });
  await writeMovie(output, dumps, { ...BARE, center: 'sink:1', onWarning() {} });
  isAt(t, await decode(join(folder, 'f1.png')), [10.5, 5.5], 'the gas beside the sink');
  await writeMovie(output, dumps, { center: 'sink:1', width: 64, pixels: 64, size: 300, sinks: true, onWarning() {} });
  const [first, second] = await Promise.all([0, 1].map((i) => decode(join(folder, `f${i}.png`))));
  t.ok(Buffer.from(first.data).equals(Buffer.from(second.data)), 'the same picture 1000 units further on');
});

t.test('by default the frame rests and holds every snapshot, though the centre of mass moves', async (t) => {
  const folder = scratch(t);
  const { assumptions } = await writeMovie(join(folder, 'f%d.png'), series(folder), {
    ...BARE,
    center: undefined,
    width: undefined,
  });
  const width = Number(/--width (\d+)/.exec(assumptions.find(({ topic }) => topic === 'frame').message)[1]);
  const [first, last] = await Promise.all([0, 3].map(async (i) => brightest(await decode(join(folder, `f${i}.png`)))));
  t.ok(Math.abs(last.x - first.x - (36 * 64) / width) < 1, 'it moves its 36 units');
});

t.test('a frame in stored units keeps comoving axes as the universe grows', async (t) => {
  const folder = scratch(t);
  const paths = [0.25, 1].map((time, i) => {
    const header = { time, redshift: 1 / time - 1, box: 100, omegaMatter: 0.3, omegaLambda: 0.7, hubble: 0.5 };
    return snapshot(join(folder, `snap_${i}`), [30, 60], { header, rest: [70, 20] });
  });
  await writeMovie(join(folder, 'f%d.png'), paths, { pixels: 32, size: 300, threads: 1 });
  const [early, late] = await Promise.all([0, 1].map((i) => decode(join(folder, `f${i}.png`))));
  const foot = ({ data, width }) => Buffer.from(data.subarray(-4 * width * 28));
  t.ok(foot(early).includes(0) && foot(early).equals(foot(late)), 'the ticks and the title of x are the same');
  t.notOk(Buffer.from(early.data).equals(Buffer.from(late.data)));
});

t.test('an orbit turns anticlockwise about up, a zoom closes in, and the snapshot is read once', async (t) => {
  const folder = scratch(t);
  const gas = (await openSnapshot(snapshot(join(folder, 'snap'), [12.5, 4.5]))).type('gas');
  const asked = [];
  const { count, columns, simulation } = gas;
  const chunks = (names, options) => (asked.push(...names), gas.chunks(names, options));
  await writeMovie(
    join(folder, 'o%d.png'),
    { count, columns, simulation, chunks },
    { ...BARE, up: [0, 0, 1], axis: 'y', orbit: 360, frames: 4 },
  );
  t.same(asked.toSorted(), ['mass', 'position', 'support']);
  // From −y, +x, +y and −x, the right of the picture is +x, +y, −x and −y.
  for (const [i, x] of [12.5, 4.5, -12.5, -4.5].entries())
    isAt(t, await decode(join(folder, `o${i}.png`)), [x, 0], `turn ${i}`);

  await writeMovie(join(folder, 'z%d.png'), join(folder, 'snap'), { ...BARE, width: 128, zoom: 4, frames: 3 });
  for (const [i, scale] of [0.5, 1, 2].entries()) {
    isAt(t, await decode(join(folder, `z${i}.png`)), [12.5 * scale, 4.5 * scale], `zoom ${i}`);
  }
});

t.test('an interrupted movie resumes, and gives the bytes of one that was not', async (t) => {
  const folder = scratch(t);
  const [paths, output, work] = [series(folder), join(folder, 'a.gif'), join(folder, 'a.gif.frames')];
  const stop = new AbortController();
  const onProgress = ({ stage, fraction }) => stage === 'making frames' && fraction === 0.5 && stop.abort();
  await t.rejects(writeMovie(output, paths, { ...BARE, signal: stop.signal, onProgress }), { name: 'AbortError' });
  t.same([framesIn(work).length, fs.existsSync(output)], [2, false]);
  fs.writeFileSync(join(work, 'mine.png'), 'mine');
  t.match(await writeMovie(output, paths, BARE), { frames: 4, reused: 2 });
  t.same(fs.readdirSync(work), ['mine.png'], 'only its own files are deleted');
  await writeMovie(join(folder, 'b.gif'), paths, BARE);
  t.ok(fs.readFileSync(output).equals(fs.readFileSync(join(folder, 'b.gif'))));
});

t.test('no frame is used again once its options, its snapshot or its own file have changed', async (t) => {
  const folder = scratch(t);
  const paths = series(folder);
  const reused = async (more) =>
    (await writeMovie(join(folder, 'f%d.png'), paths, { ...BARE, limits: [0, 1e9], ...more })).reused;
  t.same([await reused(), await reused({ chunkSize: 1, fps: 5 })], [0, 4]);
  snapshot(paths[2], [0.5, 0.5]);
  t.equal(await reused(), 3);
  isAt(t, await decode(join(folder, 'f2.png')), [0.5, 0.5], 'the new snapshot');
  fs.copyFileSync(join(folder, 'f0.png'), join(folder, 'f1.png'));
  t.equal(await reused(), 3);
  paths.push(snapshot(join(folder, 'snap_12'), [0, 0]));
  t.equal(await reused(), 4, 'a series that grows');
  for (const more of [{ colormap: 'magma' }, { width: 60 }, { scaleBar: 'auto' }])
    t.equal(await reused(more), 0, Object.keys(more)[0]);
  const own = [1, 2].map((x) => Particles.from({ position: [x, 0, 0], mass: 1, support: 4 }));
  for (const run of [1, 2])
    t.match(await writeMovie(join(folder, 'p%d.png'), own, BARE), { reused: 0 }, `arrays, run ${run}`);
});

t.test('an unreadable snapshot is named, and the finished frames stay', async (t) => {
  const folder = scratch(t);
  const [paths, output] = [series(folder), join(folder, 'a.gif')];
  const options = { ...BARE, limits: [0, 1e9], onWarning() {} };
  fs.truncateSync(paths[1], 330);
  t.type(await writeMovie(output, paths, options).catch((error) => error), InputError);
  await t.rejects(writeMovie(output, paths, options), /lacks a frame of .*snap_9.*finished frames \(3\) stay/);
  t.same([framesIn(`${output}.frames`).length, fs.existsSync(output)], [3, false]);
  snapshot(paths[1], placeAt(1));
  t.match(await writeMovie(output, paths, options), { frames: 4, reused: 3 });
  const negative = { ...BARE, quantity: '-density', scale: 'log' };
  await t.rejects(writeMovie(output, paths, negative), /"-density" has no value above zero/);
});

t.test('mistakes are refused before any frame is made', async (t) => {
  const folder = scratch(t);
  const paths = series(folder);
  const cases = [
    ['a.png', paths, {}, /numbered frames/],
    ['a.avi', paths, {}, /run.mp4, run.gif/],
    ['a.gif', paths, { fps: 60 }, /`fps` .* 50/],
    ['a.gif', paths, { frames: 9, orbit: 90 }, /a frame for each/],
    ['a.gif', paths[0], {}, /`orbit` 360 or `zoom` 10/],
    ['a.gif', paths[0], { zoom: 0 }, /`zoom`/],
    ['a.gif', paths[0], { orbit: 90, xlim: [0, 1] }, /`xlim`/],
    ['a.gif', paths, { colourmap: 'magma' }, /colormap/],
    ['a.gif', [...paths, 'f.png'], {}, /not both/],
  ];
  for (const [name, inputs, options, message] of cases) {
    const error = await writeMovie(join(folder, name), inputs, options).catch((thrown) => thrown);
    t.ok(error instanceof UsageError && message.test(error.message), error.message);
  }
  t.equal(fs.readdirSync(folder).length, 4);
});
