// The units of a dump's arrays, and the standard columns that all of its types share.
import type { NumberArray } from '../../../threads/shared.js';
import { asNumbers } from '../../particles/read.js';
import { DIMENSIONS, type Dimension } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { interleaved, renamed } from '../derived.js';
import type { DerivedColumn, StoredColumn, StoredUnit } from '../format.js';
import type { Table } from './dump.js';

const { none, length, mass, time, velocity, density, frequency, energy, specificEnergy, pressure, power } = DIMENSIONS;

const PURE: StoredUnit = { dimension: none };

/** Phantom sets μ₀ = 1, so its unit of field is √(4π) Gaussian ones. */
const magnetic = (dimension: Dimension): StoredUnit => ({ dimension, factor: Math.sqrt(4 * Math.PI) });

const UNITS: readonly (readonly [names: RegExp, unit: StoredUnit])[] = [
  [/^(x|y|z|xyz|h|hsoft|Reff|grainsize)$/, { dimension: length }],
  [/^((delta)?v(x|y|z|xyz)|csound|dv)$/, { dimension: velocity }],
  [/^(m|maccreted|mprev|massenc|grainmass)$/, { dimension: mass }],
  [/^(dt|tstop|tlast|tbirth)$/, { dimension: time }],
  [/^(graindens|rhogas|dens prim|gr_density)$/, { dimension: density }],
  [/^(divv|curlv(x|y|z|xyz))$/, { dimension: frequency }],
  [/^(u|xi|radiation_xi)$/, { dimension: specificEnergy }],
  [/^poten$/, { dimension: energy }],
  [/^pressure$/, { dimension: pressure }],
  [/^(lum|luminosity)$/, { dimension: power }],
  [/^mdot(loss|av)$/, { dimension: DIMENSIONS.massRate }],
  [/^spin(x|y|z|xyz)$/, { dimension: { mass: 1, length: 2, time: -1 } }],
  [/^eta_\{?(OR|HE|AD)\}?$/, { dimension: { length: 2, time: -1 } }],
  [/^B(x|y|z|xyz)$/, magnetic(DIMENSIONS.magneticField)],
  [/^(divB|curlB(x|y|z|xyz))$/, magnetic({ mass: 0.5, length: -1.5, time: -1 })],
  [/^(T|temperature|temperature_dust|Tdust|Teff|temp|T_gas_cool)$/, { fixed: Unit.cgs(DIMENSIONS.temperature) }],
  [/^(id|itype|iorig|apr_level|alpha|dustfrac|St|filfac|mu|gamma|H fraction|metallicity|tau|tau_lucy)$/, PURE],
  [/^(h2ratio|abHIq|abhpq|abeq|abco|ne\/n|ne_on_n)$/, PURE],
];

/** The arrays of a table, and methods that make columns from them. Each returns no column if an input is missing. */
export class Arrays {
  readonly stored: StoredColumn[];

  constructor({ arrays }: Table) {
    this.stored = [...arrays].map(([name, components]) => {
      const tag = name.replace(/_\d+$/, '');
      const whole = `${name.slice(0, -1)}xyz`;
      const component = 'xyz'.indexOf(name.slice(-1));
      const partOf = component >= 0 && arrays.has(whole) ? { of: whole, component } : undefined;
      return { name, components, unit: UNITS.find(([names]) => names.test(tag))?.[1], partOf };
    });
  }

  find(name: string): StoredColumn | undefined {
    return this.stored.find((column) => column.name === name);
  }

  /** From the first of `tags` that the dump has. */
  scalar(name: string, ...tags: string[]): DerivedColumn[] {
    const [column] = tags.flatMap((tag) => this.find(tag) ?? []);
    return column ? [renamed(name, column)] : [];
  }

  vector(name: string, prefix: string): DerivedColumn[] {
    const whole = this.find(`${prefix}xyz`);
    if (whole) return [renamed(name, whole)];
    const parts = ['x', 'y', 'z'].flatMap((axis) => this.find(prefix + axis) ?? []);
    return parts.length === 3 ? [interleaved(name, parts)] : [];
  }
}

/** Fills `values` from the needed columns, which it gets in order. */
export type Fill = (values: Float64Array, ...inputs: NumberArray[]) => void;

/** A scalar column in float64. */
export function filledColumn(
  name: string,
  dimension: Dimension,
  needs: readonly string[],
  fill: Fill,
  description?: string,
): DerivedColumn {
  const compute: DerivedColumn['compute'] = (inputs, count) => {
    const values = new Float64Array(count);
    fill(values, ...inputs.map(asNumbers));
    return values;
  };
  return { name, components: 1, unit: { dimension }, description, needs, compute };
}
