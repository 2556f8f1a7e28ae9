// A field that divides by a stored 0, or takes its logarithm, is not finite although the input is sound.
import { columnInfo } from '../particles/read.js';
import type { Source } from '../particles/source.js';
import { storedReading, type IndexedRows, type Reading } from '../passes/reading.js';

/** As a `Sample` is. */
interface RowReader {
  readonly source: Source;
  scan(readings: readonly Reading[]): AsyncIterable<IndexedRows>;
}

const DAMAGED = 'Correct the input, or leave them out with --select.';

const BEYOND_THE_GAS =
  'Dust that no gas reaches has no temperature. Leave it out with --select "gas_density > 0", or give --dust-temperature.';

/** Why some columns are 0 in sound files. */
const REASONS: Readonly<Record<string, string>> = {
  electron_abundance: 'SWIFT writes no free electrons for star-forming gas, and neutral gas has none',
  star_formation_rate: 'this gas forms no stars',
};

/** Numbers that a field is made from, and that may be the cause. */
interface Input {
  /** As an expression. */
  readonly name: string;
  readonly column: number;
  readonly width: number;
  /** It is zero where all these components are. */
  readonly components: readonly number[];
  /** How often it is zero where the field is not finite. */
  faults: number;
  /** Set once it is zero for a particle whose field is finite. */
  isHarmless: boolean;
}

function listInputs({ source }: RowReader, columns: readonly string[]): Input[] {
  return columns.flatMap((name, column) => {
    const width = columnInfo(source, name).components;
    const all = [...Array(width).keys()];
    const input = (text: string, components: number[]): Input => {
      return { name: text, column, width, components, faults: 0, isHarmless: false };
    };
    if (name === 'magnetic_field') return input('magnetic_strength', all);
    const quoted = /^[A-Za-z_]\w*$/.test(name) ? name : `'${name}'`;
    return all.map((component) => input(width > 1 ? `${quoted}[${component}]` : quoted, [component]));
  });
}

/** The inputs that are 0 only where the field is not finite, if that accounts for every such particle. */
async function findZeroInputs(sample: RowReader, field: Reading): Promise<string[]> {
  const inputs = listInputs(sample, field.columns);
  // For each pattern of zeros among the faulty particles, the inputs in it.
  const patterns = new Map<string, Input[]>();
  for await (const { count, columns } of sample.scan([
    field,
    ...field.columns.map((name) => storedReading(sample.source, name)),
  ])) {
    const [values, ...stored] = columns;
    if (values.length !== count) return [];
    for (let row = 0; row < count; row++) {
      const isFinite = Number.isFinite(values[row]);
      const zeros: Input[] = [];
      for (const input of inputs) {
        const at = (component: number): number => stored[input.column][row * input.width + component];
        if (!isFinite && !input.components.every((component) => Number.isFinite(at(component)))) return [];
        if (input.isHarmless || input.components.some((component) => at(component) !== 0)) continue;
        if (isFinite) input.isHarmless = true;
        else input.faults++;
        zeros.push(input);
      }
      if (!isFinite) patterns.set(zeros.map(({ name }) => name).join(), zeros);
    }
  }
  const causes = [...patterns.values()].map((zeros) => {
    return zeros.filter(({ isHarmless }) => !isHarmless).sort((a, b) => b.faults - a.faults)[0]?.name;
  });
  return causes.every(Boolean) ? [...new Set(causes)] : [];
}

/** What to tell the user about a field that is not finite for some particles. It takes a pass. */
export async function remedyForNotFinite(sample: RowReader, field: Reading): Promise<string> {
  const names = field.node ? await findZeroInputs(sample, field) : [];
  if (names.length === 0) return field.columns.includes('gas_temperature') ? BEYOND_THE_GAS : DAMAGED;
  const reasons = names.filter((name) => Object.hasOwn(REASONS, name)).map((name) => ` (${REASONS[name]})`);
  const selection = names.map((name) => `${name} != 0`).join(' and ');
  return (
    `It has no value where ${names.join(' or ')} is 0${reasons.join('')}. ` +
    `Leave these particles out with --select "${selection}".`
  );
}
