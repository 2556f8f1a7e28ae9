import * as option from '../../core/options/kinds.js';

export const STOKES = {
  stokes: option.toggle('Write I, Q, U and the polarised intensity, angle and fraction of -q synchrotron'),
  faraday: option.toggle('Follow Faraday rotation along the line of sight, as a map does unless --no-faraday'),
  layers: option.number('The most layers in depth for Faraday rotation. Default: 16 to 64, by the largest rotation'),
  intensityCut: option.text('No angle or fraction where I is at or below this value, or percentage of its peak'),
};
