// Whether the layers and the pixels resolved the Faraday rotation, judged by means over the polarised emission.
import { formatNumbers } from '../../../scene/measures.js';

/** In radians. An even spread of angles this wide takes 4% off the polarisation. */
const LARGEST_RESOLVED_TURN = 0.5;

/** What the crossing of the layers left; see `Crossing`. */
export interface LayerSums {
  readonly emitted: Float64Array;
  readonly turned: Float64Array;
  readonly tallies: Float64Array;
}

function turnWithinLayers({ emitted, tallies }: LayerSums): number {
  const [turns, total] = [tallies, emitted].map((values) => values.reduce((sum, value) => sum + value, 0));
  return total && turns / total;
}

/** Between each pixel and its neighbours to the right and above, by the fainter of the two. */
function turnBetweenPixels({ emitted, turned }: LayerSums, width: number): number {
  let turns = 0;
  let total = 0;
  const compare = (i: number, j: number): void => {
    const weight = Math.min(emitted[i], emitted[j]);
    if (weight > 0) turns += weight * Math.abs(turned[i] / emitted[i] - turned[j] / emitted[j]);
    total += weight;
  };
  for (let i = 0; i < emitted.length; i++) {
    if ((i + 1) % width !== 0) compare(i, i + 1);
    if (i + width < emitted.length) compare(i, i + width);
  }
  return total && turns / total;
}

/** Warnings for a map that is `width` pixels wide. */
export function resolutionWarnings(sums: LayerSums, width: number): string[] {
  const along = turnWithinLayers(sums);
  const across = turnBetweenPixels(sums, width);
  const thick =
    `Faraday rotation turns the angle by ${formatNumbers(along, 2)} rad within a layer where the emission is, so Q and U ` +
    'are right only if the gas is even across each. Raise --layers until they settle.';
  const coarse =
    `Faraday rotation differs by ${formatNumbers(across, 2)} rad from one pixel to the next where the emission is, so the ` +
    'pixels miss some depolarisation. Raise --pixels, and set the resolution with --beam.';
  return [...(along > LARGEST_RESOLVED_TURN ? [thick] : []), ...(across > LARGEST_RESOLVED_TURN ? [coarse] : [])];
}
