// The options of every model. This file loads none of the models, so that the help stays quick.
import { CHEMISTRY, type ChemistryOptions } from '../fields/catalogue/chemistry-options.js';
import { GRAVITY, type GravityOptions } from '../fields/catalogue/gravity-options.js';
import { COOLING, type CoolingOptions } from './cooling/options.js';
import { DUST, type DustOptions } from './dust/options.js';
import { HYDROGEN, type HydrogenOptions } from './hydrogen/options.js';
import { LENSING, type LensingOptions } from './lensing/options.js';
import { LIGHT, type LightOptions } from './light-options.js';
import { SYNCHROTRON, type RadioOptions } from './radio/options.js';
import { STARLIGHT, type StarlightOptions } from './stellar/starlight-options.js';
import { THERMAL, type ThermalOptions } from './thermal/options.js';

export type ModelOptions = LightOptions &
  RadioOptions &
  ThermalOptions &
  CoolingOptions &
  HydrogenOptions &
  LensingOptions &
  ChemistryOptions &
  StarlightOptions &
  GravityOptions &
  DustOptions;

/** No row has a default: a model must know whether an option was given, since it reports what it had to assume. */
export const MODEL_OPTIONS = {
  ...LIGHT,
  ...SYNCHROTRON,
  ...THERMAL,
  ...COOLING,
  ...HYDROGEN,
  ...LENSING,
  ...CHEMISTRY,
  ...STARLIGHT,
  ...GRAVITY,
  ...DUST,
};

/** The same rows, by the heading under which the help lists them. */
export const MODELS = {
  'Emission models (-q compton_y, sz_thermal, sz_kinetic, xray, synchrotron, gamma_ray, rotation_measure)': LIGHT,
  'Shocks (-q synchrotron, or spectral_index with --frequency LOW,HIGH)': SYNCHROTRON,
  'SZ, X-rays and gamma rays': THERMAL,
  'Cooling (-q cooling_power, cooling_rate, jeans_temperature)': COOLING,
  'Neutral hydrogen (-q HI_density, H2_density, hi_21cm)': HYDROGEN,
  'Lensing (-q convergence, shear_1, shear_2, shear)': LENSING,
  'Abundances (-q [Fe/H], [Mg/Fe], [Z/H], oxygen_abundance)': CHEMISTRY,
  'Starlight (-q luminosity_V with --unit mag/arcsec^2, or B-V)': STARLIGHT,
  'Gravity (-q potential, potential_energy, bound; --center potential)': GRAVITY,
  'Opacity (-q optical_depth, dust_continuum; it dims starlight too)': DUST,
};
