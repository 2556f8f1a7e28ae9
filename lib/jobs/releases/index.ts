// What the table of releases says about one job.
import type { Making } from '../../maps/making.js';
import type { Provenance } from '../../maps/map.js';
import { flagName } from '../../options.js';
import { VERSION } from '../../version.js';
import { flagsOf, optionName, type Command } from '../commands/command.js';
import type { Options } from '../recipes/options.js';
import type { Affected, Correction } from './corrections.js';
import { RELEASES, type Release } from './table.js';

/** It wrote no release into its recipes. */
export const FIRST_RELEASE = RELEASES[0].version;

/** The release that ran a job. The `software` of a figure may be that of the maps that it shows. */
export function releaseOf(making: Making): string {
  return making.release ?? FIRST_RELEASE;
}

/** Undefined for this release, and for one that the table does not know. */
export function earlierRelease(version: string | undefined): Release | undefined {
  return version === VERSION ? undefined : RELEASES.find((release) => release.version === version);
}

/** The old defaults that this job needs, to be done as `release` did it. */
export function defaultsOf(release: Release | undefined, command: Command, given: Options): Options {
  const known = [...flagsOf(command).keys()].map(optionName);
  const needed = (release?.defaults ?? []).filter(
    ({ option, unless }) => known.includes(option) && given[option] === undefined && !(unless && given[unless]),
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

/** What is known of an old job, and of the same job today. */
export interface JobFacts {
  readonly command: string;
  readonly options: Options;
  /** Of its maps or columns. */
  readonly names?: readonly string[];
  readonly before?: readonly Provenance[];
  readonly after?: readonly Provenance[];
  readonly refusal?: string;
  /** Whether the old result is known to have the units and labels of today's. */
  readonly sameLabels?: boolean;
}

function notesOf(provenances: readonly Provenance[] = []): string[] {
  return provenances.flatMap(({ assumptions = [] }) => assumptions.map(({ topic, message }) => `${topic}: ${message}`));
}

function isAffected(kind: Affected, facts: JobFacts): boolean {
  const { command, options, names = [], before = [], after = [], refusal } = facts;
  const provenances = [...before, ...after];
  const oldNotes = notesOf(before);
  const newNotes = notesOf(after).filter((note) => !oldNotes.includes(note));
  const formats = provenances.flatMap(({ origin }) => origin?.format ?? []);
  const words = [...Object.values(options).flat().map(String), ...names];
  const isIn = (texts: readonly string[], pattern: RegExp | undefined): boolean =>
    !pattern || texts.some((text) => pattern.test(text));
  return (
    (refusal === undefined ? !kind.refusal : Boolean(kind.refusal?.test(refusal))) &&
    (kind.commands?.includes(command) ?? true) &&
    (kind.options?.some((name) => options[name]) ?? true) &&
    !kind.without?.some((name) => options[name] !== undefined) &&
    (kind.cosmological === undefined || kind.cosmological === provenances.some(({ cosmology }) => cosmology)) &&
    !(kind.labels && facts.sameLabels) &&
    isIn(formats, kind.format) &&
    isIn(words, kind.words) &&
    isIn(newNotes, kind.newNote) &&
    isIn(oldNotes, kind.oldNote)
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
