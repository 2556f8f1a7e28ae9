import type { NumberArray } from '../../threads/shared.js';
import { UsageError } from '../core/errors.js';
import type { Chunk } from '../particles/source.js';
import { DIMENSIONS, describeDimension } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { describeUnit } from './expressions/arithmetic.js';
import { VECTORS } from './catalogue/coordinates.js';
import type { Scope } from './definition.js';
import { parseProperUnit } from './expressions/expression.js';
import type { FieldKind } from '../particles/kinds.js';
import { CONSTANTS } from './expressions/functions.js';
import { chunkNode, computeAnew } from './graph.js';
import { KEYWORDS } from './expressions/parse.js';
import { isBuiltIn, register } from './registry.js';
import { SCALINGS } from './scaling.js';
import { converted, hasDimension, nodeOf, termFrom, type Term } from './term.js';
import * as option from '../core/options/kinds.js';
import { isText, oneOf, recordOf } from '../core/checks.js';
import { parseOptions, type TableOf } from '../core/options/table.js';

/** A field of your own, as a function of others. */
export interface FieldDefinition<Input extends string = string> {
  readonly name: string;
  /** The unit of what `compute` returns; '' for a pure number. */
  readonly unit: string;
  readonly kind: FieldKind;
  /** Each field, column or expression that it needs, with the unit in which `compute` is to get it. */
  readonly needs: Readonly<Record<Input, string>>;
  readonly description?: string;
  /** Whether it takes both signs by nature. */
  readonly signed?: boolean;
  /** Called once for each chunk of `count` particles; gives one value for each. The arrays are its own to change. */
  compute(columns: Record<Input, Float64Array>, count: number): NumberArray | readonly number[];
}

/** Keeps the remembered values of two definitions of one name apart. */
let definitionCount = 0;

const DEFINITION = {
  name: option.fromScript<string>('a text', isText),
  unit: option.fromScript<string>("a unit, or '' for a pure number", isText),
  kind: option.fromScript<FieldKind>(`one of ${Object.keys(SCALINGS).join(', ')}`, oneOf(...Object.keys(SCALINGS))),
  needs: option.fromScript<Record<string, string>>(
    "each input with its unit, as in { density: 'g/cm^3' }",
    recordOf(isText),
  ),
  description: option.fromScript<string>('a text', isText),
  signed: option.toggle(''),
  compute: option.callback<FieldDefinition['compute']>(),
} satisfies TableOf<FieldDefinition>;

function check(field: FieldDefinition): void {
  parseOptions(DEFINITION, field);
  // These have no default, so their parsers must also see them where they are missing.
  for (const member of ['name', 'unit', 'kind', 'needs', 'compute'] as const)
    DEFINITION[member].parse(field[member], `--${member}`);
  const { name, unit, needs } = field;
  const refuse = (problem: string): never => {
    throw new UsageError(`Cannot define the field "${name}": ${problem}.`);
  };
  if (!/^[\p{L}_][\p{L}\d_]*$/u.test(name)) {
    refuse('a name has only letters, digits and "_", and does not start with a digit');
  }
  if (isBuiltIn(name) || VECTORS.has(name) || CONSTANTS.has(name) || KEYWORDS.includes(name.toLowerCase())) {
    refuse('that name is built in; choose another');
  }
  // A result's unit must have a size of its own, without a or h.
  parseUnit(unit).inCgs();
  Object.values(needs).forEach(parseUnit);
}

function inputIn(scope: Scope, field: string, text: string, wanted: string): Term {
  const term = scope.read(text);
  const unit = parseProperUnit(wanted, scope);
  if (hasDimension(term, unit.dimension)) return converted(term, unit);
  if (!term.unit && hasDimension({ unit }, DIMENSIONS.none) && unit.inCgs() === 1) return term;
  throw new UsageError(
    `The field "${field}" wants ${text} in "${wanted}" (${describeDimension(unit.dimension)}), but that is ` +
      `${describeUnit(term)}. ${term.unit ? 'Give a unit of that dimension.' : "Give '' to take it as stored."}`,
  );
}

function checkedResult(name: string, values: unknown, count: number): Float64Array {
  const isList = Array.isArray(values) || ArrayBuffer.isView(values);
  const list = isList ? (values as ArrayLike<unknown>) : undefined;
  if (list?.length !== count) {
    throw new UsageError(
      `The field "${name}" must return an array of ${count} numbers; got ${list?.length ?? 'none'}.`,
    );
  }
  const at = Array.isArray(list) ? list.findIndex((value) => typeof value !== 'number') : -1;
  if (at >= 0 || (count > 0 && typeof list[0] !== 'number')) {
    throw new UsageError(`The field "${name}" must return numbers; value ${Math.max(at, 0)} is not one.`);
  }
  // A copy, because `compute` may fill the same array again for the next chunk.
  return new Float64Array(list as ArrayLike<number>);
}

/** Makes a field known by its name wherever one is taken. Defining the name again replaces it. */
export function defineField<Input extends string>(field: FieldDefinition<Input>): void {
  check(field as FieldDefinition);
  const { name, unit, kind, signed, description = 'Defined by the user' } = field;
  const needs = Object.entries<string>(field.needs);
  const label = `defined ${++definitionCount}`;

  const way = (scope: Scope): Term => {
    const inputs = needs.map(([text, wanted]) => inputIn(scope, name, text, wanted));
    const nodes = inputs.map(nodeOf);
    const compute = (chunk: Chunk): Float64Array => {
      const columns = Object.fromEntries(needs.map(([text], i) => [text, computeAnew(nodes[i], chunk)]));
      return checkedResult(name, field.compute(columns as Record<Input, Float64Array>, chunk.count), chunk.count);
    };
    return termFrom(inputs, {
      node: chunkNode(label, nodes, compute),
      unit: parseProperUnit(unit, scope),
      stored: false,
    });
  };
  register({ name, unit, prefersUnit: unit !== '', kind, signed, description, ways: [way], framed: true });
}
