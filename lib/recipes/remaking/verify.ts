// Whether an output is still what its recipe and its inputs give.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { commandNamed } from '../../commands/index.js';
import { shellMessageOf, SphmapError } from '../../core/errors.js';
import { parseOptions } from '../../core/options/table.js';
import { VERSION } from '../../core/version.js';
import { isSampled } from '../../provenance/hashes.js';
import { SHARP_EDGES } from '../../provenance/releases/corrections.js';
import {
  describeCorrection,
  describeDefaults,
  earlierRelease,
  releaseOf,
  type Difference,
} from '../../provenance/releases/index.js';
import type { RecipeRecord } from '../../scene/recipe-record.js';
import { reporterOf, VERIFY, type VerifyOptions } from '../options.js';
import { compare, type Comparison } from './compare.js';
import type { Content } from './content.js';
import { isIntegrated } from './faint-means.js';
import { Remaker, readOutput } from './remake.js';
import { silentReporter, withScratch } from './scratch.js';

/** What `verify` found. */
export interface Verdict {
  /** Only an output of an earlier release can be equal within the stated accuracy, which is that release's. */
  readonly verdict: 'identical' | 'equal to rounding' | 'equal within the stated accuracy' | 'different';
  /** Whether the verdict is not "different": both the inputs and the values match. */
  readonly matches: boolean;
  /** The release that made the output, such as "0.1.0". */
  readonly release: string;
  /** Where each input was found. */
  readonly inputs: readonly string[];
  readonly inputDifferences: readonly string[];
  /** What was compared: the pixels of a map or PNG; the bytes of an SVG or PDF, or else its drawing; or the values. */
  readonly compared: 'pixels' | 'values' | 'bytes' | 'drawing';
  /** Only those that make the verdict "different". Smaller ones are among the remarks. */
  readonly valueDifferences: readonly string[];
  /** The corrections of later releases that can explain these differences. */
  readonly corrections: readonly string[];
  /** Whether the file made again is the same to the byte. */
  readonly sameBytes: boolean;
  /** What limits the verdict, or explains other bytes. */
  readonly remarks: readonly string[];
}

/** These hold the version, the recipe and the assumptions. */
const RECORD_CARDS = /^(CREATOR|\w+JSON|SNAPFMT|ASSUME\d+)$/;

function remarksOn(recorded: RecipeRecord, remaker: Remaker): string[] {
  const release = releaseOf(recorded);
  const files = recorded.inputs.flatMap((input) => input.files);
  const flags = describeDefaults(remaker.replays.at(-1)?.oldDefaults ?? {});
  const drawn = flags && `, which drew it again with ${flags}`;
  return [
    release !== VERSION && `It was made by sphmap ${release}, and this is sphmap ${VERSION}${drawn}.`,
    files.some(isSampled) && 'The hashes cover samples of the inputs, which are large. --hash full covers all.',
    files.some(({ hash }) => !hash) && 'It records no hashes, so only the names and sizes of the inputs were compared.',
    ...remaker.olderInputs.map((path) => `${path} is from an earlier release, and was taken as it is. Verify it too.`),
  ].filter((remark) => typeof remark === 'string');
}

function failedComparison(sentence: string): Comparison {
  return { sameBytes: false, differences: [{ size: 'large', sentence }] };
}

type Judgement = Omit<Verdict, 'release' | 'inputs' | 'compared' | 'sameBytes'>;

