import type { SchemeRequest, Scheme } from '../../threads/deposit/scheme.js';
import { exactScheme } from '../../threads/exact/scheme.js';
import { pixelSides, product, type Grid } from '../../threads/grid.js';
import type { LinesPlan } from '../../threads/lines/lines.js';
import { effortFor, LEAST_EFFORT } from '../../threads/pyramid/effort.js';
import { pyramidScheme } from '../../threads/pyramid/scheme.js';
import { UsageError } from '../core/errors.js';
import type { BoundField } from '../fields/field.js';
import { ORIGIN, vectorOf } from '../geometry/vector.js';
import { describeSource } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import {
  checkGridSize,
  checkOblongPixels,
  frameGrid,
  isSized,
  requestFrame,
  sizeGrid,
  type FramedGrid,
} from './frame.js';
import { checkBoxCount } from './frame-notes.js';
import type { GridMap } from './map.js';
import type { Provenance } from '../scene/provenance.js';
import { checkObserving, pendingAxes } from './observe/check.js';
import type { GridOptions } from './options.js';
import { axisAlong } from '../scene/orientation.js';
import { startPainters } from './painters.js';
import { checkPerspective, checkRays } from './perspective.js';
import { makeProvenance } from './provenance.js';
import { usedFields, planeCount, planQuantitySums, type QuantityPlan } from './quantities.js';
import type { Renderer } from './render.js';
import { draftScene, type Scene, type SceneBase } from '../scene/scene.js';
import type { DepositTarget } from './sum-planes.js';
import { bindStatistics } from './statistics/plan.js';
import { renderStatistics } from './statistics/render.js';

const FOOTPRINTS = { projection: 'column', slice: 'slice', cube: 'cube' } as const;

/** Everything that the deposit on a grid needs: the scene, the frame and the sums to make. */
export interface GridPlan extends FramedGrid {
  readonly scene: Scene;
  readonly target: DepositTarget & { makeScheme(needs: SchemeRequest, lines?: LinesPlan): Scheme };
  readonly quantityPlans: readonly QuantityPlan[];
  /** One for each quantity plan. */
  readonly provenances: readonly Provenance[];
}

/** What a job needs beyond its quantities: further fields, and so many planes in place of each. */
interface Extras {
  readonly planes: number;
  fields(scene: SceneBase): readonly BoundField[];
}

const NO_EXTRAS: Extras = { planes: 1, fields: () => [] };

/** How so many particles are drawn on a grid. */
export function gridScheme(grid: Grid, options: GridOptions, particles: number): GridPlan['target']['makeScheme'] {
  const effort = options.refine === false ? LEAST_EFFORT : effortFor(grid, particles);
  return (needs: SchemeRequest, lines?: LinesPlan) => {
    return options.exact ? exactScheme(grid, needs, lines) : pyramidScheme(grid, needs, lines, effort);
  };
}

/** The options must have been parsed. It may read particles, to find the centre and the frame. */
export async function planGrid(
  kind: GridMap['kind'],
  source: Source,
  options: GridOptions,
  extras = NO_EXTRAS,
): Promise<GridPlan> {
  const draft = draftScene(source, options);
  const request = requestFrame(draft.source, options, kind);
  const flat = source.simulation.dimensions === 2;
  if (flat && (kind !== 'projection' || request.sides[2] !== undefined)) throw notIn2D(source);
  if (options.cameraDistance !== undefined) checkPerspective(kind, flat, options);
  const axes = kind === 'cube' ? 3 : 2;
  const spread = kind === 'projection' ? 2 : 3;

  // Everything that can be refused is tried on the draft, before any particle is read.
  const trial = planQuantitySums(draft, bindStatistics(draft, options, axes), options, spread);
  checkObserving(source, trial, options, { kind, axes: pendingAxes(source, options, axes) });
  const planes = planeCount(trial) * extras.planes;
  const sized = isSized(request) || request.pixelSize === undefined;
  const early = sized ? sizeGrid(request, { sides: [1, 1, 1], ofBox: false }) : undefined;
  if (early && (isSized(request) || request.sides[2] === undefined)) checkGridSize(early.pixels, planes, extras.planes);
  if (early && isSized(request) && !options.exact) checkOblongPixels(early.pixels, early.sides, planes);
  if (early && isSized(request) && !options.faceOn && !options.edgeOn) {
    const max = vectorOf((axis) => early.sides[axis] ?? request.sides[axis] ?? (kind === 'slice' ? 0 : Infinity));
    checkBoxCount({ periods: draft.context.periods, basis: draft.basis, min: ORIGIN, max });
  }
  const radius = early && isSized(request) ? Math.max(early.sides[0], early.sides[1]) / 2 : Infinity;

  const perParticle = options.exact ? 1e-4 : kind === 'cube' ? 1e-6 : 1e-7;
  void startPainters(options, source.count * perParticle);

  const columns = [...usedFields(trial), ...extras.fields(draft)].flatMap((field) => field.columns);
  const scene = await draft.settle(columns, radius);
  if (flat && axisAlong(scene.basis[2]) !== 2) throw notIn2D(source);
  const quantityPlans = planQuantitySums(scene, bindStatistics(scene, options, axes), options, spread);
  const framed = await frameGrid(scene, request, options);
  checkGridSize(framed.pixels, planes, extras.planes);
  const extent = {
    core: framed.core,
    closeUp: framed.closeUp,
    depth: kind === 'projection' ? request.sides[2] : undefined,
    wraps: framed.frame.wraps.slice(0, axes),
  };
  const notes = [...scene.assumptions(extras.fields(scene)), ...framed.notes];
  const provenances = quantityPlans.map((quantityPlan) => makeProvenance(scene, quantityPlan, options, extent, notes));
  checkObserving(source, quantityPlans, options, { kind, axes: framed.axes }, provenances[0].view);

  const { frame, pixels } = framed;
  checkRays(frame, provenances);
  const grid: Grid = {
    frame,
    pixels,
    footprint: flat ? 'flat' : FOOTPRINTS[kind],
    kernel: scene.source.simulation.kernel,
  };
  if (!options.exact)
    checkOblongPixels(
      pixels,
      pixelSides(grid).map((side, axis) => side * pixels[axis]),
      planes,
    );
  const refine = options.refine !== false;
  const perPixel = 4e-9 + (refine ? 4e-10 * Math.min(source.count, 1000) : 0);
  const target: GridPlan['target'] = {
    frame,
    grid,
    makeScheme: gridScheme(grid, options, source.count),
    edges: refine && !options.exact && effortFor(grid, source.count).exactBelow < Infinity ? { grid } : undefined,
    cellMeasure: product(pixelSides(grid)),
    seconds: (source.count * perParticle + product(pixels) * perPixel) * quantityPlans.length,
  };
  return { ...framed, scene, target, quantityPlans, provenances };
}

/** A projection, slice or cube of each quantity; a vector gives a map for each of the grid's axes. */
export async function makeGridMaps(
  kind: GridMap['kind'],
  source: Source,
  options: GridOptions,
  draw: Renderer = renderStatistics,
): Promise<GridMap[]> {
  const { scene, target, quantityPlans, axes, provenances } = await planGrid(kind, source, options);
  const rendered = await draw(scene.sample, target, quantityPlans, options);
  return rendered.map((map, i) => ({ kind, ...map, axes, provenance: provenances[i] }));
}

function notIn2D(source: Source): UsageError {
  return new UsageError(
    `This is a 2D run (${describeSource(source)}): it can only be mapped along z, without --depth.`,
  );
}
