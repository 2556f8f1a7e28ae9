// Adds parts that belong together, one at a time and in the order given.
import type { Frame } from '../../../threads/deposit/frame.js';
import { blanksOf, type Marks } from '../../../threads/deposit/marks.js';
import type { SchemeMaker } from '../../../threads/deposit/scheme.js';
import { pyramidScheme } from '../../../threads/pyramid/scheme.js';
import { sharedArray } from '../../../threads/shared.js';
import { skyScheme } from '../../../threads/sky/scheme.js';
import { InputError } from '../../core/errors.js';
import { isExtreme } from '../../fields/statistic.js';
import { FILE_AXES, ORIGIN, vectorOf } from '../../geometry/vector.js';
import { threadingFor } from '../../core/work.js';
import type { AnyMap } from '../map.js';
import type { MapOptions } from '../options.js';
import { makeMaps } from '../steps.js';
import { warn } from '../../core/warnings.js';
import type { Lattice, PartRecord } from '../../scene/provenance.js';
import { MARKS } from './part.js';

/** A scheme with the pyramid that the map was drawn on. Where it looks, and with what kernel, does not matter. */
function schemeFor(map: AnyMap, lattice: Lattice | undefined): SchemeMaker | undefined {
  if (map.kind === 'sky') {
    const shell = { min: 0, max: Infinity, perPixel: false };
    const sky = { nside: map.nside, nested: map.ordering === 'nested', shell, blinded: sharedArray(Int32Array, 1) };
    return (needs) => skyScheme({ ...sky, kernel: 'cubic', exact: false }, needs);
  }
  if (!lattice) return undefined;
  const [u, v, w] = lattice.wraps;
  const frame: Frame = {
    center: ORIGIN,
    basis: FILE_AXES,
    periods: ORIGIN,
    depthByCenter: false,
    wraps: [u, v, w],
    min: ORIGIN,
    max: vectorOf((axis) => lattice.sides[axis] ?? 1),
  };
  const pixels = map.axes.map((axis) => axis.pixels);
  const footprint = map.kind === 'cube' ? 'cube' : 'column';
  return (needs) => pyramidScheme({ frame, pixels, footprint, kernel: 'cubic' }, needs);
}

/** A mean counts by its weights. */
function addMap(sums: Float64Array, { values, weights }: AnyMap): void {
  if (!weights) for (let i = 0; i < sums.length; i++) sums[i] += values[i];
  else for (let i = 0; i < sums.length; i++) if (weights.values[i] !== 0) sums[i] += values[i] * weights.values[i];
}

/** NaN stands for no particle. */
function addExtremes(extremes: Float64Array, { values, statistic }: AnyMap): void {
  const pick = statistic === 'max' ? Math.max : Math.min;
  values.forEach((value, i) => {
    if (!Number.isNaN(value)) extremes[i] = Number.isNaN(extremes[i]) ? value : pick(extremes[i], value);
  });
}

/** Adds to Σ w (q − mean)². A part brings its own spread, and that between its mean and the mean of the earlier parts. */
function addSpread(
  spreads: Float64Array,
  sums: Float64Array,
  earlier: Float64Array,
  [mean, dispersion]: AnyMap[],
): void {
  dispersion.weights?.values.forEach((weight, i) => {
    if (weight === 0) return;
    const between = earlier[i] && (mean.values[i] - sums[i] / earlier[i]) ** 2 * (earlier[i] / (earlier[i] + weight));
    spreads[i] += weight * (dispersion.values[i] ** 2 + between);
  });
}

/** The sum of the parts so far. */
export class PartSum {
  private readonly maps: AnyMap[];
  private readonly weights: Float64Array | undefined;
  private readonly marks: Marks | undefined;
  private readonly records: PartRecord[] = [];

  /** `first` gives the shapes, and is not added yet. */
  constructor(first: readonly AnyMap[]) {
    const last = first[first.length - 1];
    this.marks = first.length > 1 && last.quantity === MARKS ? new Uint32Array(last.values.length) : undefined;
    const own = this.marks ? first.slice(0, -1) : first;
    const weighted = own.find(({ weights }) => weights);
    this.weights = weighted && new Float64Array(weighted.values.length);
    this.maps = own.map(({ weights, ...map }) => ({
      ...map,
      values: sharedArray(Float64Array, map.values.length).fill(isExtreme(map.statistic) ? NaN : 0),
      ...(weights && this.weights && { weights: { unit: weights.unit, values: this.weights } }),
    }));
  }

