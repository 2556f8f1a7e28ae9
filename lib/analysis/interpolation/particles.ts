// A scene's particles in a tree, and their fields in its order.
import type { Frame } from '../../../threads/deposit/frame.js';
import { BufferPool } from '../../../threads/buffer-pool.js';
import { sharedArray, type NumberArray } from '../../../threads/shared.js';
import type { Space } from '../../../threads/tree/tree.js';
import { InputError, UsageError } from '../../core/errors.js';
import type { BoundField } from '../../fields/field.js';
import { FILE_AXES, ORIGIN, vectorOf, type Basis, type Vector } from '../../geometry/vector.js';
import { readAudited } from '../../maps/audit.js';
import { formatNumbers } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { axisAlong } from '../../scene/orientation.js';
import type { Sample } from '../../scene/sample.js';
import type { Scene, SceneBase } from '../../scene/scene.js';
import { FaultCount, firstNegative } from '../../particles/finite.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption } from '../../particles/source.js';
import { GrowingRows } from '../../sph/batch.js';
import { Cloud, type Smoothing } from '../../sph/cloud.js';
import type { Footprint } from './footprint.js';
import { inView } from './view.js';

/** Room for so many particles is reserved at once. Only what is filled takes memory. */
const MOST_RESERVED = 2 ** 22;

const NO_COPIES: Assumption = {
  topic: 'periodicity',
  message:
    'Columns are oblique to the periodic box, so they hold only the one copy of it that lies about the centre. ' +
    '--axis gives columns that wrap.',
};

/** The axes in which a tree holds the particles, and its periods along them; 0 where it does not repeat. */
export interface Layout {
  readonly basis: Basis;
  readonly periods: Vector;
  readonly notes: readonly Assumption[];
}

/** The scene's own axes, unless a periodic box is oblique to them. */
export function chooseTreeLayout({ source, context: { periods }, basis }: SceneBase, column: boolean): Layout {
  const isFlat = source.simulation.dimensions === 2;
  const along = basis.map(axisAlong);
  if (isFlat && along[2] !== 2) {
    throw new UsageError(`This is a 2D run (${describeSource(source)}): it can only be seen along z.`);
  }
  if (!periods.some(Boolean)) return { basis, periods, notes: [] };
  if (!along.includes(-1)) return { basis, periods: vectorOf((axis) => periods[along[axis]]), notes: [] };
  return column && !isFlat ? { basis, periods: ORIGIN, notes: [NO_COPIES] } : { basis: FILE_AXES, periods, notes: [] };
}

export function spaceOfTree({ source }: SceneBase, { periods }: Layout): Space {
  const { dimensions } = source.simulation;
  return { dimensions, periods: periods.map((period) => period || Infinity), middle: ORIGIN };
}

/** Which particles a tree holds: those that reach the footprint, or else all. */
export interface Scope {
  readonly layout: Layout;
  readonly footprint: Footprint | undefined;
  /** With 'closest' a particle's reach is not its own, so there is no footprint. */
  readonly smoothing: Smoothing;
}

export interface Gathered extends Scope {
  readonly cloud: Cloud;
  readonly count: number;
  /** Set where all particles reach as far as this. */
  readonly meanSupport: number | undefined;
  /** How many of them have no support. */
  readonly pointMasses: number;
}

/** A pass may leave out what cannot reach the footprint, unless the points wrap where the simulation does not. */
function sampleFor({ source, sample, context }: Scene, { layout, footprint, smoothing }: Scope): Sample {
  if (!footprint || smoothing !== 'own' || (context.periods.some(Boolean) && !source.simulation.periodic))
    return sample;
  const { within, supportScale } = footprint.reachIn(context.center, layout.basis);
  return sample.within(within, supportScale);
}

async function meanSupportOf({ sample }: Scene): Promise<number> {
  let sum = 0;
  let count = 0;
  await sample.survey('reading particles', [sample.stored('support')], ({ columns: [support] }) => {
    for (let i = 0; i < support.length; i++) sum += support[i];
    count += support.length;
  });
  if (count > 0 && !(sum >= 0 && sum < Infinity)) await sample.refuseNotFinite([sample.stored('support')]);
  return sum / count;
}

const everyRow = (count: number): Uint32Array => new Uint32Array(count).map((_, row) => row);

