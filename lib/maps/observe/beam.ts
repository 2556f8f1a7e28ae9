// From --beam to an ellipse in the map's lengths, and from that to weights on its pixels.
import { UsageError } from '../../core/errors.js';
import { splitItems, type List } from '../../core/options/values.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import type { Axis } from '../map.js';
import { formatNumbers, isAngle } from '../../scene/measures.js';
import { Convolver, type Span } from './convolve.js';
import { gaussianStencil, type Stencil } from './gaussian.js';
import { parseDegrees } from '../../units/option-kinds.js';
import type { Beam, Place } from '../../scene/observation.js';
import { lengthUnitCm, axisLengthUnit, pixelSide, radiansPerLength, type MapDescription } from './map-description.js';

const FWHM_PER_SIGMA = Math.sqrt(8 * Math.LN2);

/** Such a tile and its stencil take 1.5 GiB. */
const MOST_TILE_CELLS = 2 ** 26;

/** In the square of the widths' unit. */
export function beamArea({ major, minor }: Beam): number {
  return (Math.PI * major * minor) / (4 * Math.LN2);
}

export function beamStencil({ major, minor, positionAngle }: Beam, axes: readonly Axis[]): Stencil {
  const [along, across] = [major, minor].map((width) => (width / FWHM_PER_SIGMA) ** 2);
  const angle = (positionAngle * Math.PI) / 180;
  // North is up and east is left.
  const x = -Math.sin(angle);
  const y = Math.cos(angle);
  const [dx, dy] = axes.map(pixelSide);
  return gaussianStencil([
    (along * x * x + across * y * y) / (dx * dx),
    ((along - across) * x * y) / (dx * dy),
    (along * y * y + across * x * x) / (dy * dy),
  ]);
}

export function mapSpans({ axes = [], provenance }: MapDescription): Span[] {
  return axes.slice(0, 2).map(({ pixels }, i) => ({ pixels, wraps: provenance.view?.wraps?.[i] === true }));
}

/** A beam wider than the frame is nearly always a mistaken unit or distance. */
function checkSize(beam: Beam, map: MapDescription): void {
  const { axes = [] } = map;
  const widest = Math.max(...axes.slice(0, 2).map(({ min, max }) => max - min));
  if (Number.isNaN(widest)) return;
  if (beam.major > widest) {
    throw new UsageError(
      `The beam is ${formatNumbers(beam.major)} ${axes[0].unit} across at the source, and the frame only ${formatNumbers(widest)} ` +
        `${axes[0].unit}. Check --beam and the distance, or raise --width.`,
    );
  }
  if (Convolver.tileCells(beamStencil(beam, axes), mapSpans(map)) > MOST_TILE_CELLS) {
    throw new UsageError(
      `The beam is ${formatNumbers(beam.major / pixelSide(axes[0]))} pixels across, which needs too much memory: the limit is ${MOST_TILE_CELLS} cells at a time. Use fewer --pixels.`,
    );
  }
}

/** `place` is asked for only if a width is an angle. */
export function parseBeam(list: List<Measure>, map: MapDescription, place: (what: string) => Place): Beam {
  const length = axisLengthUnit(map, '--beam');
  const items = splitItems(list, '--beam', 1, 3);
  const [major, minor = major] = items.slice(0, 2).map((item) => {
    const { value, unit } = parseMeasure(item, '--beam');
    if (value > 0 && unit && isAngle(unit)) {
      return (value * unit.inCgs()) / radiansPerLength(map, place(`--beam ${item}`));
    }
    if (value > 0 && unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.length)) {
      return (value * unit.inCgs(map.provenance.cosmology)) / lengthUnitCm(map, `--beam ${item}`);
    }
    // Anywhere else a bare number is a length, but whoever writes --beam 15 is likely to mean arcseconds.
    if (value > 0 && !unit && !length.isPhysical) return value;
    throw new UsageError(`--beam takes widths above zero, each with its unit, as in 15arcsec or 20kpc; got "${item}".`);
  });
  if (minor > major * (1 + 1e-12)) {
    throw new UsageError(`--beam takes MAJOR,MINOR,PA with the wider axis first; got "${items.join(',')}".`);
  }
  const beam = { major, minor, positionAngle: parseDegrees(items[2] ?? 0, "--beam's position angle") + 0 };
  checkSize(beam, map);
  return beam;
}
