import * as fs from 'node:fs';
import { dirname, join } from 'node:path';
import t from 'tap';
import { readMap, runRecipe, submit } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { MAIN, sphmap } from '../support/command.js';
import { needs, scratch, shared } from '../support/environment.js';
import { close } from '../support/numbers.js';
import { mockSlurm, SLURM_PROGRAMS } from '../support/slurm.js';

const SLURM = needs({ programs: SLURM_PROGRAMS });
const DISCS = needs({ programs: SLURM_PROGRAMS, shared: true });

const FIXED = { pixels: 16, center: [2, 2, 2], width: 3 };

function place(t, { count = 1, inner = 'run', output = 'map.fits' } = {}) {
  const folder = join(scratch(t), inner);
  fs.mkdirSync(folder);
  const at = (name) => join(folder, name);
  const inputs = Array.from({ length: count }, (_, i) => writeCloud(at(`snap_${i}.hdf5`), { count: 60, seed: i + 1 }));
  const recipe = { command: 'map', inputs, outputs: [at(output)], options: FIXED };
  const within = (name) => {
    const files = fs.readdirSync(at(`${output}.slurm`), { recursive: true }).filter((file) => file.endsWith(name));
    return files.sort().map((file) => join(at(`${output}.slurm`), file));
  };
  const part = (index, target = 0) => join(dirname(within('job.toml')[target]), `part${index}.fits`);
  /** What a task does, without a process of its own. */
  const make = (index, shards, { options, target = 0 } = {}) => {
    const shard = `${index}/${shards}`;
    return runRecipe(within('job.toml')[target], { outputs: part(index, target), options: { ...options, shard } });
  };
  return { folder, at, recipe, within, part, make };
}

const idsOf = ({ jobs }) => jobs.map(({ id }) => id);

t.test('shards go as an array and a dependent merge, with the resources, and names stay text', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const odd = ' a\'b"c $(touch pwned) `touch pwned` $HOME %j\n#SBATCH [x]*';
  const { folder, at, recipe, within, make } = place(t, { inner: odd, output: `-${odd}.fits` });
  const asked = { partition: 'a,b', time: '1-02:00:00', memory: '8G', account: 'x_1', threads: 1, maxRunning: 5 };
  const submission = await submit(recipe, { shards: 2, ...asked, sbatch: ['qos=long', '--comment=a $b'] });
  t.match(submission.jobs, [
    { id: '100', role: 'shards', tasks: 2 },
    { id: '101', role: 'merge', tasks: 1 },
  ]);
  const passed = '--partition=a,b|--time=1-02:00:00|--mem=8G|--account=x_1|--cpus-per-task=1|--qos=long|--comment=a $b';
  for (const id of [100, 101])
    t.same(
      passed.split('|').filter((word) => !slurm.words(id).includes(word)),
      [],
    );
  t.equal(slurm.option(100, 'array'), '1-2%5');
  t.equal(slurm.option(101, 'dependency'), 'afterok:100');
  t.equal(slurm.option(100, 'output'), `${submission.workFolder.replaceAll('%', '%%')}/logs/shards-%A_%a.log`);
  t.match(submission.jobs[0].script, `${process.execPath} ${MAIN}`);

  await Promise.all([make(1, 2), slurm.run(100, 2)]);
  await slurm.run(101);
  await runRecipe(recipe, { outputs: at('single.fits') });
  const [merged, single] = [await readMap(recipe.outputs[0]), await readMap(at('single.fits'))];
  close(t, merged.values, single.values, { absolute: 1e-12 * Math.max(...single.values) });
  t.same([...within('pwned'), ...fs.readdirSync(folder).filter((name) => name === 'pwned')], []);

  t.match(await submit(recipe, { shards: 2 }), { jobs: { length: 0 }, made: recipe.outputs }, 'nothing is left to do');
  await runRecipe(recipe, { options: { axis: 'x' } });
  t.match((await submit(recipe, { shards: 2 })).jobs, { length: 1, 0: { role: 'merge' } }, 'a replaced output');
  t.equal(slurm.option(102, 'dependency'), undefined);
});

