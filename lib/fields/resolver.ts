// Finds what a name means for one source, and the first way to make it that the source's columns allow.
import { UsageError } from '../core/errors.js';
import { splitList } from '../core/options/values.js';
import { describeSource } from '../particles/read.js';
import type { ColumnInfo, Source } from '../particles/source.js';
import { standardDimension } from '../particles/standard.js';
import { didYouMean } from '../core/suggest.js';
import { describeDimension } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { SYMBOLS } from '../units/symbols.js';
import { describeUnit } from './expressions/arithmetic.js';
import { VECTORS } from './catalogue/coordinates.js';
import type { Definition, Scope } from './definition.js';
import { compileCondition, compileExpression, compileRegion, type Names } from './expressions/expression.js';
import type { FieldContext } from './field.js';
import { CONSTANTS } from './expressions/functions.js';
import type { IdList } from './expressions/operands.js';
import { MissingInput } from './missing.js';
import { hintForOtherName } from './other-names.js';
import type { BoundRegion } from './selection/region-terms.js';
import { REGISTRY } from './registry.js';
import { kindOf, SCALINGS } from './scaling.js';
import { storedTerm, withoutKindNotes } from './stored.js';
import { assuming, hasDimension, inBaseUnits, nodeOf, type Term } from './term.js';

/** Columns of these names are the components of `position`, `velocity` and `magnetic_field` themselves. */
const PLAIN_COMPONENT = /^[vB]?[xyz]$/;

function checkOverrides({ hydrogenFraction, mu, adiabaticIndex }: FieldContext): void {
  const rules = [
    ['--hydrogen-fraction', hydrogenFraction, 0, 1, 'above 0 and at most 1'],
    ['--mu', mu, 0, Number.MAX_VALUE, 'a finite number above 0'],
    ['--adiabatic-index', adiabaticIndex, 1, Number.MAX_VALUE, 'a finite number above 1'],
  ] as const;
  for (const [flag, value, above, most, range] of rules) {
    if (value === undefined || (typeof value === 'number' && value > above && value <= most)) continue;
    throw new UsageError(`${flag} must be ${range}; got ${value}.`);
  }
}

/** Adds a link to the chain that a missing input reports. */
function trackMissingInput(name: string, make: () => Term): Term {
  try {
    return make();
  } catch (error) {
    throw error instanceof MissingInput ? error.through(name) : error;
  }
}

/** With the very node that the field has when bound alone, so that its values for a chunk serve other fields too. */
function asEvaluated(term: Term): Term {
  const result = term.stored ? term : inBaseUnits(term);
  return result.node ? { ...result, node: nodeOf(result), factor: 1 } : result;
}

export class Resolver implements Scope {
  /** The files of IDs that the expressions so far have used. */
  readonly lists: IdList[] = [];
  /** The fields and columns that the user's expressions so far have named. */
  readonly operands: Term[] = [];
  private readonly made = new Map<string, Term>();
  private readonly making: string[] = [];

  constructor(
    readonly source: Source,
    readonly context: FieldContext,
  ) {
    checkOverrides(context);
  }

  /** An expression within a definition is physics, which --code-units must not change. */
  private get names(): Names {
    const isUsers = this.making.length === 0;
    return {
      scope: this,
      lists: this.lists,
      codeUnits: isUsers && this.context.codeUnits,
      has: (name) => this.isKnown(name),
      term: (name, { quoted, component }) => {
        const isColumn = quoted || component !== undefined;
        const term = isColumn ? this.anyColumn(name, component) : trackMissingInput(name, () => this.named(name));
        if (isUsers) this.operands.push(term);
        return term;
      },
    };
  }

  has(...columns: string[]): boolean {
    return columns.every((name) => this.source.columns.has(name));
  }

  column(name: string, component?: number): Term {
    return trackMissingInput(name, () => this.standardColumn(name, component));
  }

  field(name: string): Term {
    return trackMissingInput(name, () => this.entry(name));
  }

  read(text: string): Term {
    return this.isKnown(text) ? trackMissingInput(text, () => this.named(text)) : this.resolve(text);
  }

  /** As `read`, but a missing input is told of the field itself. A column's exact name is never parsed. */
  resolve(text: string): Term {
    const name = [text, text.trim()].find((candidate) => this.isKnown(candidate));
    if (name !== undefined) return this.named(name);
    const [, column, component] = /^(.*)\[(\d+)\]$/s.exec(text) ?? [];
    if (component && this.has(column)) return this.anyColumn(column, Number(component));
    if (/^[\p{L}_][\p{L}\d_]*$/u.test(text) && !CONSTANTS.has(text)) throw this.unknown(text);
    if (/^\s*\w+(\s*,\s*\w+)+\s*$/.test(text) && splitList(text).every((each) => this.isKnown(each))) {
      throw new UsageError(`"${text}" names several fields. Give one, or in a script an array of them.`);
    }
    return compileExpression(text, this.names);
  }

  condition(text: string): Term {
    return compileCondition(text, this.names);
  }

  region(text: string): BoundRegion {
    return compileRegion(text, this.names);
  }

