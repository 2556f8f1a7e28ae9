// The arguments of one region's call, as numbers in stored units.
import { checkRotation, eulerRotation, rotationAbout, type Matrix } from '../../geometry/rotation.js';
import type { Assumption } from '../../particles/source.js';
import { didYouMean } from '../../core/suggest.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { customaryUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { describeUnit } from '../expressions/arithmetic.js';
import type { Scope } from '../definition.js';
import type { Operands } from '../expressions/operands.js';
import type { Branch, NamedArgument, Span, Tree } from '../expressions/parse.js';
import { converted, hasDimension, inBaseUnits, isBare, pureNumber, scaledBy, type Term } from '../term.js';

/** The settings that turn a region. */
export const TURNS = ['euler', 'axis', 'angle', 'normal', 'matrix'];

/** The numbers of a list, each with the list's unit if it has one. */
export function itemsOf(tree: Tree): Tree[] {
  if (tree.type === 'list') return tree.operands.flatMap(itemsOf);
  if (tree.type !== 'measure' || tree.value.type !== 'list') return [tree];
  return itemsOf(tree.value).map((value) => ({ ...tree, value, from: value.from, to: value.to }));
}

function storedLength(scope: Scope): Unit {
  return scope.column('position', 0).unit ?? Unit.one;
}

/** The least turn that takes the z axis to a direction. */
function towards([x, y, z]: readonly number[]): Matrix {
  const degrees = (Math.atan2(Math.hypot(x, y), z) * 180) / Math.PI;
  return x === 0 && y === 0 ? rotationAbout([z, 0, 0], degrees) : rotationAbout([-y, x, 0], degrees);
}

export class RegionArguments {
  constructor(
    private readonly operands: Operands,
    private readonly call: Branch<'call'>,
    known: readonly string[],
    private readonly notes: Assumption[],
  ) {
    for (const setting of call.settings) {
      const { name } = setting;
      const remedy = didYouMean(name, known) || (known.length > 0 ? ` Only ${known.join(', ')} go by name.` : '');
      if (!known.includes(name)) operands.fail(setting, `${call.name} has no argument "${name}".${remedy}`);
      if (this.setting(name) !== setting) operands.fail(setting, `"${name}" is given twice.`);
    }
  }

  setting(name: string): NamedArgument | undefined {
    return this.call.settings.find((setting) => setting.name === name);
  }

  private constant(tree: Tree): Term {
    if (tree.type === 'name' && tree.name === 'inf') return pureNumber(Infinity);
    if (tree.type === 'prefix' && tree.operator === '-') return scaledBy(this.constant(tree.operand), -1);
    const term = this.operands.term(tree);
    if (term.node) this.operands.fail(tree, `${this.call.name} takes numbers, and this differs between particles.`);
    return term;
  }

  /** Numbers that belong together, such as those of a point: either all have a unit or none has. */
  lengths(trees: readonly Tree[]): number[] {
    const { operands } = this;
    const unit = storedLength(operands.scope);
    const terms = trees.map((tree) => this.constant(tree));
    const stranger = terms.findIndex((term) => !isBare(term) && !hasDimension(term, DIMENSIONS.length));
    if (stranger >= 0) {
      operands.fail(trees[stranger], `Expected a length, and this is ${describeUnit(terms[stranger])}.`);
    }
    const bare = terms.findIndex((term) => isBare(term) && term.factor !== 0 && Number.isFinite(term.factor));
    if (bare >= 0 && !terms.every(isBare)) {
      operands.fail(
        trees[bare],
        "This bare number would be in the file's own units, unlike its neighbours. Give each its unit, or all " +
          'one, as in [1, 2, 3] kpc.',
      );
    }
    if (bare >= 0) this.noteBare(unit);
    return terms.map((term) => (isBare(term) ? term : converted(term, unit)).factor);
  }

  private noteBare(unit: Unit): void {
    if (!unit.isPhysical) return;
    const shown = customaryUnit(DIMENSIONS.length, unit);
    if (Math.abs(unit.to(shown) - 1) < 1e-3) return;
    const proper = `${Number(unit.to(shown).toPrecision(4))} ${shown}`;
    const message = `Bare lengths in a region are in the file's own units: 1 is ${proper}. Add a unit to say otherwise.`;
    this.notes.push({ topic: 'region-unit', message });
  }

  private items(name: string, count: number): Tree[] | undefined {
    const setting = this.setting(name);
    const items = setting && itemsOf(setting.value);
    if (!items || items.length === count) return items;
    const wanted = count === 1 ? 'one number' : `${count} numbers in square brackets`;
    return this.operands.fail(setting.value, `${name} takes ${wanted}; got ${items.length}.`);
  }

  point(name: string, dimensions: number): number[] | undefined {
    const items = this.items(name, dimensions);
    return items && this.lengths(items);
  }

  numbers(name: string, count = 1): number[] | undefined {
    return this.items(name, count)?.map((tree) => {
      const term = this.constant(tree);
      if (!isBare(term)) this.operands.fail(tree, `${name} takes pure numbers, and this is ${describeUnit(term)}.`);
      return term.factor;
    });
  }

  flag(name: string): true | undefined {
    const value = this.setting(name)?.value;
    const word = value && this.operands.written(value).toLowerCase();
    if (value && word !== 'true' && word !== 'false') this.operands.fail(value, `${name} is true or false.`);
    return word === 'true' || undefined;
  }

  /** Bare Euler angles are degrees, as in --euler; elsewhere in expressions they are radians, so one alone is refused. */
  private degrees(name: string, count: number): number[] | undefined {
    return this.items(name, count)?.map((tree) => {
      const term = this.constant(tree);
      if (isBare(term) && (name === 'euler' || term.factor === 0)) return term.factor;
      if (!hasDimension(term, DIMENSIONS.angle)) this.operands.fail(tree, 'Expected an angle, such as 30 deg.');
      // Whole degrees survive the way through radians.
      return Number(((inBaseUnits(term).factor * 180) / Math.PI).toPrecision(15));
    });
  }

  /** What the `TURNS` ask for, if any is given. */
  rotation(dimensions: number): Matrix | undefined {
    const { operands } = this;
    const given = this.call.settings.filter(({ name }) => TURNS.includes(name));
    const [way, rival] = given.filter(({ name }) => name !== 'axis');
    if (given.length === 0) return undefined;
    if (rival) operands.fail(rival, `${way.name} and ${rival.name} each turn the region. Give only one.`);
    if (this.setting('axis') && way?.name !== 'angle') {
      operands.fail(given[0], 'axis is what to turn about, and needs an angle. normal=[a, b, c] points the z axis.');
    }
    const euler = this.degrees('euler', 3);
    const angle = this.degrees('angle', 1);
    const axis = this.numbers('axis', 3);
    const normal = this.numbers('normal', 3);
    const matrix = this.numbers('matrix', 9);
    const span: Span = { from: given[0].from, to: given[given.length - 1].value.to };
    const turn = operands.at(span, (): Matrix => {
      if (angle) return rotationAbout(axis ?? [0, 0, 1], angle[0]);
      return euler ? eulerRotation(euler) : normal ? towards(normal) : checkRotation(matrix ?? []);
    });
    // A plane region that is turned in its plane stays one.
    return dimensions === 2 && turn[2][2] === 1 ? turn.slice(0, 2).map((row) => row.slice(0, 2)) : turn;
  }
}
