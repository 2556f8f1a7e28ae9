import type { AnyMap } from '../../maps/map.js';
import type { Luminosity } from '../../scene/observation.js';
import type { Reporter } from '../command.js';

export function noteLuminosity({ quantity }: AnyMap, total: Luminosity | undefined, job: Reporter): void {
  if (total) job.note(`total luminosity of ${quantity} in the frame: ${total.value.toExponential(5)} ${total.unit}`);
}
