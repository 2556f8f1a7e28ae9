// Fields, their derivatives and their columns at arbitrary points.
import { UsageError } from '../../core/errors.js';
import { MODEL_OPTIONS } from '../../emission/options.js';
import type { BoundField } from '../../fields/field.js';
import { ORIGIN, vectorOf, type Basis } from '../../geometry/vector.js';
import type { Plane } from '../../maps/map.js';
import type { Provenance } from '../../scene/provenance.js';
import { shownLength } from '../../scene/measures.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { makeProvenance } from '../../maps/provenance.js';
import { usedFields, type QuantityPlan } from '../../maps/quantities.js';
import { draftScene, type Scene, type SceneDraft } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseOptions, pickOptions, type TableOf } from '../../core/options/table.js';
import type { Assumption, Source } from '../../particles/source.js';
import type { Channel, Estimate, Estimates, Smoothing } from '../../sph/cloud.js';
import { onceFor } from '../../sph/once.js';
import { atHalo } from '../halo-frame.js';
import { Footprint } from './footprint.js';
import type { PointAxis } from './grids.js';
import { gatherParticles, chooseTreeLayout, readProducts, spaceOfTree } from './particles.js';
import type { Gathered, Scope } from './particles.js';
import { resolvePoints, type Places, type Where } from './places.js';
import { AT_POINTS, interpolationMethod, planQuantities } from './plan.js';
import type { Derivative, PlannedQuantity, PointOptions, PointQuantity } from './plan.js';
import { componentCount, neighbourCounts, finishValues } from './results.js';
import { inView } from './view.js';

/** Those of `new Interpolator` and of its `at`, together. */
export interface InterpolateOptions extends SceneOptions, PointOptions {}

const INTERPOLATE = { ...SCENE, ...AT_POINTS } satisfies TableOf<InterpolateOptions>;

/** One quantity at each point. The components of a vector are interleaved. */
export interface PointValues extends Plane {
  readonly kind: 'points';
  readonly quantity: string;
  readonly derivative?: Derivative;
  readonly statistic?: 'dispersion';
  readonly column: boolean;
  readonly smoothing: Smoothing;
  /** The field that weights a mean; undefined for a sum. */
  readonly weight: string | undefined;
  /** Set for a vector: x, y, z along the scene's axes, or R, phi, z. */
  readonly components?: readonly string[];
  /** Those of a grid, in the unit of the result's lengths. */
  readonly axes?: readonly PointAxis[];
  /** How many particles reach each point. */
  readonly neighbours: Uint32Array;
  readonly provenance: Provenance;
}

type Several = { quantity: readonly (string | PointQuantity)[] };

/** A few numbers for each quantity: its estimate, gradient and result. */
const NUMBERS_PER_PART = 6;

const AT_ORIGIN: Assumption = {
  topic: 'center',
  message: "The centre is taken at the file's origin. Set it with --center.",
};

const pointMassNote = (count: number): Assumption => ({
  topic: 'point-masses',
  message: `${count} particles have a support of zero, and so reach no point. --smoothing mean gives them one.`,
});

/** What the tree must give for one scalar. Results that rest on the same scalar share it. */
interface ScalarRequest extends Omit<Channel, 'values'> {
  readonly fields: readonly BoundField[];
  readonly isMean: boolean;
}

const keyOf = ({ field, weight, component }: QuantityPlan): string =>
  `${Boolean(weight)} ${component?.of} ${field.name}`;

function scalarRequests(plans: readonly PlannedQuantity[]): Map<string, ScalarRequest> {
  const wanted = new Map<string, ScalarRequest>();
  for (const { parts, derivative, dispersion } of plans) {
    const flags = derivative ? { gradient: true } : { estimate: true, ...(dispersion && { dispersion }) };
    for (const part of parts) {
      const own = { fields: part.weight ? [part.field] : part.amount, isMean: Boolean(part.weight) };
      wanted.set(keyOf(part), { ...own, ...wanted.get(keyOf(part)), ...flags });
    }
  }
  return wanted;
}

/** Scenes and trees are kept under this. */
interface Mode extends Pick<Source, 'columns'> {
  readonly draft: SceneDraft;
}

