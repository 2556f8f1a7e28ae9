// The mass that gravitates, which may be that of other particles than the profile's: circular velocities and overdensities.
import { InputError, UsageError } from '../../core/errors.js';
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { unitsNeeded } from '../../fields/missing.js';
import { unitOfColumn } from '../../scene/measures.js';
import { Sample } from '../../scene/sample.js';
import type { Scene } from '../../scene/scene.js';
import { combineSources } from '../../particles/combined.js';
import { describeSource } from '../../particles/read.js';
import type { Assumption, Source } from '../../particles/source.js';
import { parseChoice, splitList } from '../../core/options/values.js';
import type { Coordinate } from '../binning/accumulate.js';
import type { ParsedRadii } from './options.js';
import { shellRadius, SPHERES } from './shells.js';

export interface Gravity {
  readonly sample: Sample;
  /** Always that of a sphere. */
  readonly radius: Coordinate;
  readonly mass: BoundField;
  /** Of a stored mass and length. */
  readonly grams: number;
  readonly centimetres: number;
}

/** The particles that --gravity names; undefined for the profile's own. `what` is the result that needs them. */
export function gravitySource(source: Source, { gravity }: ParsedRadii, what: string): Source | undefined {
  if (source.simulation.dimensions === 2) throw new UsageError(`${what} needs three dimensions, and this run has two.`);
  if (!unitOfColumn(source, 'position').isPhysical) {
    const { reason, remedy } = unitsNeeded();
    throw new InputError(`${what} ${reason}. ${remedy}`);
  }
  const types = source.siblings?.() ?? new Map<string, Source>();
  if (gravity === undefined || (gravity === 'all' && types.size === 0)) return undefined;
  const massive = [...types.keys()].filter((name) => types.get(name)?.columns.has('mass'));
  const names = splitList(String(gravity)).flatMap((name) => {
    return name === 'all' ? massive : parseChoice(name, ['all', ...massive], '--gravity');
  });
  return combineSources([...new Set(names)].map((name) => types.get(name) as Source));
}

export function gravityAt(
  { scene, notes }: { scene: Scene; notes: Assumption[] },
  options: ParsedRadii,
  what: string,
): Gravity {
  const other = gravitySource(scene.source, options, what);
  const sample = other ? new Sample(other, undefined, options) : scene.sample;
  const { source } = sample;
  const mass = bindField(source, 'mass', scene.context);
  const taken = (source.members ?? [source]).map(({ origin }) => origin?.type);
  const omitted = [...(source.siblings?.().keys() ?? [])].filter((type) => !taken.includes(type));
  const selected = options.select === undefined ? '' : other ? ', whatever --select chooses' : ' that --select chooses';
  const message =
    `${what} rests on the mass in spheres of ${describeSource(source)}${selected}` +
    `${omitted.length > 0 ? `, without ${omitted.join(', ')}` : ''}; --gravity chooses the types.`;
  notes.push({ topic: 'gravity', message });
  const grams = mass.unit?.inCgs() ?? NaN;
  const centimetres = unitOfColumn(source, 'position').inCgs();
  return { sample, radius: shellRadius(SPHERES, sample, scene.context), mass, grams, centimetres };
}

export const CIRCULAR_VELOCITY = 'circular_velocity';
