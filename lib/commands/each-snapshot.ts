// The one loop over the snapshots of a job: which particles it takes, and how it names an output for each.
import { basename, extname } from 'node:path';
import { checkDestinations } from '../formats/files/files.js';
import type { Source, Assumption } from '../particles/source.js';
import type { Provenance } from '../scene/provenance.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Job } from './command.js';

/** A job's work on one of its snapshots. */
export interface SnapshotTask {
  readonly snapshot: Snapshot;
  /** The particles that the step `type` chose. */
  readonly source: Source;
  /** Where the job has several tasks, these hold the name of the snapshot. */
  readonly outputs: readonly string[];
  /** Its place among the job's tasks, from 0, and their number. */
  readonly index: number;
  readonly count: number;
  /** The result with its recipe, ready to be written. The loop reports its assumptions afterwards. */
  record<Result extends { readonly provenance: Provenance }>(result: Result): Promise<Result>;
}

export interface SnapshotSteps {
  /** Default: the job's inputs, which the loop opens. */
  readonly snapshots?: readonly Snapshot[];
  /** One result is made from all snapshots, so there is only one task. */
  readonly together?: boolean;
  /** Default: the job's. */
  readonly outputs?: readonly string[];
  /** Further files that every result is made from, and that the command writes after the loop. */
  readonly otherInputs?: readonly string[];
  readonly otherOutputs?: readonly string[];
  /** For a command that takes one type of particles: its name, or undefined for gas or else the most numerous type. */
  type?(snapshot: Snapshot): string | undefined;
  /** Computes and writes. A text that it returns follows "wrote FILE: ". */
  run(task: SnapshotTask): Promise<string> | Promise<void>;
}

/** Opens every snapshot and checks that every output can be written, and only then runs one task after the other. */
export async function forEachSnapshot(job: Job, steps: SnapshotSteps): Promise<void> {
  const { outputs: names = job.outputs, otherInputs = [], otherOutputs = [] } = steps;
  const all = steps.snapshots ?? (await job.snapshots());
  const snapshots = steps.together ? all.slice(0, 1) : all;
  const count = snapshots.length;
  const choices = snapshots.map((snapshot) => steps.type && chooseType(snapshot, steps.type(snapshot)));
  const outputs = snapshots.map((snapshot) => outputsFor(names, snapshot, count));
  const allFiles = [...all.flatMap(({ files }) => files), ...otherInputs];
  checkDestinations([...outputs.flat(), ...otherOutputs], allFiles);

  for (const [index, snapshot] of snapshots.entries()) {
    const files = steps.together ? allFiles : [...snapshot.files, ...otherInputs];
    const notes = choices[index]?.notes ?? [];
    const assumed: Assumption[] = [...notes];
    if (job.outputs.length > 0) job.startHashing(files);
    const summary = await steps.run({
      snapshot,
      get source() {
        return choices[index]?.source ?? snapshot.type('gas');
      },
      outputs: outputs[index],
      index,
      count,
      async record(result) {
        const own = result.provenance.assumptions ?? [];
        assumed.push(...own);
        const provenance = steps.type ? { ...result.provenance, assumptions: [...notes, ...own] } : result.provenance;
        return { ...result, provenance: await job.attachRecipe(provenance, files) };
      },
    });
    job.noteAssumptions(assumed);
    if (names.length > 0) job.note(`wrote ${outputs[index].join(', ')}${summary ? `: ${summary}` : ''}`);
  }
}

/** The particles of `type`, and a note if a default other than gas had to be chosen. */
export function chooseType(snapshot: Snapshot, type: string | undefined): { source: Source; notes: Assumption[] } {
  if (type !== undefined || snapshot.types.includes('gas') || snapshot.types.length === 0) {
    return { source: snapshot.type(type ?? 'gas'), notes: [] };
  }
  const [largest] = snapshot.types.toSorted((a, b) => snapshot.type(b).count - snapshot.type(a).count);
  const message = `There is no gas, so the type "${largest}" is taken. Choose another with --type.`;
  return { source: snapshot.type(largest), notes: [{ topic: 'type', message }] };
}

/** For one of `count` snapshots. Of several, "maps/rho.fits" and "run/snap_010.0.hdf5" give "maps/rho_snap_010.fits". */
export function outputsFor(outputs: readonly string[], { files }: Snapshot, count: number): readonly string[] {
  if (count === 1) return outputs;
  const file = basename(files[0]).replace(/\.(hdf5|h5|hdf|csv|tsv|txt|dat|ascii|bin|std)$/i, '');
  const name = files.length > 1 ? file.replace(/\.\d+$/, '') : file;
  return outputs.map((output) => withSuffix(output, `_${name}`));
}

/** The suffix goes before the extension. */
export function withSuffix(path: string, suffix: string): string {
  return `${path.slice(0, path.length - extname(path).length)}${suffix}${extname(path)}`;
}

/** Orders names as people do: snap_9 before snap_10. It does not depend on the locale. */
export function inNaturalOrder(paths: readonly string[]): string[] {
  const key = (path: string): string => path.replace(/\d+/g, (digits) => digits.padStart(24, '0'));
  return paths.toSorted((a, b) => (key(a) < key(b) ? -1 : Number(key(a) > key(b))));
}
