// What profiles and radii settle first: the particles, their centre, the shape of the shells and the unit of length.
import { UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { FILE_AXES, type Basis } from '../../geometry/vector.js';
import type { Provenance } from '../../scene/provenance.js';
import { formatNumbers, inStoredUnits, shownLength, unitOfColumn } from '../../scene/measures.js';
import { orient } from '../../scene/orientation.js';
import type { DisplayUnit } from '../../maps/quantities.js';
import { draftScene, type Scene, type SceneDraft } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import { parseNumbers } from '../../core/options/values.js';
import type { Assumption, Source } from '../../particles/source.js';
import { parseMeasure, parseUnit } from '../../units/parse.js';
import type { Unit } from '../../units/unit.js';
import type { Coordinate } from '../binning/accumulate.js';
import { positiveLength, refuseUnitWithCodeUnits } from '../checks.js';
import { tableProvenance } from '../provenance.js';
import { measuredShells } from './measured-shells.js';
import type { ParsedProfile, ParsedRadii } from './options.js';
import { shellRadius, maxPeriodicRadius, SPHERES, type Shells } from './shells.js';

/** In stored units. */
export interface RadiusRange {
  readonly min?: number;
  readonly max?: number;
}

export interface RadialFrame {
  readonly scene: Scene;
  readonly shells: Shells;
  readonly radius: Coordinate;
  /** What was assumed along the way; to be added to. */
  readonly notes: Assumption[];
  /** Warns if shells up to this radius do not fit in the periodic box. */
  checkRoom(what: string, radius: number, shells?: Shells): void;
  provenance(fields: readonly BoundField[], range: RadiusRange): Provenance;
}

export interface RadialFrameDraft extends Pick<SceneDraft, 'source' | 'context'> {
  /** The power of length in a bin's size. */
  readonly spread: number;
  /** `fields` were bound to the draft. Motion and shape are measured within `max`. */
  settle(fields: readonly BoundField[], max?: number): Promise<RadialFrame>;
}

export function radiusRange(source: Source, { radius }: ParsedRadii): RadiusRange {
  if (radius === undefined) return {};
  const [max, min] = inStoredUnits(source, 'position', radius, '--radius', 1, 2).reverse();
  if ((min ?? 0) >= 0 && max > (min ?? 0)) return { min, max };
  throw new UsageError(`--radius is MIN,MAX with 0 ≤ MIN < MAX, or MAX alone; got ${radius.join()}.`);
}

/** The semi-axes at a radius of 1; undefined if they are to be measured. */
function semiAxesOf({ axisRatios }: ParsedRadii, geometry: string, spread: number): number[] | undefined {
  if (geometry === 'shells' && axisRatios !== undefined) {
    throw new UsageError('Shells are round, so --axis-ratios does not apply. Use --geometry ellipsoids.');
  }
  if (axisRatios === undefined && geometry !== 'ellipsoids') return [1, 1, 1].slice(0, spread);
  if (axisRatios === undefined && spread === 3) return undefined;
  if (axisRatios === undefined)
    throw new UsageError('A shape cannot be measured in two dimensions. Give --axis-ratios B/A.');
  return [1, ...parseNumbers(axisRatios, '--axis-ratios', spread - 1)];
}

function slabDepth(source: Source, { depth }: ParsedRadii, rings: boolean): number | undefined {
  if (depth === undefined) return undefined;
  if (!rings) throw new UsageError('--depth is the thickness of rings. Add --geometry rings, or leave it out.');
  return positiveLength(source, depth, '--depth');
}

export function draftRadialFrame(source: Source, given: ParsedRadii): RadialFrameDraft {
  const usual = given.axisRatios !== undefined ? 'ellipsoids' : given.depth !== undefined ? 'rings' : 'shells';
  const geometry = given.geometry ?? usual;
  const rings = geometry === 'rings';
  // v_phi and R must turn about the axis of the rings; --axis alone would leave the pole along z.
  const pole =
    given.pole ?? (rings && !given.faceOn && !given.edgeOn ? orient(given, FILE_AXES[2]).basis[2] : undefined);
  const draft = draftScene(source, { ...given, pole });
  const spread = rings ? 2 : source.simulation.dimensions;
  const semiAxes = semiAxesOf(given, geometry, spread);
  const depth = slabDepth(source, given, rings);
  const axesIn = ({ basis, context }: Pick<Scene, 'basis' | 'context'>): Basis => {
    if (geometry === 'shells') return SPHERES.axes;
    return given.pole === undefined ? basis : context.polarAxes;
  };
  if (source.simulation.dimensions === 2 && !given.faceOn && Math.abs(axesIn(draft)[2][2]) !== 1) {
    throw new UsageError('This run has two dimensions, so its rings lie in the x–y plane. Look along z.');
  }

  async function settle(fields: readonly BoundField[], max = Infinity): Promise<RadialFrame> {
    const columns = fields.flatMap((field) => field.columns);
    const scene = await draft.settle(columns, max, { supports: false });
    const { shells, note } = semiAxes
      ? { shells: { axes: axesIn(scene), semiAxes, depth }, note: [] }
      : await measuredShells(source, scene, given, max);
    const notes: Assumption[] = [note].flat();
    const { context, sample } = scene;
    if (
      rings &&
      depth === undefined &&
      context.periods.some(Boolean) &&
      !shells.axes[2].some((x) => Math.abs(x) === 1)
    ) {
      const message =
        'The rings cut obliquely through one copy of the periodic box, about the centre; --depth limits them.';
      notes.push({ topic: 'depth', message });
    }
    const checkRoom: RadialFrame['checkRoom'] = (what, radius, shape = shells) => {
      const room = maxPeriodicRadius(shape, context.periods);
      if (!(radius > room * (1 + 1e-12))) return;
      warn(
        given,
        `${what} reaches ${formatLength(source, radius)}, but half the periodic box ends at ${formatLength(source, room)}. ` +
          'Each particle counts once, so densities beyond that are too low. Narrow --radius.',
      );
    };
    const provenance: RadialFrame['provenance'] = (used, range) => {
      const radius = range.max === undefined ? undefined : ([range.min ?? 0, range.max] as const);
      return tableProvenance(scene, [...used, bindField(scene.source, 'r', context)], given, { depth, radius }, notes);
    };
    return { scene, shells, radius: shellRadius(shells, sample, context), notes, checkRoom, provenance };
  }
  return { source: draft.source, context: draft.context, spread, settle };
}

/** The unit for radii up to the stored length `size`. */
export function lengthUnitFor(source: Source, options: ParsedProfile, size: number): DisplayUnit {
  const { radiusUnit, codeUnits, radius = options.edges ?? [] } = options;
  refuseUnitWithCodeUnits(radiusUnit, codeUnits, '--radius-unit');
  const { unit: usual, perStored } = shownLength(source, codeUnits);
  if (codeUnits) return { unit: usual.toString(), factor: perStored };
  const typed = radius.map((item) => parseMeasure(item, '--radius').unit).at(-1);
  // Results are proper, so a unit with a or h in it is not taken over.
  const isPlain = (unit: Unit): boolean =>
    /^([kMG]?pc|au|Rsun|[kc]?m)$/.test(`${unit}`) || `${unit}` === unit.haloRadius;
  const plain = typed && isPlain(typed) ? typed : undefined;
  const fitting = usual.without('h').toString() === 'Mpc' && size * perStored < 1 ? parseUnit('kpc') : usual;
  const stored = unitOfColumn(source, 'position');
  const chosen = radiusUnit === undefined ? (plain ?? fitting) : parseUnit(radiusUnit);
  const unit = chosen.haloRadius ? chosen : chosen.keeping(stored);
  return { unit: unit.toString(), factor: stored.to(unit, source.simulation.cosmology) };
}

/** A stored length, for a message. */
export function formatLength(source: Source, length: number): string {
  const { unit, factor } = lengthUnitFor(source, {}, length);
  return `${formatNumbers(length * factor)} ${unit}`;
}
