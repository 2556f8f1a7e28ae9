// A shaded mesh, or points, in 3D axes. They are drawn as an image, whatever their number.
import { InputError, UsageError } from '../../core/errors.js';
import { Mesh } from '../../geometry/meshes/mesh.js';
import type { MeshData, MeshDataSet } from '../../geometry/meshes/parts.js';
import { dot, normalised, plus, scaled, type Vector } from '../../geometry/vector.js';
import { parseChoice } from '../../core/options/values.js';
import { colourOf, packColour } from '../colours.js';
import type { Colouring, Plot } from '../plot.js';
import { drawPixels, type Block, type Style } from '../surface.js';
import { chartLabel } from '../labels/titles.js';
import { basisOf, boxAround, Camera, projectedExtent } from './camera.js';
import { checkNumbers } from './checks.js';
import { CORNER, DepthImage } from './depth-image.js';
import { measureSolidAxes } from './solid-axes.js';
import type { PointCloud, SolidPanel } from './spec.js';
import { withoutTex } from '../labels/tex.js';

const MESH_COLOUR = packColour(120, 176, 226);
const POINT_COLOUR = packColour(0, 114, 178);
const POINT_BESIDE_MESH = packColour(213, 94, 0);
/** The light on a face that the lamp only grazes. It is high, so that colours can be read against the bar. */
const AMBIENT = 0.45;
/** A corner whose normal has a smaller cosine with its face's lies on a crease, and is not smoothed. */
const CREASE = 0.85;

/** Values on a mesh or at points. */
interface ColourValues {
  readonly on: 'vertices' | 'faces' | 'points';
  readonly values: ArrayLike<number>;
  readonly label: string;
  readonly unit: string;
}

/** A vector is shown by its size. */
function meshColourValues({ vertexData, faceData }: Mesh, colorBy: string | undefined): ColourValues | undefined {
  const listed = (data: MeshDataSet, on: 'vertices' | 'faces'): (Omit<ColourValues, 'values'> & MeshData)[] =>
    Object.entries(data).flatMap(([label, each]) =>
      ['normal', 'uv', 'color'].includes(label) ? [] : { ...each, label, on },
    );
  const all = [...listed(vertexData, 'vertices'), ...listed(faceData, 'faces')];
  const name =
    colorBy === undefined ? undefined : parseChoice(colorBy, [...all.map(({ label }) => label), 'none'], '--color-by');
  const found = all.find(({ label, values }) => (name ? label === name : values.some((value) => value !== values[0])));
  if (!found || found.components === 1) return found;
  const { values, components } = found;
  const sizeOf = (_: number, i: number): number => Math.hypot(...values.subarray(i * components, (i + 1) * components));
  return { ...found, values: new Float64Array(values.length / components).map(sizeOf) };
}

function hasBothSigns(values: ArrayLike<number>): boolean {
  return [-1, 1].every((sign) => Array.prototype.some.call(values, (value) => sign * value > 0));
}

function vectorAt(values: ArrayLike<number>, index: number): Vector {
  return [values[3 * index], values[3 * index + 1], values[3 * index + 2]];
}

/** Both sides of a face are lit, by a lamp above and to the left of the observer. */
function drawMesh(
  image: DepthImage,
  camera: Camera,
  mesh: Mesh,
  colourValues: ColourValues | undefined,
  colour: (value: number) => number,
): void {
  const [right, up, toward] = camera.basis;
  const lamp = normalised(plus(plus(toward, up, 0.5), right, -0.35));
  const vertexNormals = mesh.vertexNormals();
  const faceNormals = mesh.faceNormals();
  const corners = new Float64Array(3 * CORNER);
  for (let face = 0; face < mesh.faceCount; face++) {
    const flat = vectorAt(faceNormals, face);
    const put = (slot: number, corner: number): void => {
      const vertex = mesh.faces[face * mesh.corners + corner];
      const smooth = vectorAt(vertexNormals, vertex);
      const seen = camera.project(vectorAt(mesh.positions, vertex));
      const normal = Math.abs(dot(smooth, flat)) > CREASE ? smooth : flat;
      for (let part = 0; part < 3; part++) corners[slot * CORNER + part] = seen[part];
      corners[slot * CORNER + 3] = colourValues?.values[colourValues.on === 'faces' ? face : vertex] ?? 0;
      corners[slot * CORNER + 4] = AMBIENT + (1 - AMBIENT) * Math.min(1, Math.abs(dot(normal, lamp)));
    };
    put(0, 0);
    for (let last = 2; last < mesh.corners; last++) {
      put(1, last - 1);
      put(2, last);
      image.triangle(corners, colour);
    }
  }
}

