// The least and greatest value of columns, as stored.
import { declarePortable, partial } from '../../threads/portable.js';
import type { NumberArray } from '../../threads/shared.js';
import { InputError, keepInputError, shellMessageOf } from '../core/errors.js';
import { warn } from '../core/warnings.js';
import { columnInfo, isWide } from '../particles/read.js';
import type { Chunk } from '../particles/source.js';
import type { Reading, Rows } from '../passes/reading.js';
import { startingFrom } from '../passes/reducer.js';
import type { Sample } from '../scene/sample.js';

/** As stored, and for each component. An integer beyond 2⁵³ is given as text; without a finite value there is null. */
export interface ColumnRange {
  readonly min: readonly (number | string | null)[];
  readonly max: readonly (number | string | null)[];
  /** How many values are NaN or infinite. The range leaves them out. */
  readonly notFinite: number;
  /** Other names of the column or of its components, such as the file's own. */
  readonly aliases: readonly string[];
}

/** Of one component. A value is 2³² × high + low, where `high` is 0 except in 64-bit integers. */
interface Ends {
  min: [high: number, low: number];
  max: [high: number, low: number];
  notFinite: number;
}

/** One pass reads columns of at most so many components, or a wide file would fill the memory. */
const MOST_COMPONENTS = 24;

/** Each value as a pair of high and low, so that no digit of a 64-bit ID is lost. */
function asPairs(name: string, { columns }: Chunk): NumberArray {
  const column = columns[name];
  const pairs = new Float64Array(2 * column.length);
  if (isWide(column)) {
    const words = new Uint32Array(column.buffer, column.byteOffset, pairs.length);
    const isSigned = column instanceof BigInt64Array;
    for (let i = 0; i < pairs.length; i += 2) {
      pairs[i] = isSigned ? words[i + 1] | 0 : words[i + 1];
      pairs[i + 1] = words[i];
    }
  } else {
    for (let i = 0; i < column.length; i++) pairs[2 * i + 1] = column[i];
  }
  return pairs;
}

function include(ends: Ends, high: number, low: number): void {
  if (high < ends.min[0] || (high === ends.min[0] && low < ends.min[1])) ends.min = [high, low];
  if (high > ends.max[0] || (high === ends.max[0] && low > ends.max[1])) ends.max = [high, low];
}

function addEnds(part: Ends[][], { count, columns }: Rows): void {
  part.forEach((components, column) => {
    const pairs = columns[column];
    const stride = 2 * components.length;
    components.forEach((ends, component) => {
      for (let i = 2 * component; i < count * stride; i += stride) {
        if (Number.isFinite(pairs[i + 1])) include(ends, pairs[i], pairs[i + 1]);
        else ends.notFinite++;
      }
    });
  });
}

function valueOf([high, low]: Ends['min']): number | string | null {
  if (!Number.isFinite(high)) return null;
  if (high === 0) return low;
  const whole = (BigInt(high) << 32n) + BigInt(low);
  return Number.isSafeInteger(Number(whole)) ? Number(whole) : String(whole);
}

async function rangesInOnePass(sample: Sample, names: readonly string[]): Promise<[string, ColumnRange][]> {
  const widths = names.map((name) => columnInfo(sample.source, name).components);
  const readings = names.map((name, i): Reading => {
    return { name, columns: [name], components: 2 * widths[i], evaluate: partial(asPairs, name) };
  });
  const all = widths.map((length) =>
    Array.from({ length }, (): Ends => ({ min: [Infinity, 0], max: [-Infinity, 0], notFinite: 0 })),
  );
  const flat = all.flat();
  function take(part: Ends[][]): void {
    part.flat().forEach(({ min, max, notFinite }, i) => {
      for (const [high, low] of min[0] < Infinity ? [min, max] : []) include(flat[i], high, low);
      flat[i].notFinite += notFinite;
    });
  }
  await sample.reduce('finding ranges', readings, { start: startingFrom<Ends[][]>(all), add: addEnds, take });
  return all.map((components, i) => [
    names[i],
    {
      min: components.map(({ min }) => valueOf(min)),
      max: components.map(({ max }) => valueOf(max)),
      notFinite: components.reduce((sum, { notFinite }) => sum + notFinite, 0),
      aliases: [...sample.source.columns.values()].flatMap(({ name, alias }) => (alias?.of === names[i] ? name : [])),
    },
  ]);
}

/** A column that cannot be read gets a warning and no range. */
export async function columnRanges(sample: Sample, names: readonly string[]): Promise<Record<string, ColumnRange>> {
  const width = names.reduce((sum, name) => sum + columnInfo(sample.source, name).components, 0);
  if (width <= MOST_COMPONENTS || names.length === 1) {
    const found = await rangesInOnePass(sample, names).catch(keepInputError);
    if (!(found instanceof InputError)) return Object.fromEntries(found);
    if (names.length === 1) {
      warn(sample.options, `The column ${names[0]} has no range. ${shellMessageOf(found)}`);
      return {};
    }
  }
  const half = names.length >> 1;
  return { ...(await columnRanges(sample, names.slice(0, half))), ...(await columnRanges(sample, names.slice(half))) };
}

declarePortable('lib/analysis/column-ranges', { asPairs, addEnds });
