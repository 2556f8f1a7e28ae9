// A map of starlight in magnitudes per solid angle. The conversion is not linear, so it comes last.
import { UsageError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { holdsMagnitudes, surfaceMagnitudes, surfaceZeroPoint } from '../../units/magnitudes.js';
import type { Unit } from '../../units/unit.js';
import { roundingLevel } from '../derived/cut.js';
import { derivedProvenance } from '../derived/derived.js';
import type { AnyMap } from '../map.js';
import { formatNumbers } from '../../scene/measures.js';
import type { ObserveOptions } from './options.js';
import { unitOrNone, type MapDescription } from './map-description.js';

export interface MagnitudePlan {
  readonly unit: string;
  /** The magnitude of a pixel whose value is 1. */
  readonly zeroPoint: number;
  readonly redshift: number;
}

/** Whether `target` asks for magnitudes, of a map that is not in them already. */
export function needsMagnitudes(map: MapDescription, target: Unit | undefined): target is Unit {
  const own = target && holdsMagnitudes(target) && unitOrNone(map.unit);
  return Boolean(own && !holdsMagnitudes(own));
}

/** `redshift` is that from which the map is seen: 0 unless it has been put at one. */
export function planMagnitudes(
  map: MapDescription,
  target: Unit,
  redshift: number,
  options: ObserveOptions,
): { plan: MagnitudePlan; notes: Assumption[] } {
  const { cosmology } = map.provenance;
  const zeroPoint = surfaceZeroPoint(unitOrNone(map.unit) as Unit, target, redshift, cosmology);
  if (options.noise !== undefined) {
    throw new UsageError(
      `--noise adds to light, not to ${target}. Make the map with it and without --unit, then convert that map.`,
    );
  }
  const own = 1 / (cosmology?.scaleFactor ?? 1) - 1;
  const dimmed =
    `The surface brightness is dimmed by (1 + z)⁴, ${formatNumbers(10 * Math.log10(1 + redshift), 3)} mag at z = ` +
    `${formatNumbers(redshift)}, in the band at the source, with no K-correction; --distance gives that at rest.`;
  const atRest = `The surface brightness is that at rest; --redshift ${formatNumbers(own)} dims it as seen from the snapshot's redshift.`;
  const isSilent = options.redshift !== undefined || options.distance !== undefined || own < 1e-3;
  const notes = redshift > 0 || !isSilent ? [{ topic: 'dimming', message: redshift > 0 ? dimmed : atRest }] : [];
  return { plan: { unit: target.toString(), zeroPoint, redshift }, notes };
}

export function inMagnitudes(map: AnyMap, { unit, zeroPoint, redshift }: MagnitudePlan): AnyMap {
  const provenance = derivedProvenance({ ...map.provenance, modelRedshift: redshift }, 'the light per area');
  return { ...map, values: surfaceMagnitudes(map.values, zeroPoint, roundingLevel(map)), unit, provenance };
}
