// Plain functions of numbers, exported as `statistics`.
export { fitLine, type FitOptions, type LineFit } from './fit.js';
export { percentiles } from './percentiles.js';
export { roundWithError, type Rounded } from './rounding.js';
export { smoothInWindows, type Smoothed } from './smoothing.js';
