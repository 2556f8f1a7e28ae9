// Where the user looks from. Lengths are in the file's own unit.
import type { Options } from '../lib/core/options/table.js';
import type { Picture } from '../lib/engine/view-messages.js';
import { dot, plus, scaled, type Vector } from '../lib/geometry/vector.js';
import type { GridMap } from '../lib/maps/map.js';
import { centerOnAxes } from '../lib/plot/maps/map-axes.js';
import type { ViewRecord } from '../lib/scene/provenance.js';

export interface Camera {
  /** The middle of the frame. */
  readonly center: Vector;
  readonly right: Vector;
  readonly up: Vector;
  readonly normal: Vector;
  readonly width: number;
  readonly height: number;
  /** It has let go of whatever the view followed. */
  readonly isFree?: boolean;
}

export function mapOf({ figure }: Picture, panel = 0): GridMap {
  const shown = figure.panels[panel];
  return (shown.kind === 'rgb' ? shown.maps[0] : shown.map) as GridMap;
}

export function viewOf(picture: Picture): ViewRecord {
  return mapOf(picture).provenance.view as ViewRecord;
}

export function cameraOf(picture: Picture): Camera {
  const map = mapOf(picture);
  const { center, right, up, normal } = viewOf(picture);
  const [across, along] = centerOnAxes(map).map((at, i) => (map.axes[i].min + map.axes[i].max) / 2 - at);
  const [width, height] = map.axes.map(({ min, max }) => (max - min) / picture.perStored);
  const middle = plus(plus(center, right, across), up, along);
  return { center: scaled(middle, 1 / picture.perStored), right, up, normal, width, height };
}

/** `x` and `y` are shares of the frame, rightwards and upwards. */
export function panned(camera: Camera, x: number, y: number): Camera {
  return { ...camera, center: plus(plus(camera.center, camera.right, x * camera.width), camera.up, y * camera.height) };
}

/** The point at `x` and `y`, which count from the middle, stays in its place. */
export function zoomed(camera: Camera, factor: number, x = 0, y = 0): Camera {
  const { center } = panned(camera, x * (1 - factor), y * (1 - factor));
  return { ...camera, center, width: camera.width * factor, height: camera.height * factor };
}

function turnedPair(first: Vector, second: Vector, radians: number): [Vector, Vector] {
  const cos = Math.cos(radians);
  const sin = Math.sin(radians);
  return [plus(scaled(first, cos), second, sin), plus(scaled(second, cos), first, -sin)];
}

/** The near side of the particles moves rightwards and upwards by these angles. */
export function turned(camera: Camera, rightwards: number, upwards: number): Camera {
  const [right, between] = turnedPair(camera.right, camera.normal, rightwards);
  const [up, normal] = turnedPair(camera.up, between, upwards);
  return { ...camera, right, up, normal };
}

export function facesAlike(a: Camera, b: Camera): boolean {
  return Math.min(dot(a.normal, b.normal), dot(a.up, b.up)) > 1 - 1e-9;
}

export function distance(a: Vector, b: Vector): number {
  return Math.hypot(...plus(a, b, -1));
}

/** Whether the centre moves with a sink, a particle or a halo. Zooming and turning keep that. */
export function isFollowing({ center, corotate }: Options): boolean {
  return center === undefined ? corotate !== undefined : /^\s*(sink|id|halo|subhalo):/i.test(String(center));
}
