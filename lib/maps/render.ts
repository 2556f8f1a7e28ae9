// From a scene's quantities to planes of sums, and from those to values. It serves every kind of map.
import { InputError, UsageError } from '../core/errors.js';
import { ORIGIN } from '../geometry/vector.js';
import { hasInfinity } from '../particles/finite.js';
import { describeSource } from '../particles/read.js';
import type { AuditedReading } from './audit.js';
import type { AnyMap, Plane } from './map.js';
import { formatNumbers } from '../scene/measures.js';
import { massBounds } from '../scene/moments.js';
import type { MapOptions } from './options.js';
import { usedFields, type QuantityPlan } from './quantities.js';
import type { Shard } from '../scene/provenance.js';
import type { Sample } from '../scene/sample.js';
import type { Reading } from '../passes/reading.js';
import { sumPlanes, type DepositTarget } from './sum-planes.js';
import { warn } from '../core/warnings.js';

/** A map without its geometry and provenance. */
export type Rendered = Pick<
  AnyMap,
  'values' | 'unit' | 'quantity' | 'statistic' | 'weight' | 'weights' | 'signed' | 'component'
>;

export async function render(
  sample: Sample,
  target: DepositTarget,
  quantityPlans: readonly QuantityPlan[],
  options: MapOptions,
): Promise<Rendered[]> {
  const fields = usedFields(quantityPlans);
  const numbered = (amount: QuantityPlan['amount']): number[] => amount.map((field) => fields.indexOf(field));
  const planes = quantityPlans.map(({ amount, shown, weight }) => ({
    factors: numbered(amount),
    scale: weight ? shown.factor : shown.factor / target.cellMeasure,
  }));
  const outOfRange = quantityPlans.find((_, i) => !Number.isFinite(Math.log(Math.abs(planes[i].scale))));
  if (outOfRange) {
    throw new UsageError(
      `In pixels of this size, ${outOfRange.field.name} in "${outOfRange.shown.unit}" is beyond float64. Check the units.`,
    );
  }
  // All means of a job have the same weight.
  const weight = quantityPlans.find((quantityPlan) => quantityPlan.weight)?.weight;
  if (weight) planes.push({ factors: numbered(weight.amount), scale: 1 });
  const { carried = [] } = target;
  const watched = fields.map((field): AuditedReading => {
    if (field === weight?.amount[0]) return { ...field, onNegative: () => refuseNegative(sample, field, weight.name) };
    // The check is cheap beside reading a file, but would slow a map from memory.
    const isAmount = !sample.source.inMemory && (field.name === 'mass' || field.name === 'volume');
    return isAmount ? { ...field, onNegative: () => warnOfNegative(sample, field, options) } : field;
  });
  const readings = [sample.stored('position'), sample.stored('support'), ...watched, ...carried];
  const carriedPlanes = carried.map((_, i) => ({ factors: [fields.length + i], scale: 1 }));
  const means = quantityPlans.flatMap((quantityPlan, i) => (quantityPlan.weight ? [i] : []));
  const sums = await sumPlanes({ sample, target, readings, carriedPlanes, options }, planes, means);
  if (sums.planes.some(hasInfinity)) {
    throw new InputError(
      `The sums of ${fields.map(({ name }) => name).join(', ')} over ${describeSource(sample.source)} are beyond float64. ` +
        'Check the units, or leave out absurd values with --select.',
    );
  }
  if (!sums.drawn) await warnOfEmptiness(sample, target, options);

  const weightSums = sums.planes[quantityPlans.length];
  quantityPlans.forEach((quantityPlan, i) => quantityPlan.weight && divide(sums.planes[i], weightSums));
  let weights: Plane | undefined;
  if (weight && options.keepWeights) {
    const factor = weight.shown.factor / target.cellMeasure;
    for (let i = 0; i < weightSums.length; i++) weightSums[i] *= factor;
    weights = { values: weightSums, unit: weight.shown.unit };
  }
  options.onProgress?.({ stage: 'mapping', fraction: 1 });
  return quantityPlans.map(({ field, component, shown, weight }, i) => ({
    values: sums.planes[i],
    unit: shown.unit,
    quantity: field.name,
    weight: weight?.name,
    signed: field.signed,
    ...(weight && weights && { weights }),
    ...(component && { component }),
  }));
}

export type Renderer = typeof render;

/** How one part of a map is drawn. */
export interface MapPart {
  readonly shard: Shard;
  /** Draws its share of the particles. */
  readonly render: Renderer;
  /** Absorbed light is split by rows instead, and calls this if the part's rows are not empty. */
  onDrawn(): void;
  /** Keeps a warning for `merge`. */
  readonly onWarning: MapOptions['onWarning'];
}

/** With weights of both signs, a mean can take any value at all. */
async function refuseNegative(sample: Sample, weight: Reading, name: string): Promise<never> {
  const { index, value } = await sample.findNegative([weight]);
  throw new InputError(
    `In ${describeSource(sample.source)}, the weight ${name} is negative at index ${index} (${formatNumbers(value)}), ` +
      `so a mean has no meaning. Try --weight "abs(${name})".`,
  );
}

/** Some codes mark dead particles so, and a script may subtract one set from another. */
async function warnOfNegative(sample: Sample, amount: Reading, options: MapOptions): Promise<void> {
  const { index, value } = await sample.findNegative([amount]);
  warn(
    options,
    `In ${describeSource(sample.source)}, ${amount.name} is negative, first at index ${index} (${formatNumbers(value)}). ` +
      `Such particles subtract from the map; --select "${amount.name} > 0" leaves them out.`,
  );
}

/** A velocity cube has one plane of weights for all its channels. */
function divide(values: Float64Array, weights: Float64Array): void {
  for (let at = 0; at < values.length;) {
    for (let i = 0; i < weights.length; i++, at++) values[at] = weights[i] === 0 ? NaN : values[at] / weights[i];
  }
}

async function warnOfEmptiness(sample: Sample, target: DepositTarget, options: MapOptions): Promise<void> {
  const { frame, ifEmpty = 'Try --center com.' } = target;
  const { count, center, min, max } = await massBounds(sample, ORIGIN);
  const particles = describeSource(sample.source);
  if (count === 0) {
    const chosen = options.select === undefined ? 'has no particle' : `has no particle with "${options.select}"`;
    return warn(options, `The map is empty: ${particles} ${chosen}.`);
  }
  const spans = ['x', 'y', 'z'].map(
    (name, axis) => `${name} ${formatNumbers(min[axis], 6)} to ${formatNumbers(max[axis], 6)}`,
  );
  warn(
    options,
    `The map is empty: its frame about ${formatNumbers(frame.center, 6)} holds no particle of ${particles}. In the file's ` +
      `units they lie at ${spans.join(', ')}, with their centre of mass at ${formatNumbers(center, 6)}. ${ifEmpty}`,
  );
}