t.test("jobs keep to the cluster that took the first, and Slurm's variables cannot hide them", SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { recipe } = place(t);
  const variables = { SBATCH_CLUSTERS: 'east,west', SBATCH_WAIT: '1', SBATCH_ARRAY_INX: '1-9', SBATCH_QOS: 'long' };
  const unset = () => [...Object.keys(variables), 'SLURM_CLUSTERS'].forEach((name) => delete process.env[name]);
  t.teardown(unset);
  Object.assign(process.env, variables);
  t.match(await submit(recipe, { shards: 2 }), { cluster: 'west', jobs: { length: 2 } });
  t.equal(slurm.option(101, 'clusters'), 'west', 'the merge waits on the cluster of its shards');
  t.same(slurm.environment().match(/^SBATCH_\w+/gm), ['SBATCH_QOS']);

  unset();
  process.env.SLURM_CLUSTERS = 'north';
  slurm.set('queuewest', '100_1|RUNNING|None', '100_2|PENDING|Priority', '101|PENDING|Dependency');
  t.match(await submit(recipe, { shards: 2 }), { cluster: 'west', jobs: { length: 0 }, running: ['100', '101'] });
  slurm.set('queuewest', '100_1|RUNNING|None', '101|PENDING|DependencyNeverSatisfied');
  t.match(await submit(recipe, { shards: 2 }), { cluster: 'west', jobs: { length: 2 } });
  t.same([slurm.cancelled(), slurm.option(102, 'clusters')], [['--clusters=west', '101'], 'west']);

  slurm.set('queuewest');
  t.equal(
    (await submit(recipe, { shards: 2 })).cluster,
    'north',
    'once the queue is empty, the variables choose again',
  );
});

t.test('a second submit takes whole, matching parts as done, and makes the others again', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { at, recipe, part, make, within } = place(t);
  const options = { quantity: ['density', 'temperature'] };
  await submit(recipe, { shards: 7, options });
  for (const index of [1, 2, 3]) await make(index, 7);
  await make(4, 7, { options: { axis: 'x' } });
  await make(5, 6);
  fs.copyFileSync(part(1), part(6));
  fs.truncateSync(part(3), fs.statSync(part(3)).size - 2880);
  const [draft, beside] = [join(dirname(part(1)), '.sphmap-0123abcd.tmp'), at('.sphmap-0123abcd.tmp')];
  for (const path of [draft, beside]) fs.writeFileSync(path, 'half');

  const said = [];
  const hooks = { onNote: (text) => said.push(text), onWarning: (text) => said.push(text) };
  await submit(recipe, { shards: 7, options, ...hooks });
  t.equal(slurm.option(102, 'array'), '3-7');
  t.match(said, [
    /part3.*damaged/,
    /part4.*axis/,
    /part5.*one of 6/,
    /part6.*it is part 1/,
    /killed job may have left/,
  ]);
  t.same([draft, beside].map(fs.existsSync), [false, true], 'only a draft in the work folder is surely ours');
  fs.rmSync(beside);

  await submit(recipe, { shards: 7 });
  t.equal(slurm.option(104, 'array'), '1-7', 'a changed recipe');
  t.same(within('.fits'), [], 'whose old parts are gone');
  await make(1, 7);
  writeCloud(recipe.inputs[0], { count: 60, seed: 9 });
  await submit(recipe, { shards: 7 });
  t.equal(slurm.option(106, 'array'), '1-7', 'a changed snapshot');
});

t.test('queued tasks are not doubled, and a merge that cannot start is cancelled', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { recipe, make } = place(t);
  await submit(recipe, { shards: 4 });
  await make(1, 4);
  const going = ['100_3|RUNNING|None', '100_4|PENDING|Resources'];
  slurm.set('queue', '100_2|RUNNING|None', ...going, '101|PENDING|Dependency');
  t.match(await submit(recipe, { shards: 4 }), { jobs: { length: 0 }, running: ['100', '101'] });
  await t.rejects(submit(recipe, { shards: 4, options: { pixels: 8 } }), /still making.*scancel 100 101/);
  await t.rejects(submit(recipe, { shards: 2 }), /still making/);

  slurm.set('queue', '100_2|COMPLETING|None', ...going, '101|PENDING|Dependency');
  t.match(await submit(recipe, { shards: 4 }), { cancelled: ['101'], running: ['100'] });
  t.equal(slurm.option(102, 'array'), '2');
  t.equal(slurm.option(103, 'dependency'), 'afterok:102,afterany:100');

  for (const index of [2, 3, 4]) await make(index, 4);
  slurm.set('queue', '103|PENDING|DependencyNeverSatisfied');
  t.same(idsOf(await submit(recipe, { shards: 4 })), ['104'], 'a task failed after it had written its part');
  t.same(slurm.cancelled(), ['101', '103']);
  slurm.set('queue', '77|RUNNING|None');
  await t.rejects(submit(recipe, { shards: 4 }), /Job 77.*no record/);
});

