import { threadModule, warmUp } from '../../threads/pool.js';
import { threadingFor, type WorkOptions } from '../core/work.js';

/** Starts the threads that will draw a grid, which takes roughly `seconds` on one. */
export function startPainters(options: WorkOptions & { exact?: boolean }, seconds: number): Promise<void> {
  return warmUp(threadModule(`${options.exact ? 'exact' : 'pyramid'}/painter.js`), threadingFor(options, seconds));
}
