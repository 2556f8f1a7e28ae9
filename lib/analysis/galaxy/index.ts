// One galaxy's standard measurements, exported as `galaxy`. Each takes what `locate` returns, and gives a table.
export { evolution, type EvolutionOptions } from './evolution.js';
export type { Galaxy } from './galaxy.js';
export { history, type HistoryOptions } from './history.js';
export { light, type LightOptions } from './light.js';
export { locate, type LocateOptions } from './locate.js';
export { metallicityDistribution, type AbundanceOptions } from './metals.js';
export type { SlabOptions, ShellOptions } from './radial.js';
export { kennicuttSchmidt, rings, type KennicuttSchmidtOptions, type RingsOptions } from './rings.js';
export { profiles, rotationCurve } from './structure.js';
export { summary, type SummaryOptions } from './summary.js';
