// The frame that holds the particles, for a map whose size was not given.
import { declarePortable, partial } from '../../threads/portable.js';
import { dot, nearestImage, ORIGIN, vectorOf, type Vector } from '../geometry/vector.js';
import type { Assumption } from '../particles/source.js';
import type { Rows } from '../passes/reading.js';
import { addInto, startingFrom } from '../passes/reducer.js';
import { formatNumbers } from './measures.js';
import { fillsBox } from './moments.js';
import type { ViewRecord } from './provenance.js';
import type { Scene } from './scene.js';

const MARGIN = 1.02;

/** Mass is tallied against the logarithm of distance, in quarters of an octave, over the range of float32. */
const BINS = 1024;

export interface Extent {
  /** The sides, along the view's axes, of a frame about the centre. */
  readonly sides: Vector;
  /** Whether it follows a periodic box, and so keeps its own proportions rather than being made square. */
  readonly ofBox: boolean;
  /** The side that holds nine tenths of the mass, if that is under a tenth of the whole. */
  readonly core?: number;
  readonly closeUp?: ViewRecord['closeUp'];
  readonly notes: readonly Assumption[];
}

const single = new Float32Array(1);
const bits = new Uint32Array(single.buffer);

interface Tallies {
  /** Along the view's axes with the supports, and along the file's without them. */
  readonly reach: Float64Array;
  readonly spread: Float64Array;
  /** By distance. */
  readonly masses: Float64Array;
  /** NaN if a particle is not finite, else 0. */
  check: number;
}

const fills = ({ spread }: Tallies, periods: Vector): boolean =>
  fillsBox(
    vectorOf((axis) => 2 * spread[axis]),
    periods,
  );

/** `view` is the centre, the periods and three directions. Ends the pass if the particles fill a box of `enough`. */
function addToTallies(view: Float64Array, enough: Vector, tallies: Tallies, { count, columns }: Rows): boolean {
  const [position, support, mass] = columns;
  const { reach, spread, masses } = tallies;
  let check = 0;
  for (let i = 0; i < count; i++) {
    const x = nearestImage(position[3 * i] - view[0], view[3]);
    const y = nearestImage(position[3 * i + 1] - view[1], view[4]);
    const z = nearestImage(position[3 * i + 2] - view[2], view[5]);
    if (Math.abs(x) > spread[0]) spread[0] = Math.abs(x);
    if (Math.abs(y) > spread[1]) spread[1] = Math.abs(y);
    if (Math.abs(z) > spread[2]) spread[2] = Math.abs(z);
    const u = Math.abs(view[6] * x + view[7] * y + view[8] * z);
    const v = Math.abs(view[9] * x + view[10] * y + view[11] * z);
    const w = Math.abs(view[12] * x + view[13] * y + view[14] * z);
    const radius = support[i];
    if (u + radius > reach[0]) reach[0] = u + radius;
    if (v + radius > reach[1]) reach[1] = v + radius;
    if (w + radius > reach[2]) reach[2] = w + radius;
    // The greatest of the three, without the branches that random particles would mispredict.
    const flat = 0.5 * (u + v + Math.abs(u - v));
    single[0] = 0.5 * (flat + w + Math.abs(flat - w));
    masses[bits[0] >>> 21] += mass[i];
    check += 0 * (x + y + z + radius);
  }
  tallies.check += check;
  return fills(tallies, enough);
}

const totalOf = (masses: Float64Array): number => masses.reduce((sum, mass) => sum + mass, 0);

/** The side of the frame that holds this share of the mass; 0 if the centre itself does. */
function sideHolding(masses: Float64Array, share: number): number {
  const wanted = share * totalOf(masses);
  let bin = 0;
  for (let within = 0; bin < BINS - 4 && within < wanted; bin++) within += masses[bin];
  bits[0] = bin > 1 ? bin << 21 : 0;
  return 2 * single[0];
}

/** A little wider than the core, unless that is mostly a thin halo around the inner half of the mass. */
function closeUpOf(masses: Float64Array, core: number): Extent['closeUp'] {
  const side = Math.max(core / 4, Math.min(1.5 * core, 4 * sideHolding(masses, 0.5)));
  single[0] = side / 2;
  return { side, outside: totalOf(masses.subarray(bits[0] >>> 21)) / totalOf(masses) };
}

/** `axes` is the number of the grid's axes; `bounded` says whether the frame ends along the line of sight. */
export async function findExtent({ sample, context, basis }: Scene, axes: number, bounded: boolean): Promise<Extent> {
  const { center, periods } = context;
  const readings = [sample.stored('position'), sample.stored('support'), sample.mass];
  const tallies = { reach: new Float64Array(3), spread: new Float64Array(3), masses: new Float64Array(BINS), check: 0 };
  const { reach, spread, masses } = tallies;
  const view = Float64Array.of(...center, ...periods, ...basis[0], ...basis[1], ...(axes > 2 ? basis[2] : ORIGIN));
  // Where periodic copies continue the box, its outline holds everything. Elsewhere the kernels stick out beyond it.
  const tiled = basis.map((direction, axis) => {
    return axis >= axes || bounded || direction.every((component, i) => component === 0 || basis[2][i] === 0);
  });
  const enough = tiled.includes(false) || sample.source.simulation.box?.walls?.includes(true) ? ORIGIN : periods;
  await sample.reduce('finding the frame', readings, {
    start: startingFrom<Tallies>(tallies),
    add: partial(addToTallies, view, enough),
    take(part) {
      for (let axis = 0; axis < 3; axis++) {
        reach[axis] = Math.max(reach[axis], part.reach[axis]);
        spread[axis] = Math.max(spread[axis], part.spread[axis]);
      }
      addInto(masses, part.masses);
      tallies.check += part.check;
      return fills(tallies, enough);
    },
  });
  if (tallies.check !== 0) await sample.refuseNotFinite(readings);

  const sides = vectorOf((axis) => (axis < axes ? 2 * MARGIN * reach[axis] : 0));
  const widest = Math.max(...sides);
  if (
    periods.some(Boolean) &&
    (fills(tallies, periods) || widest === 0 || widest >= Math.min(...periods.filter(Boolean)))
  ) {
    const { box } = sample.source.simulation;
    // Between walls nothing repeats, so a frame about another point than the middle must be wider than the box.
    const boxSides = vectorOf((axis) =>
      box?.walls?.[axis] ? Math.max(box.size[axis], 2 * spread[axis]) : periods[axis],
    );
    const outline = basis.map((direction) =>
      dot(
        vectorOf((i) => Math.abs(direction[i])),
        boxSides,
      ),
    );
    const held = vectorOf((axis) => Math.max(outline[axis], tiled[axis] ? 0 : sides[axis]));
    return { sides: held, ofBox: true, notes: [] };
  }
  if (widest === 0) return { sides: [1, 1, 1], ofBox: false, notes: [] };

  const core = sideHolding(masses, 0.9);
  if (core === 0 || core >= widest / 10) return { sides, ofBox: false, notes: [] };
  const message =
    `The frame holds every particle and is ${formatNumbers(widest, 3)} wide in stored units, but nine tenths of the mass lie within ` +
    `--width ${formatNumbers(core, 2)}.`;
  return { sides, ofBox: false, core, closeUp: closeUpOf(masses, core), notes: [{ topic: 'frame', message }] };
}

declarePortable('lib/scene/extent', { addToTallies });
