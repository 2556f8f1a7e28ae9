export type { Beam, Luminosity, Observation, Place } from '../../scene/observation.js';
