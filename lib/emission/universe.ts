// The universe that turns a source's redshift into distances.
import type { Assumption } from '../particles/source.js';
import { beyondLambdaCdm, pickBackground, type Background, type BackgroundOptions } from '../units/background.js';
import { Cosmology } from '../units/cosmology.js';

const DEFAULT_UNIVERSE = { hubble: 0.7, omegaMatter: 0.3 };

/** A run's last snapshot often misses a = 1 by a rounding error or a time step. That does not count as a distance. */
export const LEAST_OWN_REDSHIFT = 1e-3;

/** As the options say, or else as the snapshot states, or else the default one, which is noted. */
export function chooseCosmology(
  stated: Background | undefined,
  options: BackgroundOptions,
  notes: Assumption[],
): Cosmology {
  const hubble = options.hubble ?? (stated?.hubble || undefined);
  const omegaMatter = options.omegaMatter ?? (stated?.omegaMatter || undefined);
  const omegaLambda =
    options.omegaLambda ?? (omegaMatter === stated?.omegaMatter && omegaMatter ? stated?.omegaLambda : undefined);
  const universe = new Cosmology({
    ...beyondLambdaCdm({ ...stated, ...pickBackground(options) }),
    hubble: hubble ?? DEFAULT_UNIVERSE.hubble,
    omegaMatter: omegaMatter ?? DEFAULT_UNIVERSE.omegaMatter,
    omegaLambda,
  });
  if (hubble === undefined || omegaMatter === undefined) {
    const message =
      `The distance is that in a universe with h = ${universe.hubble}, Ωm = ${universe.omegaMatter} and ΩΛ = ` +
      `${Number(universe.omegaLambda.toPrecision(4))}. Set them with --hubble, --omega-matter and --omega-lambda.`;
    notes.push({ topic: 'distance', message });
  }
  return universe;
}
