// Importing this file adds the fields of every emission model to the registry.
import { registerBuiltIn, registerFamily } from '../fields/registry.js';
import { COOLING_FIELDS } from './cooling/fields.js';
import { DUST_EMISSION_FIELDS } from './dust/fields.js';
import { HYDROGEN_FIELDS } from './hydrogen/fields.js';
import { LENSING_FIELDS } from './lensing/fields.js';
import { RADIO_FIELDS } from './radio/fields.js';
import { STARLIGHT_FAMILY, STARLIGHT_FIELDS } from './stellar/fields.js';
import { GAMMA_FIELDS } from './thermal/gamma-fields.js';
import { ROTATION_MEASURE } from './thermal/rotation-field.js';
import { SZ_FIELDS } from './thermal/sz-fields.js';
import { WEIGHT_FIELDS } from './thermal/weight-fields.js';
import { XRAY_FIELDS } from './thermal/xray-field.js';

registerBuiltIn([
  ...RADIO_FIELDS,
  ...SZ_FIELDS,
  ...XRAY_FIELDS,
  ...GAMMA_FIELDS,
  ROTATION_MEASURE,
  ...WEIGHT_FIELDS,
  ...COOLING_FIELDS,
  ...HYDROGEN_FIELDS,
  ...LENSING_FIELDS,
  ...STARLIGHT_FIELDS,
  ...DUST_EMISSION_FIELDS,
]);
registerFamily(STARLIGHT_FAMILY);
