// Starlight in a band, and magnitudes. The base unit, Lzero, is the luminosity of absolute magnitude 0 in that band.
import { UsageError } from '../core/errors.js';
import { sameDimension } from './dimension.js';
import { parseUnit } from './parse.js';
import type { Expansion, Unit } from './unit.js';

/** The magnitude of a luminosity in Lzero; Infinity for none. */
export function magnitudeOf(luminosity: number): number {
  return -2.5 * Math.log10(luminosity);
}

export function holdsMagnitudes({ dimension }: Unit): boolean {
  return Boolean(dimension.magnitude);
}

/**
 * The surface brightness in `to`, such as mag/arcsec^2, of 1 in `from`, such as Lsun_V/pc^2. From a redshift it is
 * fainter by (1 + z)⁴; the band is that at the source.
 */
export function surfaceZeroPoint(from: Unit, to: Unit, redshift = 0, expansion?: Expansion): number {
  if (!sameDimension(to.dimension, { magnitude: 1, angle: -2 })) {
    throw new UsageError(`A surface brightness in magnitudes is per solid angle, as in mag/arcsec^2; got "${to}".`);
  }
  if (!sameDimension(from.dimension, { light: 1, length: -2 })) {
    throw new UsageError(
      `Only starlight per area can be given in ${to}, and "${from.toString() || '1'}" is not that. Project a luminosity, ` +
        'as in -q luminosity_V, without --weight.',
    );
  }
  // Absolute magnitudes are seen from 10 pc, where a steradian covers 100 pc².
  const perSteradian = 100 * from.to(parseUnit('Lzero/pc^2'), expansion);
  const steradians = parseUnit('mag').over(to).to(parseUnit('sr'));
  return magnitudeOf((perSteradian * steradians) / (1 + redshift) ** 4);
}

/** Luminosities per area as magnitudes per solid angle, given that of 1. NaN where there is no more light than `cut`. */
export function surfaceMagnitudes(values: Float64Array, zeroPoint: number, cut = 0): Float64Array {
  return values.map((value) => (value > cut ? zeroPoint + magnitudeOf(value) : NaN));
}
