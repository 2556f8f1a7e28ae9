// The scripts of the jobs. Names reach them only in single quotes, within which a shell takes everything as text.
import { join } from 'node:path';
import { flagsOf, type Command, type Reporter } from '../../commands/command.js';
import type { Parsed } from '../../core/options/table.js';
import { programPath } from '../../core/version.js';
import type { SUBMIT } from './options.js';
import type { Target } from './targets.js';
import { FROZEN, partName, stampName, type Batch, type WorkFolder } from './work-folder.js';

const THREADS = '--threads "${SLURM_CPUS_PER_TASK:-${SLURM_CPUS_ON_NODE:-1}}"';

/** Slurm takes scripts of up to 4 MiB, and each target adds some lines. */
const MOST_TARGETS = 1000;

export interface PlannedBatch extends Batch {
  readonly targets: Target[];
  /** Their numbers in the array, rising. */
  readonly tasks: number[];
}

export function quoted(text: string): string {
  return /^[\w./:,=+@%-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** As few arrays as hold these shares, from 1, of each target, with no task numbered above `highest`. */
export function batchesOf(
  role: Batch['role'],
  each: number,
  wanted: readonly (readonly [target: Target, shares: readonly number[]])[],
  highest: number,
): PlannedBatch[] {
  const batches: PlannedBatch[] = [];
  for (const [target, shares] of wanted) {
    for (const share of shares) {
      const last = batches.at(-1);
      const place = last ? last.targets.length - Number(last.targets.at(-1) === target) : 0;
      const task = place * each + share - (last?.offset ?? 0);
      if (last && task <= highest && place < MOST_TARGETS) {
        last.targets[place] = target;
        last.tasks.push(task);
      } else {
        const offset = share <= highest ? 0 : share - 1;
        batches.push({ role, each, offset, targets: [target], tasks: [share - offset] });
      }
    }
  }
  return batches;
}

/** As in "1-3,7". */
export function rangesOf(tasks: readonly number[]): string {
  const firsts = tasks.filter((task, i) => tasks[i - 1] !== task - 1);
  const lasts = tasks.filter((task, i) => tasks[i + 1] !== task + 1);
  return firsts.map((first, i) => (first === lasts[i] ? first : `${first}-${lasts[i]}`)).join();
}

export const isArray = ({ role, targets }: PlannedBatch): boolean => role === 'shards' || targets.length > 1;

/**
 * In sbatch's --output, "%" begins a pattern unless it is doubled, and a backslash cannot be written at all. The script
 * must then open its log itself, which lacks only Slurm's own final messages.
 */
export function logOf(batch: PlannedBatch, workFolder: string): { output: string; lines: string[] } {
  const start = join(workFolder, 'logs', `${batch.role}-`);
  const [pattern, variables] = isArray(batch)
    ? ['%A_%a', '${SLURM_ARRAY_JOB_ID}_${SLURM_ARRAY_TASK_ID}']
    : ['%j', '${SLURM_JOB_ID}'];
  if (start.includes('\\')) return { output: '/dev/null', lines: [`exec >${quoted(start)}"${variables}.log" 2>&1`] };
  return { output: `${start.replaceAll('%', '%%')}${pattern}.log`, lines: [] };
}

/** One call of `submit`. */
export interface SubmitContext {
  readonly command: Command;
  readonly work: WorkFolder;
  readonly options: Parsed<typeof SUBMIT>;
  readonly reporter: Reporter;
}

function stepsOf(role: Batch['role'], { folder, recipe, written }: Target, context: SubmitContext): string[] {
  const { command, work, options } = context;
  const { shards } = options;
  const { chunkSize } = recipe.options;
  const run = [
    `"\${sphmap[@]}" run ${FROZEN}`,
    ...(flagsOf(command).has('threads') ? [THREADS] : []),
    ...(chunkSize === undefined ? [] : [`--chunk-size ${Number(chunkSize)}`]),
  ].join(' ');
  const enter = `cd ${quoted(join(work.path, folder))}`;
  if (role === 'shards') return [enter, `exec ${run} --shard "$shard/${shards}" -o "${partName('$shard')}"`];
  const outputs = recipe.outputs.map((output) => `-o ${quoted(output)}`).join(' ');
  // The numbered frames of a movie are not a single file.
  const stamps = written.map(
    (output) => `if [ -e ${quoted(output)} ]; then touch -r ${quoted(output)} ${stampName(output)}; fi`,
  );
  const merge = `"\${sphmap[@]}" merge ${partName(`{1..${shards}}`)} ${outputs} ${THREADS}`;
  return [enter, role === 'merge' ? merge : run, ...stamps];
}

/** `directives` are options of sbatch that need no quoting. */
export function scriptOf(batch: PlannedBatch, directives: readonly string[], context: SubmitContext): string {
  const { role, each, offset, targets } = batch;
  const steps = targets.map((target) => stepsOf(role, target, context));
  const cases = steps.flatMap((lines, place) => [`${place})`, ...[...lines, ';;'].map((line) => `  ${line}`)]);
  return [
    '#!/bin/bash',
    ...directives.map((directive) => `#SBATCH ${directive}`),
    'set -eu',
    ...logOf(batch, context.work.path).lines,
    `sphmap=(${quoted(process.execPath)} ${quoted(programPath())})`,
    ...(isArray(batch) ? [`number=$((SLURM_ARRAY_TASK_ID ${offset > 0 ? `+ ${offset} ` : ''}- 1))`] : []),
    ...(role === 'shards' ? [`shard=$((number % ${each} + 1))`] : []),
    ...(targets.length > 1 ? [`case $((number / ${each})) in`, ...cases, 'esac'] : steps[0]),
  ].join('\n');
}
