// The one loop over the snapshots of a job.
import type { Provenance } from '../scene/provenance.js';
import type { Assumption, Source } from '../particles/source.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Job } from './command.js';
import { chooseType, outputFor } from './inputs.js';

/** A job's work on one of its snapshots. */
export interface SnapshotTask {
  readonly snapshot: Snapshot;
  /** The particles that the step `type` chose. */
  readonly source: Source;
  /** Where the job has several snapshots, these hold the name of this one. */
  readonly outputs: readonly string[];
  /** Its place among the job's snapshots, from 0, and their number. */
  readonly index: number;
  readonly count: number;
  /** Completes the record of a result before it is written. The loop reports its assumptions afterwards. */
  record(provenance: Provenance): Promise<Provenance>;
}

export interface SnapshotSteps {
  /** Default: the job's inputs, which the loop opens. */
  readonly snapshots?: readonly Snapshot[];
  /** Default: the job's. */
  readonly outputs?: readonly string[];
  /** Further files that every result is made from. */
  readonly otherInputs?: readonly string[];
  /** For a command that takes one type of particles: its name, or undefined for gas or else the most numerous type. */
  type?(snapshot: Snapshot): string | undefined;
  /** Is given every file that the loop will write and read, before any work starts. */
  check(outputs: readonly string[], inputs: readonly string[]): void | Promise<void>;
  /** Computes and writes. A text that it returns follows "wrote FILE: ". */
  run(task: SnapshotTask): Promise<string> | Promise<void>;
}

/** Opens every snapshot and checks every output, and only then works on one snapshot after the other. */
export async function forEachSnapshot(job: Job, steps: SnapshotSteps): Promise<void> {
  const { outputs: names = job.outputs, otherInputs = [] } = steps;
  const snapshots = steps.snapshots ?? (await job.snapshots());
  const count = snapshots.length;
  const choices = snapshots.map((snapshot) => steps.type && chooseType(snapshot, steps.type(snapshot)));
  const outputs = snapshots.map((snapshot) => names.map((name) => (count > 1 ? outputFor(name, snapshot) : name)));
  await steps.check(outputs.flat(), [...snapshots.flatMap(({ files }) => files), ...otherInputs]);

  for (const [index, snapshot] of snapshots.entries()) {
    const files = [...snapshot.files, ...otherInputs];
    const notes = choices[index]?.notes ?? [];
    const assumed: Assumption[] = [...notes];
    if (names.length > 0) job.startHashing(files);
    const summary = await steps.run({
      snapshot,
      get source() {
        return choices[index]?.source ?? snapshot.type('gas');
      },
      outputs: outputs[index],
      index,
      count,
      record(provenance) {
        const own = provenance.assumptions ?? [];
        assumed.push(...own);
        return job.attachRecipe(steps.type ? { ...provenance, assumptions: [...notes, ...own] } : provenance, files);
      },
    });
    noteAssumptions(job, assumed);
    if (names.length > 0) job.note(`wrote ${outputs[index].join(', ')}${summary ? `: ${summary}` : ''}`);
  }
}

/** Tells the user what had to be assumed. */
export function noteAssumptions(job: Job, assumptions: readonly Assumption[] = []): void {
  for (const message of new Set(assumptions.map((each) => each.message))) (job.onAssumption ?? job.note)(message);
}
