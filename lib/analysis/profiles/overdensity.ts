// The radius within which the mean density is a multiple of the universe's.
import { InputError } from '../../core/errors.js';
import type { Assumption, Source } from '../../particles/source.js';
import { pickBackground } from '../../units/background.js';
import { PARSEC } from '../../units/constants.js';
import { Cosmology } from '../../units/cosmology.js';
import type { ParsedRadii } from './options.js';
import type { Gravity } from './gravity.js';
import { GrowthCurve, type OpenRung } from './growth-curve.js';
import { limitToRange } from './shells.js';

/** Fewer particles make no halo, and a gap between the first few must not end the search. */
export const MIN_HALO_PARTICLES = 10;

/** With an index, the search tries these radii before it reads everything: those of galaxies, groups and clusters. */
const SEARCH_RADII_KPC = [300, 1000, 3000];

/** The rung of a growth curve that holds a radius ends below this multiple of it. */
const RUNG_MARGIN = 1.02;

export interface OverdenseSphere {
  /** In stored units; NaN if no sphere is that dense. */
  readonly radius: number;
  readonly mass: number;
  /** No particle lies outside it. */
  readonly holdsAll: boolean;
}

export interface Threshold {
  /** Such as "200c". */
  readonly name: string;
  readonly gramsPerCm3: number;
}

const TAKEN_TODAY: Assumption = {
  topic: 'overdensity',
  message: 'The run is not cosmological, so overdensities are taken at z = 0; --hubble sets the critical density.',
};

const FIT_FOR_LAMBDA: Assumption = {
  topic: 'overdensity',
  message:
    "The virial overdensity is Bryan & Norman's fit, which was made for a cosmological constant and not for this " +
    'dark energy; --overdensity 200c needs no fit.',
};

/** Of a collapsed sphere against the critical density: Bryan & Norman's (1998) fits in x = Ωm(z) − 1. */
function virialOverdensity(universe: Cosmology, matterShare: number): number {
  const x = matterShare - 1;
  if (Math.abs(universe.omegaCurvature) < 0.01) return 18 * Math.PI ** 2 + 82 * x - 39 * x * x;
  if (universe.omegaLambda === 0) return 18 * Math.PI ** 2 + 60 * x - 32 * x * x;
  throw new InputError(
    'The virial overdensity is known for a flat universe, or one without Λ. Use --overdensity 200c.',
  );
}

export function densityThresholds(
  source: Source,
  options: ParsedRadii,
): { thresholds: Threshold[]; notes: Assumption[] } {
  const names = options.overdensity;
  if (names === undefined) return { thresholds: [], notes: [] };
  const { cosmology } = source.simulation;
  const background = { ...cosmology, ...pickBackground(options) };
  // Today's critical density does not depend on Ωm.
  const needsMatter = cosmology || names.some((name) => !name.endsWith('c'));
  const universe = Cosmology.from({
    ...background,
    omegaMatter: background.omegaMatter ?? (needsMatter ? undefined : 1),
  });
  if (!universe) {
    const flags = needsMatter ? '--hubble and --omega-matter' : '--hubble';
    throw new InputError(`An overdensity needs the density of the universe, which is not known here. Give ${flags}.`);
  }
  const z = Cosmology.redshiftAtScaleFactor(cosmology?.scaleFactor ?? 1);
  const critical = universe.criticalDensityGramsPerCm3(z);
  const mean = universe.omegaMatter * universe.criticalDensityGramsPerCm3(0) * (1 + z) ** 3;
  const densityOf = (name: string): number => {
    if (name === 'vir') return virialOverdensity(universe, mean / critical) * critical;
    return parseFloat(name) * (name.endsWith('c') ? critical : mean);
  };
  const notes = cosmology ? [] : [TAKEN_TODAY];
  if (names.includes('vir') && !universe.hasCosmologicalConstant) notes.push(FIT_FOR_LAMBDA);
  return { thresholds: names.map((name) => ({ name, gramsPerCm3: densityOf(name) })), notes };
}

/** The radius at which a mass has this mean density. */
function radiusAtDensity(mass: number, density: number): number {
  return Math.cbrt((3 * mass) / (4 * Math.PI * density));
}

/** Between two particles the mass is constant, so the mean density can only fall through a threshold there. */
function findCrossing(rungs: Iterable<OpenRung>, density: number): { radius: number; mass: number } {
  for (const { min, max, amountBefore, countBefore, radii, amounts } of rungs) {
    for (let i = 0, mass = amountBefore; i <= radii.length; mass += amounts[i++]) {
      const radius = radiusAtDensity(mass, density);
      const between = radius >= (radii[i - 1] ?? min) && radius < (radii[i] ?? max);
      if (between && countBefore + i >= MIN_HALO_PARTICLES) return { radius, mass };
    }
  }
  return { radius: NaN, mass: NaN };
}

async function spheresWithin(
  gravity: Gravity,
  densities: readonly number[],
  limit: number,
): Promise<OverdenseSphere[]> {
  const radius = limit < Infinity ? limitToRange(gravity.radius, 0, limit) : gravity.radius;
  const curve = await GrowthCurve.of(gravity.sample, radius, gravity.mass);
  const rungs = await curve.open(({ min, max, amountBefore, amountAfter }) => {
    return densities.some(
      (density) => radiusAtDensity(amountBefore, density) < max && radiusAtDensity(amountAfter, density) >= min,
    );
  });
  return densities.map((density) => {
    const sphere = findCrossing(rungs.values(), density);
    return { ...sphere, holdsAll: sphere.mass >= (1 - 1e-12) * curve.total };
  });
}

/** Whether an index spares a pass within this radius at least half of the particles. */
async function savesReading({ sample: { source }, radius }: Gravity, limit: number): Promise<boolean> {
  const pieces = await source.pieces?.(['position'], { within: radius.boundsUpTo?.(limit), supportScale: 0 });
  return pieces !== undefined && pieces.reduce((sum, { wanted }) => sum + wanted, 0) <= source.count / 2;
}

/**
 * For each threshold: the first radius at which the mean density falls to it. What lies farther out has no part in that,
 * so a search that stops early gives the same bits.
 */
export async function overdenseSpheres(gravity: Gravity, thresholds: readonly Threshold[]): Promise<OverdenseSphere[]> {
  const { grams, centimetres } = gravity;
  const densities = thresholds.map(({ gramsPerCm3 }) => (gramsPerCm3 * centimetres ** 3) / grams);
  for (const kpc of SEARCH_RADII_KPC) {
    const limit = (kpc * 1e3 * PARSEC) / centimetres;
    if (!(await savesReading(gravity, limit))) break;
    const spheres = await spheresWithin(gravity, densities, limit);
    if (spheres.every(({ radius, holdsAll }) => radius * RUNG_MARGIN < limit && !holdsAll)) return spheres;
  }
  return spheresWithin(gravity, densities, Infinity);
}
