// How far a galaxy reaches, from the growth of its mass about the centre.
import { InputError } from '../../core/errors.js';
import { toTwoDigits } from '../../core/numbers.js';
import { countBelow } from '../../core/sorted.js';
import { formatNumbers, unitOfColumn } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { draftScene } from '../../scene/scene.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { Cosmology } from '../../units/cosmology.js';
import { profile } from '../profiles/profile.js';
import { maxPeriodicRadius, SPHERES } from '../profiles/shells.js';
import { formatLength, lengthUnitFor } from '../profiles/radial-frame.js';
import { select } from '../subsets/select.js';
import { columnOf } from '../table.js';

/** The radius in half-mass radii. It holds 99.8% of an exponential disc, and 92% of a Plummer sphere. */
const HALF_MASS_RADII = 5;

/** Fewer particles tell neither a density nor a direction. */
export const MIN_PARTICLES = 10;

/** Of the curve of growth, whose radii are thus half a percent apart. */
const DECADES = 8;
const STEPS = 4000;

/** In stored units. */
export interface Extent {
  readonly radius: number;
  /** The sphere whose motion is the galaxy's: twice the half-mass radius. */
  readonly inner: number;
  /** What set the radius, and what it holds, in words; undefined for one that was given. */
  readonly reason?: string;
}

/** 200 times the critical density, as stored; 0 if the units are not known. Matter beyond it belongs to neighbours. */
function leastDensity(source: Source): number {
  const [length, mass] = ['position', 'mass'].map((name) => unitOfColumn(source, name));
  if (!length.isPhysical || !mass.isPhysical) return 0;
  const { cosmology } = source.simulation;
  const universe = Cosmology.from(cosmology) ?? new Cosmology({ hubble: 0.7, omegaMatter: 0.3 });
  const critical = universe.criticalDensityGramsPerCm3(Cosmology.redshiftAtScaleFactor(cosmology?.scaleFactor ?? 1));
  return (200 * critical * length.inCgs() ** 3) / mass.inCgs();
}

/** To two digits in the unit in which it is shown. */
function roundRadius(source: Source, radius: number, round: (value: number) => number): number {
  const { factor } = lengthUnitFor(source, {}, radius);
  return toTwoDigits(radius * factor, round) / factor;
}

/** `options` have the centre. */
export async function measureExtent(whole: Source, choices: SceneOptions, given: number | undefined): Promise<Extent> {
  // The profiles are in code units, which must not change what the condition means.
  const { select: condition, ...options } = choices;
  const source = condition === undefined ? whole : await select(whole, condition, { ...options, estimate: false });
  const reach = given ?? columnOf(await profile(source, { ...options, bins: 1, codeUnits: true }), 'r_max')[0];
  const radius = [reach / 10 ** DECADES, reach];
  const bins = { quantity: 'enclosed_mass', spacing: 'log', bins: STEPS, radius, codeUnits: true } as const;
  const growth = await profile(source, { ...options, ...bins });
  const [radii, masses, counts] = ['r_max', 'enclosed_mass', 'count'].map((name) => columnOf(growth, name));
  if (!(masses[STEPS - 1] > 0)) {
    const within = given === undefined ? '' : ` within ${formatLength(source, given)} of the centre`;
    throw new InputError(
      `There is no mass in ${describeSource(source)}${within}. Check --center, --radius and --select.`,
    );
  }
  let seen = 0;
  const first = counts.findIndex((count) => (seen += count) >= MIN_PARTICLES);
  const core = first < 0 ? STEPS - 1 : first;
  const halfWithin = (step: number): number => radii[countBelow(masses, masses[step] / 2)];
  const innerOf = (step: number): number => Math.min(radii[step], Math.max(radii[core], 2 * halfWithin(step)));
  if (given !== undefined) return { radius: given, inner: innerOf(STEPS - 1) };

  const least = leastDensity(source);
  const isDense = (step: number): boolean => masses[step] >= (4 / 3) * Math.PI * radii[step] ** 3 * least;
  let outer = core;
  while (outer < STEPS - 1 && (isDense(outer + 1) || !isDense(core))) outer++;
  // From outside in, so that a nucleus does not pass for the galaxy.
  let step = outer;
  while (step > core && radii[step] > HALF_MASS_RADII * halfWithin(step)) step--;
  const half = maxPeriodicRadius(SPHERES, draftScene(source, options).context.periods);
  const inner = innerOf(step);
  const chosen = roundRadius(source, radii[step], Math.ceil);
  // The rim of the rings' slab lies √2 radii from the centre, and must not meet its periodic copy.
  if (chosen > half / Math.SQRT2) {
    const most = roundRadius(source, half / Math.SQRT2, Math.floor);
    return { radius: most, inner: Math.min(inner, most), reason: 'the most that the periodic box allows' };
  }
  const share = masses[Math.min(countBelow(radii, chosen), STEPS - 1)] / masses[STEPS - 1];
  const cause =
    step < outer
      ? `${HALF_MASS_RADII} half-mass radii, `
      : 'where the mean density falls to 200 times the critical one, ';
  const held = `which holds ${formatNumbers(100 * share, 3)}% of the mass of ${describeSource(source)}${half < Infinity ? ' within half the box' : ''}`;
  return { radius: chosen, inner, reason: `${step < STEPS - 1 ? cause : ''}${held}` };
}
