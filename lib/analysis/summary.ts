// What `sphmap info` and `sphmap fields` report.
import * as option from '../core/options/kinds.js';
import { MODEL_OPTIONS, type ModelOptions } from '../emission/options.js';
import { listFields, type FieldListing } from '../fields/list.js';
import { ORIGIN, type Vector } from '../geometry/vector.js';
import { SCENE, type SceneOptions } from '../scene/options.js';
import { Sample } from '../scene/sample.js';
import { massBounds } from '../scene/moments.js';
import { draftScene } from '../scene/scene.js';
import { warn } from '../core/warnings.js';
import { only, parseOptions, without, type TableOf } from '../core/options/table.js';
import type { CosmologyParameters, Source } from '../particles/source.js';
import type { RawHeader } from '../snapshots/format.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { UnitSystem } from '../units/system.js';
import { columnRanges, type ColumnRange } from './column-ranges.js';
import { resolveHalo } from './halo-frame.js';
import { selectInEachType, type SelectedTypes } from './subsets/chosen-types.js';

/** Numbers are as stored. */
export interface TypeSummary {
  readonly count: number;
  /** With a selection, `count` and the numbers below are of the chosen particles, and this is the count of all. */
  readonly total?: number;
  /** The total. Where particles carry gas and dust together, it is that of both. */
  readonly mass?: number | null;
  /** The plain mass-weighted mean of the positions, and their bounds. */
  readonly center?: Vector;
  readonly min?: Vector;
  readonly max?: Vector;
  /** Where these particles carry several types: the mass of each. */
  readonly massByType?: Readonly<Record<string, number>>;
  /** Where the file stores several types as this one, as TNG does its stars and wind: the number of each. */
  readonly countByType?: Readonly<Record<string, number>>;
  /** With `stats`: of each column that is not just another name for one. */
  readonly ranges?: Readonly<Record<string, ColumnRange>>;
  /** The columns, under the file's names and under sphmap's. */
  readonly fields: readonly string[];
}

/** Plain data; what the snapshot does not state is null. */
export interface SnapshotSummary {
  readonly format: string;
  readonly files: readonly string[];
  /** As stored: a time, or a scale factor. */
  readonly time: number | null;
  readonly redshift: number | null;
  readonly cosmological: boolean;
  /** As stored: the side of a cubic box, or else its three sides. */
  readonly boxSize: number | Vector | null;
  readonly periodic: boolean;
  /** Only for a box that repeats along some axes: whether it ends along x, y and z. */
  readonly walls?: readonly boolean[];
  readonly dimensions: 2 | 3;
  readonly kernel: string;
  /** The time of the run, or the age of the universe. */
  readonly seconds: number | null;
  readonly cosmology: CosmologyParameters | null;
  /** The proper size of a stored length, mass and velocity. */
  readonly units: UnitSystem | null;
  readonly assumptions: readonly string[];
  readonly select?: string;
  readonly types: Readonly<Record<string, TypeSummary>>;
  /** Only if it was asked for. */
  readonly header?: RawHeader;
}

/** The options of `summarise`. */
export interface SummaryOptions extends Omit<SceneOptions, 'members'> {
  /** Reads every particle, for each type's mass, centre and bounds, as `select` does too, and for each column's range. */
  stats?: boolean;
  /** Adds the header as the file holds it. */
  header?: boolean;
}

export const SUMMARY = {
  ...without(SCENE, 'members'),
  stats: option.toggle('Read every particle'),
  header: option.toggle('Add the raw header'),
} satisfies TableOf<SummaryOptions>;

/** The type, and those that the file stores among it. */
function typesStoredAs(snapshot: Snapshot, type: string): string[] {
  const split = [...snapshot.splitTypes].filter(([name, host]) => host === type && snapshot.type(name).count > 0);
  return [type, ...split.map(([name]) => name)];
}

