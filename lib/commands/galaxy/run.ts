// The job of `sphmap galaxy`.
import { join } from 'node:path';
import { checkHistogramSize } from '../../analysis/galaxy/evolution.js';
import {
  componentOf,
  ifAvailable,
  omissionNote,
  mergeProvenance,
  type Galaxy,
  type Omission,
} from '../../analysis/galaxy/galaxy.js';
import { timeRangeInGyr } from '../../analysis/galaxy/history.js';
import { locateFor } from '../../analysis/galaxy/locate.js';
import { LOCATE } from '../../analysis/galaxy/options.js';
import { radiusUnitOf } from '../../analysis/galaxy/radial.js';
import { planRate } from '../../analysis/galaxy/star-formation-rate.js';
import { lengthUnitFor } from '../../analysis/profiles/radial-frame.js';
import { InputError, UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import type { Parsed } from '../../core/options/table.js';
import { handleWarnings, warn } from '../../core/warnings.js';
import { textFile, type PendingFile } from '../../formats/files/files.js';
import { ResultFolder } from '../../formats/files/folder.js';
import { figureFiles, loadDrawing } from '../../output/figures.js';
import type { WriteTableOptions } from '../../output/options.js';
import { isFigure, hasFormat } from '../../output/registry.js';
import { tableFiles } from '../../output/tables.js';
import { pageOf } from '../../plot/page.js';
import type { Panel } from '../../plot/spec.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Provenance } from '../../scene/provenance.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import { BACKGROUND } from '../../units/background.js';
import type { Job } from '../command.js';
import { forEachSnapshot } from '../each-snapshot.js';
import { withSizedRadii } from '../../analysis/halo-frame.js';
import { LOOK, MEASURING, RESULT_NAMES, RESULT_SET, type ResultName } from './command.js';
import { RESULTS, type GalaxyResult, type SetOptions } from './results.js';

/** A journal's column has no room for their panels, so they keep their own size. */
const CROWDED = ['rings', 'overview'];

/** In one column of a journal, panels go below each other. */
const NARROW_INCHES = 5;

const RECIPE = 'recipe.toml';

/** The names of the files of each result that is asked for. */
function filesWanted({ only, tableFormat, figureFormat }: Parsed<typeof RESULT_SET>): Map<ResultName, string[]> {
  const formats = { table: tableFormat, panels: figureFormat };
  const files = new Map<ResultName, string[]>();
  for (const name of RESULT_NAMES.filter((each) => only?.includes(each) ?? true)) {
    const extensions = RESULTS[name].gives.flatMap((kind) => formats[kind]).filter((format) => format !== 'none');
    const names = extensions.map((extension) => `${name}.${extension}`);
    if (names.length > 0) files.set(name, names);
  }
  if (files.size > 0) return files;
  throw new UsageError('--only and the formats leave nothing to write. Ask for a table or a figure.');
}

/** Throws, before any particle is read, for what the options alone show to be wrong. */
function checkRequest(job: Job): void {
  const { outputs } = job;
  if (outputs.length !== 1) {
    throw new UsageError(`"galaxy" writes into one folder, as in -o results; got ${outputs.join(' and ') || 'none'}.`);
  }
  if (isFigure(outputs[0]) || hasFormat(outputs[0], 'CSV', 'FITS', 'HDF5')) {
    throw new UsageError(`-o names a folder here, not a file such as ${outputs[0]}. --only chooses the results in it.`);
  }
  const given = job.given({ ...LOCATE, ...MEASURING });
  const light = ['bands', 'magnitudeOffset', 'stellarAge', 'stellarMetallicity'].find((name) => name in given);
  if (light && given.sspTable === undefined) throw new UsageError(`--${flagName(light)} needs --ssp-table.`);
  const measure = job.options(MEASURING);
  checkHistogramSize(measure.timeBins, measure.abundanceBins);
  planRate(measure);
  timeRangeInGyr(measure);
  pageOf(job.options(LOOK));
  filesWanted(job.options(RESULT_SET));
}

/** Makes each result when it is first asked for, and notes those that the particles cannot give. */
function lazyResults(
  galaxy: Galaxy,
  options: SetOptions,
  omissions: Omission[],
): (name: ResultName) => Promise<GalaxyResult | undefined> {
  const made = new Map<string, GalaxyResult | undefined>();
  return async function other(name) {
    if (!made.has(name))
      made.set(name, await ifAvailable(name, omissions, () => RESULTS[name].make({ galaxy, options, other })));
    return made.get(name);
  };
}

function resultProvenance(galaxy: Galaxy, { table, panels = [], notes }: GalaxyResult): Provenance {
  const mapsIn = (panel: Panel): readonly { provenance: Provenance }[] => {
    return panel.kind === 'map' ? [panel.map] : panel.kind === 'rgb' ? panel.maps : [];
  };
  return mergeProvenance(galaxy, [...(table ? [table] : []), ...panels.flatMap(mapsIn)], notes);
}

/** As --radius takes it. */
function formatRadius(galaxy: Galaxy): string {
  const { unit, factor } = lengthUnitFor(componentOf(galaxy, galaxy.tracer), {}, galaxy.radius);
  return radiusUnitOf(galaxy) ? `${formatNumbers(galaxy.radius * factor, 12)} ${unit}` : String(galaxy.radius);
}

/** One line for each reason, with all the results that it rules out. */
function groupRemarks(assumptions: readonly string[]): string[] {
  const lacking = new Map<string, string[]>();
  const others = [...new Set(assumptions)].filter((message) => {
    const [, what, reason] = /^Left out: (.*?)\. (.*)$/s.exec(message) ?? [];
    if (what !== undefined) lacking.set(reason, [...(lacking.get(reason) ?? []), what]);
    return what === undefined;
  });
  return [...others, ...[...lacking].map(([reason, whats]) => `Left out: ${whats.join('; ')}. ${reason}`)];
}

async function fillFolder(job: Job, snapshot: Snapshot, folder: ResultFolder): Promise<void> {
  const wanted = filesWanted(job.options(RESULT_SET));
  folder.prepare([...wanted.values()].flat(), snapshot.files);
  if ([...wanted.values()].flat().some(isFigure)) loadDrawing();
  const warnings: string[] = [];
  const onWarning = handleWarnings((warning) => {
    warnings.push(warning.message);
    warn(job, warning);
  });
  const measuring = job.options({ ...MEASURING, ...BACKGROUND });
  const galaxy = await locateFor(snapshot, { ...job.options(LOCATE), onWarning }, measuring);
  const omissions: Omission[] = [];
  const assumed: string[] = [];
  const files: PendingFile[] = [];
  const resultNamed = lazyResults(galaxy, withSizedRadii(measuring, galaxy.provenance.halo?.radii), omissions);
  for (const [name, names] of wanted) {
    const result = await resultNamed(name);
    const omission = omissions.find(({ message, reason }) => message === omissionNote(name, reason).message);
    if (omission && job.options(RESULT_SET).only !== undefined) onWarning(omission.message);
    if (!result) continue;
    const provenance = await job.attachRecipe(resultProvenance(galaxy, result), snapshot.files);
    assumed.push(...(provenance.assumptions ?? []).map(({ message }) => message));
    const { table, panels = [] } = result;
    const own = CROWDED.includes(name) ? { size: undefined, fontSize: undefined } : {};
    const page = { ...job.options(LOOK), ...own, signal: job.signal };
    const colorbar = name === 'overview' ? 'separate' : undefined;
    const figure = {
      panels,
      provenance,
      panelsPerRow: panelsPerRow(panels, page),
      shareAxes: false,
      colorbar,
    } as const;
    const tables = table
      ? tableFiles(
          names.filter((file) => !isFigure(file)),
          { ...table, provenance },
          page,
        )
      : [];
    files.push(...tables, ...figureFiles(names, figure, page));
  }
  const remarks = groupRemarks([...assumed, ...omissions.map(({ message }) => message)]);
  if (files.length === 0) throw new InputError(`There is nothing to write. ${remarks.join(' ')}`);

  job.recordDefaults({
    radius: formatRadius(galaxy),
    bulkVelocity: galaxy.options.bulkVelocity?.join(),
    coldGas: galaxy.coldGas,
  });
  const recipe = join(folder.path, RECIPE);
  const text = await job.recipeText(recipe);
  if (folder.isFree(RECIPE)) files.push(textFile(RECIPE, text));
  else
    onWarning(
      `${recipe} is left as it is, since sphmap did not write it or it was edited; each figure holds this run's recipe.`,
    );
  const earlier = await folder.write(files, { remarks, warnings }, job.signal);
  job.noteAssumptions(remarks.filter((message) => !warnings.includes(message)).map((message) => ({ message })));
  for (const message of earlier) warn(job, message);
  job.note(`wrote ${files.map(({ path }) => path).join(', ')} in ${folder.path}`);
}

/** Up to three in a row, with few gaps; four maps have a row to themselves. */
function panelsPerRow(panels: readonly Panel[], page: WriteTableOptions): number {
  const { width = Infinity, dpi, printed } = pageOf(page);
  if (printed && width / dpi < NARROW_INCHES) return 1;
  const { length } = panels;
  const maps = panels.filter(({ kind }) => kind !== 'lines');
  if (maps.length === 4) return 4;
  return length === 4 ? 2 : Math.min(3, length);
}

export async function run(job: Job): Promise<void> {
  checkRequest(job);
  const folder = new ResultFolder(job.outputs[0]);
  try {
    // The folder checks and reports its own files.
    await forEachSnapshot(job, { outputs: [], run: ({ snapshot }) => fillFolder(job, snapshot, folder) });
  } catch (error) {
    folder.abandon();
    throw error;
  }
}
