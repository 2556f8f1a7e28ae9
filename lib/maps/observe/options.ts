// How a map is observed. Each option is the flag of the same name: `skyPosition` is --sky-position.
import { isWhole } from '../../core/checks.js';
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import type { List } from '../../core/options/values.js';
import type { WarningOptions } from '../../core/warnings.js';
import { HOOKS, type WorkOptions } from '../../core/work.js';
import { LIGHT } from '../../emission/light-options.js';
import { BACKGROUND, type BackgroundOptions } from '../../units/background.js';
import type { Measure } from '../../units/parse.js';

/**
 * How a map is seen: its distance, beam, unit and noise. `redshift` is a distance in the snapshot's universe, or else in a
 * flat one with h = 0.7 and Ωm = 0.3; `hubble` and the like change that.
 */
export interface ObserveOptions extends BackgroundOptions, WarningOptions, Pick<WorkOptions, 'signal'> {
  /** The source's, which gives its distance. Default: the snapshot's own. */
  redshift?: number;
  /** Of a source at rest, with its unit: "140 pc". */
  distance?: Measure;
  /** The right ascension and declination of the frame's middle, in degrees or as "12:30:49,+12:23:28". Default: 180, 0. */
  skyPosition?: List<Measure>;
  /** A Gaussian's FWHM; or its major and minor FWHM and position angle, from north through east. Angles or lengths. */
  beam?: List<Measure>;
  /** The result's unit, such as "Msun/pc^2" or "mJy/beam"; for several quantities, one each. */
  unit?: string | readonly string[];
  /** What a map holds that is not one of an emission model, which decides how it dims. */
  radiation?: 'energy' | 'spectral' | 'photons' | 'counts' | 'sz-temperature';
  /** Which law gives emission at one frequency a `unit` of K. Default: rayleigh-jeans. */
  brightnessTemperature?: 'rayleigh-jeans' | 'planck';
  /** The root mean square of Gaussian noise; a bare number is in the result's unit. */
  noise?: Measure;
  /** Turns a count rate into the counts of each pixel in this time: "100 ks". */
  exposure?: Measure;
  /** Whether those counts are drawn from Poisson's distribution (default), or are the expected ones. */
  poisson?: boolean;
  /** Chooses the noise and the counts. Default: 0. */
  seed?: number;
}

/** The rows that a command lists under "Observing". */
export const OBSERVING = {
  distance: option.measure(
    'Of a source at rest, such as 140pc. This or --redshift gives the map celestial coordinates',
  ),
  skyPosition: option.measures("RA,DEC of the frame's middle, in degrees or as 12:30:49,+12:23:28. Default: 180,0", 2),
  beam: option.measures(
    'FWHM or MAJOR,MINOR,PA of a Gaussian, as in 15arcsec or 20kpc,10kpc,30. PA: north through east',
    1,
    3,
  ),
  brightnessTemperature: option.choice('With --unit K: rayleigh-jeans (default) or planck', [
    'rayleigh-jeans',
    'planck',
  ]),
  noise: option.measure("The RMS of Gaussian noise; a bare number is in the result's unit"),
  exposure: option.measure('With --arf: the counts of each pixel in this time, such as 100ks'),
  poisson: option.toggle('Draw Poisson counts (default), or with --no-poisson give the expected ones'),
  seed: option.number('Chooses the noise and the counts. Default: 0', { ...option.wholeRange(0), holds: isWhole }),
  radiation: option.choice(
    'energy, spectral, photons, counts or sz-temperature: what an expression holds, so that it can take an observed unit',
    ['energy', 'spectral', 'photons', 'counts', 'sz-temperature'],
  ),
};

export const OBSERVE = {
  redshift: LIGHT.redshift,
  ...OBSERVING,
  ...BACKGROUND,
  unit: option.texts("The result's unit, such as Msun/pc^2 or mJy/beam; for several quantities, one each"),
  onWarning: HOOKS.onWarning,
  signal: HOOKS.signal,
} satisfies TableOf<ObserveOptions>;
