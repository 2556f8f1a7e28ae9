import { shellMessageOf, SphmapError } from '../core/errors.js';
import type { Source } from '../particles/source.js';
import { DIMENSIONS } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit, unitInSystem } from '../units/system.js';
import type { Unit } from '../units/unit.js';
import { bindField } from './bind.js';
import type { FieldContext } from './field.js';
import type { FieldKind } from '../particles/kinds.js';
import { MissingInput } from './missing.js';
import { REGISTRY } from './registry.js';
import { Resolver } from './resolver.js';
import { kindOf } from './scaling.js';
import { storedTerm } from './stored.js';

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
  /** Why it cannot be made: "needs density, which is not stored". */
  readonly missing?: string;
}

/** Every named field, whether or not this source can give it, and then the source's other columns. */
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
      };
    } catch (error) {
      if (!(error instanceof SphmapError)) throw error;
      const missing = error instanceof MissingInput ? error.reason : shellMessageOf(error).split('\n')[0];
      return { ...row, unit: prefersUnit ? String(stated) : shown(stated), available: false, missing };
    }
  });

  const others = [...columns.values()].filter(({ name }) => !isEntry(name));
  const stored = others.map((info): FieldListing => {
    const { name, components, description = 'Stored column' } = info;
    const { unit, scaling } = storedTerm(info, simulation, 0);
    return { name, unit: shown(unit), kind: kindOf(scaling), description, components, available: true };
  });
  return [...named, ...stored];
}
