import { UsageError } from '../errors.js';
import { describeSource } from '../particles/read.js';
import type { Assumption, Chunk, Source } from '../particles/source.js';
import { parseUnit } from '../units/parse.js';
import { VECTORS } from './coordinates.js';
import type { BoundField, FieldContext } from './field.js';
import { forEachBlock, valuesOf } from './graph.js';
import { MissingInput } from './missing.js';
import { Resolver } from './resolver.js';
import { kindOf } from './scaling.js';
import { inBaseUnits, nodeOf, type Term } from './term.js';

/** A condition made ready for one source. */
export interface BoundSelection {
  readonly columns: readonly string[];
  readonly assumptions: readonly Assumption[];
  readonly usesCenter: boolean;
  readonly usesPole: boolean;
  /** 1 for each particle that meets the condition, else 0. */
  evaluate(chunk: Chunk): Uint8Array;
}

/** Runs `make`, and names the text and the source in the message for a missing input. */
function explained(source: Source, text: string, make: () => Term): Term {
  if (typeof text !== 'string' || !text.trim()) {
    throw new UsageError(
      'Expected the name of a field or an expression, and got none. "sphmap fields" lists the names.',
    );
  }
  try {
    return make();
  } catch (error) {
    if (!(error instanceof MissingInput)) throw error;
    throw new MissingInput(error.reason, error.remedy, error.column, `In ${describeSource(source)}, "${text}"`);
  }
}

/** In cgs, and with no audits of its own. */
function summand(term: Term): Term {
  return { ...inBaseUnits(term), audits: [] };
}

function bound(name: string, term: Term): BoundField {
  const result = term.stored ? term : inBaseUnits(term);
  const { unit, signed, assumptions, usesCenter, usesPole } = result;
  const node = nodeOf(result);
  return {
    name,
    kind: kindOf(term.scaling),
    unit,
    asStored: term.stored,
    signed,
    columns: node.columns,
    assumptions,
    usesCenter,
    usesPole,
    audits: term.audits.map((audit) => ({ ...audit, sums: audit.sums.map((sum) => bound(name, summand(sum))) })),
    node,
    evaluate: (chunk) => valuesOf(node, chunk),
  };
}

/** A named field, a stored column (`name[2]` for a component) or an expression. */
export function bindField(source: Source, text: string, context: FieldContext): BoundField {
  const resolver = new Resolver(source, context);
  const term = explained(source, text, () => resolver.resolve(text));
  const definition = resolver.definitionOf(text.trim());
  return {
    ...bound(text, term),
    ...(definition?.prefersUnit && { preferredUnit: parseUnit(definition.unit) }),
    ...(definition?.pathUnit && { pathUnit: parseUnit(definition.pathUnit) }),
    ...(definition?.radiation
      ? { radiation: definition.radiation(resolver) }
      : { modelRedshift: resolver.modelRedshift() }),
  };
}

/** A condition such as "temperature > 1e6 K and r < 500 kpc". */
export function bindSelection(source: Source, text: string, context: FieldContext): BoundSelection {
  const term = explained(source, text, () => new Resolver(source, context).condition(text));
  const { assumptions, usesCenter, usesPole } = term;
  const node = nodeOf(term);
  const evaluate = (chunk: Chunk): Uint8Array => {
    const mask = new Uint8Array(chunk.count);
    forEachBlock(node, chunk, (block, start) => mask.set(block, start));
    return mask;
  };
  return { columns: node.columns, assumptions, usesCenter, usesPole, evaluate };
}

/** The components of a vector along the file's axes, in one unit; undefined if `name` is not a vector's. */
export function bindVector(
  source: Source,
  name: string,
  context: FieldContext,
): [BoundField, BoundField, BoundField] | undefined {
  const stored = source.columns.get(name);
  if (stored ? stored.components !== 3 : !VECTORS.has(name)) return undefined;
  const resolver = new Resolver(source, context);
  const isDerived = !stored || name === 'velocity' || name === 'magnetic_field';
  const [x, y, z] = [0, 1, 2].map((axis) => {
    const component = (isDerived && VECTORS.get(name)?.[axis]) || `${name}[${axis}]`;
    const term = explained(source, name, () => resolver.resolve(component));
    return bound(component, { ...term, signed: true });
  });
  return [x, y, z];
}
