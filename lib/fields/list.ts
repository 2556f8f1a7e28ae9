import { shellMessageOf, SphmapError } from '../core/errors.js';
import type { Assumption, Source } from '../particles/source.js';
import { PARSEC } from '../units/constants.js';
import { DIMENSIONS } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit, unitInSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import { bindField } from './bind.js';
import { COORDINATE_FIELDS } from './catalogue/coordinates.js';
import { DERIVATIVE_FIELDS } from './catalogue/derivatives.js';
import { ORBIT_FIELDS } from './catalogue/orbits.js';
import type { FieldContext } from './field.js';
import type { FieldKind } from '../particles/kinds.js';
import { MissingInput } from './missing.js';
import { REGISTRY } from './registry.js';
import { Resolver } from './resolver.js';
import { kindOf } from './scaling.js';
import { storedTerm } from './stored.js';

/** In the order in which they are listed. */
const GROUPS = ['stored', 'derived', 'motion', 'column', 'plasma', 'missing'] as const;

/** Every snapshot has these, so they tell little about one. */
const MOTION = new Set([...COORDINATE_FIELDS, ...ORBIT_FIELDS, ...DERIVATIVE_FIELDS].map(({ name }) => name));

/** The topics of the assumptions that suit galaxies and clusters, and the least unit of length in such a run. */
const PLASMA = { topics: ['ionisation', 'cosmic-ray-ratio'], centimetres: 30 * PARSEC };

function groupOf(
  { columns, simulation }: Source,
  name: string,
  assumptions: readonly Assumption[],
): FieldListing['group'] {
  if (columns.has(name) && !MOTION.has(name)) return 'stored';
  const isSmall = !simulation.cosmology && (simulation.units?.centimetres ?? 0) < PLASMA.centimetres;
  if (isSmall && assumptions.some(({ topic }) => PLASMA.topics.includes(topic))) return 'plasma';
  return MOTION.has(name) ? 'motion' : 'derived';
}

/** One row of `describeFields`. */
export interface FieldListing {
  readonly name: string;
  /** The unit in which results are shown: '' for a pure number, "unknown" where the dimension is not known. */
  readonly unit: string;
  readonly kind: FieldKind;
  readonly description: string;
  /** Above 1 for a stored column of which a field is one component. */
  readonly components: number;
  readonly available: boolean;
  /** `column` is a stored column without a field of its name. `plasma` assumes hot gas, in a run far smaller than a galaxy. */
  readonly group: (typeof GROUPS)[number];
  /** Why it cannot be made: "needs density, which is not stored". */
  readonly missing?: string;
}

/** Every named field, whether or not this source can give it, and the source's other columns, by group. */
export function listFields(source: Source, context: FieldContext): FieldListing[] {
  const { simulation, columns } = source;
  const resolver = new Resolver(source, context);
  const lengthUnit = unitInSystem(simulation.units, DIMENSIONS.length);
  const shown = (unit: Unit | undefined): string => {
    if (!unit) return 'unknown';
    return String(unit.isPhysical === lengthUnit.isPhysical ? shownUnit(unit, lengthUnit) : unit);
  };
  const isEntry = (name: string): boolean =>
    resolver.definitionOf(name) !== undefined && (columns.get(name)?.components ?? 1) === 1;

  const entries = [...REGISTRY.values()].filter(({ name }) => isEntry(name));
  const named = entries.map(({ name, unit, prefersUnit, kind, description }): FieldListing => {
    const row = { name, kind, description, components: 1 };
    const stated = parseUnit(unit);
    try {
      const field = bindField(source, name, context);
      return {
        ...row,
        unit: field.preferredUnit?.keeping(field.unit ?? stated).toString() ?? shown(field.unit),
        available: true,
        group: groupOf(source, name, field.assumptions),
      };
    } catch (error) {
      if (!(error instanceof SphmapError)) throw error;
      const missing = error instanceof MissingInput ? error.reason : shellMessageOf(error).split('\n')[0];
      return {
        ...row,
        unit: prefersUnit ? String(stated) : shown(stated),
        available: false,
        group: 'missing',
        missing,
      };
    }
  });

  const others = [...columns.values()].filter(({ name }) => !isEntry(name));
  const stored = others.map((info): FieldListing => {
    const { name, components, description = 'Stored column' } = info;
    const { unit, scaling } = storedTerm(info, simulation, 0);
    return {
      name,
      unit: shown(unit),
      kind: kindOf(scaling),
      description,
      components,
      available: true,
      group: 'column',
    };
  });
  return [...named, ...stored].sort((a, b) => GROUPS.indexOf(a.group) - GROUPS.indexOf(b.group));
}
