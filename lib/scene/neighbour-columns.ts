// Columns that come from a particle's neighbours: derivatives, the gas and the dust at each other's particles, and the potential.
// They are listed at once, and computed when a pass first reads them.
import { attempt, SphmapError } from '../core/errors.js';
import { bindField } from '../fields/bind.js';
import { DIFFERENTIATED } from '../fields/catalogue/derivatives.js';
import type { FieldContext } from '../fields/field.js';
import { columnInfo, describeSource, readColumns } from '../particles/read.js';
import type { Assumption, ColumnInfo, Source } from '../particles/source.js';
import { completeSource, withLazyColumns, withPendingEstimates, type LazyColumn } from '../sph/estimate.js';
import { onceFor } from '../sph/once.js';
import { derivativesOf, sampledAt, type NeighbourOptions } from '../sph/particle-estimates.js';
import { unitOfColumn } from './measures.js';
import type { SceneOptions } from './options.js';
import { potentialColumns } from './potential-column.js';
import { warn } from '../core/warnings.js';

type Options = NeighbourOptions & Pick<SceneOptions, 'onWarning'>;

/** One type of particle. */
interface ParticleType {
  /** With its estimates listed. */
  readonly member: Source;
  /** As the user gave it. Results stay with this. */
  readonly given: Source;
  readonly options: Options;
}

function once<T>({ given, options }: ParticleType, what: string, compute: () => Promise<T>): Promise<T> {
  const { kernel = given.simulation.kernel, neighbours, periodic, signal } = options;
  return onceFor(given, `${what} ${kernel} ${neighbours} ${periodic}`, signal, compute);
}

function columnAssumptions(source: Source, ...columns: string[]): Assumption[] {
  return columns.flatMap((name) => columnInfo(source, name).assumptions ?? []);
}

function derivativeColumns(particles: ParticleType): LazyColumn[] {
  const { member, given, options } = particles;
  const vectors = DIFFERENTIATED.filter(({ column }) => member.columns.get(column)?.components === 3);
  return vectors.flatMap(({ column, divergence, curl, noun }) => {
    const unit = columnInfo(member, column).unit?.over(unitOfColumn(member, 'position'));
    const assumptions = columnAssumptions(member, column, 'support');
    const compute = async (): ReturnType<typeof derivativesOf> => {
      const found = await derivativesOf(given, column, options);
      const message =
        `In ${describeSource(given)}, ${found.undetermined} particles have too few neighbours within their support ` +
        `for a gradient of the ${noun}. Along the directions that these do not span, it is taken as 0.`;
      if (found.undetermined > 0) warn(options, message);
      return found;
    };
    return [
      {
        info: { name: divergence, components: 1, unit, assumptions, description: `Divergence of the ${noun}` },
        load: async () => (await once(particles, column, compute)).divergence,
      },
      {
        info: { name: curl, components: 3, unit, assumptions, description: `Curl of the ${noun}` },
        load: async () => (await once(particles, column, compute)).curl,
      },
    ];
  });
}

/** A field of the gas at the dust: the mean of the gas around it, or in one fluid the particle's own value. */
function gasColumns(dust: ParticleType, gas: Source, name: string, noun: string, context: FieldContext): LazyColumn[] {
  const { given, options } = dust;
  const listed = withPendingEstimates(gas, options);
  const field = attempt(() => bindField(listed, name, context));
  if (field instanceof SphmapError) return [];
  const isSameParticles = given.columns.has('mixture_mass') && given.count === gas.count && !given.origin?.changes;
  const info: ColumnInfo = {
    name: `gas_${name}`,
    components: 1,
    unit: field.unit,
    description: `${noun} of the gas here`,
    assumptions: [...columnAssumptions(listed, 'mass', 'support'), ...field.assumptions],
  };
  const compute = async (): Promise<Float64Array> => {
    const whole = await completeSource(gas, { ...options, support: false, density: field.columns.includes('density') });
    const columns = await readColumns(whole, field.columns, options.signal);
    const values = field.evaluate({ start: 0, count: gas.count, columns });
    return isSameParticles ? Float64Array.from(values) : sampledAt(given, gas, values, options);
  };
  const key = `${name} ${context.mu} ${context.hydrogenFraction} ${context.adiabaticIndex}`;
  return [{ info, load: () => once(dust, key, compute) }];
}

/** Where dust has particles of its own. */
function otherPhaseColumns(particles: ParticleType, context: FieldContext): LazyColumn[] {
  const { given, options } = particles;
  const type = given.origin?.type;
  const [gas, dust] = ['gas', 'dust'].map((name) => given.siblings?.().get(name));
  if (gas && type === 'dust' && given.columns.has('mixture_mass')) {
    return gasColumns(particles, gas, 'temperature', 'Temperature', context);
  }
  const hasBoth = gas?.columns.has('mass') && dust?.columns.has('mass') && !dust.columns.has('mixture_mass');
  if (!gas || !dust || !hasBoth || (type !== 'gas' && type !== 'dust')) return [];
  const [name, other] = type === 'gas' ? ['dust', dust] : ['gas', gas];
  const listed = withPendingEstimates(other, options);
  const assumptions = columnAssumptions(listed, 'mass', 'support');
  const unit = unitOfColumn(other, 'mass').over(unitOfColumn(other, 'position').pow(other.simulation.dimensions));
  const density: LazyColumn = {
    info: { name: `${name}_density`, components: 1, unit, assumptions, description: `Density of the ${name} here` },
    load: () => once(particles, name, () => sampledAt(given, other, undefined, options)),
  };
  if (type === 'gas') return [density];
  return [
    density,
    ...gasColumns(particles, gas, 'sound_speed', 'Sound speed', context),
    ...gasColumns(particles, gas, 'temperature', 'Temperature', context),
  ];
}

/** `source` is `given` with estimates, pending or made. Of `context`, only the state of the gas and the models matter. */
export function withNeighbourColumns(source: Source, given: Source, context: FieldContext, options: Options): Source {
  return withLazyColumns(source, (_, index) => {
    const original = given.members?.[index] ?? given;
    if (!original.columns.has('position')) return [];
    const particles = { member: withPendingEstimates(original, options), given: original, options };
    return [
      ...derivativeColumns(particles),
      ...otherPhaseColumns(particles, context),
      ...potentialColumns(original, given, context, options),
    ];
  });
}
