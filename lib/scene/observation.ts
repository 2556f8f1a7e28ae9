// What an observed map records of its observation, as plain data. Its axes stay proper lengths.
import type { CosmologyOptions } from '../units/cosmology.js';

/** Where the source lies. North is up in the map, and east is left. */
export interface Place {
  readonly redshift: number;
  /** The angular diameter distance. */
  readonly distanceMpc: number;
  /** Of the middle of the frame, in degrees. */
  readonly skyPosition: readonly [rightAscension: number, declination: number];
  /** The universe that gave the distance; none for a source at rest. */
  readonly cosmology?: CosmologyOptions & { readonly omegaLambda: number };
}

/** An elliptical Gaussian. */
export interface Beam {
  /** Full widths at half maximum, in the unit of the map's first axis. */
  readonly major: number;
  readonly minor: number;
  /** Of the major axis, in degrees from north through east. */
  readonly positionAngle: number;
}

/** What `totalLuminosity` and `integratedY` give. */
export interface Luminosity {
  readonly value: number;
  readonly unit: string;
}

/** `seed` is set where counts were drawn, and not where the map holds their expected number. */
export interface Exposure {
  readonly seconds: number;
  readonly seed?: number;
}

export interface Observation {
  readonly place?: Place;
  readonly beam?: Beam;
  /** `rms` is in the map's unit. */
  readonly noise?: { readonly rms: number; readonly seed: number };
  readonly exposure?: Exposure;
  /** Within the frame, before the beam and the noise changed the sum of the pixels. */
  readonly luminosity?: Luminosity;
  readonly integratedY?: Luminosity;
}
