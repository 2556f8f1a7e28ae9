import { UsageError } from '../../core/errors.js';
import { GRAVITATIONAL_CONSTANT, MEGAPARSEC, SPEED_OF_LIGHT } from '../../units/constants.js';
import type { Cosmology } from '../../units/cosmology.js';

/** Σ_crit = (c²/4πG) D_s/(D_l D_ls) in g per proper cm², for a lens and a source at these redshifts. */
export function criticalSurfaceDensity(universe: Cosmology, lens: number, source: number): number {
  if (!(lens > 0 && source > lens)) {
    throw new UsageError(`A lens needs a redshift above 0, and its source a greater one; got ${lens} and ${source}.`);
  }
  const apart = universe.comovingDistanceMpc(source) - universe.comovingDistanceMpc(lens);
  const between = universe.acrossComovingMpc(apart) / (1 + source);
  const perMpc = universe.angularDiameterDistanceMpc(source) / (universe.angularDiameterDistanceMpc(lens) * between);
  return ((SPEED_OF_LIGHT ** 2 / (4 * Math.PI * GRAVITATIONAL_CONSTANT)) * perMpc) / MEGAPARSEC;
}
