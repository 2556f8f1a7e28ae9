export { MODEL_OPTIONS, MODELS } from '../../emission/options.js';
export { STARLIGHT } from '../../emission/stellar/starlight-options.js';
export { CHEMISTRY } from '../../fields/catalogue/chemistry-options.js';
