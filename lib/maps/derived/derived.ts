import type { Provenance } from '../map.js';
import { asInFiles } from '../provenance.js';

/**
 * For a map that is a nonlinear function of others, which `from` names. It keeps their place and beam, but is no
 * radiation of its own, and their noise is not its noise.
 */
export function derivedProvenance(provenance: Provenance, from: string): Provenance {
  const observation = provenance.observation && { ...provenance.observation, noise: undefined, luminosity: undefined };
  const modelRedshift = provenance.radiation?.redshift ?? provenance.modelRedshift;
  return asInFiles({ ...provenance, radiation: undefined, modelRedshift, observation, derivedFrom: from });
}