/** The particles of one scene, in a tree that is kept between calls of `at`. */
export class Interpolator {
  /** With and without `codeUnits`, which changes what an expression means. */
  private readonly modes = new Map<boolean, Mode>();
  private readonly options: SceneOptions;
  private readonly columns: Source['columns'];

  /** Without a `center`, points count from the file's origin. */
  constructor(
    private readonly source: Source,
    options: SceneOptions = {},
    /** @internal The mode in which the options are checked. */ codeUnits = false,
  ) {
    this.options = parseOptions(SCENE, options);
    this.columns = source.columns;
    this.modeFor(codeUnits);
  }

  private modeFor(codeUnits: boolean): Mode {
    const options = { ...this.options, center: this.options.center ?? ORIGIN, codeUnits };
    const mode = this.modes.get(codeUnits) ?? { columns: this.columns, draft: draftScene(this.source, options) };
    this.modes.set(codeUnits, mode);
    return mode;
  }

  /** One quantity gives one result; a list of them gives a list, made in one pass. */
  at(where: Where, options: PointOptions & Several): Promise<PointValues[]>;
  at(where: Where, options?: PointOptions & { quantity?: string }): Promise<PointValues>;
  at(where: Where, options: PointOptions): Promise<PointValues | PointValues[]>;
  async at(where: Where, given: PointOptions = {}): Promise<PointValues | PointValues[]> {
    const options = parseOptions(AT_POINTS, given);
    if (this.source.columns !== this.columns) {
      throw new UsageError('The particles were changed in place after this Interpolator was made. Make a new one.');
    }
    const method = interpolationMethod(options);
    // Everything that can be refused is tried on the draft, before any particle is read.
    const mode = this.modeFor(options.codeUnits);
    const trial = planQuantities(mode.draft, options).flatMap(({ parts }) => parts);
    const places = resolvePoints(mode.draft.source, where, options.surface, NUMBERS_PER_PART * trial.length);
    const scene = await this.sceneWith(mode, usedFields(trial));

    const layout = chooseTreeLayout(scene, method.column);
    const toScene = layout.basis === scene.basis ? undefined : scene.basis;
    const points = inTreeAxes(places, toScene);
    const shape = { column: method.column, round: Boolean(places.axes && places.cylindrical) };
    const needsAll = method.smoothing === 'closest' || points.length === 0;
    const footprint = needsAll ? undefined : new Footprint(spaceOfTree(scene, layout), points, shape);
    const particles = await this.particlesFor(mode, scene, { layout, footprint, smoothing: method.smoothing });
    const plans = planQuantities({ ...scene, basis: layout.basis }, options);
    const { found, estimateOf } = await this.estimate(scene, particles, plans, points, method);

    const neighbours = neighbourCounts(found.neighbours, places);
    if (neighbours.length > 0 && neighbours.every((count) => count === 0)) {
      warn(this.options, 'No particle reaches any of the points. Check --center, --select and the unit of the points.');
    }
    const lost = method.smoothing === 'mean' ? 0 : particles.pointMasses;
    const notes = [...layout.notes, ...(lost > 0 ? [pointMassNote(lost)] : [])];
    const results = plans.map((planned): PointValues => {
      const { quantity, derivative, dispersion, parts, shown } = planned;
      const isRound = places.cylindrical || usedFields(parts).some(({ usesCenter }) => usesCenter);
      const said = [...notes, ...(isRound && this.options.center === undefined ? [AT_ORIGIN] : [])];
      return {
        kind: 'points',
        quantity,
        ...(derivative && { derivative }),
        ...(dispersion && { statistic: 'dispersion' as const }),
        column: method.column,
        smoothing: method.smoothing,
        weight: parts[0].weight?.name,
        ...(componentCount(planned) === 3 && { components: places.cylindrical ? ['R', 'phi', 'z'] : ['x', 'y', 'z'] }),
        ...(places.axes && { axes: shownAxes(scene.source, places.axes, options.codeUnits) }),
        values: finishValues(planned, parts.map(estimateOf), found.weights, places, toScene),
        unit: shown.unit,
        neighbours,
        provenance: makeProvenance(scene, parts[0], { ...this.options, codeUnits: options.codeUnits }, {}, said),
      };
    });
    return Array.isArray(options.quantity) ? results : results[0];
  }