t.test('a series goes as an array, whose outputs are those of a plain run', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { at, recipe } = place(t, { count: 3, inner: 'back\\slash' });
  await submit(recipe);
  t.same([slurm.count(), slurm.option(100, 'array')], [1, '1-3']);
  await slurm.run(100, 2);
  t.match(fs.readFileSync(at('map.fits.slurm/logs/run-100_2.log'), 'utf8'), /wrote.*map_snap_1\.fits/);
  await runRecipe(recipe, { outputs: at('plain.fits') });
  t.ok(fs.readFileSync(at('map_snap_1.fits')).equals(fs.readFileSync(at('plain_snap_1.fits'))));
  slurm.set('queue', '100_3|RUNNING|None');
  const { jobs, made } = await submit(recipe);
  t.same([jobs.length, made], [1, [at('map_snap_1.fits')]]);
  t.same(jobs[0].script.match(/map_snap_\d\.fits-/g), ['map_snap_0.fits-']);

  const planned = async (command, output, options = {}) => {
    const job = { command, inputs: recipe.inputs, outputs: [at(output)], options };
    return (await submit(job, { dryRun: true })).jobs.map(({ tasks }) => tasks);
  };
  t.same(await planned('profile', 'p.csv'), [3]);
  t.same(await planned('map', 'm.png', { each: true }), [3]);
  t.same(await planned('series', 's.csv'), [1]);
  t.same(await planned('movie', 'm.gif'), [1]);
  await t.rejects(planned('movie', 'm.gif', { quantity: 'densty' }), /densty/);
  await t.rejects(planned('map', 'm.png'), /m\.png would be a grid figure.*`each`/);
});

t.test('a series of discs is one job, which keeps its table and is done once', DISCS, async (t) => {
  const slurm = mockSlurm(t);
  const folder = scratch(t);
  const inputs = [3, 4].map((n) => shared('data', 'runs', 'phantom-dustydisc-planet', `disc_0000${n}`));
  const recipe = {
    command: 'disc',
    inputs,
    outputs: [join(folder, 'd.csv')],
    options: { series: join(folder, 't.csv') },
  };
  t.match((await submit(recipe)).jobs, { length: 1, 0: { role: 'run', tasks: 1 } });
  await slurm.run(100);
  const made = ['d_disc_00003.csv', 'd_disc_00004.csv', 't.csv'].map((name) => join(folder, name));
  t.match(await submit(recipe), { jobs: { length: 0 }, made });
});

t.test('arrays keep within MaxArraySize, and their cap holds across them', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { recipe, make, within } = place(t, { count: 2 });
  slurm.set('config', 'MaxArraySize            = 5');
  await submit(recipe, { shards: 5, maxRunning: 2 });
  const column = (name) => [100, 101, 102, 103].map((id) => slurm.option(id, name));
  t.same(column('array'), ['1-4%2', '1-4%2', '4%2', '1%2']);
  t.same(column('dependency'), [undefined, 'afterany:100', 'afterany:101', 'afterany:102']);
  t.equal(slurm.option(104, 'dependency'), 'afterok:100:101:102:103');
  await Promise.all([slurm.run(101, 1), slurm.run(101, 3)]);
  t.match(within('.fits'), [/snap_0.*part5\.fits$/, /snap_1.*part2\.fits$/]);

  for (const index of [1, 2, 3, 4]) await make(index, 5);
  slurm.set(
    'queue',
    '101_2|RUNNING|None',
    '103_1|PENDING|None',
    '104_1|PENDING|Dependency',
    '104_2|PENDING|Dependency',
  );
  const { jobs } = await submit(recipe, { shards: 5 });
  t.equal(slurm.option(105, 'array'), '3-4');
  t.same(slurm.cancelled(), ['104_1', '104_2'], 'both merges waited for the failed tasks');
  t.match(jobs[1], { role: 'merge', tasks: 2 });
});

