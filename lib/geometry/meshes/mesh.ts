import { declarePortable, remadeBy } from '../../../threads/portable.js';
import { UsageError } from '../../core/errors.js';
import { Bounds } from '../bounds.js';
import type { Region } from '../regions/region.js';
import { checkRotation, type MatrixLike } from '../rotation.js';
import { FILE_AXES, ORIGIN, scaled, type Vector } from '../vector.js';
import { flipped, mergeMeshes, transformed, triangulated, welded, withFaces } from './edits.js';
import { faceAreas, faceNormals, meanAtVertices, signedVolume, vertexNormals } from './measures.js';
import { MeshRegion, type MeshRegionOptions } from './mesh-region.js';
import {
  checkedParts,
  mappedData,
  type MeshDataInput,
  type MeshDataSet,
  type MeshInput,
  type MeshParts,
  type MeshProvenance,
} from './parts.js';
import { storedPerLength, type Positioned } from './placing.js';
import { connectedFaces, edgesOf, topologyOf, type Topology } from './topology.js';

/** A surface of triangles or quads. Methods give new meshes, which share the arrays that they leave unchanged. */
export class Mesh implements MeshParts {
  /** x, y, z interleaved. */
  declare readonly positions: Float64Array;
  /** The vertices of each face, counted from 0, anticlockwise as seen from outside. */
  declare readonly faces: Uint32Array;
  declare readonly corners: 3 | 4;
  declare readonly vertexData: MeshDataSet;
  declare readonly faceData: MeshDataSet;
  declare readonly unit?: string;
  declare readonly anchored?: boolean;
  declare readonly scaleFactor?: number;
  declare readonly provenance?: MeshProvenance;
  #topology: Topology | undefined;

  /** A Float64Array or Uint32Array is not copied, so do not change it afterwards. */
  constructor(input: MeshInput) {
    Object.assign(this, checkedParts(input));
    remadeBy<Mesh, [MeshInput]>(this, meshOf, { positions: this.positions, faces: this.faces, corners: this.corners });
  }

  /** All the faces of several meshes, in the units of the first. Nothing is cut where they overlap. */
  static merge(meshes: readonly Mesh[]): Mesh {
    if (!Array.isArray(meshes) || meshes.length === 0 || !meshes.every((mesh) => mesh instanceof Mesh)) {
      throw new UsageError('Mesh.merge takes a list of one or more meshes.');
    }
    return new Mesh(mergeMeshes(meshes));
  }

  get vertexCount(): number {
    return this.positions.length / 3;
  }

  get faceCount(): number {
    return this.faces.length / this.corners;
  }

  /** The smallest box along the axes that holds the vertices. */
  get bounds(): Bounds {
    return Bounds.around(this.positions, 3);
  }

  get area(): number {
    return this.faceAreas().reduce((sum, area) => sum + area, 0);
  }

  /** Negative if the faces look inwards. A mesh that is not closed, or not oriented, has none: it is NaN. */
  get volume(): number {
    return this.isClosed && this.isOriented ? signedVolume(this) : NaN;
  }

  /** Whether it has no hole or rim. Here and below, vertices at the same place count as one. */
  get isClosed(): boolean {
    return this.openEdges().length === 0;
  }

  /** Whether neighbouring faces agree on which side is the outside. */
  get isOriented(): boolean {
    return this.topology().oriented;
  }

  /** Whether no edge has more than two faces. */
  get isManifold(): boolean {
    return this.topology().manifold;
  }

