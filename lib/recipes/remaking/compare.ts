// How an output differs from the same one made again.
import { pixelCount } from '../../formats/pixels.js';
import { recordFile } from '../../provenance/hashes.js';
import type { Difference } from '../../provenance/releases/index.js';
import type { Accuracy } from '../../provenance/releases/table.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Provenance } from '../../scene/provenance.js';
import { isWithinAccuracy } from './accuracy.js';
import { contentOf, recipeIn, type Content } from './content.js';
import { headerChanges } from './edited.js';
import { isIntegrated, withoutFaintErrors } from './faint-means.js';
import { areEqualToRounding, peakOf, type Numbers } from './rounding.js';

export interface Comparison {
  readonly sameBytes: boolean;
  readonly differences: readonly Difference[];
  /** A sentence for each file that is read now but was not then, such as a parameter file that has appeared. */
  readonly newInputs?: readonly string[];
  /** FITS keywords that differ without changing what the values mean. */
  readonly cards?: readonly string[];
  /** Of the file made again. */
  readonly provenances?: readonly Provenance[];
}

/** Longer texts are not quoted. */
const LONGEST_QUOTE = 60;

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

function textDifference({ name, text = '' }: Numbers, { text: other = '' }: Numbers): Difference[] {
  if (text === other) return [];
  const sentence =
    Math.max(text.length, other.length) > LONGEST_QUOTE
      ? `Made again, the file differs in ${name}.`
      : `Here ${name} has "${text}", and made again it has "${other}".`;
  return [{ size: 'large', sentence, mayBeLabel: true }];
}

function describeValues({ name, values, shape }: Numbers, other: Numbers): string | undefined {
  let worst = 0;
  let count = 0;
  let first = -1;
  for (let i = 0; i < values.length; i++) {
    const gap = Math.abs(values[i] - other.values[i]);
    if (Object.is(values[i], other.values[i]) || gap === 0) continue;
    if (count++ === 0) first = i;
    if (gap > worst) worst = gap;
  }
  if (count === 0) return undefined;
  const peak = peakOf(other.values);
  const size =
    worst > 0 && peak > 0 ? `by up to ${formatNumbers(worst / peak, 2)} of the peak` : 'in being blank or zero';
  return `In ${name}, ${count} of ${values.length} values differ, ${size}; the first is at ${placeOf(first, shape)}.`;
}

function differencesOf(own: Numbers, other: Numbers | undefined, accuracy: Accuracy | undefined): Difference[] {
  const { name, map } = own;
  const { precision } = other ?? own;
  let { values } = own;
  const mayBeLabel = precision === 'colours' || precision === 'printed';
  const ofText = other ? textDifference(own, other) : [];
  if (other?.values.length !== values.length) {
    const sentence = `${name} has ${values.length} values, and made again it has ${other?.values.length ?? 'none'}.`;
    return ofText.length > 0 ? ofText : [{ size: 'large', sentence, mayBeLabel }];
  }
  const sentence = describeValues(own, other);
  if (sentence === undefined) return ofText;
  if (other.weights && other.map && isIntegrated(other.map))
    values = withoutFaintErrors(values, other.map, other.weights);
  if (areEqualToRounding(values, other.values, precision)) return [{ size: 'rounding', sentence }, ...ofText];
  const isNear =
    accuracy &&
    (map && other.map
      ? isWithinAccuracy({ ...map, values: values as Float64Array }, other.map, accuracy)
      : areEqualToRounding(values, other.values, precision, accuracy.total));
  return [{ size: isNear ? 'accuracy' : 'large', sentence, mayBeLabel }, ...ofText];
}

/** `accuracy` is that of the release that made `path`, if that is an earlier one. */
export async function compare(path: string, content: Content, again: string, accuracy?: Accuracy): Promise<Comparison> {
  const before = await recordFile(path, 'sha256');
  const after = await recordFile(again, 'sha256');
  if (before.hash === after.hash) return { sameBytes: true, differences: [] };
  const remade = await contentOf(again);
  const own = await content.numbers();
  const others = await remade.numbers();
  // A script may have written only some of a job's maps.
  const partner = ({ name }: Numbers, i: number): Numbers | undefined => {
    return others[i]?.name === name ? others[i] : others.find((other) => other.name === name);
  };
  const { differences, others: cards } = await headerChanges(path, again);
  return {
    sameBytes: false,
    differences: [
      ...own.flatMap((numbers, i) => differencesOf(numbers, partner(numbers, i), accuracy)),
      ...differences.map((sentence): Difference => ({ size: 'large', sentence, mayBeLabel: true })),
    ],
    newInputs: newInputsOf(content, remade),
    cards,
    provenances: remade.provenances,
  };
}
