// The view of a finished map, for other fields and other particles.
import { reachAlong, type Frame } from '../../../threads/deposit/frame.js';
import { InputError } from '../../core/errors.js';
import { filterWarnings, type WarningOptions } from '../../core/warnings.js';
import { inAxes, nearestImage, vectorOf, type Vector } from '../../geometry/vector.js';
import { frameGrid, requestFrame } from '../../maps/frame.js';
import type { AnyMap } from '../../maps/map.js';
import type { GridOptions, SkyOptions } from '../../maps/options.js';
import { skyFrame, shellRadii } from '../../maps/sky.js';
import type { Source } from '../../particles/source.js';
import { NO_VIEW_RULES } from '../../scene/orientation.js';
import type { ViewRecord } from '../../scene/provenance.js';
import { chainOf } from '../../scene/recipe-record.js';
import { draftScene, type Scene } from '../../scene/scene.js';
import type { Measure } from '../../units/parse.js';

/** What describes the map's own quantity or frame, and must not reach another. */
const NOT_CARRIED = [
  ...[
    'quantity',
    'statistic',
    'weight',
    'unit',
    'keepWeights',
    'stokes',
    'noise',
    'seed',
    'radiation',
    'spectralIndex',
  ],
  ...['width', 'pixelSize', 'depth', 'perPixel', 'exposure', 'poisson'],
  ...['surface', 'layers', 'subpixels', 'brightnessTemperature'],
];

export function viewOf({ provenance: { view }, quantity }: AnyMap): ViewRecord {
  if (view) return view;
  throw new InputError(`The map of "${quantity}" does not record its view, so particles cannot be placed on it.`);
}

export function measureIn(unit: string, value: number): Measure {
  return unit.startsWith('code_') ? value : `${value} ${unit}`;
}

/** Of a map of 0.1.0, only the recipe of the job that read the snapshot tells. */
function hasDefaultCenter({ provenance: { view, recipe } }: AnyMap): boolean {
  const first = chainOf(recipe).at(-1);
  return view?.centerIsDefault ?? (first !== undefined && !first.release && first.options?.center === undefined);
}

/** The centre and directions that were found for the map, in place of the rules that found them. */
export function recordedViewOptions(map: AnyMap, options: GridOptions): GridOptions {
  const { center, normal, up, unit, pole: recorded, cameraDistance } = viewOf(map);
  const turned = options.normal !== undefined || options.euler !== undefined || options.faceOn;
  const { sinks, velocity, corotation } = map.provenance.frame ?? {};
  const own = (direction: Vector): Vector => inAxes(direction, corotation?.axes);
  const pole = (recorded && own(recorded)) ?? options.pole ?? (options.edgeOn ? up : turned ? normal : [0, 0, 1]);
  const bulkVelocity = velocity?.value.map((value) => measureIn(velocity.unit, value)) ?? options.bulkVelocity;
  const place = sinks ? `sink:${sinks.join('+')}` : center.map((value) => measureIn(unit, value));
  return {
    ...NO_VIEW_RULES,
    corotate: undefined,
    corotation,
    center: place,
    // Else x, y and z, in a selection too, would now count from the centre.
    centerIsDefault: hasDefaultCenter(map),
    cameraDistance: cameraDistance && measureIn(unit, cameraDistance),
    bulkVelocity,
    normal: own(normal),
    up: own(up),
    pole,
  };
}

/** An overlay copies the map's options: its model's are then unused, and its centre is not one that the user gave. */
export function overlayWarnings(options: WarningOptions): (message: string) => void {
  return filterWarnings(options, ({ code }) => code === 'unused-flag' || code === 'center-outside');
}

