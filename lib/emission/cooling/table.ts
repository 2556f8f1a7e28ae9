// A user's cooling function: a row for each point of a grid, with the temperature first and Λ last.
import { InputError } from '../../core/errors.js';
import { readSmallTable, type SmallColumn } from '../../snapshots/text/small-table.js';
import { readUnit } from '../../snapshots/text/units.js';
import { DIMENSIONS, sameDimension, type Dimension } from '../../units/dimension.js';

const REMEDY =
  '--cooling-table takes columns such as "T [K]", "[Fe/H]" and "Lambda [erg cm^3/s]": the temperature first, the ' +
  'cooling function last, and "log_" before the name of a logarithm.';

const MOST_AXES = 3;
const LAMBDA: Dimension = { mass: 1, length: 5, time: -3 };
/** In erg cm³/s. No gas comes near it, so a larger Λ is a logarithm or has lost its power of ten. */
const GREATEST_LAMBDA = 1e-15;
/** A table that ends below so many K holds logarithms. */
const LEAST_TOP = 15;

export interface CoolingAxis {
  readonly field: string;
  readonly dimension: Dimension;
  readonly isLog: boolean;
  /** Rising, in cgs; their log₁₀ if `isLog`. */
  readonly nodes: Float64Array;
}

export interface CoolingTable {
  readonly name: string;
  readonly axes: readonly CoolingAxis[];
  /** In erg cm³/s, the first axis fastest; their log₁₀ if `isLog`. */
  readonly values: Float64Array;
  readonly isLog: boolean;
}

function refuse(problem: string): never {
  throw new InputError(`${problem}. ${REMEDY}`);
}

interface Quantity extends Omit<CoolingAxis, 'nodes'> {
  /** In cgs, and no logarithms. */
  readonly values: Float64Array;
}

/** A column without a unit is in cgs. */
function quantityOf({ name, unit: stated, label, values }: SmallColumn, file: string, expected?: Dimension): Quantity {
  // In "log10(T)" the brackets hold the name.
  const [heading, text] = /^(log|lg)(10)?$/i.test(name) ? [label.text, undefined] : [name, stated];
  const [, logged] = /^(?:log|lg)(?:10)?[_ (]*(.*?)\)?$/i.exec(heading) ?? [];
  const unit = text === undefined ? undefined : readUnit(text, expected);
  if (text !== undefined && !unit) refuse(`The column "${label.text}" of ${file} cannot be in ${text}`);
  const size = unit?.inCgs() ?? 1;
  const dimension = expected ?? unit?.dimension ?? DIMENSIONS.none;
  return {
    field: logged ?? heading,
    dimension,
    isLog: logged !== undefined || !sameDimension(dimension, DIMENSIONS.none),
    values: values.map((value) => size * (logged === undefined ? value : 10 ** value)),
  };
}

export function readCoolingTable(path: string): CoolingTable {
  const { name, columns, lines } = readSmallTable(path, { remedy: REMEDY });
  if (columns.length < 2 || columns.length > MOST_AXES + 1) {
    refuse(`${name} has ${columns.length} columns of numbers, and needs 2 to ${MOST_AXES + 1}`);
  }
  const [temperature, ...others] = columns.map((column, i) => {
    return quantityOf(column, name, i === 0 ? DIMENSIONS.temperature : i === columns.length - 1 ? LAMBDA : undefined);
  });
  const lambda = others.pop() as Quantity;
  if (!/^(t\b|t_|temp|col1$)/i.test(temperature.field)) refuse(`The first column of ${name} is "${temperature.field}"`);
  const inputs = [{ ...temperature, field: 'temperature' }, ...others];
  const coordinates = inputs.map(({ values, isLog }) => (isLog ? values.map(Math.log10) : values));
  const gap = lines.find((_, row) => ![...coordinates, lambda.values].every((values) => Number.isFinite(values[row])));
  if (gap) refuse(`Line ${gap} of ${name} has a gap, or a temperature or density that is not above 0`);
  if (temperature.values.every((kelvin) => kelvin < LEAST_TOP)) refuse(`${name} ends below ${LEAST_TOP} K`);
  const huge = lambda.values.find((value) => Math.abs(value) > GREATEST_LAMBDA);
  if (huge) refuse(`${name} has a cooling function of ${huge} erg cm^3/s, which no gas has`);

  const axes = inputs.map(({ field, dimension, isLog }, i): CoolingAxis => {
    const nodes = Float64Array.from(new Set(coordinates[i])).sort();
    return nodes.length > 1 ? { field, dimension, isLog, nodes } : refuse(`${name} has only one value of ${field}`);
  });
  const placeOf = (row: number): number =>
    axes.reduceRight((place, { nodes }, i) => place * nodes.length + nodes.indexOf(coordinates[i][row]), 0);
  const places = lines.map((_, row) => placeOf(row));
  const size = axes.reduce((product, { nodes }) => product * nodes.length, 1);
  if (places.length !== size || new Set(places).size !== size) {
    const grid = axes.map(({ field, nodes }) => `${nodes.length} values of ${field}`).join(' by ');
    refuse(`${name} needs one row for each point of its grid of ${grid}, and has ${places.length} rows`);
  }
  const isLog = lambda.values.every((value) => value > 0);
  const values = new Float64Array(size);
  lambda.values.forEach((value, row) => (values[places[row]] = isLog ? Math.log10(value) : value));
  return { name, axes, values, isLog };
}
