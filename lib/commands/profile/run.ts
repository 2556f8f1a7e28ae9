// The job of `sphmap profile`.
import { basename } from 'node:path';
import { CIRCULAR_VELOCITY } from '../../analysis/profiles/gravity.js';
import type { ProfileOptions, RadiiOptions } from '../../analysis/profiles/options.js';
import { profile } from '../../analysis/profiles/profile.js';
import { radii, type Radii } from '../../analysis/profiles/radii.js';
import { UsageError } from '../../core/errors.js';
import { brief } from '../../scene/measures.js';
import type { OpenOptions } from '../../snapshots/open.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { pickBackground } from '../../units/background.js';
import type { Job } from '../command.js';
import { chooseType, outputFor } from '../inputs.js';
import { profileDefaults } from '../defaults.js';
import { checkTableOutputs, writeTable, type WriteTableOptions } from '../../output/tables.js';

interface ProfileRequest {
  readonly type?: string;
  readonly open: OpenOptions;
  readonly radii: RadiiOptions;
  /** What only a table needs. */
  readonly table: ProfileOptions;
  readonly write: WriteTableOptions;
}

function asksFractions({ fraction, fractionOf }: RadiiOptions): boolean {
  return fraction !== undefined || fractionOf !== undefined;
}

/** Where nothing but gravity is asked for, the centre too is that of all types. */
function typeFor(snapshot: Snapshot, request: ProfileRequest, hasTable: boolean): string | undefined {
  const quantities = hasTable ? [request.table.quantity ?? 'density'].flat() : [];
  const gravityAlone = quantities.every((name) => name === CIRCULAR_VELOCITY) && !asksFractions(request.radii);
  // These may need the columns of the gas.
  const needsGas = request.radii.select !== undefined || request.radii.center === 'densest';
  const massive = snapshot.types.filter((type) => snapshot.type(type).columns.has('mass'));
  return request.type ?? (gravityAlone && !needsGas && massive.length > 0 ? massive.join() : undefined);
}

function checkRequest({ outputs }: Job, request: ProfileRequest): void {
  if (outputs.length > 0) return checkTableOutputs(outputs, [], request.write);
  const asksRadii = asksFractions(request.radii) || request.radii.overdensity !== undefined;
  if (asksRadii && Object.keys(request.table).length === 0) return;
  throw new UsageError(
    'There is no output. Name one, as in -o profile.csv; only --fraction and --overdensity can do without.',
  );
}

/** Every snapshot is opened and every output checked before the first profile is made. */
export async function runProfiles(job: Job, request: ProfileRequest): Promise<void> {
  checkRequest(job, request);
  const hasTable = job.outputs.length > 0;
  const snapshots = await job.snapshots();
  const several = snapshots.length > 1;
  const tasks = snapshots.map((snapshot) => ({
    ...chooseType(snapshot, typeFor(snapshot, request, hasTable)),
    files: snapshot.files,
    paths: job.outputs.map((output) => (several ? outputFor(output, snapshot) : output)),
  }));
  const [outputs, inputs] = [tasks.flatMap(({ paths }) => paths), tasks.flatMap(({ files }) => files)];
  if (hasTable) checkTableOutputs(outputs, inputs);

  const gravity = request.type === undefined ? 'all' : undefined;
  const options = { ...pickBackground(request.open), gravity, ...request.radii, ...job.hooks };
  for (const { source, notes, files, paths } of tasks) {
    const table = hasTable ? await profile(source, { ...options, ...request.table }) : undefined;
    const { scalars = {}, provenance }: Partial<Radii> & Pick<Radii, 'provenance'> =
      table ?? (await radii(source, options));
    const assumptions = [...notes, ...(provenance.assumptions ?? [])];
    if (table) {
      const stamped = await job.stamp({ ...provenance, assumptions }, files);
      job.settle(profileDefaults(table, request.table));
      await writeTable(paths, { ...table, provenance: stamped }, { ...request.write, signal: job.signal });
    }
    for (const { message } of assumptions) job.note(message);
    for (const [name, { value, unit }] of Object.entries(scalars)) {
      job.print(`${several ? `${basename(files[0])}: ` : ''}${name} = ${brief(value, 7)} ${unit}`.trimEnd());
    }
    if (table) job.note(`wrote ${paths.join(', ')}`);
  }
}
