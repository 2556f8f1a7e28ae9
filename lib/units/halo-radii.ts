// A halo's radii as units of length. "R500c" alone has no size; a job gives it one, as in "R500c[812.5 kpc]".
import { PARSEC } from './constants.js';
import { DIMENSIONS } from './dimension.js';
import type { UnitSymbol } from './symbols.js';

/** In kpc, by name. */
export type HaloRadii = Readonly<Record<string, number>>;

/** The pattern of a name. */
export const RADIUS_NAME = String.raw`R(?:\d+(?:\.\d+)?[cm]|vir|half|max)(?![\p{L}\p{N}_])`;

/** It is not the end of a longer word, though it may follow a number directly. */
const UNSIZED = new RegExp(String.raw`(?<!(?:[\p{L}_]|[\p{L}_]\d+)(?<![\d.][eE]\d+))${RADIUS_NAME}(?!\[)`, 'gu');

/** The radii in a text that have no size yet. */
export function radiiNamedIn(text: string): string[] {
  return text.match(UNSIZED) ?? [];
}

export function isRadiusName(text: string): boolean {
  return radiiNamedIn(text)[0] === text;
}

/** A measure or a unit, in which each radius that is known has its size. */
export function withRadiusSizes(text: string, radii: HaloRadii = {}): string {
  return text.replace(UNSIZED, (name) => (radii[name] > 0 ? `${name}[${radii[name]} kpc]` : name));
}

const unsized = new Map<string, UnitSymbol>();

/** Without a size it converts only to itself, as a code unit does. */
export function radiusSymbol(name: string, kpc?: number): UnitSymbol {
  const symbol = { name, label: name, fits: name, dimension: DIMENSIONS.length, ofHalo: true };
  if (kpc !== undefined) return { ...symbol, cgs: kpc * 1e3 * PARSEC };
  const known = unsized.get(name) ?? { ...symbol, cgs: 1, code: true };
  unsized.set(name, known);
  return known;
}