  private topology(): Topology {
    return (this.#topology ??= topologyOf(this));
  }

  /** Two vertices for each edge. */
  edges(): Uint32Array {
    return edgesOf(this).ends;
  }

  /** Two vertices for each edge of a hole or rim. */
  openEdges(): Uint32Array {
    return this.topology().openEdges;
  }

  /** The corners of one face. */
  face(index: number): Vector[] {
    if (!(Number.isInteger(index) && index >= 0 && index < this.faceCount)) {
      throw new UsageError(`There is no face ${index}: the mesh has ${this.faceCount}, counted from 0.`);
    }
    const p = this.positions;
    const vertices = new Set(this.faces.subarray(index * this.corners, (index + 1) * this.corners));
    return [...vertices].map((v) => [p[3 * v], p[3 * v + 1], p[3 * v + 2]]);
  }

  /** One for each face. */
  faceAreas(): Float64Array {
    return faceAreas(this);
  }

  /** Unit vectors, x, y, z interleaved; zero for a face without area. */
  faceNormals(): Float64Array {
    return faceNormals(this);
  }

  /** The vertex data `normal`; without those, the mean of the faces' normals, weighted by area. */
  vertexNormals(): Float64Array {
    return this.vertexData.normal?.values ?? vertexNormals(this);
  }

  /** With some members replaced: `mesh.with({ unit: 'kpc' })`. */
  with(changes: Partial<MeshInput>): Mesh {
    return new Mesh({ ...this, ...changes });
  }

  /** With these vertex data added or replaced. */
  withVertexData(data: MeshDataInput): Mesh {
    return this.with({ vertexData: { ...this.vertexData, ...data } });
  }

  /** With these face data added or replaced. */
  withFaceData(data: MeshDataInput): Mesh {
    return this.with({ faceData: { ...this.faceData, ...data } });
  }

  /** Without the vertex and face data of these names. */
  without(...names: string[]): Mesh {
    const known = Object.keys({ ...this.vertexData, ...this.faceData });
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined) {
      throw new UsageError(`The mesh has no data "${unknown}"; it has ${known.join(', ') || 'none'}.`);
    }
    const rest = (data: MeshDataSet): MeshDataSet => {
      return Object.fromEntries(Object.entries(data).filter(([name]) => !names.includes(name)));
    };
    return this.with({ vertexData: rest(this.vertexData), faceData: rest(this.faceData) });
  }

  /** Moves all face data to the vertices, as means weighted by the faces' areas. */
  faceDataToVertices(): Mesh {
    const moved = mappedData(this.faceData, ({ values, components, labels }, name) => {
      if (labels)
        throw new UsageError(`The face data "${name}" are text, which has no mean. Drop them with without().`);
      return name === 'normal' ? vertexNormals(this) : meanAtVertices(this, values, components);
    });
    return this.with({ vertexData: { ...this.vertexData, ...moved }, faceData: {} });
  }

  /** With each quad cut into two triangles. */
  triangulate(): Mesh {
    return new Mesh(triangulated(this));
  }

  /** Merges vertices within `tolerance`, with the data of the first. Drops collapsed faces and unused vertices. */
  weld(tolerance = 0): Mesh {
    return new Mesh(welded(this, tolerance));
  }

  /** A mesh for each connected part. The wall of a cavity is a part of its own. */
  split(): Mesh[] {
    return connectedFaces(this).map((faces) => new Mesh(withFaces(this, faces)));
  }

  /** Only the faces that pass, and their vertices. */
  filterFaces(keep: (face: number) => boolean): Mesh {
    const picks = Array.from({ length: this.faceCount }, (_, face) => face).filter((face) => keep(face));
    return new Mesh(withFaces(this, picks));
  }

  /** With the inside and the outside exchanged. */
  flip(): Mesh {
    return new Mesh(flipped(this));
  }

  /** Each position becomes `matrix` × position + `offset`. Normals follow; other data stay as they are. */
  transform(matrix: MatrixLike, offset: ArrayLike<number> = ORIGIN): Mesh {
    return new Mesh(transformed(this, matrix, offset));
  }

  translate(offset: ArrayLike<number>): Mesh {
    return this.transform(FILE_AXES, offset);
  }

  /** Turns the mesh about a point, by default the origin. */
  rotate(matrix: MatrixLike, about: ArrayLike<number> = ORIGIN): Mesh {
    return this.translate(Array.from(about, (x) => -x)).transform(checkRotation(matrix, 3), about);
  }

  /** About the origin, by one factor or by one for each axis. */
  scale(factor: number | Vector): Mesh {
    const [x, y, z] = FILE_AXES.map((row, axis) => scaled(row, typeof factor === 'number' ? factor : factor?.[axis]));
    return this.transform([x, y, z]);
  }

  /** With its positions in the unit that these particles store theirs in, even if that is comoving or scaled by h. */
  inUnitsOf(particles: Positioned): Mesh {
    return this.scale(storedPerLength(this, particles)).with({ unit: 'code_length', scaleFactor: undefined });
  }

  /** What a closed mesh holds. Its numbers are the mesh's, which `filter` and `remove` convert to the particles'. */
  region(options?: MeshRegionOptions): Region {
    return new MeshRegion(this, options);
  }

  toString(): string {
    const faces = `${this.faceCount} ${this.corners === 3 ? 'triangles' : 'quads'}`;
    return `Mesh of ${faces} on ${this.vertexCount} vertices${this.unit ? `, in ${this.unit}` : ''}`;
  }
}

/** A thread needs only the shape of a mesh, to tell which particles it holds. */
const meshOf = (shape: MeshInput): Mesh => new Mesh(shape);

declarePortable('lib/geometry/meshes/mesh', { meshOf });
