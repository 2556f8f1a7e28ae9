import { InputError } from '../../core/errors.js';
import { pickOptions } from '../../core/options/table.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Scene } from '../../scene/scene.js';
import type { Assumption, Source } from '../../particles/source.js';
import { shapeOf } from '../bodies/shape.js';
import { POINT_SCENE } from '../options.js';
import type { ParsedRadii } from './options.js';
import type { Shells } from './shells.js';

/** Ellipsoids of one shape: that of the particles within the major semi-axis `max`, in stored units. */
export async function measuredShells(
  source: Source,
  { context }: Scene,
  options: ParsedRadii,
  max: number,
): Promise<{ shells: Shells; note: Assumption }> {
  const { axes, axisRatios } = await shapeOf(source, {
    // A selection may need any of the scene's options.
    ...pickOptions(POINT_SCENE, options),
    center: options.center ?? context.center,
    radius: max < Infinity ? max : undefined,
    keep: 'major-axis',
  });
  if (axisRatios[1] === 0)
    throw new InputError('The particles lie in a plane, which no ellipsoid fits. Use --geometry rings.');
  const message =
    `The ellipsoids have the measured axis ratios ${formatNumbers(axisRatios)}, with the major axis along ${formatNumbers(axes[0])} ` +
    `and the minor along ${formatNumbers(axes[2])}; --axis-ratios sets a shape.`;
  return { shells: { axes, semiAxes: [1, ...axisRatios] }, note: { topic: 'shape', message } };
}
