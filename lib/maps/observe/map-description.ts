// What observing needs to know of a map. All of it is known before the map is drawn.
import { UsageError } from '../../core/errors.js';
import type { Place } from '../../scene/observation.js';
import type { Provenance } from '../../scene/provenance.js';
import { PARSEC } from '../../units/constants.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import type { Unit } from '../../units/unit.js';
import { UNKNOWN_UNIT, type AnyMap, type Axis } from '../map.js';

export interface MapDescription extends Pick<AnyMap, 'kind' | 'quantity' | 'statistic' | 'unit' | 'weight'> {
  /** None for a sky. While the frame is not known, their numbers are NaN. */
  readonly axes?: readonly Axis[];
  readonly nside?: number;
  readonly provenance: Pick<Provenance, 'cosmology' | 'radiation' | 'modelRedshift' | 'observation' | 'view'>;
}

export function unitOrNone(text: string): Unit | undefined {
  return text === UNKNOWN_UNIT ? undefined : parseUnit(text);
}

export const pixelSide = ({ min, max, pixels }: Axis): number => (max - min) / pixels;

const isLength = ({ unit }: Axis): boolean => sameDimension(unitOrNone(unit)?.dimension ?? {}, DIMENSIONS.length);

/** Whether it is a picture, or a stack of them along the velocity. */
export function isPicture({ axes }: MapDescription): boolean {
  return axes !== undefined && axes.slice(2).every(({ spectral }) => spectral);
}

/** The unit of a picture's two axes. `flag` names what needs it. */
export function axisLengthUnit(map: MapDescription, flag: string): Unit {
  const { axes = [], kind, quantity } = map;
  if (!isPicture(map)) {
    const why = kind === 'sky' ? 'a sky map, which is seen from within' : 'a cube in space, which is not an image';
    throw new UsageError(`${flag} does not apply to ${why}. Leave it out, or use "sphmap map".`);
  }
  if (map.provenance.view?.cameraDistance !== undefined) {
    throw new UsageError(
      `${flag} does not apply to a map in perspective, which has its own observer. Leave it out, or --camera-distance.`,
    );
  }
  if (isLength(axes[0]) && axes[0].unit === axes[1].unit) return parseUnit(axes[0].unit);
  throw new UsageError(
    `${flag} needs a map whose axes are lengths in one unit; those of "${quantity}" are in "${axes[0].unit}" and ` +
      `"${axes[1].unit}". Observe a map that sphmap made.`,
  );
}

/** The proper size of that unit. */
export function lengthUnitCm(map: MapDescription, flag: string): number {
  const unit = axisLengthUnit(map, flag);
  if (unit.isPhysical) return unit.inCgs(map.provenance.cosmology);
  throw new UsageError(
    `${flag} needs physical lengths, but the map's are in code units. Leave out --code-units, or state the units ` +
      'with --length-unit, --mass-unit and --velocity-unit.',
  );
}

const distanceCm = ({ distanceMpc }: Pick<Place, 'distanceMpc'>): number => distanceMpc * 1e6 * PARSEC;

/** The angle that one unit of the map's axes subtends. */
export function radiansPerLength(map: MapDescription, place: Place): number {
  return lengthUnitCm(map, 'A distance') / distanceCm(place);
}
