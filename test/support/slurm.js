// Stand-ins for Slurm's programs. They note what they are given, and run nothing.
import { execFile } from 'node:child_process';
import * as fs from 'node:fs';
import { delimiter, join } from 'node:path';
import { promisify } from 'node:util';
import { scratch } from './environment.js';

/** What the stand-ins and the scripts of the tasks start. */
export const SLURM_PROGRAMS = ['sh', 'bash', 'cat', 'touch', 'env'];

const PROGRAMS = {
  sbatch: `[ "$1" = --version ] && exit
    if [ -f refuse ]; then case "$*" in *"$(cat refuse)"*) echo 'sbatch: error: QOSMaxSubmitJobPerUserLimit' >&2; exit 1;; esac; fi
    id=100; while [ -f calls/$id ]; do id=$((id + 1)); done; printf '%s\\0' "$@" > calls/$id; env > sbatch.env
    cluster=\${SLURM_CLUSTERS:-$SBATCH_CLUSTERS}; for word; do case $word in --clusters=*) cluster=\${word#*=};; esac; done
    cluster=\${cluster##*,}; echo "$id\${cluster:+;$cluster}"`,
  squeue: `cluster=$SLURM_CLUSTERS; for word; do case $word in --clusters=*) cluster=\${word#*=};; esac; done
    if [ -n "$cluster" ]; then echo "CLUSTER: $cluster"; fi; cat "queue$cluster"`,
  scancel: 'echo "$@" >> cancelled',
  scontrol: 'cat config',
};

/** Puts them on the PATH until the test ends. Job IDs count from 100. */
export function mockSlurm(t) {
  const folder = scratch(t);
  const at = (...names) => join(folder, ...names);
  for (const name of ['bin', 'calls']) fs.mkdirSync(at(name));
  for (const name of ['queue', 'cancelled', 'config']) fs.writeFileSync(at(name), '');
  for (const [name, text] of Object.entries(PROGRAMS)) {
    fs.writeFileSync(at('bin', name), `#!/bin/sh\ncd "\${0%/*}/.."\n${text}\n`, { mode: 0o755 });
  }
  const { PATH } = process.env;
  process.env.PATH = at('bin') + delimiter + PATH;
  t.teardown(() => (process.env.PATH = PATH));

  const words = (id) =>
    fs
      .readFileSync(at('calls', `${id}`), 'utf8')
      .split('\0')
      .slice(0, -1);
  return {
    words,
    option: (id, name) =>
      words(id)
        .find((word) => word.startsWith(`--${name}=`))
        ?.slice(name.length + 3),
    /** That of the last call of sbatch. */
    environment: () => fs.readFileSync(at('sbatch.env'), 'utf8'),
    count: () => fs.readdirSync(at('calls')).length,
    cancelled: () => fs.readFileSync(at('cancelled'), 'utf8').split(/\s+/).filter(Boolean),
    /** `queue` (`queueNAME` for a cluster) and `config` are what squeue and scontrol print; sbatch fails on words that hold `refuse`. */
    set: (name, ...lines) => fs.writeFileSync(at(name), lines.join('\n')),
    /** Runs a task's script as Slurm would. */
    run(id, task = '') {
      const env = { ...process.env, SLURM_JOB_ID: id, SLURM_ARRAY_JOB_ID: id, SLURM_ARRAY_TASK_ID: task };
      return promisify(execFile)('bash', [words(id).at(-1)], { env, cwd: folder });
    },
  };
}