async function measureType(
  snapshot: Snapshot,
  type: string,
  options: SummaryOptions,
  chosen?: SelectedTypes,
): Promise<Partial<TypeSummary>> {
  const sampleOf = (name: string): Sample =>
    chosen?.samples.get(name) ?? new Sample(snapshot.type(name), undefined, options);
  const measure = (name: string, column: string): ReturnType<typeof massBounds> => {
    const sample = sampleOf(name);
    return massBounds(sample, ORIGIN, { mass: sample.source.columns.has(column) ? sample.stored(column) : undefined });
  };
  const { columns } = snapshot.type(type);
  const own = chosen ? [type] : typesStoredAs(snapshot, type);
  const names = [...snapshot.type(...own).columns.values()].flatMap(({ name, alias }) => (alias ? [] : name));
  const ranges = options.stats ? await columnRanges(sampleOf(own.join()), names) : undefined;
  const isDamaged = (name: string): boolean => (ranges?.[columns.get(name)?.alias?.of ?? name]?.notFinite ?? 0) > 0;
  // Such a file has no mass or centre, but its ranges show what is wrong with it.
  if (!chosen && ['position', 'mass'].some(isDamaged)) return { ranges };
  const { count, mass, center, min, max } = await measure(
    own.join(),
    columns.has('mixture_mass') ? 'mixture_mass' : 'mass',
  );
  const stats = {
    ...(chosen && { count, total: snapshot.type(type).count }),
    mass: columns.has('mass') ? mass : null,
    ...(count > 0 && { center, min, max }),
    ...(ranges && { ranges }),
  };
  const carried = [...snapshot.carriedTypes].filter(([, carrier]) => carrier === type).map(([name]) => name);
  if (own.length + carried.length === 1 || carried.some((name) => chosen && !chosen.samples.has(name))) return stats;
  const massByType: Record<string, number> = {};
  for (const name of [...own, ...carried]) massByType[name] = (await measure(name, 'mass')).mass;
  return { ...stats, massByType };
}

/** What `sphmap info` prints: the format, time, units and types of a snapshot. */
export async function summarise(snapshot: Snapshot, given: SummaryOptions = {}): Promise<SnapshotSummary> {
  const parsed = parseOptions(SUMMARY, given);
  const [first] = snapshot.types;
  const options = first === undefined ? parsed : await resolveHalo(snapshot.type(first), parsed);
  const { box, periodic, dimensions, kernel, seconds, cosmology, units, assumptions } = snapshot.simulation;
  const types: Record<string, TypeSummary> = {};
  const { select } = options;
  const chosen = select === undefined ? undefined : await selectInEachType(snapshot, select, options);
  for (const type of chosen
    ? [...chosen.samples.keys()].filter((name) => !snapshot.carriedTypes.has(name))
    : snapshot.types) {
    const own = chosen ? [type] : typesStoredAs(snapshot, type);
    const { count, columns } = snapshot.type(...own);
    types[type] = {
      count,
      ...(own.length > 1 && { countByType: Object.fromEntries(own.map((name) => [name, snapshot.type(name).count])) }),
      ...((options.stats || chosen) && (await measureType(snapshot, type, options, chosen))),
      fields: [...columns.keys()],
    };
  }
  if (chosen && Object.values(types).every(({ count }) => count === 0)) {
    warn(options, `The selection is empty: ${snapshot.files[0]} has no particle with "${select}".`);
  }
  return {
    format: snapshot.format,
    files: snapshot.files,
    time: snapshot.time ?? null,
    redshift: snapshot.redshift ?? null,
    cosmological: cosmology !== undefined,
    boxSize: !box ? null : box.size.every((side) => side === box.size[0]) ? box.size[0] : box.size,
    ...(box?.walls && { walls: box.walls }),
    periodic,
    dimensions,
    kernel,
    seconds: seconds ?? null,
    cosmology: cosmology ?? null,
    units: units ?? null,
    assumptions: [...new Set([...assumptions, ...(chosen?.assumptions ?? [])].map(({ message }) => message))],
    ...(chosen && { select }),
    types,
    ...(options.header && { header: await snapshot.header() }),
  };
}

/** The physics that decides which fields can be made. */
export type DescribeFieldsOptions = Pick<SceneOptions, 'hydrogenFraction' | 'mu' | 'adiabaticIndex'> & ModelOptions;

export const DESCRIBE_FIELDS = {
  ...only(SCENE, 'hydrogenFraction', 'mu', 'adiabaticIndex'),
  ...MODEL_OPTIONS,
} satisfies TableOf<DescribeFieldsOptions>;

/** Every named field, whether or not these particles can give it, and their other columns. What suits them comes first. */
export function describeFields(source: Source, options: DescribeFieldsOptions = {}): FieldListing[] {
  const draft = draftScene(source, parseOptions(DESCRIBE_FIELDS, options));
  return listFields(draft.source, draft.context);
}
