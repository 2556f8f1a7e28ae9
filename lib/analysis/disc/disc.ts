// The analysis of a disc in one snapshot, as plain data. Writers and figures need nothing else.
import type { Plane } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import type { Scalar, Table, TableColumn } from '../table.js';

/** A map, a profile or an axis of a disc. */
export interface DiscArray extends Plane {
  readonly description: string;
  /** Set where it takes both signs by nature. */
  readonly signed?: boolean;
  /** The field or expression, where the array is named after one. */
  readonly quantity?: string;
}

export type DiscArrays = Readonly<Record<string, DiscArray>>;

/** The gas, all dust, or one size of grain. */
export interface DiscSpecies {
  /** `mass` within the disc's `massRadius`, `total_mass`, the number of `particles`, and any `grain_size`. */
  readonly scalars: Readonly<Record<string, Scalar>>;
  /** By radius and then azimuth: `values[i * azimuths + j]`. */
  readonly maps: DiscArrays;
  /** Averages over azimuth, by radius and then z. */
  readonly edgeOn: DiscArrays;
  /** By ring. */
  readonly profiles: DiscArrays;
}

/** What `analyseDisc` gives, as plain data. */
export interface Disc {
  readonly kind: 'disc';
  /** `radius`, `azimuth`, `ring_radius` and any `z`; and for each, as in `radius_edges`, one more edge than values. */
  readonly axes: DiscArrays;
  readonly species: Readonly<Record<string, DiscSpecies>>;
  /** By sink. Empty where there are none. */
  readonly sinks: DiscArrays;
  /** In the file's own unit where that is not known, or with `codeUnits`. */
  readonly time?: Scalar;
  readonly massRadius: Scalar;
  /** What the options came to. Lengths are in the file's own unit. */
  readonly parameters: Readonly<Record<string, string | number | readonly number[]>>;
  readonly provenance: Provenance;
}

/** The axes of each kind of array that a species has, the slowest first. */
export const AXES_OF = {
  maps: ['radius', 'azimuth'],
  edgeOn: ['radius', 'z'],
  profiles: ['ring_radius'],
} as const;

function asColumn(name: string, { values, unit, description }: DiscArray): TableColumn {
  return { name, unit, values, description };
}

export function discTable({ axes, species, massRadius, provenance }: Disc): Table {
  const edges = axes.ring_radius_edges;
  const columns = [
    asColumn('radius', axes.ring_radius),
    asColumn('radius_min', { ...edges, values: edges.values.slice(0, -1), description: 'Inner edge of the ring' }),
    asColumn('radius_max', { ...edges, values: edges.values.slice(1), description: 'Outer edge of the ring' }),
  ];
  const scalars: Record<string, Scalar> = { mass_radius: massRadius };
  for (const [name, each] of Object.entries(species)) {
    columns.push(...Object.entries(each.profiles).map(([key, array]) => asColumn(`${name}_${key}`, array)));
    for (const [key, scalar] of Object.entries(each.scalars)) scalars[`${name}_${key}`] = scalar;
  }
  return { kind: 'table', columns, scalars, provenance };
}