  /** A density to estimate, or a model's table to load, takes a further scene, with the same frame and particles. */
  private sceneWith(mode: Mode, fields: readonly BoundField[]): Promise<Scene> {
    const { source, options } = this;
    const estimated = fields.some(({ columns }) => columns.includes('density')) && !source.columns.has('density');
    const modelled = Object.keys(MODEL_OPTIONS).some((name) => name in options) ? fields.map(({ name }) => name) : [];
    const settle = (): Promise<Scene> => mode.draft.settle(estimated ? ['density'] : [], Infinity);
    return onceFor(mode, `scene ${estimated} ${modelled}`, options.signal, settle);
  }

  /** The first tree holds only what the first points need. If others need more, a second one holds all particles. */
  private async particlesFor(mode: Mode, scene: Scene, scope: Scope): Promise<Gathered> {
    const { layout, footprint, smoothing } = scope;
    const gather = (which: string, held: Scope): Promise<Gathered> => {
      const key = `${which} ${layout.basis} ${layout.periods}`;
      return onceFor(mode, key, this.options.signal, () => gatherParticles(scene, held, this.options));
    };
    const first = await gather('first tree', scope);
    if (!first.footprint || (footprint && smoothing === first.smoothing && first.footprint.covers(footprint)))
      return first;
    return gather('whole tree', { ...scope, footprint: undefined });
  }

  private async estimate(
    scene: Scene,
    particles: Gathered,
    plans: readonly PlannedQuantity[],
    points: Float64Array,
    method: ReturnType<typeof interpolationMethod>,
  ): Promise<{ found: Estimates; estimateOf: (part: QuantityPlan) => Estimate }> {
    const wanted = [...scalarRequests(plans)].sort(([, a], [, b]) => Number(a.isMean) - Number(b.isMean));
    const weight = plans.map(({ parts }) => parts[0].weight).find(Boolean);
    const products = [
      ...wanted.map(([, each]) => each),
      ...(weight ? [{ fields: weight.amount, weight: weight.name }] : []),
    ];
    const arrays = await readProducts(scene, particles, products, this.options);
    const channels = wanted.map(([, each], i) => ({ ...each, values: arrays[i] }));
    const [sums, means] = [false, true].map((isMean) => channels.filter((channel) => channel.isMean === isMean));
    const request = { ...method, sums, means, weights: arrays[wanted.length], meanSupport: particles.meanSupport };
    const found = await particles.cloud.at(points, request, this.options);
    const all = [...found.sums, ...found.means];
    return { found, estimateOf: (part) => all[wanted.findIndex(([key]) => key === keyOf(part))] };
  }
}

function inTreeAxes({ cartesian }: Places, sceneAxes: Basis | undefined): Float64Array {
  if (!sceneAxes) return cartesian;
  const fileAxes = [0, 1, 2].map((axis) => vectorOf((direction) => sceneAxes[direction][axis]));
  return inView(cartesian, ORIGIN, ORIGIN, fileAxes);
}

function shownAxes(source: Source, axes: readonly PointAxis[], codeUnits = false): PointAxis[] {
  const { unit, perStored } = shownLength(source, codeUnits);
  return axes.map(({ name, values }) => {
    if (name === 'phi') return { name, values, unit: 'rad' };
    return { name, values: values.map((value) => value * perStored), unit: unit.toString() };
  });
}

/** Fields, or their derivatives or columns, at points that count from the centre along the axes of the view. */
export function interpolate(
  source: Source,
  where: Where,
  options: InterpolateOptions & Several,
): Promise<PointValues[]>;
export function interpolate(
  source: Source,
  where: Where,
  options?: InterpolateOptions & { quantity?: string },
): Promise<PointValues>;
export function interpolate(
  source: Source,
  where: Where,
  options: InterpolateOptions,
): Promise<PointValues | PointValues[]>;
export async function interpolate(
  particles: Source,
  where: Where,
  options: InterpolateOptions = {},
): Promise<PointValues | PointValues[]> {
  const [source, parsed] = await atHalo(particles, parseOptions(INTERPOLATE, options));
  return new Interpolator(source, pickOptions(SCENE, parsed), parsed.codeUnits).at(
    where,
    pickOptions(AT_POINTS, parsed),
  );
}
