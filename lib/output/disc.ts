// A disc as files: all of it in HDF5, its profiles as a table, and its picture. And the job of `sphmap disc`.
import { basename, extname } from 'node:path';
import { analyseDisc, planDisc } from '../analysis/disc/analyse.js';
import { discTable, type Disc } from '../analysis/disc/disc.js';
import type { DiscOptions } from '../analysis/disc/options.js';
import { discSeries } from '../analysis/disc/series.js';
import { readSinks } from '../analysis/disc/sinks.js';
import { InputError, UsageError } from '../core/errors.js';
import { faultOfDisc } from '../formats/disc.js';
import type { Provenance } from '../maps/map.js';
import { brief } from '../scene/measures.js';
import { parseOptions } from '../core/options/table.js';
import { namesakesOf } from '../particles/paths.js';
import type { Assumption } from '../particles/source.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Job } from '../commands/command.js';
import { discFigure } from '../figures/disc-figure.js';
import { figureFiles } from './figures.js';
import { WRITE_DISC, type WriteDiscOptions } from './options.js';
import { checkOutputs, isFigure, storedFiles, writerFor } from './registry.js';
import { checkDestinations, listOfPaths, writeTogether } from '../formats/files/files.js';
import { inNaturalOrder, outputFor } from '../commands/inputs.js';
import { checkTableOutputs, tableFile, writeTable } from './tables.js';

export type { WriteDiscOptions };

const PROFILES = ['.csv', '.fits'];

const endsIn = (extensions: readonly string[], path: string): boolean =>
  extensions.includes(extname(path).toLowerCase());

/** Writes all of the disc (HDF5), its profiles (CSV, FITS) or its picture (PNG, SVG, PDF). */
export async function writeDisc(
  paths: string | readonly string[],
  disc: Disc,
  given: WriteDiscOptions = {},
): Promise<void> {
  const options = parseOptions(WRITE_DISC, given);
  const list = listOfPaths(paths, 'disc.h5');
  checkOutputs('disc', list, { options, inputs: namesakesOf(list, [disc]) });
  const fault = disc instanceof Promise ? 'it is a promise, which must be awaited first' : faultOfDisc(disc);
  if (fault) throw new InputError(`Cannot write this as a disc: ${fault}. Pass what analyseDisc or readDisc returns.`);
  const figures = list.filter(isFigure);
  const tables = list.filter((path) => !isFigure(path) && !writerFor('disc', path).load);
  const files = [
    ...(figures.length > 0 ? figureFiles(figures, discFigure(disc, options), options) : []),
    ...tables.map((path) => tableFile(path, discTable(disc), options)),
    ...storedFiles('disc', list, disc, options),
  ];
  await writeTogether(files, options.signal);
}

interface DiscRequest {
  readonly options: DiscOptions;
  readonly write: WriteDiscOptions;
  /** Where the table against time goes. */
  readonly series?: string;
}

/** "out/disc.h5" gives "out/disc_series.csv". */
export function seriesPath(
  { outputs: [first] }: Pick<Job, 'outputs'>,
  { series }: { series?: string },
  count: number,
): string | undefined {
  return series ?? (count > 1 ? `${first.slice(0, first.length - extname(first).length)}_series.csv` : undefined);
}

function massLine({ species, massRadius }: Disc): string {
  const masses = Object.entries(species).map(([name, { scalars }]) => `${name} ${brief(scalars.mass.value, 6)}`);
  const { unit } = Object.values(species)[0].scalars.mass;
  return `mass within ${brief(massRadius.value)} ${massRadius.unit}, in ${unit}: ${masses.join(', ')}`;
}

/** So that an output of a series can be made again from its own snapshot alone. */
function withOptions(provenance: Provenance, settled: object): Provenance {
  const { recipe } = provenance;
  const options = Object.entries({ ...recipe?.options, ...settled })
    .filter(([, value]) => value !== undefined)
    .sort(([a], [b]) => (a < b ? -1 : 1));
  return { ...provenance, recipe: recipe && { ...recipe, options: Object.fromEntries(options) } };
}

function withoutArrays(disc: Disc): Disc {
  const light = Object.entries(disc.species).map(([name, { scalars }]) => [
    name,
    { scalars, maps: {}, edgeOn: {}, profiles: {} },
  ]);
  return { ...disc, species: Object.fromEntries(light) as Disc['species'] };
}

