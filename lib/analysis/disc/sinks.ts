// The masses of the sinks, and their orbits.
import { bindField } from '../../fields/bind.js';
import { vectorOf, type Vector } from '../../geometry/vector.js';
import type { SceneOptions } from '../../scene/options.js';
import { chooseDisplayUnit } from '../../maps/quantities.js';
import { draftScene, type Scene } from '../../scene/scene.js';
import { asNumbers, readColumns } from '../../particles/read.js';
import { numbersOfSinks } from '../../particles/sinks.js';
import type { Source } from '../../particles/source.js';
import type { DiscArray, DiscArrays } from './disc.js';

/** As stored. */
interface Sink {
  readonly number: number;
  readonly mass: number;
  readonly position: Vector;
}

export async function readSinks(source: Source): Promise<Sink[]> {
  const sinks = source.siblings?.().get('sinks');
  if (!sinks?.columns.has('mass')) return [];
  const columns = await readColumns(sinks, ['position', 'mass']);
  const position = asNumbers(columns.position);
  const mass = asNumbers(columns.mass);
  return (await numbersOfSinks(sinks)).map((number, row) => {
    return { number, mass: mass[row], position: vectorOf((axis) => position[3 * row + axis]) };
  });
}

const PLACE = { distance: ['r', 'From what it orbits'] };

const ORBIT = {
  semi_major_axis: ['semi_major_axis', 'Of the two-body orbit; negative where unbound'],
  eccentricity: ['eccentricity', 'Of the two-body orbit'],
  inclination: ['inclination', "Between the orbit's angular momentum and z"],
};

async function evaluated(
  sinks: Source,
  options: SceneOptions,
  fields: Readonly<Record<string, string[]>>,
  codeUnits: boolean,
): Promise<Record<string, DiscArray>> {
  const { source, context } = await draftScene(sinks, options).settle([], Infinity, { supports: false });
  const arrays: Record<string, DiscArray> = {};
  for (const [name, [quantity, description]] of Object.entries(fields)) {
    const field = bindField(source, quantity, context);
    const { unit, factor } = chooseDisplayUnit(source, [field], 0, { codeUnits }, undefined, field.preferredUnit);
    const chunk = { start: 0, count: sinks.count, columns: await readColumns(source, field.columns) };
    arrays[name] = { values: Float64Array.from(field.evaluate(chunk), (value) => value * factor), unit, description };
  }
  return arrays;
}

/**
 * A sink orbits those at the centre, or the heaviest if none is there. One of the central sinks orbits the others, so
 * both stars of a binary have its relative orbit, and a lone star has none.
 */
export async function measureSinks({ source, sinks: frame, basis }: Scene, codeUnits: boolean): Promise<DiscArrays> {
  const list = await readSinks(source);
  const sinks = source.siblings?.().get('sinks');
  if (!sinks || list.length === 0) return {};
  const central = frame?.sinks ?? [list.reduce((a, b) => (b.mass > a.mass ? b : a)).number];
  const fields = { ...PLACE, ...(sinks.columns.has('velocity') && ORBIT) };
  const about = (numbers: readonly number[]): SceneOptions => ({
    center: `sink:${numbers.join('+')}`,
    normal: basis[2],
  });
  const arrays = await evaluated(sinks, about(central), { mass: ['mass', 'Mass of the sink'], ...fields }, codeUnits);
  for (const number of central) {
    const row = list.findIndex((sink) => sink.number === number);
    const others = central.filter((other) => other !== number);
    const own = others.length > 0 ? await evaluated(sinks, about(others), fields, codeUnits) : undefined;
    for (const name of Object.keys(fields)) arrays[name].values[row] = own?.[name].values[row] ?? NaN;
  }
  const values = Float64Array.from(list, ({ number }) => number);
  return { number: { values, unit: '', description: 'As in --center sink:N' }, ...arrays };
}
