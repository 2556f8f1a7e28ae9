// What every catalogue gives. Values are proper and physical: kpc, Msun, and peculiar velocities in km/s.
import type { Vector } from '../geometry/vector.js';

/** One row of a catalogue, as plain data. */
export interface Halo {
  readonly kind: 'halo' | 'subhalo';
  /** The catalogue's own number. */
  readonly number: number;
  readonly center: Vector;
  readonly velocity?: Vector;
  /** Those that the catalogue has, under names such as "R200c", "R500c", "R200m", "Rvir" and "Rhalf". */
  readonly radii: Readonly<Record<string, number>>;
  /** Likewise: "M200c", "M500c", "M200m", "Mvir", "Mbound". */
  readonly masses: Readonly<Record<string, number>>;
}