/** `colour` takes a point's index. Points of one colour darken with distance, which is all that shows their depth. */
function drawPoints(
  image: DepthImage,
  camera: Camera,
  points: PointCloud,
  colour: (index: number) => number,
  { em }: Style,
): void {
  const count = points.positions.length / 3;
  const radius = (em * (points.size ?? Math.max(0.04, Math.min(0.45, 12 / Math.sqrt(count))))) / 2;
  const depth = Math.max(camera.width, camera.height);
  for (let i = 0; i < count; i++) {
    const [x, y, nearness] = camera.project(vectorAt(points.positions, i));
    const light = points.color ? 1 : Math.max(0.3, Math.min(1.3, 0.9 + (1.2 * nearness) / depth));
    image.dot(x, y, nearness, radius, colour(i), light);
  }
}

function checkPoints({ positions, color }: PointCloud): void {
  checkNumbers(positions, 'The positions of the points');
  if (positions.length % 3 !== 0)
    throw new InputError(`Positions are x, y, z interleaved, but there are ${positions.length} numbers.`);
  if (color) checkNumbers(color.values, `"${color.label}"`, positions.length / 3);
}

export function solidPlot(panel: SolidPanel): Plot {
  const { points } = panel;
  if (!panel.mesh && !points) throw new UsageError('A 3d panel needs a mesh, or points: { positions }.');
  if (points) checkPoints(points);
  const mesh = panel.mesh && (panel.mesh instanceof Mesh ? panel.mesh : new Mesh(panel.mesh));
  const unit = mesh?.unit ?? points?.unit ?? '';
  if (points?.unit !== undefined && points.unit !== unit) {
    throw new UsageError(`The mesh is in ${unit} and the points in ${points.unit}. Give both in one unit.`);
  }
  if (points?.color && panel.colorBy !== undefined && panel.colorBy !== 'none') {
    throw new UsageError('A panel has one colour bar. Colour the mesh or the points, not both.');
  }
  const colourValues: ColourValues | undefined = points?.color
    ? { ...points.color, on: 'points' }
    : mesh && meshColourValues(mesh, panel.colorBy);
  const basis = basisOf(panel.viewpoint);
  const box = boxAround([mesh?.positions ?? [], points?.positions ?? []]);
  const [across, up] = scaled(projectedExtent(box, basis), 1 / Math.max(...projectedExtent(box, basis).slice(0, 2)));
  const names = [0, 1, 2].map((axis) => chartLabel(panel.axes?.[axis] ?? 'xyz'[axis]));
  const colouring: Colouring | undefined = colourValues && {
    quantity: colourValues.label,
    name: chartLabel(points?.color ? colourValues.label : withoutTex(colourValues.label)),
    unit: colourValues.unit ?? '',
    weight: 'points',
    values: colourValues.values,
    signed: hasBothSigns(colourValues.values),
    options: panel,
  };
  return {
    shape: [across, up],
    colouring,
    measure({ width, height, colours }, style) {
      const camera = new Camera(box, basis, width, height);
      const axes = measureSolidAxes(camera, names, unit, style);
      const draw: Block['draw'] = (context, x, y) => {
        const image = new DepthImage(width, height);
        const scale = colours && colourOf(colours);
        const own = colourValues?.on === 'points' ? undefined : colourValues;
        if (mesh) drawMesh(image, camera, mesh, own, (own && scale) ?? (() => MESH_COLOUR));
        const plain = mesh ? POINT_BESIDE_MESH : POINT_COLOUR;
        const values = points?.color?.values;
        if (points) drawPoints(image, camera, points, (i) => (values && scale ? scale(values[i]) : plain), style);
        context.save();
        context.translate(x, y);
        if (!style.bare) axes.drawWalls(context);
        drawPixels(context, image.pixels(), width, { x: 0, y: 0, width, height });
        if (!style.bare) axes.drawAxes(context);
        context.restore();
      };
      return { width, height, margins: axes.margins, draw };
    },
  };
}
