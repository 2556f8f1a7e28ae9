// A scene's particles in a tree, and their fields in its order.
import type { Frame } from '../../../threads/deposit/frame.js';
import { sharedArray, type NumberArray } from '../../../threads/shared.js';
import { InputError, UsageError } from '../../core/errors.js';
import type { BoundField } from '../../fields/field.js';
import { FILE_AXES, nearestImage, ORIGIN, vectorOf, type Basis, type Vector } from '../../geometry/vector.js';
import { readAudited } from '../../maps/audit.js';
import { formatNumbers } from '../../scene/measures.js';
import type { SceneOptions } from '../../scene/options.js';
import { axisAlong } from '../../scene/orientation.js';
import type { Scene, SceneBase } from '../../scene/scene.js';
import { firstNegative } from '../../particles/finite.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption } from '../../particles/source.js';
import { Cloud } from '../../sph/cloud.js';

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

/** Replaces vectors by their products with three directions. */
export function rotatePoints(vectors: Float64Array, [a, b, c]: readonly Vector[]): void {
  for (let at = 0; at < vectors.length; at += 3) {
    const x = vectors[at];
    const y = vectors[at + 1];
    const z = vectors[at + 2];
    vectors[at] = a[0] * x + a[1] * y + a[2] * z;
    vectors[at + 1] = b[0] * x + b[1] * y + b[2] * z;
    vectors[at + 2] = c[0] * x + c[1] * y + c[2] * z;
  }
}

export interface Gathered {
  readonly cloud: Cloud;
  readonly count: number;
  /** How many particles have no support. */
  readonly pointMasses: number;
}

export async function gatherParticles(scene: Scene, layout: Layout, options: SceneOptions): Promise<Gathered> {
  const { source, sample, context } = scene;
  const { center, periods } = context;
  const readings = [sample.stored('position'), sample.stored('support')];
  const offsets = sharedArray(Float64Array, 3 * source.count);
  const supports = new Float64Array(source.count);
  let count = 0;
  let pointMasses = 0;
  let check = 0;
  await sample.survey('reading particles', readings, ({ count: rows, columns: [position, support] }) => {
    for (let axis = 0; axis < 3; axis++) {
      const from = center[axis];
      const period = periods[axis];
      let zero = 0;
      for (let i = 0, to = 3 * count + axis; i < rows; i++, to += 3) {
        zero += 0 * (offsets[to] = nearestImage(position[3 * i + axis] - from, period));
      }
      check += zero;
    }
    supports.set(support, count);
    count += rows;
    return false;
  });
  for (let i = 0; i < count; i++) {
    if (supports[i] === 0) pointMasses++;
    else if (!(supports[i] > 0 && supports[i] < Infinity)) check = NaN;
  }
  if (check !== 0) await sample.refuseNotFinite(readings);
  const position = offsets.subarray(0, 3 * count);
  rotatePoints(position, layout.basis);
  const { dimensions, kernel } = source.simulation;
  const space = { dimensions, periods: layout.periods.map((period) => period || Infinity), middle: ORIGIN };
  const particles = { position, support: supports.subarray(0, count), kernel, space, what: describeSource(source) };
  return { cloud: await Cloud.build(particles, options), count, pointMasses };
}

/** Fields to be multiplied. A weight must not be negative. */
export interface Product {
  readonly fields: readonly BoundField[];
  readonly weight?: string;
}

/** False if a product is not finite. */
function multiplyInto(out: Float64Array, [first, ...others]: readonly NumberArray[]): boolean {
  out.set(first);
  for (const factor of others) for (let i = 0; i < out.length; i++) out[i] *= factor[i];
  let zero = 0;
  for (let i = 0; i < out.length; i++) zero += 0 * out[i];
  return zero === 0;
}

/** Reads all products in one pass, and gives each in the order of the tree. */
export async function readProducts(
  { source, sample, context }: Scene,
  { cloud, count }: Gathered,
  products: readonly Product[],
  options: SceneOptions,
): Promise<Float64Array[]> {
  const fields = [...new Set(products.flatMap((product) => product.fields))];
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
  let start = 0;
  for await (const rows of readAudited(sample, fields, { frame: everywhere }, options)) {
    for (const [i, product] of products.entries()) {
      const out = arrays[i].subarray(start, start + rows.count);
      const factors = product.fields.map((field) => rows.columns[fields.indexOf(field)]);
      if (!multiplyInto(out, factors)) await sample.refuseNotFinite(fields);
      if (product.weight === undefined || firstNegative(out) < 0) continue;
      const { index, value } = await sample.findNegative(product.fields);
      throw new InputError(
        `In ${describeSource(source)}, the weight ${product.weight} is negative at index ${index} ` +
          `(${formatNumbers(value)}), so a mean has no meaning. Give another --weight, or leave those out with --select.`,
      );
    }
    start += rows.count;
    rows.release();
  }
  return cloud.sorted(arrays, options);
}