/** The options that give exactly the grid of `map`. `options` are those that it was made with, if they are known. */
export function sameGridOptions(map: AnyMap, options: GridOptions): GridOptions & SkyOptions {
  const { depth, periodic, radius = [0], unit } = viewOf(map);
  const carried = Object.entries(options).filter(([name]) => !NOT_CARRIED.includes(name));
  const view = {
    ...(Object.fromEntries(carried) as GridOptions),
    ...recordedViewOptions(map, options),
    periodic,
    codeUnits: unit === 'code_length',
  };
  if (map.kind === 'sky') {
    const [min, max] = radius;
    const shell = max === undefined ? undefined : [measureIn(unit, min), measureIn(unit, max)];
    return { ...view, nside: map.nside, ordering: map.ordering, ...(shell && { radius: shell }) };
  }
  const [xlim, ylim] = map.axes.map(({ min, max }) => [measureIn(unit, min), measureIn(unit, max)]);
  return {
    ...view,
    xlim,
    ylim,
    pixels: map.axes.slice(0, 2).map(({ pixels }) => pixels),
    depth: depth === undefined || options.zlim !== undefined ? undefined : measureIn(unit, depth),
  };
}

/** Some particles, and the map's frame in their stored units. */
export interface OverlayScene {
  readonly scene: Scene;
  readonly frame: Frame;
  /** From lengths along the frame's axes, counted from its centre, to the map's coordinates; NaN outside a sky's shell. */
  readonly inMap: (right: number, up: number, normal: number) => [x: number, y: number];
}

function skyOverlayScene(scene: Scene, options: SkyOptions): OverlayScene {
  const [min, max] = shellRadii(scene.source, options.radius);
  const inMap: OverlayScene['inMap'] = (x, y, z) => {
    const distance = Math.hypot(x, y, z);
    if (distance === 0 || distance < min || distance >= max) return [NaN, NaN];
    return [(Math.atan2(y, x) * 180) / Math.PI, (Math.atan2(z, Math.hypot(x, y)) * 180) / Math.PI];
  };
  return { scene, frame: skyFrame(scene, max), inMap };
}

/** `options` are those that `sameGridOptions` gives. */
export async function overlayScene(
  source: Source,
  map: AnyMap,
  given: GridOptions & SkyOptions,
): Promise<OverlayScene> {
  const options = { ...given, onWarning: overlayWarnings(given) };
  const scene = await draftScene(source, options, map.kind === 'sky').settle([], Infinity, { supports: false });
  if (map.kind === 'sky') return skyOverlayScene(scene, options);
  const { frame } = await frameGrid(scene, requestFrame(source, options, 'projection'), options);
  const [right, up] = map.axes;
  const scale = (right.max - right.min) / (frame.max[0] - frame.min[0]);
  return {
    scene,
    frame,
    inMap: (x, y) => [right.min + (x - frame.min[0]) * scale, up.min + (y - frame.min[1]) * scale],
  };
}

/** How many times larger than in the plane of the centre things look at this height above it; NaN behind a camera. */
export function magnificationAt({ camera }: Frame, height: number): number {
  return camera === undefined ? 1 : height < camera ? camera / (camera - height) : NaN;
}

/** The nearest periodic image of a point, counted from the frame's centre along the file's axes. */
export function fromCenter({ center, periods }: Frame, point: ArrayLike<number>): Vector {
  return vectorOf((axis) => nearestImage(point[axis] - center[axis], periods[axis]));
}

/** From the nearest image to all that may lie within `margin` of the frame. A map has copies only where it has an end. */
export function imageShifts(frame: Frame, margin = 0): Vector[] {
  const [xs, ys, zs] = frame.periods.map((period, axis) => {
    const reach = reachAlong(frame, axis) + Math.min(margin, period);
    const most = period > 0 && reach < Infinity ? Math.max(0, Math.ceil(reach / period - 0.5 - 1e-9)) : 0;
    return Array.from({ length: 2 * most + 1 }, (_, i) => (i - most) * period);
  });
  return xs.flatMap((x) => ys.flatMap((y) => zs.map((z): Vector => [x, y, z])));
}
