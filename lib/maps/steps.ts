// The four steps of every map: plan, deposit, observe and derive.
import { pickOptions, type Parsed } from '../core/options/table.js';
import type { Source } from '../particles/source.js';
import { planColours } from './derived/colour-index.js';
import type { ColumnNames, Derivation } from './derived/derived.js';
import { planShear } from './derived/shear.js';
import { planSpectralIndex } from './derived/spectral-index.js';
import { makeGridMaps } from './grid.js';
import type { AnyMap } from './map.js';
import { isFramedInAngles } from './observe/check.js';
import { observeAll } from './observe/observe.js';
import { GRID, SKY, type MapOptions } from './options.js';
import type { MapPart } from './render.js';
import { makeSkyMaps } from './sky.js';
import { planMoments } from './spectral/moments.js';
import { SPECTRUM } from './spectral/options.js';
import { makeVelocityCubes } from './spectral/ppv.js';
import { smoothingMoments } from './statistics/dispersion.js';
import { planStatistics } from './statistics/plan.js';
import { POLARISATION } from './stokes/options.js';
import { followsFaraday, matchToIntensity, planStokes } from './stokes/stokes.js';
import { makeAbsorbedMaps } from './transfer/absorption/absorption.js';
import { ABSORPTION, followsAbsorption } from './transfer/absorption/options.js';
import { makeRotatedMaps } from './transfer/faraday/faraday.js';

/** "ppv" is a velocity cube, and "cube" a cube in space. */
export type MapKind = AnyMap['kind'] | 'ppv';

const ANY_MAP = { ...GRID, ...SKY, ...POLARISATION, ...ABSORPTION, ...SPECTRUM };

type Options = Parsed<typeof ANY_MAP>;

export interface MapPlan {
  readonly kind: MapKind;
  /** The options of the deposit, and of the observation. Their quantities are those that the derivations need. */
  readonly deposit: Options;
  readonly observe: Options;
  /** What the deposit follows in depth order, if anything. */
  readonly transfer: 'Faraday rotation' | 'Absorption' | undefined;
  /** In the order in which they apply. */
  readonly derivations: readonly Derivation[];
}

/** `deposit` is the only step that differs between a whole map and one that is merged from parts. */
export async function makeMaps(
  kind: MapKind,
  source: ColumnNames,
  options: MapOptions,
  deposit: (plan: MapPlan) => Promise<AnyMap[]>,
): Promise<AnyMap[]> {
  const plan = planMaps(kind, source, options);
  const deposited = await deposit(plan);
  const observed = await observeMaps(plan, deposited);
  return deriveMaps(plan, observed);
}

/** Parses the options, and decides which quantities to deposit and what to derive from them. It reads no particle. */
export function planMaps(kind: MapKind, source: ColumnNames, given: MapOptions): MapPlan {
  let options = pickOptions(ANY_MAP, given);
  const derivations: Derivation[] = [];
  function add(derivation: Derivation | undefined): void {
    if (!derivation) return;
    options = { ...options, ...derivation.needs };
    derivations.unshift(derivation);
  }
  add(planStatistics(kind, source, options));
  add(planShear(kind, source, options));
  if (kind !== 'ppv') add(planColours(source, options));
  add(planSpectralIndex(options));
  add(kind === 'ppv' ? planMoments(options) : planStokes(source, options));
  const deposit = {
    ...options,
    // A source at a given distance is at rest, whatever the snapshot's redshift.
    redshift: options.redshift ?? (options.distance === undefined ? undefined : 0),
    // A beam smooths a mean together with its weights.
    keepWeights: options.keepWeights || options.beam !== undefined,
  };
  const absorbs = followsAbsorption(kind, options);
  const rotates = kind !== 'ppv' && followsFaraday(kind, options);
  const transfer = absorbs ? 'Absorption' : rotates ? 'Faraday rotation' : undefined;
  return { kind, deposit, observe: options, transfer, derivations };
}

/** Finds the centre and the frame, and adds up the particles. */
export function depositMaps(plan: MapPlan, source: Source, part?: MapPart): Promise<AnyMap[]> {
  const render = part?.render;
  const { kind, deposit: options } = plan;
  if (kind === 'ppv') return makeVelocityCubes(source, options);
  if (kind === 'sky') return makeSkyMaps(source, options, render);
  if (plan.transfer === 'Absorption') return makeAbsorbedMaps(source, options, part);
  return plan.transfer ? makeRotatedMaps(source, options) : makeGridMaps(kind, source, options, render);
}

/** Applies the distance, the beam, the observed unit and the noise. */
async function observeMaps({ observe: options }: MapPlan, deposited: readonly AnyMap[]): Promise<AnyMap[]> {
  const maps = options.stokes ? matchToIntensity(deposited) : deposited;
  const observe = (all: readonly AnyMap[]): Promise<AnyMap[]> => observeAll(all, options, isFramedInAngles(options));
  const observed = await (options.beam === undefined ? observe(maps) : smoothingMoments(maps, observe));
  // `observeAll` returns new objects, so they may be changed.
  if (!options.keepWeights) for (const map of observed) delete (map as { weights?: unknown }).weights;
  return observed;
}

/** Computes what is not linear in the sums: polarisation, velocity moments, spectral indices, colours and shears. */
function deriveMaps({ derivations }: MapPlan, observed: AnyMap[]): AnyMap[] {
  return derivations.reduce((maps, { derive }) => derive(maps), observed);
}
