import { parseLight } from '../../emission/light.js';
import { UsageError } from '../../core/errors.js';
import { numbersOf, type List } from '../../core/options/values.js';
import { checkOptionNames } from '../../core/options/table.js';
import type { Measure } from '../../units/parse.js';
import type { CutOptions } from '../derived/cut.js';
import { GRID_OPTIONS, type GridOptions } from '../options.js';

/** What a velocity cube can be asked for, beyond what a projection can. */
export interface SpectralOptions extends CutOptions {
  /** Default: 64. */
  channels?: number;
  /** The outer edges of the first and last channel. Default: a range that holds every line, wings included. */
  velocityRange?: List<Measure>;
  /** The mass of the emitting atom or molecule, in proton masses. It adds the dispersion √(kT/m). Default: none. */
  broadening?: number;
  /** A further dispersion, added in quadrature: a velocity, a field or an expression. */
  dispersion?: Measure;
  /** Adds H(z) times the distance behind the centre to each velocity. */
  hubbleFlow?: boolean;
  /** The line's frequency, wavelength or energy at zero velocity, for the RESTFRQ of a FITS file. */
  restFrequency?: string;
  /** Follows each cube with its `velocityMoments`. */
  moments?: boolean;
}

/** The options of `ppv`. */
export interface PpvOptions extends Omit<GridOptions, 'stokes'>, SpectralOptions {}

const SPECTRAL_OPTIONS = [
  ...(['channels', 'velocityRange', 'broadening', 'dispersion', 'hubbleFlow', 'restFrequency'] as const),
  ...(['moments', 'intensityCut'] as const),
] satisfies (keyof SpectralOptions)[];

const MOST_CHANNELS = 4096;

/** A cube has many planes, so it has fewer pixels than a map unless they are asked for. */
const DEFAULT_PIXELS = 512;

/** The options of the projection that the cube sums to. */
export function projectionOptions(options: PpvOptions): GridOptions {
  checkOptionNames(options, [...GRID_OPTIONS.filter((name) => name !== 'stokes'), ...SPECTRAL_OPTIONS]);
  if (options.intensityCut !== undefined && !options.moments) {
    throw new UsageError('--intensity-cut applies to the moments of a velocity cube. Add --moments, or leave it out.');
  }
  const own = Object.fromEntries(SPECTRAL_OPTIONS.map((name) => [name, undefined]));
  const pixels = options.pixels ?? (options.pixelSize === undefined ? DEFAULT_PIXELS : undefined);
  return { ...options, ...own, pixels };
}

export function channelCount({ channels = 64 }: SpectralOptions): number {
  const [count] = numbersOf(channels, '--channels', 1);
  if (Number.isInteger(count) && count >= 1 && count <= MOST_CHANNELS) return count;
  throw new UsageError(
    `--channels must be a whole number from 1 to ${MOST_CHANNELS}; got ${count}. For more, split --velocity-range.`,
  );
}

export function restFrequencyHz({ restFrequency }: SpectralOptions): number | undefined {
  return restFrequency === undefined ? undefined : parseLight(restFrequency, '--rest-frequency').hertz;
}
