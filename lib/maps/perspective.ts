// What a camera at a finite distance cannot be combined with. threads/deposit/perspective.ts does the projection.
import { reachAlong, type Frame } from '../../threads/deposit/frame.js';
import { UsageError } from '../core/errors.js';
import { ALONG_RAYS } from '../fields/frame.js';
import type { Provenance } from '../scene/provenance.js';
import type { GridMap } from './map.js';
import type { GridOptions } from './options.js';

export function checkPerspective(kind: GridMap['kind'], flat: boolean, { stokes }: GridOptions): void {
  const reason =
    (kind !== 'projection' && `a ${kind}, which has no rays`) ||
    (flat && 'a 2D run, which has no depth') ||
    (stokes && '--stokes, whose angles need parallel rays');
  if (reason) throw new UsageError(`--camera-distance does not apply to ${reason}. Leave it out.`);
}

/** A field has one value for a particle, but each periodic copy lies on another ray. */
export function checkRays(frame: Frame, provenances: readonly Provenance[]): void {
  const hasCopies = frame.periods.some((period, axis) => {
    const reach = reachAlong(frame, axis);
    return period > 0 && reach > period / 2 && reach < Infinity;
  });
  if (
    hasCopies &&
    provenances.some(({ assumptions }) => assumptions?.some(({ topic }) => topic === ALONG_RAYS.topic))
  ) {
    throw new UsageError(
      'In perspective, a field along the line of sight cannot be mapped on copies of the periodic box. Leave out ' +
        '--depth and --zlim, or give --no-periodic.',
    );
  }
}