t.test('whatever can be refused is, before anything is written or submitted', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { folder, at, recipe } = place(t);
  const radio = { stokes: true, frequency: '1.4GHz', mach: 3, magneticField: '1uG,2uG,1uG' };
  for (const [options, pattern] of [
    [{ options: { quantity: 'densty' } }, /Did you mean "density"/],
    [{ options: { unit: 'K' } }, /\bK\b/],
    [{ options: radio }, /Faraday/],
    [{ options: { sinks: true }, outputs: at('m.png') }, /`sinks`/],
    [{ options: { shard: '1/2' } }, /shard of its own/],
    [{ snapshot: [recipe.inputs[0], at('gone.hdf5')] }, /gone\.hdf5/],
    [{ outputs: at('no/map.fits') }, /folder does not exist/],
    [{ outputs: at('map.fts.gz') }, /unknown extension/],
    [{ outputs: recipe.inputs[0] }, /would replace the input/],
    [{ workFolder: join(recipe.inputs[0], 'work') }, /Cannot write/],
    [{ shards: 0 }, /`shards` must be/],
    [{ maxRunning: 1.5 }, /`maxRunning` must be/],
    [{ threads: 0 }, /`threads` must be/],
    [{ partition: 'a\n#SBATCH --exclusive' }, /`partition` takes/],
    [{ account: 'a b' }, /`account` takes/],
    [{ time: '2h' }, /`time` takes/],
    [{ memory: '8G\n' }, /`memory` takes/],
    [{ sbatch: 'comment=a\nb' }, /`sbatch` takes/],
    [{ sbatch: '--arr=1-9' }, /cannot set array/],
    [{ sbatch: 'mem=1G' }, /Give `memory`/],
    [{ shard: 2 }, /Did you mean "shards"/],
  ]) {
    await t.rejects(submit(recipe, { shards: 2, ...options }), pattern);
  }
  await t.rejects(submit({ ...recipe, command: 'ppv' }, { shards: 2 }), /not "ppv"/);
  await t.rejects(submit({ ...recipe, outputs: [] }), /needs a file name/);
  process.env.PATH = folder;
  await t.rejects(submit(recipe, { shards: 2 }), /sbatch is not on the PATH.*`dryRun`/);
  t.match(await submit(recipe, { shards: 2, dryRun: true }), { jobs: { length: 2 } });
  t.same([slurm.count(), fs.readdirSync(folder)], [0, ['snap_0.hdf5']]);
});

t.test('an array whose merge is refused is named, and the next submit adds the merge', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { at, recipe } = place(t);
  slurm.set('refuse', 'afterok');
  await t.rejects(submit(recipe, { shards: 2 }), /QOSMax.*Job 100 went into the queue without a merge.*scancel 100/);
  slurm.set('queue', '100_1|RUNNING|None', '100_2|PENDING|None');
  t.match((await submit(recipe, { shards: 2 })).jobs, { length: 1, 0: { role: 'merge' } });
  t.equal(slurm.option(101, 'dependency'), 'afterany:100');

  fs.writeFileSync(at('map.fits.slurm/lock'), '');
  await t.rejects(submit(recipe, { shards: 2 }), /Another "sphmap submit"/);
  fs.rmSync(at('map.fits.slurm/lock'));
  const ledger = async (text) => (
    fs.writeFileSync(at('map.fits.slurm/jobs.json'), text),
    submit(recipe, { shards: 2 })
  );
  await t.rejects(ledger('{"version":2}'), /version 2.*Update/);
  await t.rejects(ledger('{"version":1,"jobs":[{}]}'), /damaged/);
  const first = '{"id":"100","role":"run","each":1,"offset":0,"targets":[{"name":"a","signature":"b"}]}';
  slurm.set('queue', '100|RUNNING|None');
  slurm.set('refuse', 'never');
  t.match(await ledger(`{"version":1,"jobs":[${first}]}`), { jobs: { length: 2 } }, 'version 1 stays readable');
});

t.test('it says which passes every shard repeats, and the flags that avoid them', async (t) => {
  const { recipe } = place(t);
  const notes = async (options) => {
    const said = [];
    await submit({ ...recipe, options }, { shards: 2, dryRun: true, onNote: (text) => said.push(text) });
    return said.join();
  };
  t.equal(await notes(FIXED), '');
  t.match(await notes({ type: 'dm', faceOn: true }), /--center x,y,z.*--normal.*--width.*supports.*sphmap extract/);
});

t.test('the command prints scripts or job IDs, and runs the recipe as it was when submitted', SLURM, async (t) => {
  const slurm = mockSlurm(t);
  const { folder, at, within } = place(t);
  const text = 'version = 1\ncommand = "map"\ninputs = "snap_*.hdf5"\noutputs = "map.fits"\n[options]\npixels = 8\n';
  fs.writeFileSync(at('job.toml'), text);
  const words = ['submit', 'job.toml', '--shards', 3, '--partition', 'short', '--axis', 'x'];
  const dry = await sphmap(folder, ...words, '--dry-run');
  t.match(dry.stdout, /#SBATCH --array=1-3\n#SBATCH --partition=short.*--shard.*afterok:JOB1.* merge /s);
  t.same([slurm.count(), fs.readdirSync(folder).sort()], [0, ['job.toml', 'snap_0.hdf5']]);
  t.match((await sphmap(folder, ...words)).stdout, /job 100: 3 shards.*job 101.*squeue --name=.*scancel 100 101/s);
  fs.writeFileSync(at('job.toml'), text.replace('8', '9'));
  await slurm.run(100, 3);
  t.match((await readMap(within('part3.fits')[0])).axes, [{ name: 'y', pixels: 8 }]);
});
