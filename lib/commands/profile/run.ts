// The job of `sphmap profile`.
import { CIRCULAR_VELOCITY } from '../../analysis/profiles/gravity.js';
import { PROFILE_BINS, PROFILE_COLUMNS, RADII, type ParsedRadii } from '../../analysis/profiles/options.js';
import { profile } from '../../analysis/profiles/profile.js';
import { radii } from '../../analysis/profiles/radii.js';
import { UsageError } from '../../core/errors.js';
import { WRITE_TABLE } from '../../output/options.js';
import { checkOutputs } from '../../output/registry.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import type { Job } from '../command.js';
import { profileDefaults } from '../defaults.js';
import { forEachSnapshot } from '../each-snapshot.js';
import { printScalars, writeTableOfEach } from '../each-table.js';
import { TYPE } from '../flags.js';

/** What only a table needs. */
const TABLE = { ...PROFILE_COLUMNS, ...PROFILE_BINS };

function asksFractions({ fraction, fractionOf }: ParsedRadii): boolean {
  return fraction !== undefined || fractionOf !== undefined;
}

/** If only gravity is asked for, all types with mass are taken, so that the centre is theirs too. */
function defaultType(snapshot: Snapshot, options: ParsedRadii, quantities: readonly string[]): string | undefined {
  const onlyGravity = quantities.every((name) => name === CIRCULAR_VELOCITY) && !asksFractions(options);
  // These may need the columns of the gas.
  const needsGas = options.select !== undefined || options.center === 'densest';
  const massive = snapshot.types.filter((type) => snapshot.type(type).columns.has('mass'));
  return onlyGravity && !needsGas && massive.length > 0 ? massive.join() : undefined;
}

function checkNeedsNoOutput(job: Job, options: ParsedRadii): void {
  const asksRadii = asksFractions(options) || options.overdensity !== undefined;
  if (asksRadii && Object.keys(job.given(TABLE)).length === 0) return;
  throw new UsageError(
    'There is no output. Name one, as in -o profile.csv; only --fraction and --overdensity work without one.',
  );
}

export async function run(job: Job): Promise<void> {
  const { type: given } = job.options(TYPE);
  const options = { gravity: given === undefined ? 'all' : undefined, ...job.options(RADII) };
  const tableOptions = job.options(TABLE);
  const page = job.options(WRITE_TABLE);
  const hasTable = job.outputs.length > 0 || job.collector !== undefined;
  if (job.outputs.length > 0) checkOutputs('table', job.outputs, { options: page });
  else if (!hasTable) checkNeedsNoOutput(job, options);

  const quantities = hasTable ? (tableOptions.quantity ?? ['density']) : [];
  const type = (snapshot: Snapshot): string | undefined => given ?? defaultType(snapshot, options, quantities);
  if (hasTable) {
    return writeTableOfEach(job, type, async (task) => {
      const table = await task.record(await profile(task.source, { ...options, ...tableOptions }));
      job.recordDefaults(profileDefaults(table, tableOptions));
      job.collector?.take({ table });
      return table;
    });
  }
  await forEachSnapshot(job, {
    type,
    async run(task) {
      const { scalars, provenance } = await radii(task.source, options);
      job.noteAssumptions(provenance.assumptions);
      printScalars(job, task, scalars);
    },
  });
}
