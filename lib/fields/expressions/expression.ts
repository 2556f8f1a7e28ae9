// A tree to a term. The text is only ever looked up in tables.
import { shellMessageOf, UsageError } from '../../core/errors.js';
import { didYouMean } from '../../core/suggest.js';
import { isRadiusName, withRadiusSizes } from '../../units/halo-radii.js';
import { parseUnit } from '../../units/parse.js';
import { SYMBOLS } from '../../units/symbols.js';
import { Unit } from '../../units/unit.js';
import { minus, over, plus, times, toPower } from './arithmetic.js';
import { asCodeOperands, inCodeUnits } from '../code-units.js';
import { both, compared, either, opposite } from './conditions.js';
import type { Scope } from '../definition.js';
import { asPureNumber, CONSTANTS, FUNCTIONS } from './functions.js';
import { power } from '../loops.js';
import { limitsOfBoth, limitsOfEither } from '../selection/limits.js';
import { membership, noteComparedId } from '../selection/membership.js';
import type { IdList, Operands } from './operands.js';
import { faultAt, parseExpression, type Branch, type Span, type Tree } from './parse.js';
import { REGION_CALLS, regionFrom, regionTerm, type BoundRegion } from '../selection/region-terms.js';
import { applied, measure, pureNumber, scaledBy, type Term } from '../term.js';

/** The fields and columns that an expression may name. */
export interface Names {
  readonly scope: Scope;
  readonly lists?: IdList[];
  /** Whether the expression works on the values that --code-units shows. */
  readonly codeUnits?: boolean;
  has(name: string): boolean;
  /** A quoted name is a stored column and nothing else. Throws a `UsageError` for a name that is not known. */
  term(name: string, how: { quoted: boolean; component?: number }): Term;
}

const ARITHMETIC = { '+': plus, '-': minus, '*': times, '/': over };

/** A unit as its proper size, without a or h. */
export function parseProperUnit(text: string, { source: { simulation }, context }: Scope): Unit {
  const unit = parseUnit(withRadiusSizes(text, context.radii));
  const { cosmology } = simulation;
  if (unit.isPhysical) {
    const proper = Unit.cgs(unit.dimension).times(unit.inCgs(cosmology));
    return cosmology?.keepsHubble ? proper.withFactors({ h: unit.powerOf('h') }, cosmology) : proper;
  }
  if (unit.haloRadius)
    throw new UsageError(`The size of ${unit.haloRadius} is not known here. Give a unit such as kpc.`);
  if (!simulation.units) return unit;
  throw new UsageError(`"${text}" is for particles whose units are not known. Give a physical unit.`);
}

/** Sizes such as (10⁴³ g)⁸ leave float64, and would make every value zero or infinite. */
function requireRange(term: Term): Term {
  const size = term.unit?.inCgs() ?? 1;
  const cgs = term.factor * size;
  if (Number.isFinite(cgs) && size > 0 && (cgs !== 0 || term.factor === 0)) return term;
  throw new UsageError('This is not a finite number, or its size in cgs is beyond the range of float64.');
}

class Compiler implements Operands {
  constructor(
    private readonly text: string,
    private readonly names: Names,
  ) {}

  get scope(): Scope {
    return this.names.scope;
  }

  get lists(): IdList[] {
    return this.names.lists ?? [];
  }

  fail(span: Span, message: string): never {
    throw faultAt(this.text, span, message);
  }

