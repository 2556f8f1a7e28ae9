import { MAP } from '../../maps/options.js';
import { POLARISATION } from '../../maps/stokes/options.js';

export const STOKES = { stokes: MAP.stokes, ...POLARISATION };
