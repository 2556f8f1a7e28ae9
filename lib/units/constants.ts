// Gaussian cgs. CODATA 2018, and the IAU's resolutions of 2012 and 2015: the values that astropy uses.

export const SPEED_OF_LIGHT = 2.99792458e10;
export const GRAVITATIONAL_CONSTANT = 6.6743e-8;
export const BOLTZMANN = 1.380649e-16;
export const PROTON_MASS = 1.67262192369e-24;
export const ELECTRON_MASS = 9.1093837015e-28;
export const ELECTRON_VOLT = 1.602176634e-12;
export const PLANCK = 6.62607015e-27;
export const THOMSON_CROSS_SECTION = 6.6524587321e-25;
export const ELEMENTARY_CHARGE = 1.602176634e-20 * SPEED_OF_LIGHT;
export const CMB_TEMPERATURE = 2.7255;

export const ASTRONOMICAL_UNIT = 1.495978707e13;
export const PARSEC = (ASTRONOMICAL_UNIT * 648000) / Math.PI;
export const MEGAPARSEC = 1e6 * PARSEC;
export const JULIAN_YEAR = 365.25 * 86400;
export const GIGAYEAR = 1e9 * JULIAN_YEAR;

export const SOLAR_MASS = 1.3271244e26 / GRAVITATIONAL_CONSTANT;
export const SOLAR_RADIUS = 6.957e10;
export const SOLAR_LUMINOSITY = 3.828e33;
export const JUPITER_MASS = 1.2668653e23 / GRAVITATIONAL_CONSTANT;
export const EARTH_MASS = 3.986004e20 / GRAVITATIONAL_CONSTANT;
export const EARTH_RADIUS = 6.3781e8;

/** Absolute magnitudes. Bolometric: the IAU's. Willmer (2018): Johnson–Cousins and 2MASS on Vega's scale, SDSS on AB. */
export const SOLAR_MAGNITUDES = {
  bol: 4.74,
  U: 5.6,
  B: 5.44,
  V: 4.81,
  R: 4.42,
  I: 4.1,
  J: 3.67,
  H: 3.32,
  K: 3.27,
  u: 6.39,
  g: 5.1,
  r: 4.64,
  i: 4.52,
  z: 4.5,
};

/** In erg. */
export const KEV = 1e3 * ELECTRON_VOLT;
export const GEV = 1e9 * ELECTRON_VOLT;