export async function gatherParticles(scene: Scene, scope: Scope, options: SceneOptions): Promise<Gathered> {
  const { source, sample, context } = scene;
  const { layout, footprint, smoothing } = scope;
  const meanSupport = footprint && smoothing === 'mean' ? await meanSupportOf(scene) : undefined;
  const readings = [sample.stored('position'), sample.stored('support')];
  const expected = Math.min(source.count, MOST_RESERVED);
  const positions = new GrowingRows(3, expected);
  const supports = new GrowingRows(1, expected);
  const pool = new BufferPool();
  await sampleFor(scene, scope).survey('reading particles', readings, ({ count, columns }) => {
    const offsets = inView(columns[0], context.center, context.periods, layout.basis, pool.lend);
    const kept = footprint?.reaching(offsets, meanSupport ?? columns[1]) ?? everyRow(count);
    positions.add(offsets, kept);
    supports.add(columns[1], kept);
    pool.recall();
  });
  const position = positions.values;
  const support = supports.values;
  const faults = new FaultCount('position').add(position, 3).count + new FaultCount('support').add(support, 1).count;
  if (faults > 0) await sample.refuseNotFinite(readings);
  const pointMasses = support.reduce((sum, radius) => sum + Number(radius === 0), 0);
  const { kernel } = source.simulation;
  const particles = { position, support, kernel, space: spaceOfTree(scene, layout), what: describeSource(source) };
  return { ...scope, cloud: await Cloud.build(particles, options), count: support.length, meanSupport, pointMasses };
}

/** Fields to be multiplied. A weight must not be negative. */
export interface Product {
  readonly fields: readonly BoundField[];
  readonly weight?: string;
}

/** False if a product is not finite. */
function multiplyInto(out: Float64Array, factors: readonly NumberArray[], rows: Uint32Array): boolean {
  out.fill(1);
  for (const factor of factors) for (let i = 0; i < out.length; i++) out[i] *= factor[rows[i]];
  let zero = 0;
  for (let i = 0; i < out.length; i++) zero += 0 * out[i];
  return zero === 0;
}

/** Reads all products in one pass, and gives each in the order of the tree. */
export async function readProducts(
  scene: Scene,
  gathered: Gathered,
  products: readonly Product[],
  options: SceneOptions,
): Promise<Float64Array[]> {
  const { source, sample, context } = scene;
  const { cloud, count, layout, footprint, meanSupport } = gathered;
  const fields = [...new Set(products.flatMap((product) => product.fields))];
  const readings = [...fields, ...(footprint ? [sample.stored('position'), sample.stored('support')] : [])];
  const everywhere: Frame = {
    center: context.center,
    basis: FILE_AXES,
    periods: ORIGIN,
    depthByCenter: false,
    min: vectorOf(() => -Infinity),
    max: vectorOf(() => Infinity),
    wraps: [false, false, false],
  };
  const arrays = products.map(() => sharedArray(Float64Array, count));
  const pool = new BufferPool();
  // A model's checks are about all the gas: a few points may well lie where none of it shines.
  const pass = fields.some(({ audits }) => audits?.length)
    ? readAudited(sample, readings, { frame: everywhere }, options)
    : sampleFor(scene, gathered).read(readings);
  let start = 0;
  for await (const rows of pass) {
    const [position, support] = rows.columns.slice(fields.length);
    const kept =
      footprint?.reaching(
        inView(position, context.center, context.periods, layout.basis, pool.lend),
        meanSupport ?? support,
      ) ?? everyRow(rows.count);
    for (const [i, product] of products.entries()) {
      const out = arrays[i].subarray(start, start + kept.length);
      const factors = product.fields.map((field) => rows.columns[fields.indexOf(field)]);
      if (!multiplyInto(out, factors, kept)) await sample.refuseNotFinite(fields);
      if (product.weight === undefined || firstNegative(out) < 0) continue;
      const { index, value } = await sample.findNegative(product.fields);
      throw new InputError(
        `In ${describeSource(source)}, the weight ${product.weight} is negative at index ${index} ` +
          `(${formatNumbers(value)}), so a mean has no meaning. Give another --weight, or leave those out with --select.`,
      );
    }
    start += kept.length;
    pool.recall();
    rows.release();
  }
  if (start !== count) throw new Error(`One pass kept ${count} particles, and the next ${start}.`);
  return cloud.sorted(arrays, options);
}
