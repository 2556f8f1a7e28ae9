// --magnetic-unit, --estimate-supports and --subfind-supports: what the user says about single columns.
import { UsageError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { repetitionOf } from '../derived.js';
import type { Contents, Part, StoredColumn, StoredType, StoredUnit } from '../format.js';
import { GIZMO_DEFAULT_GAUSS, MAGNETIC_TOPIC } from '../gadget/conventions.js';
import type { RunParameters } from '../gadget/parameters.js';
import type { ParsedOpenOptions } from '../options.js';
import { allColumns, mapColumns, mapTypes } from './contents.js';
import { parseStatedUnit, type StatedUnit } from './stated-unit.js';
import { withSubfindSupports } from './subfind-supports.js';
import { checkPowers } from './unit-overrides.js';

const NO_FIELD: Assumption = {
  topic: MAGNETIC_TOPIC,
  message: '--magnetic-unit has no effect, since the snapshot has no magnetic field.',
};

const GIZMO_DEFAULT: Assumption = {
  topic: MAGNETIC_TOPIC,
  message:
    "The parameter file has no UnitMagneticField_in_gauss, so GIZMO's default of √(4π) gauss is assumed; " +
    '--magnetic-unit changes that.',
};

/** `magnetic_field`, and the stored columns that hold the same numbers. */
function magneticNames({ derived }: StoredType): string[] {
  const field = derived.findLast(({ name }) => name === 'magnetic_field');
  return ['magnetic_field', ...(field && repetitionOf(field) !== undefined ? field.needs : [])];
}

function withMagneticUnit(contents: Contents, { cgs, a, h }: StatedUnit, notes: Assumption[] = []): Contents {
  const unit: StoredUnit = { fixed: Unit.cgs(DIMENSIONS.magneticField).times(cgs), a, h };
  return mapColumns(contents, (column, type) => {
    if (!magneticNames(type).includes(column.name)) return column;
    const others = column.assumptions?.filter(({ topic }) => topic !== MAGNETIC_TOPIC) ?? [];
    return { ...column, unit, assumptions: [...others, ...notes] };
  });
}

function overrideMagneticUnit(contents: Contents, options: ParsedOpenOptions, run?: RunParameters): Contents {
  const { header, format } = contents;
  const field = allColumns(contents).find(({ name }) => name === 'magnetic_field');
  if (options.magneticUnit !== undefined) {
    const stated = parseStatedUnit('magneticUnit', options.magneticUnit);
    checkPowers(header, stated, '--magnetic-unit');
    if (field) return withMagneticUnit(contents, stated);
    return { ...contents, header: { ...header, assumptions: [...header.assumptions, NO_FIELD] } };
  }
  if (run?.gauss) return withMagneticUnit(contents, { cgs: run.gauss });
  const isAssumed = field?.assumptions?.some(({ topic }) => topic === MAGNETIC_TOPIC);
  if (!run || format !== 'gizmo-hdf5' || !isAssumed) return contents;
  return withMagneticUnit(contents, { cgs: GIZMO_DEFAULT_GAUSS }, [GIZMO_DEFAULT]);
}

/** Where other columns are made from the stored support, it stays as `stored_support`. */
function withoutSupports(type: StoredType): StoredType {
  const isNeeded = type.derived.some(({ name, needs }) => name !== 'support' && needs.includes('support'));
  const rename = (name: string): string => (name === 'support' ? 'stored_support' : name);
  const isKept = ({ name }: StoredColumn): boolean => name !== 'support';
  const derived = type.derived
    .filter((column) => isNeeded || isKept(column))
    .map((column) => ({ ...column, name: rename(column.name), needs: column.needs.map(rename) }));
  // An index of the file's regions knows only how far the stored supports reach.
  const parts = type.parts.map((part): Part => {
    const { rows, rowsWithin } = part;
    return { ...part, rowsWithin: rowsWithin && ((box, scale) => (scale > 0 ? [[0, rows]] : rowsWithin(box, 0))) };
  });
  return { ...type, parts, stored: type.stored.filter(isKept), derived };
}

/** `run` is what the parameter file states, if one was given. */
export function overrideColumns(contents: Contents, options: ParsedOpenOptions, run?: RunParameters): Contents {
  const magnetic = overrideMagneticUnit(contents, options, run);
  if (options.estimateSupports && options.subfindSupports) {
    throw new UsageError('--estimate-supports and --subfind-supports both choose the supports. Give only one.');
  }
  if (options.subfindSupports) return withSubfindSupports(magnetic);
  return options.estimateSupports ? mapTypes(magnetic, withoutSupports) : magnetic;
}
