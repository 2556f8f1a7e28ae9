// The column of a profile that needs a pass over the mass that gravitates.
import { chooseDisplayUnit } from '../../maps/quantities.js';
import { GRAVITATIONAL_CONSTANT } from '../../units/constants.js';
import { parseUnit } from '../../units/parse.js';
import { accumulate } from '../binning/accumulate.js';
import type { Bins } from '../binning/bins.js';
import { Sum } from '../binning/tallies.js';
import type { TableColumn } from '../table.js';
import { CIRCULAR_VELOCITY, gravityAt } from './gravity.js';
import type { ParsedRadii } from './options.js';
import type { RadialFrame } from './radial-frame.js';
import { SPHERES } from './shells.js';

/** √(G M(< r) / r) at each bin's upper edge. */
export async function circularVelocity(
  frame: RadialFrame,
  bins: Bins,
  options: ParsedRadii,
  wanted: string | undefined,
): Promise<{ column: TableColumn; errors: Float64Array }> {
  const { sample, radius, mass, grams, centimetres } = gravityAt(frame, options, 'The circular velocity at r_max');
  if (frame.shells.axes !== SPHERES.axes) frame.checkRoom('The circular velocity', bins.max, SPHERES);
  const speed = { ...mass, name: CIRCULAR_VELOCITY, unit: parseUnit('cm/s'), asStored: false };
  const { unit, factor } = chooseDisplayUnit(sample.source, [speed], 0, options, wanted);
  const sum = new Sum(mass);
  await accumulate(sample, radius, bins, [sum]);
  const enclosed = sum.enclosed();
  const values = enclosed.map((each, i) => {
    return factor * Math.sqrt((GRAVITATIONAL_CONSTANT * each * grams) / (bins.edges[i + 1] * centimetres));
  });
  const errors = sum.enclosedErrors().map((error, i) => (error === 0 ? 0 : (values[i] * error) / (2 * enclosed[i])));
  const description = 'Square root of G M / r_max, for the mass within r_max';
  return { column: { name: CIRCULAR_VELOCITY, unit, values, description }, errors };
}
