// What the options of cooling make of `cooling_rate` and `jeans_temperature`.
import { declarePortable, remade } from '../../../threads/portable.js';
import { InputError, shellMessageOf, UsageError } from '../../core/errors.js';
import { implying } from '../../core/implied.js';
import { countBelow } from '../../core/sorted.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import { jeansTemperatureAt } from '../../fields/catalogue/thermal.js';
import type { Definition, Derivation, Scope } from '../../fields/definition.js';
import { describeUnit, over, times } from '../../fields/expressions/arithmetic.js';
import { compared, either } from '../../fields/expressions/conditions.js';
import type { Loop } from '../../fields/graph.js';
import { REGISTRY } from '../../fields/registry.js';
import { assuming, hasDimension, pureNumber, withoutUnit, type Term } from '../../fields/term.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { Unit } from '../../units/unit.js';
import { choicesOf, given } from '../choices.js';
import { inCgs } from '../entry.js';
import { flagTerm } from '../radio/inputs.js';
import { EMISSIVITY, labelledTerm, warnAboutShare } from '../thermal/terms.js';
import type { CoolingAxis, CoolingTable } from './table.js';

const DEFAULT_DENSITIES = 'hydrogen_density^2';
/** Gas that lies at an end of the table, but for float32's rounding, is within it. */
const ROUNDING = 1e-6;

/** Λ, linear between the nodes and constant beyond them, but 0 below the first temperature. */
function lambdaLoop({ axes, values, isLog }: CoolingTable): Loop {
  const shares = new Float64Array(axes.length);
  const strides = axes.map((_, n) => axes.slice(0, n).reduce((product, { nodes }) => product * nodes.length, 1));
  const between = (n: number, at: number): number =>
    n === axes.length ? values[at] : (1 - shares[n]) * between(n + 1, at) + shares[n] * between(n + 1, at + strides[n]);
  const coldest = 10 ** axes[0].nodes[0] * (1 - ROUNDING);
  return (out, inputs) => {
    for (let i = 0; i < out.length; i++) {
      let corner = 0;
      for (let n = 0; n < axes.length; n++) {
        const { nodes } = axes[n];
        const x = axes[n].isLog ? Math.log10(inputs[n][i]) : inputs[n][i];
        const cell = Math.max(0, Math.min(nodes.length - 2, countBelow(nodes, x) - 1));
        shares[n] = Math.max(0, Math.min(1, (x - nodes[cell]) / (nodes[cell + 1] - nodes[cell])));
        corner += cell * strides[n];
      }
      out[i] = inputs[0][i] < coldest ? 0 : isLog ? 10 ** between(0, corner) : between(0, corner);
    }
  };
}

function axisTerm(scope: Scope, { field, dimension }: CoolingAxis, table: string): Term {
  let term: Term;
  try {
    term = scope.read(field);
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    throw new InputError(
      `The columns between the first and the last of ${table} must name fields. ${shellMessageOf(error)}`,
    );
  }
  if (hasDimension(term, dimension)) return inCgs(term);
  if (!term.unit && sameDimension(dimension, DIMENSIONS.none)) return withoutUnit(term);
  throw new InputError(
    `The column "${field}" of ${table} needs the unit of that field, which is ${describeUnit(term)}.`,
  );
}

function isBeyond(input: Term, { nodes, isLog }: CoolingAxis): Term {
  const ends = [nodes[0] - ROUNDING, nodes[nodes.length - 1] + ROUNDING];
  const [least, most] = ends.map((end) => pureNumber(isLog ? 10 ** end : end));
  return either(compared(input, '<', least), compared(input, '>', most));
}

const rateFromTable: Derivation = (scope) => {
  const table = choicesOf(scope)?.coolingTable();
  if (!table) return undefined;
  const { name, axes } = table;
  const density = volumeDensity(scope);
  const text = given(scope, 'coolingDensities') ?? DEFAULT_DENSITIES;
  const wanted = {
    flag: '--cooling-densities',
    dimension: { length: -6 },
    example: 'electron_density*hydrogen_density',
  };
  const inputs = axes.map((axis) => axisTerm(scope, axis, name));
  const lambda = labelledTerm('cooling', remade(lambdaLoop, table), inputs);
  const unit = Unit.cgs(parseUnit(EMISSIVITY).dimension);
  const bare: Term = { ...times(lambda, flagTerm(scope, text, wanted)), unit, stored: false };
  const emissivity = axes.reduce((term, axis, n) => {
    const message = (share: string): string =>
      `${share} of the cooling comes from gas whose ${axis.field} is outside ${name}, for which the nearest is taken. ` +
      'Give a wider --cooling-table, or use --select.';
    return warnAboutShare(scope, term, `cooling ${axis.field}`, isBeyond(inputs[n], axis), message, 0);
  }, bare);
  const coldest = Number((10 ** axes[0].nodes[0]).toPrecision(6));
  const message =
    `Gas cools by the function of ${name} times ${text} (--cooling-densities), and not at all below ${coldest} K, ` +
    'where that table begins.';
  return assuming(over(emissivity, density), implying({ topic: 'cooling', message }, { coolingDensities: text }));
};

const jeansAtLength: Derivation = (scope) => {
  const text = given(scope, 'jeansLength');
  if (text === undefined) return undefined;
  const centimetres = flagTerm(scope, text, {
    flag: '--jeans-length',
    dimension: DIMENSIONS.length,
    example: '50pc or "min(0.5 ckpc/h, 100 pc)"',
    range: { holds: (cm) => cm > 0, text: 'above 0' },
    bare: scope.column('position', 0).unit,
  });
  return jeansTemperatureAt(scope, { ...centimetres, unit: Unit.cgs(DIMENSIONS.length), stored: false });
};

const overridden = (name: string, override: Derivation): Definition => ({
  ...(REGISTRY.get(name) as Definition),
  override,
});

export const COOLING_FIELDS = [
  overridden('cooling_rate', rateFromTable),
  overridden('jeans_temperature', jeansAtLength),
];

declarePortable('lib/emission/cooling/fields', { lambdaLoop });
