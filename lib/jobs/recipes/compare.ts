// How an output differs from the same one made again.
import { readFileSync, statSync } from 'node:fs';
import { pixelCount } from '../../formats/pixels.js';
import { brief } from '../../maps/measures.js';
import { cardChanges } from './edited.js';
import { contentOf, recipeIn, type Content, type Numbers } from './embedded.js';
import { recordFile } from './hashes.js';

export interface Comparison {
  readonly sameBytes: boolean;
  /** A sentence for each map or column that differs. */
  readonly differences: readonly string[];
  /** A sentence for each file that is read now but was not then, such as a parameter file that has appeared. */
  readonly newInputs?: readonly string[];
  /** FITS keywords that differ without changing what the values mean. */
  readonly cards?: readonly string[];
}

function placeOf(index: number, shape: readonly number[] = []): string {
  const along = shape.map((size, axis) => (Math.floor(index / pixelCount(shape.slice(0, axis))) % size) + 1);
  return `index ${index}${along.length > 0 ? ` (FITS pixel ${along.join(', ')})` : ''}`;
}

/** The first file of an input may have been renamed. */
function newInputsOf(before: Content, after: Content): string[] {
  const [then, now] = [before, after].map((content) => recipeIn(content)?.inputs ?? []);
  return now.flatMap(({ files }, i) => {
    const known = then.at(i)?.files ?? files;
    const added =
      files.length > known.length ? files.slice(1).filter(({ name }) => known.every((file) => file.name !== name)) : [];
    return added.map(({ name }) => `${name} is now read with ${files[0].name}, but was not then.`);
  });
}

function differenceOf({ name, values, shape }: Numbers, other: Numbers | undefined): string[] {
  if (other?.values.length !== values.length) {
    return [`${name} has ${values.length} values, and made again it has ${other?.values.length ?? 'none'}.`];
  }
  let [peak, worst, count, first] = [0, 0, 0, -1];
  for (let i = 0; i < values.length; i++)
    if (Number.isFinite(other.values[i])) peak = Math.max(peak, Math.abs(other.values[i]));
  for (let i = 0; i < values.length; i++) {
    const gap = Math.abs(values[i] - other.values[i]);
    if (Object.is(values[i], other.values[i]) || gap === 0) continue;
    if (count++ === 0) first = i;
    if (gap > worst) worst = gap;
  }
  if (count === 0) return [];
  const size = worst > 0 && peak > 0 ? `by up to ${brief(worst / peak, 2)} of the peak` : 'in being blank or zero';
  return [`In ${name}, ${count} of ${values.length} values differ, ${size}; the first is at ${placeOf(first, shape)}.`];
}

export async function compare(path: string, content: Content, again: string): Promise<Comparison> {
  const [before, after] = [await recordFile(path, 'sha256'), await recordFile(again, 'sha256')];
  if (before.hash === after.hash) return { sameBytes: true, differences: [] };
  const remade = await contentOf(again);
  const [own, others, newInputs] = [await content.numbers(), await remade.numbers(), newInputsOf(content, remade)];
  if (!own || !others) {
    const [a, b] = [path, again].map((file) => (statSync(file).size < 2 ** 28 ? readFileSync(file) : Buffer.alloc(0)));
    const at = a.findIndex((byte, i) => byte !== b[i]);
    return {
      sameBytes: false,
      newInputs,
      differences: [`The file differs from the one made again${at < 0 ? '' : `, first at byte ${at}`}.`],
    };
  }
  // A script may have written only some of a job's maps.
  const partner = ({ name }: Numbers, i: number): Numbers | undefined => {
    return others[i]?.name === name ? others[i] : others.find((other) => other.name === name);
  };
  const { differences, others: cards } = await cardChanges(path, again);
  const ofValues = own.flatMap((numbers, i) => differenceOf(numbers, partner(numbers, i)));
  return { sameBytes: false, differences: [...ofValues, ...differences], newInputs, cards };
}
