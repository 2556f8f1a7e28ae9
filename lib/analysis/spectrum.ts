// The spectrum of a velocity cube: what its whole frame holds in each channel.
import { UsageError } from '../core/errors.js';
import { uniqueNames } from '../core/names.js';
import { UNKNOWN_UNIT, type GridMap } from '../maps/map.js';
import { beamArea } from '../maps/observe/beam.js';
import { isApparent, pixelLuminosity } from '../maps/observe/brightness.js';
import { recordedSetup } from '../maps/observe/luminosity.js';
import { axisLengthUnit, pixelSide, radiansPerLength } from '../maps/observe/map-description.js';
import { channelSums } from '../maps/spectral/channels.js';
import { isVelocityCube } from '../maps/spectral/moments.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import type { Table, TableColumn } from './table.js';

/** What a pixel whose value is 1 adds to the spectrum. */
interface PixelShare {
  readonly name: string;
  readonly factor: number;
  readonly unit: Unit | typeof UNKNOWN_UNIT;
}

const SOLID_ANGLES = ['sr', 'deg^2', 'arcmin^2', 'arcsec^2', 'mas^2'];

/** For a unit per pixel, per beam or per solid angle. */
function shareOnSky(cube: GridMap, own: Unit, area: number): Omit<PixelShare, 'name'> | undefined {
  const { pixel, beam, angle } = own.dimension;
  const seen = cube.provenance.observation ?? {};
  if (pixel) return { factor: 1, unit: own.times(parseUnit('pixel')) };
  if (beam && seen.beam) return { factor: area / beamArea(seen.beam), unit: own.times(parseUnit('beam')) };
  if (angle !== -2 || !seen.place) return undefined;
  const solid = parseUnit(SOLID_ANGLES.find((each) => cube.unit.includes(`/${each}`)) ?? 'sr');
  return { factor: (area * radiansPerLength(cube, seen.place) ** 2) / solid.inCgs(), unit: own.times(solid) };
}

function pixelShare(cube: GridMap): PixelShare {
  const { quantity, provenance } = cube;
  const [x, y, channels] = cube.axes;
  const area = pixelSide(x) * pixelSide(y);
  if (cube.unit === UNKNOWN_UNIT) return { name: quantity, factor: area, unit: UNKNOWN_UNIT };
  const own = parseUnit(cube.unit);
  const velocity = parseUnit(channels.unit);
  const onSky = shareOnSky(cube, own, area);
  if (onSky) return { name: quantity, ...onSky };
  const { radiation, cosmology } = provenance;
  // What is left of the observed units is a temperature, which has a mean and no sum.
  if (isApparent(cube, radiation, own))
    return { name: `mean ${quantity}`, factor: 1 / (x.pixels * y.pixels), unit: own };
  const light = radiation && pixelLuminosity(recordedSetup(cube, radiation));
  if (light)
    return { name: quantity, factor: light.value / pixelSide(channels), unit: parseUnit(light.unit).over(velocity) };
  const length = axisLengthUnit(cube, 'A spectrum');
  const amount = own.times(velocity).times(length.pow(2));
  const shown = shownUnit(amount, length);
  const name = quantity === 'density' ? 'mass' : quantity;
  return { name, factor: area * amount.to(shown, cosmology), unit: shown.over(velocity) };
}

/** A row for each channel, with its velocity `v_los` and, for each cube, the total over the frame per unit velocity. */
export function spectrumOf(oneOrMore: GridMap | readonly GridMap[]): Table {
  const cubes = [oneOrMore].flat();
  if (cubes.length === 0 || !cubes.every(isVelocityCube)) {
    throw new UsageError('A spectrum needs a velocity cube, as ppv makes or readMap reads it.');
  }
  const [{ axes, provenance }] = cubes;
  if (new Set(cubes.map((cube) => JSON.stringify(cube.axes[2]))).size > 1) {
    throw new UsageError('The cubes of one spectrum need the same channels. Choose one with -q.');
  }
  const { pixels, min, unit } = axes[2];
  const velocities = Float64Array.from({ length: pixels }, (_, i) => min + (i + 0.5) * pixelSide(axes[2]));
  const unique = uniqueNames();
  const first = { name: unique('v_los'), unit, values: velocities };
  const columns = cubes.map((cube): TableColumn => {
    if (cube.weight !== undefined) {
      throw new UsageError(
        `"${cube.quantity}" is a mean, which has no total. Take the spectrum of a density or an emissivity.`,
      );
    }
    const { name, factor, unit } = pixelShare(cube);
    return { name: unique(name), unit: String(unit), values: channelSums(cube).map((sum) => sum * factor) };
  });
  const panels = columns.map(({ name }) => ({ y: [name], log: false }));
  return { kind: 'table', columns: [first, ...columns], chart: { x: first.name, panels }, provenance };
}
