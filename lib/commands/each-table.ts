// A table for each snapshot of a job, and one figure with a line for each.
import { basename } from 'node:path';
import type { Table } from '../analysis/table.js';
import { WRITE_TABLE } from '../output/options.js';
import { isFigure } from '../output/registry.js';
import { writeTable } from '../output/tables.js';
import { figureOfTables } from '../plot/table-figure.js';
import type { NamedTable } from '../plot/table-labels.js';
import { formatNumbers } from '../scene/measures.js';
import { distinctNames } from '../particles/paths.js';
import type { Job } from './command.js';
import { forEachSnapshot, type SnapshotSteps, type SnapshotTask } from './each-snapshot.js';
import { EACH } from './flags.js';
import { writeJobFigure } from './job-figure.js';

export function printScalars(job: Job, { snapshot, count }: SnapshotTask, scalars: Table['scalars'] = {}): void {
  const prefix = count > 1 ? `${basename(snapshot.files[0])}: ` : '';
  for (const [name, { value, unit }] of Object.entries(scalars)) {
    job.print(`${prefix}${name} = ${formatNumbers(value, 7)} ${unit}`.trimEnd());
  }
}

/** Of several snapshots, --each asks only for a figure of each, and --no-each only for the one of all. */
export async function writeTableOfEach(
  job: Job,
  type: SnapshotSteps['type'],
  make: (task: SnapshotTask) => Promise<Table>,
): Promise<void> {
  const { each } = job.options({ each: EACH });
  const snapshots = await job.snapshots();
  const shared = snapshots.length > 1 && !each ? job.outputs.filter(isFigure) : [];
  const names = distinctNames(snapshots.map(({ files }) => files[0]));
  const tables: NamedTable[] = [];
  await forEachSnapshot(job, {
    snapshots,
    outputs: job.outputs.filter((path) => each !== false || !shared.includes(path)),
    otherOutputs: shared,
    type,
    async run(task) {
      const table = await make(task);
      if (shared.length > 0) tables.push({ table, name: names[task.index] });
      if (task.outputs.length > 0) await writeTable(task.outputs, table, job.options(WRITE_TABLE));
      printScalars(job, task, table.scalars);
    },
  });
  const inputs = snapshots.flatMap(({ files }) => files);
  if (shared.length > 0) await writeJobFigure(job, figureOfTables(tables), inputs);
}
