import { InputError } from '../../core/errors.js';
import type { Radiation } from '../../fields/field.js';
import type { AnyMap } from '../map.js';
import { pixelLuminosity, type ObservingSetup } from './brightness.js';
import type { Luminosity } from '../../scene/observation.js';
import type { MapDescription } from './map-description.js';

/** How a map says that it was observed. */
export function recordedSetup(map: MapDescription, radiation: Radiation): ObservingSetup {
  const { place, beam, exposure } = map.provenance.observation ?? {};
  const missing = (what: string): never => {
    throw new InputError(
      `"${map.quantity}" is in ${map.unit}, but does not record its ${what}. Observe the rest-frame map.`,
    );
  };
  return {
    map,
    radiation,
    place: () => place ?? missing('distance'),
    beam: () => beam ?? missing('beam'),
    seconds: () => exposure?.seconds ?? missing('exposure'),
  };
}

export function finiteSum(values: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < values.length; i++) if (Number.isFinite(values[i])) sum += values[i];
  return sum;
}

/**
 * The rest-frame luminosity of all that a map's frame holds, in erg/s, W/Hz or photons per second, whatever the map's
 * unit, and without the effect of its beam and noise. Undefined unless the map is one of emitted radiation.
 */
export function totalLuminosity(map: AnyMap): Luminosity | undefined {
  const { radiation, observation, view } = map.provenance;
  if (!radiation || map.signed || view?.cameraDistance !== undefined) return undefined;
  if (observation?.luminosity) return observation.luminosity;
  const each = pixelLuminosity(recordedSetup(map, radiation));
  return each && { value: finiteSum(map.values) * each.value, unit: each.unit };
}
