// Shares out the particles of an estimate among tiles of about equal size.
import { MAX_POINTS, type Coordinates, type Space } from '../../threads/tree/tree.js';
import { memoryBytes } from '../core/work.js';
import { nearestImage } from '../geometry/vector.js';
import { rowsWhere } from '../particles/memory/rows.js';
import { Candidates } from './candidates.js';
import type { Problem, Tile } from './solve.js';
import { Zone } from './zone.js';

/** Each tile costs two passes over the positions, which one thread makes. So more threads get fewer tiles. */
const PARTICLES_PER_THREAD = 2 ** 21;
const MOST_TILES = 32;

/** A tile takes about a third of this for each of its particles. */
const BYTES_PER_PARTICLE = 400;

/** So many points for each tile balance them within a few per cent. */
const POINTS_PER_TILE = 1024;

/** The most particles in a tile, where `count` are to be estimated. */
export function tileSize(count: number, threads: number): number {
  const wished = Math.max(PARTICLES_PER_THREAD * threads, count / MOST_TILES);
  return Math.min(wished, memoryBytes() / BYTES_PER_PARTICLE, MAX_POINTS / 2);
}

/** Up to `count` zones that cover all space, and share out evenly the `chosen` points. They overlap on their faces. */
function divideSpace(space: Space, points: Coordinates, chosen: Uint32Array, count: number): Zone[] {
  const { periods, middle, dimensions } = space;
  const step = Math.ceil(chosen.length / (POINTS_PER_TILE * count));
  const inBox = Array.from(
    chosen.filter((_, i) => i % step === 0),
    (index) => {
      return periods.slice(0, dimensions).map((period, axis) => {
        const coordinate = points[3 * index + axis];
        return period < Infinity ? middle[axis] + nearestImage(coordinate - middle[axis], period) : coordinate;
      });
    },
  );

  function divide(held: number[][], tiles: number, min: readonly number[], max: readonly number[]): Zone[] {
    if (tiles === 1 || held.length < tiles) return [new Zone(space, min, max)];
    // Between the quartiles, so that a few distant particles do not choose the axis.
    const sorted = held[0].map((_, axis) => Float64Array.from(held, (point) => point[axis]).sort());
    const widths = sorted.map((values) => values[(3 * values.length) >> 2] - values[values.length >> 2]);
    const axis = widths.indexOf(Math.max(...widths));
    if (widths[axis] === 0) return [new Zone(space, min, max)];
    const lowTiles = tiles >> 1;
    const lowCount = Math.floor((held.length * lowTiles) / tiles);
    const cut = sorted[axis][lowCount];
    held.sort((a, b) => a[axis] - b[axis]);
    return [
      ...divide(held.slice(0, lowCount), lowTiles, min, max.with(axis, cut)),
      ...divide(held.slice(lowCount), tiles - lowTiles, min.with(axis, cut), max),
    ];
  }
  const [min, max] = [-0.5, 0.5].map((side) => periods.map((period, axis) => middle[axis] + side * period));
  return divide(inBox, count, min, max);
}

const EVERY_PARTICLE: Tile = { mayHold: () => true, mark: (_, marks) => void marks.fill(1), surrounds: () => true };

/** The particles that may reach the target. Stored supports tell that only once they are read. */
function mayReach({ source, k, target, survey }: Problem): Tile {
  if (!target || !survey) return EVERY_PARTICLE;
  const { zone, scale } = target;
  const isStored = source.columns.has('support');
  const candidates = new Candidates(survey.sample, survey.outline.bounds, k, zone, scale);
  return {
    mayHold: (bounds) => (isStored && scale > 0) || candidates.mayHold(bounds),
    mark(position, marks, support) {
      for (let i = 0; i < marks.length; i++) {
        // A support that is no number is kept, to be refused.
        const isChosen = support
          ? Zone.reaches(zone.gapOf(position, i), support[i] >= 0 ? support[i] : Infinity, scale)
          : candidates.includes(position, i);
        marks[i] = Number(isChosen);
      }
    },
    surrounds: (position, i, radius) => {
      return zone.surrounds(position, i, radius) || (!isStored && candidates.surround(position, i, radius));
    },
  };
}

function inZone(tile: Tile, zone: Zone): Tile {
  return {
    mayHold: (bounds) => zone.gapOfBounds(bounds) <= 0 && tile.mayHold(bounds),
    async mark(position, marks, support) {
      await tile.mark(position, marks, support);
      for (let i = 0; i < marks.length; i++) if (marks[i] && zone.gapOf(position, i) > 0) marks[i] = 0;
    },
    surrounds: (position, i, radius) => zone.surrounds(position, i, radius) && tile.surrounds(position, i, radius),
  };
}

export interface Tiling {
  readonly tiles: readonly Tile[];
  /** About how many particles they hold together. */
  readonly count: number;
}

/** `sizeFor` gives the size of a tile from the number of particles in all. */
export async function planTiles(problem: Problem, sizeFor: (count: number) => number): Promise<Tiling> {
  const { source, space, survey } = problem;
  const all = mayReach(problem);
  if (!survey) return { tiles: [all], count: source.count };
  const { sample } = survey.outline;
  const marks = new Uint8Array(sample.length / 3);
  await all.mark(sample, marks, undefined);
  const chosen = rowsWhere(marks);
  const count = (source.count * chosen.length) / Math.max(1, marks.length);
  const zones = divideSpace(space, sample, chosen, Math.max(1, Math.ceil(count / sizeFor(count))));
  return { tiles: zones.map((zone) => inZone(all, zone)), count };
}
