import { flag, type Flags } from './flags.js';

export const STOKES: Flags = {
  stokes: flag('nothing', 'Write I, Q, U and the polarised intensity, angle and fraction of -q synchrotron'),
  faraday: flag('nothing', 'Follow Faraday rotation along the line of sight, as a map does unless --no-faraday'),
  layers: flag('number', 'The most layers in depth for Faraday rotation. Default: 16 to 64, by the largest rotation'),
  'intensity-cut': flag('text', 'No angle or fraction where I is at or below this value, or percentage of its peak'),
};