  /** The registry's entry that a user gets by this name; none where a column of the file's own has taken it. */
  definitionOf(name: string): Definition | undefined {
    const definition = REGISTRY.get(name);
    const isTaken = this.has(name) && !standardDimension(name, this.source.simulation) && !definition?.framed;
    return isTaken ? undefined : definition;
  }

  /** The redshift of the models made so far, if their values depend on it. Those of the SZ effects do not. */
  modelRedshift(): number | undefined {
    const radiations = [...this.made.keys()].flatMap((name) => REGISTRY.get(name)?.radiation?.(this) ?? []);
    return radiations.find(({ kind }) => !kind.startsWith('sz'))?.redshift;
  }

  private isKnown(name: string): boolean {
    return REGISTRY.has(name) || this.has(name) || VECTORS.has(name);
  }

  private named(name: string): Term {
    const definition = this.definitionOf(name);
    const components = VECTORS.get(name);
    if (components && (this.source.columns.get(name)?.components ?? 3) > 1) {
      throw new UsageError(`"${name}" has 3 components. Give one: ${components.join(', ')}.`);
    }
    if (!definition || (this.source.columns.get(name)?.components ?? 1) > 1) return this.anyColumn(name);
    const term = this.entry(name);
    if (!definition.framed || !this.has(name) || PLAIN_COMPONENT.test(name)) return term;
    const message = `${name} is the derived field (${definition.description}); write '${name}' in quotes for the stored column.`;
    return assuming(term, { topic: `name-${name}`, message });
  }

  private anyColumn(name: string, component?: number): Term {
    const info = this.source.columns.get(name);
    if (info) return storedTerm(info, this.source.simulation, component);
    if (standardDimension(name, this.source.simulation)) throw this.absent(name).through(name);
    if (!this.isKnown(name)) throw this.unknown(name);
    throw new UsageError(`"${name}" is not a stored column, so it takes neither quotes nor a component.`);
  }

  private unknown(name: string): UsageError {
    const known = [...REGISTRY.keys(), ...this.source.columns.keys(), ...VECTORS.keys(), ...CONSTANTS.keys()];
    const near = hintForOtherName(name) ?? (name.length > 1 ? didYouMean(name, known) : '');
    const unit = SYMBOLS.has(name) ? ` For the unit, write "(1 ${name})".` : '';
    const listing = near ? '' : ' "sphmap fields" lists them.';
    return new UsageError(`There is no field "${name}" in ${describeSource(this.source)}.${near}${listing}${unit}`);
  }

  private absent(name: string): MissingInput {
    const holders = [...(this.source.siblings?.() ?? [])].filter(([, sibling]) => sibling.columns.has(name));
    const remedy = holders.length > 0 ? `It is stored for --type ${holders.map(([type]) => type).join(' or ')}.` : '';
    const mayBeSmall = name === 'velocity' && this.source.origin?.format.startsWith('phantom');
    return new MissingInput('is not stored', mayBeSmall ? 'A small dump has none; use a full one.' : remedy, name);
  }

  private standardColumn(name: string, component?: number): Term {
    const { columns, simulation } = this.source;
    const info = columns.get(name);
    if (!info) throw this.absent(name);
    const components = component === undefined ? 1 : 3;
    if (info.components !== components) {
      throw new MissingInput(`is stored with ${info.components} values per particle instead of ${components}`);
    }
    const term = storedTerm(info, simulation, component);
    const expected = standardDimension(name, simulation);
    if (!expected || hasDimension(term, expected)) return term;
    const reason = `is stored as ${describeUnit(term)} instead of ${describeDimension(expected)}`;
    throw new MissingInput(reason, `Write '${name}' in quotes for the column as it is.`);
  }

  /** Whether a column that has an entry's name also holds its quantity. */
  private standsFor(info: ColumnInfo | undefined, { unit, framed }: Definition): boolean {
    if (!info || framed) return false;
    if (standardDimension(info.name, this.source.simulation)) return true;
    return info.components === 1 && hasDimension(info, parseUnit(unit).dimension);
  }

  private firstWay(definition: Definition): Term {
    const { name, override, whenStored, ways } = definition;
    const given = override?.(this);
    if (given) return given;
    if (this.standsFor(this.source.columns.get(name), definition)) {
      const column = this.standardColumn(name);
      return whenStored?.(this, column) ?? column;
    }
    for (const way of ways) {
      const term = way(this);
      if (term) return term;
    }
    throw this.absent(name);
  }

  private entry(name: string): Term {
    const known = this.made.get(name);
    if (known) return known;
    const definition = REGISTRY.get(name);
    if (!definition) throw this.unknown(name);
    if (this.making.includes(name)) {
      throw new UsageError(`The field "${name}" needs itself: ${[...this.making, name].join(' → ')}.`);
    }
    this.making.push(name);
    try {
      const term = asEvaluated(this.firstWay(definition));
      const { kind, signed = false } = definition;
      const scaling =
        kindOf(term.scaling) === kind
          ? term.scaling
          : { ...SCALINGS[kind], ...(kind === 'intensive' && { matter: term.scaling.matter }) };
      const entry = { ...term, signed, scaling, assumptions: withoutKindNotes(term.assumptions) };
      this.made.set(name, entry);
      return entry;
    } finally {
      this.making.pop();
    }
  }
}
