import { UsageError } from '../../../core/errors.js';
import * as option from '../../../core/options/kinds.js';
import type { TableOf } from '../../../core/options/table.js';
import type { MapOptions } from '../../options.js';
import { POLARISATION } from '../../stokes/options.js';

/** For projections that follow absorption: of `dust_continuum`, of starlight with an `opacity`, and of a `surface`. */
export interface AbsorptionOptions {
  /** Shows each quantity where the optical depth from the observer is about 1. It needs `opacity`. */
  surface?: boolean;
  /** The most layers that the line of sight is cut into. Default: as many as an error of 0.5% takes, up to 128. */
  layers?: number;
  /** Light is followed in this many parts along each side of a pixel. Default: by the absorbers' size. */
  subpixels?: number;
}

export const ABSORPTION = {
  surface: option.toggle('Show each quantity on the surface where the optical depth is 1; needs --opacity'),
  layers: POLARISATION.layers,
  subpixels: option.whole("Follow absorption in N × N parts of each pixel. Default: by the absorbers' size", 1, 1024),
} satisfies TableOf<AbsorptionOptions>;

export const isDustEmission = (name: string): boolean => name.trim() === 'dust_continuum';

/** The band of a quantity such as luminosity_V. */
export const starlightBand = (name: string): string | undefined => /^luminosity_([\p{L}\d_]+)$/u.exec(name.trim())?.[1];

/** Whether the deposit must follow absorption. Only a projection can; a slice or cube shows the emissivity. */
export function followsAbsorption(kind: string, options: MapOptions & AbsorptionOptions): boolean {
  const { surface, subpixels, layers, opacity, stokes, weight } = options;
  const names = [options.quantity ?? []].flat();
  if ((kind === 'sky' || kind === 'ppv') && names.some(isDustEmission)) {
    throw new UsageError('Only "sphmap map" follows absorption. For optically thin dust, ask for -q dust_luminosity.');
  }
  if (surface && (weight !== undefined || stokes)) {
    throw new UsageError(
      `--surface weights by what is seen, so ${stokes ? '--stokes' : '--weight'} does not apply. Give only one.`,
    );
  }
  const dims = opacity !== undefined && (weight ?? 'none') === 'none' && names.some(starlightBand);
  const follows = kind === 'projection' && !stokes && (Boolean(surface) || dims || names.some(isDustEmission));
  const idle = subpixels !== undefined ? '--subpixels' : layers !== undefined && !stokes && '--layers';
  if (!follows && idle) {
    const maps = `${idle === '--layers' ? '--stokes, ' : ''}-q dust_continuum, --surface, or starlight with --opacity`;
    throw new UsageError(`${idle} applies to light that is followed in depth: a map with ${maps}. Leave it out.`);
  }
  return follows;
}
