// The edge of a region as a map sees it. Only the region's own test is used, so any shape will do.
import type { Frame } from '../../../threads/deposit/frame.js';
import { Bounds } from '../../geometry/bounds.js';
import type { Region } from '../../geometry/regions/region.js';
import { dot, plus, vectorOf, type Vector } from '../../geometry/vector.js';
import { isolines, type GridPoint } from '../../plot/overlays/isolines.js';
import { fromCenter, imageShifts, magnificationAt, type OverlayScene } from './view.js';

/** Lines of sight along each side of the region, and points on each; odd, so that one passes through the middle. */
const SIGHTS = 161;
const DEPTHS = 129;
const HALVINGS = 7;

type Line = [x: number, y: number][];

/** The least and greatest coordinate along each direction of the frame that the region and the frame share. */
function spansOf(bounds: Bounds, origin: Vector, frame: Frame): number[][] {
  const { basis, min, max, camera = Infinity } = frame;
  // Along an endless region, as far as the frame is wide.
  const far = Math.max(
    max[0] - min[0],
    max[1] - min[1],
    ...min.slice(0, 2).map(Math.abs),
    ...max.slice(0, 2).map(Math.abs),
  );
  const ends = [bounds.min, bounds.max].map((end) =>
    origin.map((at, axis) => (Number.isFinite(end[axis]) ? end[axis] - at : Math.sign(end[axis]) * 2 * far)),
  );
  const corners = Bounds.around(ends.flat(), 3).corners() as Vector[];
  return basis.map((direction, i) => {
    const along = corners.map(
      (corner) => dot(corner, direction) * (i < 2 ? magnificationAt(frame, dot(corner, basis[2])) : 1),
    );
    // What reaches behind the camera may be seen anywhere.
    if (along.some(Number.isNaN)) return [min[i], max[i]];
    return [Math.max(min[i], Math.min(...along)), Math.min(max[i], Math.max(...along), i < 2 ? Infinity : camera)];
  });
}

/** `origin` is the point of the region's space that lies at the frame's centre. */
function silhouette(region: Region, origin: Vector, frame: Frame): Line[] {
  const spans = spansOf(region.bounds, origin, frame);
  if (!spans.every(([low, high], i) => (i < 2 ? low < high : low <= high))) return [];
  const [right, up, normal] = frame.basis;
  const [near, far] = spans[2];
  const count = near < far ? DEPTHS : 1;
  // The outermost lines of sight pass outside the region, or outside the frame.
  const inPlane = (point: GridPoint): [number, number] => {
    const [x, y] = point.map((at, i) => spans[i][0] + ((at - 1.5) / (SIGHTS - 4)) * (spans[i][1] - spans[i][0]));
    return [x, y];
  };
  const ray = new Float64Array(3 * count);
  const test = region.testerFor(3);
  const inside = new Uint8Array(count);
  function hits(point: GridPoint): boolean {
    const [x, y] = inPlane(point);
    const foot = plus(plus(origin, right, x), up, y);
    const direction = frame.camera ? plus(normal, plus(origin, foot, -1), 1 / frame.camera) : normal;
    for (let i = 0; i < count; i++) {
      const depth = near + ((i + 0.5) / count) * (far - near);
      for (let axis = 0; axis < 3; axis++) ray[3 * i + axis] = foot[axis] + depth * direction[axis];
    }
    test(ray, inside);
    return inside.includes(1);
  }
  function crossing(from: GridPoint, to: GridPoint): number {
    const first = hits(from);
    let part = 0.5;
    for (let step = 2; step <= HALVINGS; step++) {
      const same = hits([from[0] + part * (to[0] - from[0]), from[1] + part * (to[1] - from[1])]) === first;
      part += (same ? 1 : -1) * 2 ** -step;
    }
    return part;
  }
  const values = new Float64Array(SIGHTS ** 2).map((_, i) => Number(hits([i % SIGHTS, Math.floor(i / SIGHTS)])));
  return isolines({ width: SIGHTS, height: SIGHTS, values }, 0.5, crossing).map((line) => line.map(inPlane));
}

/** In the map's coordinates: the outline of the region's part within the frame's depth, and of its periodic copies. */
export function regionOutline(given: Region, { frame, inMap }: OverlayScene): Line[] {
  let region = given;
  while (region.dimensions < 3) region = region.extrude(-Infinity, Infinity);
  const { center, size } = region.bounds;
  const middle = vectorOf((axis) => (Number.isFinite(size[axis]) ? center[axis] : frame.center[axis]));
  const origin = plus(middle, fromCenter(frame, middle), -1);
  const shifts = imageShifts(frame, Math.max(0, ...size.filter(Number.isFinite)) / 2);
  return shifts
    .filter((shift) => shift.every((length, axis) => length === 0 || Number.isFinite(size[axis])))
    .flatMap((shift) => silhouette(region, plus(origin, shift, -1), frame))
    .map((line) => line.map(([x, y]) => inMap(x, y, 0)));
}
