// The steps between the sums of a deposit and the maps that were asked for: observing, and maps derived from others.
import { withColours } from './derived/colour-index.js';
import type { AnyMap } from './map.js';
import type { Maker } from './observe/job.js';
import type { MapOptions } from './options.js';
import { withSpectralIndex } from './derived/spectral-index.js';
import { withStokes, type Rotation, type StokesOptions } from './stokes/stokes.js';

export type MapKind = AnyMap['kind'];

/** `draw`, and then those steps. Only a projection can follow Faraday rotation, and only if it is given `rotated`. */
export function finished<Options extends MapOptions, Result extends AnyMap>(
  kind: MapKind,
  draw: Maker<Options, Result>,
  rotated?: Rotation<Options, Result>,
): Maker<Options & StokesOptions, Result> {
  const rotation = rotated ?? (kind === 'slice' || kind === 'cube' ? 'no-line-of-sight' : 'unsupported');
  return withColours(withSpectralIndex(withStokes(draw, rotation)));
}
