export { OPEN as SNAPSHOT } from '../../snapshots/options.js';
