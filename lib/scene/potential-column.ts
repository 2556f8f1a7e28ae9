// The column behind a potential that sphmap computes. It is listed at once, and made when a pass first reads it.
import { warn, type WarningOptions } from '../core/warnings.js';
import { hasPeriodicGravity, MASS_OVER_DISTANCE, storedSoftening } from '../fields/catalogue/gravity.js';
import type { FieldContext } from '../fields/field.js';
import { combineSources } from '../particles/combined.js';
import type { Source } from '../particles/source.js';
import type { LazyColumn } from '../sph/estimate.js';
import { onceFor } from '../sph/once.js';
import { massOverDistance, usualSoftening, type PotentialOptions } from '../sph/potential.js';
import { GRAVITATIONAL_CONSTANT } from '../units/constants.js';
import { HUBBLE_UNIT } from '../units/cosmology.js';
import { listTypes } from './id-census.js';
import { formatNumbers, unitOfColumn } from './measures.js';

/** All types of the snapshot that have mass. Particles of "gas+stars" in memory stand for both of those. */
function massiveTypes(source: Source): Source[] {
  const types = source.siblings?.() ?? new Map<string, Source>();
  const joined = [...types.keys()].flatMap((name) => (name.includes('+') ? name.split('+') : []));
  const all = types.size > 0 ? [...types].flatMap(([name, type]) => (joined.includes(name) ? [] : type)) : [source];
  return all.filter(({ count, columns }) => count > 0 && columns.has('mass') && columns.has('position'));
}

/** That of --softening, or else the usual one; in the stored lengths of `source`. */
export async function softeningFor(source: Source, context: FieldContext, options: PotentialOptions): Promise<number> {
  const given = storedSoftening({ source, context });
  if (given !== undefined) return given;
  const massive = combineSources(massiveTypes(source));
  const usual = await onceFor(source, `softening ${options.periodic}`, options.signal, () =>
    usualSoftening(massive, options),
  );
  return usual * unitOfColumn(massive, 'position').to(unitOfColumn(source, 'position'));
}

/** The particles' mass over that which Ωm gives their box; NaN where that cannot be told. */
async function shareOfUniverse(massive: Source, signal?: AbortSignal): Promise<number> {
  const { cosmology, box } = massive.simulation;
  const density = unitOfColumn(massive, 'mass').over(unitOfColumn(massive, 'position').pow(3));
  const { hubble, omegaMatter, scaleFactor } = cosmology ?? {};
  if (!hubble || !omegaMatter || !scaleFactor || !box || !density.isPhysical) return NaN;
  const mean =
    (3 * omegaMatter * (hubble * HUBBLE_UNIT) ** 2) / (8 * Math.PI * GRAVITATIONAL_CONSTANT * scaleFactor ** 3);
  let mass = 0;
  for await (const { columns } of massive.chunks(['mass'])) {
    signal?.throwIfAborted();
    for (const each of columns.mass) mass += Number(each);
  }
  return (mass * density.inCgs(cosmology)) / (box.size[0] * box.size[1] * box.size[2]) / mean;
}

/** For one type of `whole`. None where nothing has mass. */
export function potentialColumns(
  type: Source,
  whole: Source,
  context: FieldContext,
  given: PotentialOptions & WarningOptions,
): LazyColumn[] {
  const options = { ...given, periodic: hasPeriodicGravity(whole, given.periodic) };
  const types = massiveTypes(whole);
  if (types.length === 0 || whole.simulation.dimensions === 2) return [];
  const length = unitOfColumn(types[0], 'position');
  const names = listTypes(types.map(({ origin }) => origin?.type ?? 'particles'));
  const zero = options.periodic
    ? 'in all copies of the box less their mean density, so its mean is zero'
    : 'alone, with its zero at infinity';
  const message = `The computed potential is that of the ${names} ${zero}. A tree with quadrupoles sums it, without external forces.`;
  async function load(): Promise<Float64Array> {
    const softening = (await softeningFor(whole, context, given)) * unitOfColumn(whole, 'position').to(length);
    const massive = combineSources(types);
    const share = await shareOfUniverse(massive, options.signal);
    if (share < 0.5) {
      warn(
        options,
        `The ${names} hold ${formatNumbers(100 * share, 2)}% of the mass that Ωm gives their box, and the computed potential lacks ` +
          'the rest. If the particles were thinned or a type is missing, it is too shallow, and too few are bound.',
      );
    }
    const compute = (): Promise<Float64Array> => massOverDistance(type, massive, softening, options);
    // Particles without a file are attracted by whatever they were joined with.
    return onceFor(
      type,
      `potential ${softening} ${options.periodic} ${whole.siblings?.().size || whole.count}`,
      options.signal,
      compute,
    );
  }
  const info = {
    name: MASS_OVER_DISTANCE,
    components: 1,
    unit: unitOfColumn(types[0], 'mass').over(length),
    kind: 'intensive',
    description: 'Σ m/r over all other particles, for tree_potential',
    assumptions: [{ topic: 'tree-potential', message }],
  } as const;
  return [{ info, load }];
}
