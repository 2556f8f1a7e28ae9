// What an estimate of supports and densities will be, as far as that is known before any work.
import { KERNELS, type KernelName } from '../../threads/kernels.js';
import { UsageError } from '../core/errors.js';
import { implying } from '../core/implied.js';
import { columnInfo, describeSource } from '../particles/read.js';
import type { Assumption, ColumnInfo, Source } from '../particles/source.js';

/** Everything that decides the numbers of an estimate. */
export interface Method {
  readonly kernel: KernelName;
  readonly neighbours: number;
  readonly periodic: boolean;
}

/** The number of neighbours that gives a kernel the width of the 3D cubic spline with 32, at one particle spacing. */
export function defaultNeighbours(kernel: KernelName, dimensions: 2 | 3): number {
  const cubicSupport = Math.cbrt(32 / ((4 / 3) * Math.PI));
  const variance = dimensions === 2 ? KERNELS[kernel].variance2D : KERNELS[kernel].variance3D;
  const support = cubicSupport * Math.sqrt(KERNELS.cubic.variance3D / variance);
  return Math.round((dimensions === 2 ? 1 : 4 / 3) * Math.PI * support ** dimensions);
}

/** Simulations use a few hundred at most, and the search grows with the number. */
const MOST_NEIGHBOURS = 10_000;

export function methodFor({ simulation }: Source, chosen: Partial<Method>): Method {
  const { kernel = simulation.kernel, periodic = simulation.periodic } = chosen;
  const { neighbours = defaultNeighbours(kernel, simulation.dimensions) } = chosen;
  if (!Number.isInteger(neighbours) || neighbours < 2 || neighbours > MOST_NEIGHBOURS) {
    throw new UsageError(
      `--neighbours must be a whole number of at least 2 and at most ${MOST_NEIGHBOURS}, the particle included; got ${neighbours}.`,
    );
  }
  return { kernel, neighbours, periodic };
}

// A result lists each topic once, for all its particle types, so these messages name none.
function supportAssumptions({ count }: Source, { neighbours, periodic }: Method): Assumption[] {
  const estimated = {
    topic: 'supports',
    message:
      `Supports that are not stored were estimated as the radius that holds the ${neighbours} nearest particles of ` +
      `the same type, the particle included${periodic ? ', in a periodic box' : ''}. --neighbours changes the number.`,
  };
  implying(estimated, { neighbours });
  const few = {
    topic: 'neighbours',
    message:
      count === 1
        ? 'A particle that is the only one of its type has no neighbours, and was taken as a point.'
        : `A type has only ${count} particles, fewer than --neighbours (${neighbours}), so each support holds them all.`,
  };
  return count < neighbours ? [estimated, few] : [estimated];
}

export function supportColumn(source: Source, method: Method): ColumnInfo {
  const { unit, scaling, assumptions = [] } = columnInfo(source, 'position');
  return {
    name: 'support',
    components: 1,
    unit,
    scaling,
    description: 'Radius of the kernel, estimated from the neighbours',
    assumptions: [...assumptions, ...supportAssumptions(source, method)],
  };
}

/** In 2D this is a mass per area. */
export function densityColumn(source: Source, method: Method): ColumnInfo {
  const position = columnInfo(source, 'position');
  const mass = columnInfo(source, 'mass');
  const support = source.columns.get('support') ?? supportColumn(source, method);
  const estimated = {
    topic: 'density',
    message:
      `Densities that are not stored were estimated as a sum over particles of the same type, with the ` +
      `${method.kernel} kernel. --kernel changes it.`,
  };
  const power = (of: 'a' | 'h' | 'comoving'): number =>
    (mass.scaling?.[of] ?? 0) - source.simulation.dimensions * (position.scaling?.[of] ?? 0);
  return {
    name: 'density',
    components: 1,
    unit: position.unit && mass.unit?.over(position.unit.pow(source.simulation.dimensions)),
    scaling: { a: power('a'), h: power('h'), comoving: power('comoving') },
    description: 'SPH density, estimated from the neighbours',
    assumptions: [...new Set([position, mass, support].flatMap(({ assumptions = [] }) => assumptions)), estimated],
  };
}

export function pileWarning(source: Source, { neighbours }: Method): string {
  return (
    `In ${describeSource(source)}, some particles have a support of zero. Their density was summed out to the ` +
    `${neighbours} nearest particles that lie elsewhere. --neighbours changes the number.`
  );
}
