import * as constants from './constants.js';
import { DIMENSIONS, type Dimension } from './dimension.js';

/** A unit's name, with its size in cgs and its spellings. */
export interface UnitSymbol {
  readonly name: string;
  readonly cgs: number;
  readonly dimension: Dimension;
  /** As the FITS standard spells it. A symbol without one is written in cgs there. */
  readonly fits?: string;
  /** As a figure prints it. */
  readonly label: string;
  /** Powers of the scale factor and of the Hubble parameter h that its size includes. */
  readonly a?: number;
  readonly h?: number;
  /** A simulation's own unit, of unknown size. */
  readonly code?: boolean;
  /** A radius of a halo, such as R500c. */
  readonly ofHalo?: boolean;
  /** A factor of a or h that stays in a result's unit. `cgs` is the value that it is given meanwhile. */
  readonly remains?: boolean;
}

const PREFIXES: Record<string, number> = { n: 1e-9, u: 1e-6, m: 1e-3, c: 1e-2, k: 1e3, M: 1e6, G: 1e9, T: 1e12 };

interface Row extends Partial<Pick<UnitSymbol, 'label' | 'a' | 'h' | 'code'>> {
  prefixes?: string;
  aliases?: string[];
  fits?: string | null;
}

const table = new Map<string, UnitSymbol>();

function define(name: string, cgs: number, dimension: Dimension, row: Row = {}): void {
  const { prefixes = '', aliases = [], fits = name, label = name, ...rest } = row;
  const symbol = { name, cgs, dimension, fits: fits ?? undefined, label, ...rest };
  for (const spelling of [name, ...aliases]) table.set(spelling, symbol);
  for (const prefix of prefixes) {
    // Multiplying by 1e-2 and the like would leave "cm" one bit short of 1.
    const size = PREFIXES[prefix] < 1 ? cgs / Math.round(1 / PREFIXES[prefix]) : cgs * PREFIXES[prefix];
    const micro = prefix === 'u' ? { label: `µ${name}`, aliases: [`µ${name}`, `μ${name}`, `mu${name}`] } : {};
    define(prefix + name, size, dimension, micro);
  }
}

const { mass, length, time, temperature, angle, energy, power, none } = DIMENSIONS;

define('g', 1, mass, { prefixes: 'k' });
define('Msun', constants.SOLAR_MASS, mass, {
  fits: 'solMass',
  label: 'M☉',
  aliases: ['solMass', 'Msol', 'M_sun', 'msun', 'M☉'],
});
define('Mjup', constants.JUPITER_MASS, mass, { fits: null, aliases: ['MJup', 'M_jup'] });
define('Mearth', constants.EARTH_MASS, mass, { fits: null, label: 'M⊕', aliases: ['M_earth', 'M⊕'] });
define('m_p', constants.PROTON_MASS, mass, { fits: null, label: 'mₚ', aliases: ['mp', 'mₚ'] });

define('m', 100, length, { prefixes: 'numck' });
define('micron', 1e-4, length, { fits: null, label: 'µm', aliases: ['microns'] });
define('Angstrom', 1e-8, length, { label: 'Å', aliases: ['angstrom', 'Å'] });
define('au', constants.ASTRONOMICAL_UNIT, length, { fits: 'AU', aliases: ['AU'] });
define('pc', constants.PARSEC, length, { prefixes: 'kMG' });
define('lyr', constants.SPEED_OF_LIGHT * constants.JULIAN_YEAR, length, { aliases: ['ly'] });
define('Rsun', constants.SOLAR_RADIUS, length, { fits: 'solRad', label: 'R☉', aliases: ['solRad', 'R_sun', 'R☉'] });
define('Rearth', constants.EARTH_RADIUS, length, { fits: null, label: 'R⊕', aliases: ['R_earth', 'R⊕'] });
for (const prefix of ['', 'k', 'M', 'G']) {
  define(`c${prefix}pc`, constants.PARSEC * (PREFIXES[prefix] ?? 1), length, { fits: null, a: 1 });
  if (prefix) table.set(`p${prefix}pc`, table.get(`${prefix}pc`) as UnitSymbol);
}

define('s', 1, time, { prefixes: 'mkM' });
define('min', 60, time);
define('hr', 3600, time, { fits: null, aliases: ['hour'] });
define('day', 86400, time, { fits: 'd', aliases: ['d'] });
define('yr', constants.JULIAN_YEAR, time, { prefixes: 'kMG', aliases: ['year'] });
define('Hz', 1, DIMENSIONS.frequency, { prefixes: 'kMGT' });

define('K', 1, temperature, { prefixes: 'um' });
define('erg', 1, energy);
define('J', 1e7, energy);
define('eV', constants.ELECTRON_VOLT, energy, { prefixes: 'kMGT' });
define('W', 1e7, power);
define('Lsun', constants.SOLAR_LUMINOSITY, power, { fits: 'solLum', label: 'L☉', aliases: ['solLum', 'L_sun', 'L☉'] });
define('dyn', 1, { mass: 1, length: 1, time: -2 }, { fits: null });
define('Pa', 10, DIMENSIONS.pressure);
define('Jy', 1e-23, { mass: 1, time: -2 }, { prefixes: 'numkM' });
define('G', 1, DIMENSIONS.magneticField, { prefixes: 'num', aliases: ['gauss', 'Gauss'] });
define('T', 1e4, DIMENSIONS.magneticField, { prefixes: 'n' });

define('rad', 1, angle);
define('deg', Math.PI / 180, angle);
define('arcmin', Math.PI / 10800, angle);
define('arcsec', Math.PI / 648000, angle);
define('mas', Math.PI / 648e6, angle);
define('sr', 1, { angle: 2 });
define('beam', 1, { beam: 1 });
define('pixel', 1, { pixel: 1 }, { aliases: ['pix'] });
define('photon', 1, none, { aliases: ['photons', 'ph'] });
define('count', 1, { count: 1 }, { aliases: ['counts', 'ct'] });

define('mag', 1, { magnitude: 1 });
define('Lzero', 1, { light: 1 });
for (const [band, magnitude] of Object.entries(constants.SOLAR_MAGNITUDES)) {
  define(`Lsun_${band}`, 10 ** (-0.4 * magnitude), { light: 1 }, { label: `L☉${band}`, aliases: [`L☉${band}`] });
}

define('h', 1, none, { fits: null, h: 1 });
define('a', 1, none, { fits: null, a: 1 });

define('code_mass', 1, mass, { code: true, label: 'code mass' });
define('code_length', 1, length, { code: true, label: 'code length' });
define('code_time', 1, time, { code: true, label: 'code time' });

const remaining = new Map<string, UnitSymbol>();

/** Equal factors are one symbol, so that their powers add up. */
export function remainingFactor(name: 'a' | 'h', value: number): UnitSymbol {
  const symbol = remaining.get(name + value) ?? { name, cgs: value, dimension: none, label: name, remains: true };
  remaining.set(name + value, symbol);
  return symbol;
}

export const SYMBOLS: ReadonlyMap<string, UnitSymbol> = table;