function judge(comparison: Comparison, changes: readonly string[], remaker: Remaker, refusal?: string): Judgement {
  const { differences, newInputs = [], cards = [], provenances } = comparison;
  const movements = remaker.replays.flatMap((replay) => replay.movements);
  const wrong = movements.filter(({ isAccurate }) => !isAccurate);
  const large = differences.filter(({ size }) => size === 'large');
  const corrections = large.length > 0 ? remaker.corrections({ differences: large, refusal, after: provenances }) : [];
  const sentencesOf = (items: readonly Pick<Difference, 'sentence'>[]): string[] => [
    ...new Set(items.map(({ sentence }) => sentence)),
  ];
  const valueDifferences = sentencesOf([...large, ...wrong]);

  // A later release may read more of the files that were always there.
  const isEarlier = remaker.replays.some(({ release }) => release);
  const areHarmless = isEarlier && large.length === 0;
  const inputDifferences = [...changes, ...(areHarmless ? [] : newInputs)];
  const matches = inputDifferences.length === 0 && valueDifferences.length === 0;
  const otherCards = cards.filter((card) => !(isEarlier && RECORD_CARDS.test(card)));
  const remarks = [
    ...(matches ? sentencesOf([...differences, ...movements]) : []),
    ...(areHarmless ? newInputs : []),
    ...(otherCards.length > 0 && inputDifferences.length === 0
      ? [`These cards differ from those made again: ${otherCards.join(', ')}.`]
      : []),
  ];

  const isMoved = movements.length > 0 || differences.some(({ size }) => size === 'accuracy');
  let verdict: Verdict['verdict'] = 'identical';
  if (!matches) verdict = 'different';
  else if (isMoved) verdict = 'equal within the stated accuracy';
  else if (differences.length > 0) verdict = 'equal to rounding';
  const named = [...corrections, ...(wrong.length > 0 ? [SHARP_EDGES] : [])].map(describeCorrection);
  return { verdict, matches, inputDifferences, valueDifferences, corrections: named, remarks };
}

/** Only its weights tell how many digits of a mean are right. */
function needsWeights({ maps = [] }: Content, { command }: RecipeRecord, { differences }: Comparison): boolean {
  const hasMeans = maps.some((map) => map.weight && !map.weights && isIntegrated(map));
  return hasMeans && ['slice', 'cube'].includes(command) && differences.some(({ size }) => size === 'large');
}

export async function verify(path: string, given: VerifyOptions = {}): Promise<Verdict> {
  const options = parseOptions(VERIFY, given);
  const reporter = reporterOf(options);
  const { content, recorded } = await readOutput(path);
  const release = releaseOf(recorded);

  return withScratch(async (scratch) => {
    const places = options.snapshot ?? [];
    const remaker = new Remaker({ path, content, recorded, places, reporter, scratch, corrects: false });
    const remake = await remaker.prepare();
    const { recipe, found, differences: changes } = remake;
    const folder = scratch();
    const again = join(folder, basename(path));
    const outputs = [commandNamed(recipe.command, path).writesFolder ? folder : again];
    const job = { ...recipe, outputs, options: { ...recipe.options, threads: options.threads } };
    let comparison: Comparison | undefined;
    let refusal: string | undefined;
    try {
      await remaker.make({ ...remake, recipe: job }, silentReporter(reporter));
    } catch (error) {
      if (options.signal?.aborted) throw error;
      refusal = shellMessageOf(error as Error);
      const isCorrected = error instanceof SphmapError && remaker.corrections({ refusal }).length > 0;
      if (changes.length === 0 && !isCorrected) throw error;
      const cause =
        changes.length > 0 ? 'It cannot be made from the inputs as they are now.' : 'The job is now refused.';
      comparison = failedComparison(`${cause} ${refusal}`);
    }
    const accuracy = earlierRelease(release)?.accuracy;
    comparison ??= existsSync(again)
      ? await compare(path, content, again, accuracy)
      : failedComparison(
          `Made again, the job gives no ${basename(path)}. If the file was renamed, restore its original name.`,
        );
    if (refusal === undefined && needsWeights(content, recorded, comparison)) {
      const withWeights = { ...job, options: { ...job.options, keepWeights: true } };
      await remaker.make({ ...remake, recipe: withWeights }, silentReporter(reporter));
      comparison = { ...(await compare(path, content, again, accuracy)), cards: comparison.cards };
    }
    const judgement = judge(comparison, changes, remaker, refusal);
    return {
      ...judgement,
      release,
      inputs: found,
      compared: content.holds === 'drawing' && comparison.sameBytes ? 'bytes' : content.holds,
      sameBytes: comparison.sameBytes,
      remarks: [...remarksOn(recorded, remaker), ...judgement.remarks],
    };
  });
}
