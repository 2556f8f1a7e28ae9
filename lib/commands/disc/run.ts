// The job of `sphmap disc`.
import { basename } from 'node:path';
import { analyseDisc, planDisc } from '../../analysis/disc/analyse.js';
import type { Disc } from '../../analysis/disc/disc.js';
import { DISC, type DiscOptions } from '../../analysis/disc/options.js';
import { discSeries } from '../../analysis/disc/series.js';
import { readSinks } from '../../analysis/disc/sinks.js';
import { warn } from '../../core/warnings.js';
import { writeDisc } from '../../output/disc.js';
import { WRITE_DISC } from '../../output/options.js';
import { checkOutputs, hasFormat } from '../../output/registry.js';
import { writeTable } from '../../output/tables.js';
import type { Assumption } from '../../particles/source.js';
import { formatNumbers } from '../../scene/measures.js';
import { asUnrepeatable, withRecipeOptions } from '../../scene/provenance.js';
import type { Snapshot } from '../../snapshots/snapshot.js';
import type { Job } from '../command.js';
import { forEachSnapshot, inNaturalOrder } from '../each-snapshot.js';
import { SERIES_FILE, seriesPath } from './flags.js';

/** The snapshots of a series share the centre and the ranges that suit the first, so that their results compare. */
interface SharedFrame {
  readonly options: DiscOptions;
  readonly centralSinks: readonly number[];
  readonly assumptions: readonly Assumption[];
}

const NOTHING_SHARED: SharedFrame = { options: {}, centralSinks: [], assumptions: [] };

async function findSharedFrame(first: Snapshot, options: DiscOptions): Promise<SharedFrame> {
  const { settled, notes, scene } = (await planDisc(first, options)).frame;
  const assumptions = notes.filter(({ topic }) => topic in settled);
  return { options: settled, centralSinks: scene.sinks?.sinks ?? [], assumptions };
}

const sinkCenter = (sinks: readonly number[]): string => `sink:${sinks.join('+')}`;

/** A new centre, if any of the central sinks has merged away. */
async function centerAfterMergers(
  snapshot: Snapshot,
  { centralSinks }: SharedFrame,
  { center }: DiscOptions,
): Promise<Pick<DiscOptions, 'center'> | undefined> {
  if (centralSinks.length === 0) return undefined;
  const present = (await readSinks(snapshot.type(snapshot.types[0]))).map(({ number }) => number);
  const remaining = centralSinks.filter((number) => present.includes(number));
  if (remaining.length === centralSinks.length) return undefined;
  return { center: remaining.length > 0 ? sinkCenter(remaining) : center };
}

function describeMasses({ species, massRadius }: Disc): string {
  const masses = Object.entries(species).map(
    ([name, { scalars }]) => `${name} ${formatNumbers(scalars.mass.value, 6)}`,
  );
  const { unit } = Object.values(species)[0].scalars.mass;
  return `mass within ${formatNumbers(massRadius.value)} ${massRadius.unit}, in ${unit}: ${masses.join(', ')}`;
}

function withoutArrays(disc: Disc): Disc {
  const species = Object.entries(disc.species).map(([name, { scalars }]) => [
    name,
    { scalars, maps: {}, edgeOn: {}, profiles: {} },
  ]);
  return { ...disc, species: Object.fromEntries(species) as Disc['species'] };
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
    warn(job, 'The time falls along the series. Are the snapshots from the same run?');
  const assumptions = [...notes, ...(table.provenance.assumptions ?? [])];
  const recorded = await job.attachRecipe({ ...table.provenance, assumptions }, files);
  const provenance = asUnrepeatable(recorded, 'it is the table that a series of discs writes beside its outputs');
  await writeTable(path, { ...table, provenance }, { signal: job.signal });
  job.note(`wrote ${path}`);
}

function recordDefaults(job: Job, { parameters }: Disc, sinks: readonly number[] | undefined): void {
  const { type, bins, radius, spacing, rings, geometry, modes, smoothing } = parameters;
  const center = sinks && sinkCenter(sinks);
  job.recordDefaults({ bins, radius: String(radius), spacing, rings, geometry, modes, smoothing, type, center });
}

function analysisOptions(job: Job): DiscOptions {
  const options = job.options(DISC);
  // These formats hold only the profiles.
  if (!job.outputs.every((path) => hasFormat(path, 'CSV', 'FITS'))) return options;
  if ((options.quantity ?? options.midplane ?? options.edgeOnMaps) !== undefined) {
    warn(job, '-q, --midplane and --edge-on-maps make maps, which only .h5 files and pictures hold.');
  }
  return { ...options, maps: false };
}

export async function runDiscs(job: Job): Promise<void> {
  const picture = job.options(WRITE_DISC);
  const given = job.options(SERIES_FILE);
  if (job.outputs.length > 0 || given.series === undefined) checkOutputs('disc', job.outputs, { options: picture });
  const snapshots = await job.snapshots(inNaturalOrder(job.inputs));
  const several = snapshots.length > 1;
  const series = seriesPath(job, given, snapshots.length);
  if (series !== undefined) checkOutputs('table', [series]);
  const options = analysisOptions(job);

  const discs: Disc[] = [];
  let shared = NOTHING_SHARED;
  await forEachSnapshot(job, {
    snapshots,
    otherOutputs: series === undefined ? [] : [series],
    async run({ snapshot, outputs, index }) {
      const name = basename(snapshot.files[0]);
      if (several && index === 0) shared = await findSharedFrame(snapshot, options);
      const newCenter = await centerAfterMergers(snapshot, shared, options);
      const frame = { ...shared.options, ...newCenter };
      const disc = await analyseDisc(snapshot, { ...options, ...frame });
      const { center } = disc.parameters;
      if (newCenter && center !== discs.at(-1)?.parameters.center) {
        warn(
          job,
          `A sink of the centre, ${sinkCenter(shared.centralSinks)}, is gone in ${name}, as after a merger. The centre is now ${center}.`,
        );
      }
      if (outputs.length > 0) {
        const provenance = await job.attachRecipe(disc.provenance, snapshot.files);
        // Sinks that form later in a series cannot be the centre of its first snapshot.
        recordDefaults(job, disc, several && shared.centralSinks.length === 0 ? undefined : provenance.frame?.sinks);
        // With the shared frame, an output of a series can be made again from its own snapshot alone.
        await writeDisc(outputs, { ...disc, provenance: withRecipeOptions(provenance, frame) }, picture);
      }
      job.noteAssumptions([...shared.assumptions, ...(disc.provenance.assumptions ?? [])]);
      job.note(`${several ? `${name}: ` : ''}${describeMasses(disc)}`);
      discs.push(withoutArrays(disc));
    },
  });
  const inputs = snapshots.flatMap(({ files }) => files);
  if (series !== undefined) await writeSeries(job, series, discs, inputs, shared.assumptions);
}
