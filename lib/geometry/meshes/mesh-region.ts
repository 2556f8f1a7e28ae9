import { declarePortable, remadeBy } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { Bounds } from '../bounds.js';
import type { Test } from '../regions/blocks.js';
import { Region } from '../regions/region.js';
import { Interior, type FillRule } from './interior.js';
import type { MeshParts } from './parts.js';
import { checkSameFrame, storedPerLength, type Positioned } from './placing.js';
import { scriptOnly } from '../../units/option-kinds.js';

/** The options of `mesh.region`. */
export interface MeshRegionOptions {
  /**
   * `nonzero` joins parts that overlap, and takes a part that faces inwards for a cavity. `evenodd` takes whatever
   * lies within two parts for a cavity. Default: `nonzero`, unless neighbouring faces disagree about the outside.
   */
  rule?: FillRule;
}

const MESH_REGION = scriptOnly({
  rule: option.choice('', ['nonzero', 'evenodd']),
}) satisfies TableOf<MeshRegionOptions>;

/** What a region needs of its mesh. */
interface BoundingMesh extends MeshParts {
  readonly faceCount: number;
  readonly isOriented: boolean;
  readonly volume: number;
  openEdges(): ArrayLike<number>;
  split(): readonly unknown[];
  inUnitsOf(particles: Positioned): { region(options: MeshRegionOptions): Region };
}

function checkClosed(mesh: BoundingMesh): void {
  if (mesh.faceCount === 0) throw new InputError('The mesh has no faces, so nothing is inside it.');
  const open = mesh.openEdges();
  if (open.length === 0) return;
  const [from, to] = [open[0], open[1]].map((vertex) => {
    return Array.from(mesh.positions.subarray(3 * vertex, 3 * vertex + 3), (x) => Number(x.toPrecision(7))).join(', ');
  });
  throw new InputError(
    `The mesh is not closed, so it has no inside: ${open.length / 2} of its edges are open, the first from (${from}) ` +
      `to (${to}). Fill its holes, or join vertices that nearly meet with mesh.weld(tolerance).`,
  );
}

/** What a closed mesh holds, with its surface. */
export class MeshRegion<Mesh extends BoundingMesh = BoundingMesh> extends Region {
  readonly bounds: Bounds;
  private readonly rule: FillRule;
  #interior: Interior | undefined;
  /** The last conversion, since the types of a collection all need the same. */
  #converted: { scale: number; region: Region } | undefined;

  constructor(
    readonly mesh: Mesh,
    options: MeshRegionOptions = {},
  ) {
    super();
    const { rule } = parseOptions(MESH_REGION, options);
    checkClosed(mesh);
    this.rule = rule ?? (mesh.isOriented ? 'nonzero' : 'evenodd');
    this.bounds = Bounds.around(mesh.positions, 3);
    remadeBy<Region, [Mesh, FillRule]>(this, regionOfMesh, mesh, this.rule);
    Object.freeze(this);
  }

  /** Known for a mesh of one part. Several may overlap, or lie within each other. */
  override get volume(): number | undefined {
    const { mesh } = this;
    return mesh.isOriented && mesh.split().length === 1 ? Math.abs(mesh.volume) : undefined;
  }

  /** @internal If the region was moved, the caller is responsible for its frame. */
  override inUnitsOf(particles: Positioned, isMoved = false): Region {
    if (!isMoved) checkSameFrame(this.mesh, particles);
    const scale = storedPerLength(this.mesh, particles);
    if (scale === 1) return this;
    if (this.#converted?.scale !== scale) {
      this.#converted = { scale, region: this.mesh.inUnitsOf(particles).region({ rule: this.rule }) };
    }
    return this.#converted.region;
  }

  /** @internal */
  tester(): Test {
    const interior = (this.#interior ??= new Interior(this.mesh, this.rule));
    return (points, inside) => {
      for (let i = 0; i < inside.length; i++) {
        inside[i] = +interior.contains(points[3 * i], points[3 * i + 1], points[3 * i + 2]);
      }
    };
  }
}

const regionOfMesh = (mesh: BoundingMesh, rule: FillRule): Region => new MeshRegion(mesh, { rule });

declarePortable('lib/geometry/meshes/mesh-region', { regionOfMesh });
