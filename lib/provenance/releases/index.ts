// What the table of releases says about one job.
import { flagName } from '../../core/names.js';
import type { OptionTable, Options } from '../../core/options/table.js';
import { VERSION } from '../../core/version.js';
import type { Assumption } from '../../particles/source.js';
import type { Provenance } from '../../scene/provenance.js';
import { FIELD_OPTIONS, type RecipeRecord } from '../../scene/recipe-record.js';
import type { Affected, Correction } from './correction.js';
import { RELEASES, type Release } from './table.js';

/** It wrote no release into its recipes. */
export const FIRST_RELEASE = RELEASES[0].version;

/** The release that ran a job. The `software` of a figure may be that of the maps that it shows. */
export function releaseOf(recorded: RecipeRecord): string {
  return recorded.release ?? FIRST_RELEASE;
}

/** Undefined for this release, and for one that the table does not know. */
export function earlierRelease(version: string | undefined): Release | undefined {
  return version === VERSION ? undefined : RELEASES.find((release) => release.version === version);
}

/** The old defaults that this job needs, to be done as `release` did it. */
export function defaultsOf(release: Release | undefined, table: OptionTable, given: Options): Options {
  const needed = (release?.defaults ?? []).filter(
    ({ option, unless }) => option in table && given[option] === undefined && !(unless && given[unless]),
  );
  return Object.fromEntries(needed.map(({ option, value }) => [option, value]));
}

/** As flags. */
export function describeDefaults(defaults: Options): string {
  const flags = Object.entries(defaults).map(([name, value]) =>
    typeof value === 'boolean' ? `--${value ? '' : 'no-'}${flagName(name)}` : `--${flagName(name)} ${String(value)}`,
  );
  return flags.join(' ');
}

/** One way in which a result differs from the same result made again. */
export interface Difference {
  readonly size: 'rounding' | 'accuracy' | 'large';
  readonly sentence: string;
  /** Whether another unit or label could be its cause. */
  readonly mayBeLabel?: boolean;
}

/** What is known of an old job, and of the same job today. */
export interface JobFacts {
  readonly command: string;
  readonly options: Options;
  /** Of its maps or columns. */
  readonly names?: readonly string[];
  readonly before?: readonly Provenance[];
  readonly after?: readonly Provenance[];
  readonly refusal?: string;
  /** How the old result differs from today's, where the two were compared. */
  readonly differences?: readonly Difference[];
}

function assumptionsOf(provenances: readonly Provenance[]): Assumption[] {
  return provenances.flatMap(({ assumptions = [] }) => assumptions);
}

/** The assumptions of `own` that `others` lack. */
function notesOnlyIn(own: readonly Provenance[], others: readonly Provenance[]): Assumption[] {
  const known = new Set(assumptionsOf(others).map(({ message }) => message));
  return assumptionsOf(own).filter(({ message }) => !known.has(message));
}

function isAffected(kind: Affected, facts: JobFacts): boolean {
  const { command, options, names = [], before = [], after = [], refusal, differences } = facts;
  const newNotes = notesOnlyIn(after, before).map(({ topic, message }) => `${topic}: ${message}`);
  const lostNotes = notesOnlyIn(before, after).map(({ message }) => message);
  const formats = [...before, ...after].flatMap(({ origin }) => origin?.format ?? []);
  const periodicities = new Set([...before, ...after].flatMap(({ view }) => view?.periodic ?? []));
  const lengthUnits = after.flatMap(({ view }) => view?.unit ?? []);
  const words = [...FIELD_OPTIONS.flatMap((name) => options[name] ?? []).map(String), ...names];
  const isIn = (texts: readonly string[], pattern: RegExp | undefined): boolean =>
    !pattern || texts.some((text) => pattern.test(text));
  return (
    (refusal === undefined ? !kind.refusal : Boolean(kind.refusal?.test(refusal))) &&
    (kind.commands?.includes(command) ?? true) &&
    Object.entries(kind.options ?? {}).every(([name, pattern]) => pattern.test(String(options[name] ?? ''))) &&
    !kind.without?.some((name) => options[name]) &&
    (kind.cosmology?.some((name) => after.some(({ cosmology }) => cosmology?.[name] !== undefined)) ?? true) &&
    (!kind.changes || periodicities.size > 1) &&
    (!kind.labels || (differences?.some(({ mayBeLabel }) => mayBeLabel) ?? true)) &&
    isIn(differences?.map(({ sentence }) => sentence) ?? [], kind.difference) &&
    isIn(formats, kind.format) &&
    isIn(lengthUnits, kind.lengthUnit) &&
    isIn(words, kind.words) &&
    isIn(newNotes, kind.newNote) &&
    isIn(lostNotes, kind.lostNote)
  );
}

/** Those made since `release` that can change the job's results, or that explain why it is now refused. */
export function correctionsSince(release: Release | undefined, facts: JobFacts): Correction[] {
  const later = release ? RELEASES.slice(RELEASES.indexOf(release) + 1) : [];
  const all = later.flatMap(({ corrections }) => corrections);
  return all.filter(({ affects }) => affects.some((kind) => isAffected(kind, facts)));
}

/** As in "Sharp edges (corrected in 0.2.0): Means were wrong …". */
export function describeCorrection(correction: Correction): string {
  const release = RELEASES.find(({ corrections }) => corrections.includes(correction));
  return `${correction.name} (corrected in ${release?.version}): ${correction.sentence}`;
}