async function writeSeries(
  job: Job,
  path: string,
  discs: Disc[],
  files: string[],
  notes: readonly Assumption[],
): Promise<void> {
  const table = discSeries(discs);
  const times = discs.map(({ time }) => time?.value ?? NaN);
  if (times.some((time, row) => time < times[row - 1]))
    job.onWarning?.('The time falls along the series. Are the snapshots of one run?');
  const assumptions = [...notes, ...(table.provenance.assumptions ?? [])];
  const { recipe, ...provenance } = await job.stamp({ ...table.provenance, assumptions }, files);
  const unrepeatable = 'it is the table that a series of discs writes beside its outputs';
  await writeTable(
    path,
    { ...table, provenance: { ...provenance, recipe: recipe && { ...recipe, unrepeatable } } },
    { signal: job.signal },
  );
  job.note(`wrote ${path}`);
}

/** Of the first snapshot's `central` sinks, those that have not merged away; undefined where that is all of them. */
async function survivorsOf(central: readonly number[], snapshot: Snapshot): Promise<number[] | undefined> {
  if (central.length === 0) return undefined;
  const present = (await readSinks(snapshot.type(snapshot.types[0]))).map(({ number }) => number);
  const left = central.filter((number) => present.includes(number));
  return left.length < central.length ? left : undefined;
}

/** The snapshots of a series share the centre and the ranges that suit the first, so that their results compare. */
export async function runDiscs(job: Job, request: DiscRequest): Promise<void> {
  if (job.outputs.length === 0 && request.series === undefined) {
    throw new UsageError('There is no output. Name one, as in -o disc.h5, -o disc.csv or -o disc.png.');
  }
  const write = { ...request.write, signal: job.signal };
  if (job.outputs.length > 0) checkOutputs('disc', job.outputs, { options: write });
  const snapshots = await job.snapshots(inNaturalOrder(job.inputs));
  const several = snapshots.length > 1;
  const pathsOf = (snapshot: Snapshot): string[] =>
    job.outputs.map((path) => (several ? outputFor(path, snapshot) : path));
  const series = seriesPath(job, request, snapshots.length);
  const files = snapshots.flatMap((snapshot) => snapshot.files);
  if (series !== undefined) checkTableOutputs(series);
  checkDestinations([...snapshots.flatMap(pathsOf), ...(series === undefined ? [] : [series])], files);

  const needsMaps = job.outputs.some((path) => !endsIn(PROFILES, path));
  const given = { ...request.options, ...job.hooks };
  if (!needsMaps && (given.quantity ?? given.midplane ?? given.edgeOnMaps) !== undefined) {
    job.onWarning?.('-q, --midplane and --edge-on-maps make maps, which only .h5 files and pictures hold.');
  }
  const { settled = {}, notes = [], scene } = several ? (await planDisc(snapshots[0], given)).frame : {};
  const central = scene?.sinks?.sinks ?? [];
  const said = new Set<string>();
  const say = ({ message }: Assumption): unknown => said.size < said.add(message).size && job.note(message);
  const shared = notes.filter(({ topic }) => topic in settled);
  shared.forEach(say);

  const discs: Disc[] = [];
  for (const snapshot of snapshots) {
    const left = await survivorsOf(central, snapshot);
    const moved = left && { center: left.length > 0 ? `sink:${left.join('+')}` : given.center };
    const disc = await analyseDisc(snapshot, { ...given, ...settled, ...moved, ...(!needsMaps && { maps: false }) });
    const { center } = disc.parameters;
    if (moved && center !== discs.at(-1)?.parameters.center) {
      const name = basename(snapshot.files[0]);
      const before = `sink:${central.join('+')}`;
      job.onWarning?.(
        `A sink of the centre, ${before}, is gone in ${name}, as after a merger. The centre is now ${center}.`,
      );
    }
    const paths = pathsOf(snapshot);
    if (paths.length > 0) {
      // Sinks that form later in a series are no centre for its first snapshot.
      const sinks = several && central.length === 0 ? undefined : disc.provenance.frame?.sinks;
      const { type, bins, radius, spacing, rings, geometry, modes, smoothing } = disc.parameters;
      const provenance = withOptions(await job.stamp(disc.provenance, snapshot.files), { ...settled, ...moved });
      job.settle({
        bins,
        radius: String(radius),
        spacing,
        rings,
        geometry,
        modes,
        smoothing,
        type,
        ...(sinks && { center: `sink:${sinks.join('+')}` }),
      });
      await writeDisc(paths, { ...disc, provenance }, write);
    }
    disc.provenance.assumptions?.forEach(say);
    job.note(`${several ? `${basename(snapshot.files[0])}: ` : ''}${massLine(disc)}`);
    if (paths.length > 0) job.note(`wrote ${paths.join(', ')}`);
    discs.push(withoutArrays(disc));
  }
  if (series !== undefined) await writeSeries(job, series, discs, files, shared);
}
