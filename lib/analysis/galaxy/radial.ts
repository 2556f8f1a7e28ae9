// Profiles of several components in the same bins, as one table.
import { unitOfColumn } from '../../scene/measures.js';
import type { Parsed } from '../../core/options/table.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { ProfileOptions } from '../profiles/options.js';
import { profile } from '../profiles/profile.js';
import { lengthUnitFor } from '../profiles/radial-frame.js';
import type { Table, TableChart, TableColumn } from '../table.js';
import { checkGalaxy, componentOf, optionsFor, mergeProvenance, type Galaxy } from './galaxy.js';
import { SLAB } from './options.js';

export interface NumericColumn extends Omit<TableColumn, 'name'> {
  readonly values: Float64Array;
}

/** `r_min`, `r_max` and `r`. */
const RADIUS_COLUMNS = 3;

/** The one unit of all a galaxy's radii; undefined where they stay as stored. */
export function radiusUnitOf(galaxy: Galaxy): string | undefined {
  const source = componentOf(galaxy, galaxy.tracer);
  return unitOfColumn(source, 'position').isPhysical ? lengthUnitFor(source, {}, galaxy.radius).unit : undefined;
}

export class RadialTable {
  readonly notes: Assumption[] = [];
  private readonly parts: Table[] = [];
  private readonly columns: TableColumn[] = [];

  constructor(
    private readonly galaxy: Galaxy,
    private readonly options: Parsed<typeof SLAB>,
  ) {
    checkGalaxy(galaxy);
  }

  /** One pass over a source: a column for each quantity, and last the count. They are not yet in the table. */
  async measure(
    source: Source,
    geometry: 'shells' | 'rings',
    more: ProfileOptions,
    condition?: string,
  ): Promise<NumericColumn[]> {
    const { galaxy, options } = this;
    const { spacing } = options;
    const part = await profile(source, {
      ...optionsFor(galaxy, source, condition),
      geometry,
      spacing,
      bins: options.bins,
      radius: [spacing === 'log' ? galaxy.radius / 100 : 0, galaxy.radius],
      depth: geometry === 'rings' ? (options.depth ?? 2 * galaxy.radius) : undefined,
      radiusUnit: radiusUnitOf(galaxy),
      ...more,
    });
    this.parts.push(part);
    return part.columns.slice(RADIUS_COLUMNS) as NumericColumn[];
  }

  add(name: string, { unit, values, description }: NumericColumn): Float64Array {
    this.columns.push({ name, unit, values, ...(description !== undefined && { description }) });
    return values;
  }

  has(name: string): boolean {
    return this.columns.some((column) => column.name === name);
  }

  /** The names of the columns so far that match. */
  named(pattern: RegExp): string[] {
    return this.columns.map(({ name }) => name).filter((name) => pattern.test(name));
  }

  /** Panels without columns are dropped. */
  finish(panels: TableChart['panels'], scalars?: Table['scalars']): Table {
    return {
      kind: 'table',
      columns: [...this.parts[0].columns.slice(0, RADIUS_COLUMNS), ...this.columns],
      ...(scalars && { scalars }),
      chart: { x: 'r', logX: this.options.spacing === 'log', panels: panels.filter(({ y }) => y.length > 0) },
      provenance: mergeProvenance(this.galaxy, this.parts, this.notes),
    };
  }
}

/** A function of the same rows of several columns. */
export function rowwise(columns: readonly ArrayLike<number>[], compute: (...row: number[]) => number): Float64Array {
  return Float64Array.from(columns[0], (_, i) => compute(...columns.map((column) => column[i])));
}
