// On a real Slurm of one node, which is started here and stopped again.
import { execFileSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import t from 'tap';
import { readMaps, runRecipe, submit } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { LOCAL_SLURM, needs } from '../support/environment.js';
import { close } from '../support/numbers.js';

const run = (program, ...words) => execFileSync(program, words, { encoding: 'utf8' }).trim();

async function until(what, holds) {
  for (let tries = 0; !holds(); tries++) {
    if (tries > 900) throw new Error(`Waited in vain until ${what}. The queue:\n${run('squeue')}`);
    await sleep(100);
  }
}

const options = { ...needs({ programs: ['sbatch', 'munge', 'ss'], loopback: true }), timeout: 240_000 };
t.setTimeout(options.timeout);

t.test('a shard that is killed is made good, and the map is that of the single run', options, async (t) => {
  const folder = fs.mkdtempSync(join(tmpdir(), 'sphmap-slurm-'));
  const cluster = (action) => run(LOCAL_SLURM, action, join(folder, 'cluster'));
  t.teardown(() => (cluster('stop'), fs.rmSync(folder, { recursive: true, force: true })));
  cluster('start');
  process.env.SLURM_CONF = join(folder, 'cluster', 'slurm.conf');

  const at = (name) => join(folder, "it's $HOME `a` %j\n", name);
  fs.mkdirSync(at(''));
  const quantity = ['density', 'temperature'];
  const recipe = {
    command: 'map',
    inputs: [writeCloud(at('a b.hdf5'))],
    outputs: [at('"m" %a.fits')],
    options: { quantity, pixels: 64 },
  };
  const asked = { shards: 3, partition: 'local', time: 5, memory: '500M', threads: 1 };

  // The second shard waits at its start, so that the kill cannot come too late.
  const [gate, waiting] = [join(folder, 'gate.sh'), join(folder, 'waiting')];
  fs.writeFileSync(gate, `if [ "\${SLURM_ARRAY_TASK_ID-}" = 2 ]; then : > '${waiting}'; sleep 200; fi\n`);
  const first = await submit(recipe, { ...asked, sbatch: `export=ALL,BASH_ENV=${gate}` });
  const [array, merge] = first.jobs.map(({ id }) => id);
  t.match(run('scontrol', 'show', 'job', merge), /Dependency=afterok.*TimeLimit=00:05:00.*Partition=local.*500M/s);
  await until('the second shard runs', () => fs.existsSync(waiting));
  t.match(await submit(recipe, asked), { jobs: { length: 0 } }, 'what is in the queue is not doubled');
  run('scancel', '--signal=KILL', '--full', `${array}_2`);
  await until('only the merge is left', () => run('squeue', '--noheader', '--format=%i') === merge);
  t.notOk(fs.existsSync(recipe.outputs[0]));

  const second = await submit(recipe, asked);
  t.match(second, { cancelled: [merge], jobs: [{ tasks: 1, command: /--array=2 / }, { role: 'merge' }] });
  await until('the queue is empty', () => run('squeue', '--noheader') === '');
  t.match(fs.readFileSync(join(second.workFolder, 'logs', `merge-${second.jobs[1].id}.log`), 'utf8'), /wrote/);
  await runRecipe(recipe, { outputs: at('single.fits') });
  const [merged, single] = [await readMaps(recipe.outputs[0]), await readMaps(at('single.fits'))];
  for (const [i, { values }] of single.entries()) {
    const peak = Math.max(...values.filter(Number.isFinite));
    const filled = (list) => list.map((value) => (Number.isNaN(value) ? -peak : value));
    close(t, filled(merged[i].values), filled(values), { absolute: 1e-12 * peak }, quantity[i]);
  }
  t.match(await submit(recipe, asked), { jobs: { length: 0 }, made: recipe.outputs });
});
