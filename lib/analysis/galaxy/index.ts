// One galaxy's standard measurements, exported as `galaxy`. Each takes what `locate` returns, and gives a table.
export { evolution } from './evolution.js';
export type { Galaxy } from './galaxy.js';
export { history } from './history.js';
export { light } from './light.js';
export { locate } from './locate.js';
export { metallicityDistribution } from './metals.js';
export { kennicuttSchmidt, rings } from './rings.js';
export { profiles, rotationCurve } from './structure.js';
export { summary } from './summary.js';
export type {
  AbundanceOptions,
  DistributionOptions,
  EvolutionOptions,
  HistoryOptions,
  KennicuttSchmidtOptions,
  LightOptions,
  LocateOptions,
  RingsOptions,
  ShellOptions,
  SlabOptions,
  SummaryOptions,
} from './options.js';