  get quantities(): string[] {
    return this.maps.map(({ quantity }) => quantity);
  }

  add(part: readonly AnyMap[]): void {
    const { maps, weights, marks } = this;
    // A dispersion follows its mean, and needs that as it was before this part.
    for (const [i, { values, statistic }] of [...maps.entries()].reverse()) {
      if (statistic === 'dispersion' && weights) addSpread(values, maps[i - 1].values, weights, part.slice(i - 1));
      else (isExtreme(statistic) ? addExtremes : addMap)(values, part[i]);
    }
    // All means of a job have the same weights.
    const own = part.find((map) => map.weights)?.weights?.values;
    if (weights && own) for (let i = 0; i < own.length; i++) weights[i] += own[i];
    if (marks) part[maps.length].values.forEach((word, i) => (marks[i] |= word));
    this.records.push(part[0].provenance.part as PartRecord);
  }

  /** The finished maps. Any options that are not those of a map are passed over. */
  finish(kind: AnyMap['kind'], options: MapOptions): Promise<AnyMap[]> {
    return makeMaps(kind, { columns: new Set(this.quantities) }, options, (plan) => {
      if (plan.transfer === 'Faraday rotation')
        throw new InputError(`These parts are damaged. ${plan.transfer} cannot be followed in parts.`);
      if (plan.deposit.surface && !this.weights?.some(Boolean))
        warn(options, 'The map is blank: the optical depth is below 1, so there is no surface. Raise --opacity.');
      return this.result(plan.deposit);
    });
  }

  /** The maps that one run over all particles would have deposited, with its warnings as far as the parts can tell. */
  async result(options: MapOptions): Promise<AnyMap[]> {
    this.report(options);
    const blanks = await this.blanks(options);
    return this.maps.map(({ weights, provenance, ...map }) => {
      const { values } = map;
      for (let i = 0; weights && i < values.length; i++) {
        const blank = weights.values[i] === 0 || (blanks && Number.isNaN(blanks[i]));
        values[i] = blank ? NaN : values[i] / weights.values[i];
        if (map.statistic === 'dispersion') values[i] = Math.sqrt(values[i]);
      }
      return {
        ...map,
        ...(options.keepWeights && weights && { weights }),
        provenance: { ...provenance, part: undefined },
      };
    });
  }

  private async blanks(options: MapOptions): Promise<Float64Array | undefined> {
    if (!this.marks) return undefined;
    const scheme = schemeFor(this.maps[0], this.records[0].lattice);
    const blanks = scheme && (await blanksOf(scheme, this.marks, threadingFor(options, this.marks.length * 1e-7)));
    if (blanks?.length === this.maps[0].values.length) return blanks;
    throw new InputError(`In these parts, "${MARKS}" does not fit the grid. Make them again.`);
  }

  private report(options: MapOptions): void {
    const drawn = this.records.filter((record) => record.drawn);
    const [{ count }] = this.records;
    const blank = drawn.length > 0 && drawn.every((record) => record.blank) && drawn[0];
    if (blank) throw new InputError(`No part has any emission. Part ${blank.index} of ${count} says: ${blank.blank}`);
    if (drawn.length === 0) warn(options, 'The map is empty: no part has a particle in the frame. Check --center.');
    // Messages of one kind differ in their numbers only.
    const kinds = new Map<string, { message: string; parts: number[] }>();
    for (const { index, warnings } of drawn) {
      for (const message of warnings) {
        const key = message.replace(/(Under )?\d[\d.]*/g, '');
        kinds.set(key, kinds.get(key) ?? { message, parts: [] });
        kinds.get(key)?.parts.push(index);
      }
    }
    for (const { message, parts } of kinds.values()) {
      const others = parts.length > 1 ? `, and likewise in ${parts.length - 1} more` : '';
      warn(options, `In part ${parts[0]} of ${count}${others}: ${message}`);
    }
  }
}