  at<T>(span: Span, work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw error instanceof UsageError ? faultAt(this.text, span, shellMessageOf(error)) : error;
    }
  }

  written({ from, to }: Span): string {
    return this.text.slice(from, to);
  }

  term(tree: Tree, isDivisor = false): Term {
    const term = this.unchecked(tree, isDivisor);
    return this.at(tree, () => requireRange(term));
  }

  condition(tree: Tree): Term {
    const term = this.term(tree);
    if (term.isCondition) return term;
    throw faultAt(this.text, tree, 'Expected a condition, such as "temperature > 1e6 K".');
  }

  private unchecked(tree: Tree, isDivisor: boolean): Term {
    switch (tree.type) {
      case 'number':
        return {
          ...pureNumber(Number(tree.digits)),
          ...(/^\d+$/.test(tree.digits) && { integer: BigInt(tree.digits) }),
        };
      case 'measure': {
        const value = this.term(tree.value);
        return this.at(tree, () => times(...this.pair(value, measure(1, parseProperUnit(tree.unit, this.scope)), '*')));
      }
      case 'name':
        return this.at(tree, () => this.named(tree, isDivisor));
      case 'call':
        return this.call(tree);
      case 'list':
        return this.fail(tree, 'A list belongs after "in", or among the arguments of a region.');
      case 'member':
        return membership(this, this.term(tree.operand), tree.of, tree.operand);
      case 'prefix': {
        if (tree.operator === 'not') return opposite(this.condition(tree.operand));
        const term = this.term(tree.operand);
        return { ...scaledBy(term, -1), integer: term.integer === undefined ? undefined : -term.integer };
      }
      case 'binary':
        return this.binary(tree, isDivisor);
      case 'chain': {
        const { operands, comparisons } = tree;
        const terms = operands.map((operand) => this.term(operand));
        const links = comparisons.map((comparison, i) => {
          noteComparedId(this, terms[i], comparison, terms[i + 1]);
          const span = { from: operands[i].from, to: operands[i + 1].to };
          return this.at(span, () => {
            const [left, right] = this.pair(terms[i], terms[i + 1], 'compare');
            return compared(left, comparison, right, this.scope);
          });
        });
        return links.reduce((a, b) => this.both(a, b));
      }
    }
  }

  private both(a: Term, b: Term): Term {
    return { ...both(a, b), limits: limitsOfBoth(this.scope.context, a.limits, b.limits) };
  }

  private either(a: Term, b: Term): Term {
    return { ...either(a, b), limits: limitsOfEither(this.scope.context, a.limits, b.limits) };
  }

  private pair(a: Term, b: Term, operator: string): [Term, Term] {
    return this.names.codeUnits ? asCodeOperands(a, b, operator, this.scope.source.simulation) : [a, b];
  }

  /** Except for R500c and its kin, a unit stands alone only as a divisor ("r/kpc"), and never as one letter: T and m are likely meant otherwise. */
  private named({ name, quoted, component }: Branch<'name'>, isDivisor: boolean): Term {
    const { names } = this;
    if (!quoted && component === undefined && !names.has(name)) {
      const constant = CONSTANTS.get(name);
      if (constant) return constant(names.scope);
      const isUnit = isRadiusName(name) || (isDivisor && name.length > 1 && SYMBOLS.has(name));
      if (isUnit) return measure(1, parseProperUnit(name, names.scope));
    }
    const term = names.term(name, { quoted, component });
    return names.codeUnits ? inCodeUnits(term, names.scope.source.simulation) : term;
  }

  private call(tree: Branch<'call'>): Term {
    const { name, operands, settings, from } = tree;
    if (REGION_CALLS.includes(name)) return regionTerm(this, tree);
    if (settings.length > 0 && (name === 'ids' || FUNCTIONS.has(name))) {
      this.fail(settings[0], `${name} takes no argument by name. Write "==" to test for equality.`);
    }
    if (name === 'ids') {
      const isOne = operands.length === 1 && ['name', 'list'].includes(operands[0].type);
      return membership(this, this.scope.column('id'), isOne ? operands[0] : { ...tree, type: 'list' }, tree);
    }
    const signature = FUNCTIONS.get(name);
    if (!signature) {
      const known = [...FUNCTIONS.keys(), 'ids', ...REGION_CALLS];
      const remedy =
        name === 'log' ? ' Write log10 or ln.' : didYouMean(name, known) || ` There are ${known.join(', ')}.`;
      throw faultAt(this.text, { from, to: from + name.length }, `There is no function "${name}".${remedy}`);
    }
    const { least, most, apply } = signature;
    if (operands.length < least || operands.length > most) {
      const wanted = `${most > least ? 'at least ' : ''}${least} argument${least > 1 ? 's' : ''}`;
      throw faultAt(this.text, tree, `${name} takes ${wanted}; got ${operands.length}.`);
    }
    const terms = operands.map((operand) => this.term(operand));
    const leader = terms.find(({ node }) => node) ?? terms[0];
    return this.at(tree, () => {
      const alike = terms.map((term) => (term === leader ? term : this.pair(leader, term, name)[1]));
      return apply(alike, name, this.written(operands[0]));
    });
  }

  private binary(tree: Branch<'binary'>, isDivisor: boolean): Term {
    const { operator, left, right } = tree;
    if (operator === 'and') return this.both(this.condition(left), this.condition(right));
    if (operator === 'or') return this.either(this.condition(left), this.condition(right));
    const a = this.term(left, isDivisor && operator === '^');
    const b = this.term(right, operator === '/');
    if (operator !== '^') return this.at(tree, () => ARITHMETIC[operator](...this.pair(a, b, operator)));

    const exponent = this.at(right, () => asPureNumber(b, 'An exponent', this.written(right)));
    if (!exponent.node) {
      const raised = toPower(a, exponent.factor);
      return { ...times(raised, { ...exponent, factor: 1 }), signed: raised.signed };
    }
    const base = this.at(left, () => asPureNumber(a, 'The base of a varying power', this.written(left)));
    return applied(power, [base, exponent]);
  }
}

function parsed(text: string, names: Names): Tree {
  // The constants m_p and Msun mean the same as the units of those names, but G does not.
  const isOtherConstant = (name: string): boolean => CONSTANTS.has(name) && (name === 'G' || !SYMBOLS.has(name));
  return parseExpression(text, (name) => names.has(name) || isOtherConstant(name));
}

export function compileExpression(text: string, names: Names): Term {
  return new Compiler(text, names).term(parsed(text, names));
}

export function compileRegion(text: string, names: Names): BoundRegion {
  return regionFrom(new Compiler(text, names), parsed(text, names));
}

export function compileCondition(text: string, names: Names): Term {
  return new Compiler(text, names).condition(parsed(text, names));
}
