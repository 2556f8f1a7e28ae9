// The job of `sphmap plot` for tables, logs and the spectra of cubes.
import { resolve } from 'node:path';
import { spectrumOf } from '../../analysis/spectrum.js';
import { UsageError } from '../../core/errors.js';
import { VERSION } from '../../core/version.js';
import { readMaps, readTable } from '../../formats/read.js';
import { velocityCubesAmong } from '../../maps/spectral/channels.js';
import { checkOutputs, isFigure } from '../../output/registry.js';
import { writeTable } from '../../output/tables.js';
import { DRAW } from '../../plot/page.js';
import { figureOfTables } from '../../plot/table-figure.js';
import type { NamedTable } from '../../plot/table-labels.js';
import { TABLE_FIGURE } from '../../plot/table-options.js';
import { distinctNames } from '../../particles/paths.js';
import type { Job } from '../command.js';
import { inNaturalOrder } from '../each-snapshot.js';
import { writeJobFigure } from '../job-figure.js';
import { mapsNamed } from '../maps/kinds.js';
import { WHAT } from './command.js';

/** Phantom numbers the logs of one run: disc01.ev, disc02.ev, and for a sink discSink0001N01.ev. */
const RESTART_NUMBER = /((?<=Sink\d{4})N)?\d\d\.ev$/;

/** The files of each line, by its name. */
function groupRestarts(paths: readonly string[]): [name: string, files: string[]][] {
  const runs = new Map<string, string[]>();
  for (const path of new Set(paths.map((each) => resolve(each)))) {
    const run = path.replace(RESTART_NUMBER, '');
    runs.set(run, [...(runs.get(run) ?? []), path]);
  }
  const names = distinctNames([...runs].map(([run, files]) => (files.length > 1 ? run : files[0])));
  return [...runs.values()].map((files, i) => [names[i], inNaturalOrder(files)]);
}

/** Draws tables that were made from the job's inputs. */
async function writeTablesFigure(job: Job, tables: readonly NamedTable[]): Promise<void> {
  const { panels, provenance } = figureOfTables(tables, job.options(TABLE_FIGURE));
  const software = `sphmap ${VERSION}`;
  const record = provenance?.software.startsWith('sphmap')
    ? provenance
    : { software, assumptions: provenance?.assumptions };
  await writeJobFigure(job, { panels, provenance: record }, job.inputs);
}

export async function plotTables(job: Job): Promise<void> {
  const tables: NamedTable[] = [];
  for (const [name, files] of groupRestarts(job.inputs)) tables.push({ name, table: await readTable(files) });
  await writeTablesFigure(job, tables);
  const foreign = tables.filter(({ table }) => !table.provenance.software.startsWith('sphmap'));
  job.noteAssumptions(foreign.flatMap(({ table }) => table.provenance.assumptions ?? []));
}

export async function plotSpectra(job: Job): Promise<void> {
  const { inputs, outputs, signal } = job;
  const { quantity } = job.options(WHAT);
  checkOutputs('table', outputs, { options: job.options(DRAW), inputs });
  const stored = outputs.filter((path) => !isFigure(path));
  if (stored.length > 0 && inputs.length > 1) {
    throw new UsageError(
      `${stored[0]} holds the spectrum of one file, but there are ${inputs.length}. Give them one at a time.`,
    );
  }
  const tables: NamedTable[] = [];
  for (const [i, name] of distinctNames(inputs).entries()) {
    const cubes = velocityCubesAmong(await readMaps(inputs[i]), '--spectrum');
    tables.push({ name, table: spectrumOf(quantity ? mapsNamed(cubes, quantity) : cubes) });
  }
  if (outputs.some(isFigure)) await writeTablesFigure(job, tables);
  if (stored.length === 0) return;
  const [{ table }] = tables;
  await writeTable(stored, { ...table, provenance: await job.attachRecipe(table.provenance, inputs) }, { signal });
  job.note(`wrote ${stored.join(', ')}`);
}
