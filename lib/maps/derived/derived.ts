import type { Provenance } from '../../scene/provenance.js';
import type { AnyMap } from '../map.js';
import { normaliseProvenance } from '../provenance.js';

/** The plan for maps that are computed from other maps, after those have been observed. */
export interface Derivation {
  /** The options to change, so that the deposit makes the maps that `derive` needs. */
  readonly needs: {
    readonly quantity?: string[];
    readonly statistic?: undefined;
    readonly weight?: string;
    readonly unit?: string[];
  };
  /** Turns those maps into the ones that were asked for. */
  derive(maps: readonly AnyMap[]): AnyMap[];
}

/** Planning looks at the particles only to see which columns they have. */
export interface ColumnNames {
  readonly columns: { has(name: string): boolean };
}

/**
 * For a map that is a nonlinear function of others, which `from` names. It keeps their place and beam, but not
 * their records of radiation and noise, which do not describe it.
 */
export function derivedProvenance(provenance: Provenance, from: string): Provenance {
  const observation = provenance.observation && {
    ...provenance.observation,
    noise: undefined,
    luminosity: undefined,
    integratedY: undefined,
  };
  const modelRedshift = provenance.radiation?.redshift ?? provenance.modelRedshift;
  return normaliseProvenance({ ...provenance, radiation: undefined, modelRedshift, observation, derivedFrom: from });
}

/** Removes the maps of the first quantity from the list, and gives them. A vector has one for each component. */
export function takeQuantity(maps: AnyMap[]): AnyMap[] {
  const next = maps.findIndex((map, i) => i > 0 && !map.component?.axis);
  return maps.splice(0, next < 0 ? maps.length : next);
}
