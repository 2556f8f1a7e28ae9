// The shear at a point depends on all mass in the lens's plane, so it is computed last, from the finished convergence.
import { UsageError } from '../../core/errors.js';
import { formatNumbers } from '../../scene/measures.js';
import type { AnyMap, GridMap } from '../map.js';
import { pixelSide } from '../observe/map-description.js';
import type { MapOptions } from '../options.js';
import { derivedProvenance, takeQuantity, type ColumnNames, type Derivation } from './derived.js';
import { shearPlanes } from './shear-transform.js';

const CONVERGENCE = 'convergence';
const SHEARS = ['shear_1', 'shear_2', 'shear'];

function meanOfRim({ values, axes: [{ pixels: width }, { pixels: height }] }: GridMap): number {
  let sum = 0;
  for (let i = 0; i < width; i++) sum += values[i] + values[(height - 1) * width + i];
  for (let j = 0; j < height; j++) sum += values[j * width] + values[j * width + width - 1];
  return sum / (2 * (width + height));
}

/**
 * The maps `shear_1`, `shear_2` and `shear` of a map of the convergence. γ₁ is positive where an image is stretched along
 * the map's first axis, and γ₂ where it is stretched from the lower left to the upper right.
 */
export function shearOf(convergence: GridMap): [GridMap, GridMap, GridMap] {
  const { kind, values, axes, unit, provenance } = convergence ?? {};
  if (
    kind !== 'projection' ||
    !/^(h(\^.*)?)?$/.test(unit) ||
    axes[0].unit !== axes[1].unit ||
    !values.every(Number.isFinite)
  ) {
    throw new UsageError('The shear needs a projection of the convergence, with a pure number in each pixel.');
  }
  const wraps = provenance.view?.wraps?.every(Boolean) ?? false;
  const outside = wraps ? 0 : meanOfRim(convergence);
  const sides = axes.map((axis) => ({ pixels: axis.pixels, pixelSize: pixelSide(axis) }));
  const [first, second] = shearPlanes(values, sides, wraps, outside);
  const message = wraps
    ? 'The shear is that of the periodic box and all its copies.'
    : `The shear takes the convergence beyond the frame to be uniform, at the mean of its rim, ${formatNumbers(outside, 3)}; ` +
      '--width takes in more of the lens.';
  const assumptions = [...(provenance.assumptions ?? []), { topic: 'shear', message }];
  const derived = { ...convergence, provenance: derivedProvenance({ ...provenance, assumptions }, 'the convergence') };
  const modulus = first.map((value, i) => Math.sqrt(value * value + second[i] * second[i]));
  return [
    { ...derived, quantity: SHEARS[0], values: first, signed: true },
    { ...derived, quantity: SHEARS[1], values: second, signed: true },
    { ...derived, quantity: SHEARS[2], values: modulus, signed: false },
  ];
}

/** Undefined unless a quantity is a shear. */
export function planShear(kind: string, source: ColumnNames, options: MapOptions): Derivation | undefined {
  const names = [options.quantity ?? []].flat();
  const places = names.map((name) => (source.columns.has(name) ? -1 : SHEARS.indexOf(name.trim())));
  if (places.every((place) => place < 0)) return undefined;
  if (kind !== 'projection') throw new UsageError('The shear is that of a projection. Use "sphmap map".');
  if (options.noise !== undefined || [options.unit ?? []].flat().some(Boolean)) {
    throw new UsageError('The shear takes neither --noise nor --unit. Map other quantities in a job of their own.');
  }
  const others = names.filter((_, i) => places[i] < 0);
  return {
    needs: { quantity: others.includes(CONVERGENCE) ? others : [...others, CONVERGENCE], unit: undefined },
    derive(maps) {
      const shears = shearOf(maps.find(({ quantity }) => quantity === CONVERGENCE) as GridMap);
      const rest = [...maps];
      return places.flatMap((place): AnyMap[] => (place < 0 ? takeQuantity(rest) : [shears[place]]));
    },
  };
}
