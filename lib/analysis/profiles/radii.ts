// Half-mass and overdensity radii, from the particles themselves and not from bins.
import { InputError, UsageError } from '../../core/errors.js';
import type { BoundField } from '../../fields/field.js';
import type { Provenance } from '../../scene/provenance.js';
import { formatNumbers } from '../../scene/measures.js';
import { chooseDisplayUnit } from '../../maps/quantities.js';
import { warn } from '../../core/warnings.js';
import { parseOptions } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { ColumnPlan } from '../binning/columns.js';
import { atHalo } from '../halo-frame.js';
import type { Scalar } from '../table.js';
import { gravityAt, gravitySource } from './gravity.js';
import { RADII, type ParsedRadii, type RadiiOptions } from './options.js';
import { MIN_HALO_PARTICLES, overdenseSpheres, densityThresholds, type Threshold } from './overdensity.js';
import { GrowthCurve } from './growth-curve.js';
import { limitToRange, SPHERES } from './shells.js';
import {
  draftRadialFrame,
  formatLength,
  lengthUnitFor,
  radiusRange,
  type RadialFrame,
  type RadialFrameDraft,
} from './radial-frame.js';

/** What `radii` gives. */
export interface Radii {
  /** `r_50` and `mass_50` for the fraction 0.5 of the mass; `r_200c` and `mass_200c` for that overdensity. */
  readonly scalars: Readonly<Record<string, Scalar>>;
  readonly provenance: Provenance;
}

/** A stored radius, and what it holds. */
interface EnclosingRadius {
  readonly suffix: string;
  readonly radius: number;
  readonly of: string;
  readonly amount: Scalar;
}

/** Half of 1000 equal masses is reached with the 500th, whichever way the sums were rounded. */
const SLACK = 1 - 1e-12;
const OVERDENSITY = 'An overdensity radius';

async function findFractionRadii(
  frame: RadialFrame,
  plan: ColumnPlan,
  fractions: number[],
  options: ParsedRadii,
  max: number,
): Promise<EnclosingRadius[]> {
  const { fractionOf = 'mass' } = options;
  const { source, sample } = frame.scene;
  const { factors, reading } = plan.amountOf(fractionOf);
  const curve = await GrowthCurve.of(sample, limitToRange(frame.radius, 0, max), reading);
  const within = max < Infinity ? ` within ${formatLength(source, max)}` : '';
  if (!(curve.total > 0)) {
    throw new InputError(
      `There is no ${fractionOf} in ${describeSource(source)}${within}. Check --center and --select.`,
    );
  }
  if (within) {
    const message = `Fractions are of the ${fractionOf}${within}; without --radius they are of all.`;
    frame.notes.push({ topic: 'fraction', message });
  }
  const radii = await curve.reach(fractions.map((fraction) => SLACK * fraction * curve.total));
  const { unit, factor } = plan.shown(factors, 0);
  return fractions.map((fraction, i) => {
    const amount = { value: fraction * curve.total * factor, unit };
    return { suffix: formatNumbers(100 * fraction, 12), radius: radii[i], of: fractionOf.trim(), amount };
  });
}

/** A halo's size is set by all its mass, whichever type the profile is of. */
const ofAllTypes = (options: ParsedRadii): ParsedRadii => ({ ...options, gravity: options.gravity ?? 'all' });

async function findOverdensityRadii(
  frame: RadialFrame,
  thresholds: readonly Threshold[],
  options: ParsedRadii,
): Promise<EnclosingRadius[]> {
  const gravity = gravityAt(frame, ofAllTypes(options), OVERDENSITY);
  const { unit, factor } = chooseDisplayUnit(gravity.sample.source, [gravity.mass], 0, options);
  return (await overdenseSpheres(gravity, thresholds)).map((sphere, i) => {
    const name = `r_${thresholds[i].name}`;
    if (Number.isNaN(sphere.radius)) {
      warn(
        options,
        `${name} is NaN: no sphere of ${MIN_HALO_PARTICLES} or more particles is that dense. Check --center.`,
      );
    } else if (sphere.holdsAll) {
      warn(options, `${name} lies beyond the last particle, so it is too small if the file is a cut-out.`);
    }
    frame.checkRoom(name, sphere.radius, SPHERES);
    return {
      suffix: thresholds[i].name,
      radius: sphere.radius,
      of: 'mass',
      amount: { value: sphere.mass * factor, unit },
    };
  });
}

interface RadiiPlan {
  /** Bound to the draft. */
  readonly fields: readonly BoundField[];
  /** `size` chooses the unit of length; by default the greatest radius that is found does. */
  find(
    frame: RadialFrame,
    max?: number,
    size?: number,
  ): Promise<{ scalars: Record<string, Scalar>; fields: BoundField[] }>;
}

/** Checks the options before any particle is read. */
export function planRadii(draft: RadialFrameDraft, options: ParsedRadii): RadiiPlan {
  const { fraction: fractions = options.fractionOf === undefined ? [] : [0.5], fractionOf = 'mass' } = options;
  const fields = fractions.length > 0 ? new ColumnPlan(draft).amountOf(fractionOf).factors : [];
  if (fields[0]?.signed)
    throw new UsageError(`--fraction-of ${fractionOf} can be negative as well as positive. Try abs(${fractionOf}).`);
  if (options.overdensity !== undefined) gravitySource(draft.source, options, OVERDENSITY);
  const { thresholds, notes } = densityThresholds(draft.source, options);

  const find: RadiiPlan['find'] = async (frame, max = Infinity, size = undefined) => {
    const plan = new ColumnPlan(frame.scene, options);
    const found = fractions.length > 0 ? await findFractionRadii(frame, plan, fractions, options, max) : [];
    if (thresholds.length > 0) found.push(...(await findOverdensityRadii(frame, thresholds, options)));
    frame.notes.push(...notes);
    const greatest = Math.max(0, ...found.map(({ radius }) => radius || 0));
    const { unit, factor } = lengthUnitFor(draft.source, options, size ?? greatest);
    const entries = found.flatMap(({ suffix, radius, of, amount }): [string, Scalar][] => [
      [`r_${suffix}`, { value: radius * factor, unit }],
      [`${of}_${suffix}`, amount],
    ]);
    return { scalars: Object.fromEntries(entries), fields: plan.fields };
  };
  return { fields, find };
}

/** The radii that hold shares of the mass or light, and those of overdensities. Default: the half-mass radius. */
export async function radii(particles: Source, given: RadiiOptions = {}): Promise<Radii> {
  const [source, parsed] = await atHalo(particles, parseOptions(RADII, given));
  const options = parsed.overdensity === undefined ? { fraction: [0.5], ...parsed } : parsed;
  const draft = draftRadialFrame(source, options);
  const { max } = radiusRange(source, options);
  lengthUnitFor(source, options, 0);
  const plan = planRadii(draft, options);
  const frame = await draft.settle(plan.fields, max);
  const { scalars, fields } = await plan.find(frame, max);
  return { scalars, provenance: frame.provenance(fields, { max }) };
}
