// Whether an output is still what its recipe and its inputs give.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { checkOptionNames } from '../../options.js';
import { VERSION } from '../../version.js';
import { compare, type Comparison } from './compare.js';
import { contentAsItIs } from './edited.js';
import { isSampled } from './hashes.js';
import { makingIn, Remaker, silent, withScratch } from './remake.js';
import { HOOKS, reporterOf, type RecipeHooks } from './run.js';
import { commandNamed } from './schema.js';

/** The options of `verify`. */
export interface VerifyOptions extends RecipeHooks {
  /** Files or folders in which the inputs now lie. */
  snapshot?: string | readonly string[];
  threads?: number;
}

/** What `verify` found. */
export interface Verdict {
  /** Whether both the inputs and the values match. */
  readonly matches: boolean;
  /** Where each input was found. */
  readonly inputs: readonly string[];
  readonly inputDifferences: readonly string[];
  /** What was compared: the pixels of a map or PNG, the bytes of an SVG or PDF, else the values. */
  readonly compared: 'pixels' | 'values' | 'bytes';
  readonly valueDifferences: readonly string[];
  /** Whether the file made again is the same to the byte. */
  readonly sameBytes: boolean;
  /** What limits the verdict, or explains other bytes. */
  readonly remarks: readonly string[];
}

export async function verify(path: string, options: VerifyOptions = {}): Promise<Verdict> {
  checkOptionNames(options, [...HOOKS, 'snapshot', 'threads']);
  const reporter = reporterOf(options);
  const content = await contentAsItIs(path);
  const making = makingIn(content, path);
  const [{ software }] = content.provenances;
  const files = making.inputs.flatMap((input) => input.files);
  const remarks = [
    software !== `sphmap ${VERSION}` && `It was made by ${software}, and this is sphmap ${VERSION}.`,
    files.some(isSampled) && 'The hashes cover samples of the inputs, which are large. --hash full covers all.',
    files.some(({ hash }) => !hash) && 'It records no hashes, so only the names and sizes of the inputs were compared.',
  ].filter((remark) => typeof remark === 'string');

  return withScratch(async (scratch) => {
    const remaker = new Remaker(path, making, [options.snapshot ?? []].flat(), reporter, scratch);
    const { recipe, found, differences: changes } = await remaker.prepare();
    const folder = scratch();
    const again = join(folder, basename(path));
    const outputs = [commandNamed(recipe.command, path).writesFolder ? folder : again];
    const job = { ...recipe, outputs, options: { ...recipe.options, threads: options.threads } };
    const comparison: Comparison = await remaker.make(job, making.parts, silent(reporter)).then(
      () => {
        if (existsSync(again)) return compare(path, content, again);
        const differences = [
          `Made again, the job gives no ${basename(path)}. If that was renamed, give it its name back.`,
        ];
        return { sameBytes: false, differences };
      },
      (error: unknown) => {
        if (changes.length === 0 || options.signal?.aborted) throw error;
        return {
          sameBytes: false,
          differences: [`It cannot be made from the inputs as they are now. ${(error as Error).message}`],
        };
      },
    );
    const { sameBytes, differences, newInputs = [], cards = [] } = comparison;
    const inputDifferences = [...changes, ...newInputs];
    if (cards.length > 0 && inputDifferences.length === 0)
      remarks.push(`These cards differ from those made again: ${cards.join(', ')}.`);
    const matches = inputDifferences.length === 0 && differences.length === 0;
    return {
      matches,
      inputs: found,
      inputDifferences,
      compared: content.holds,
      valueDifferences: differences,
      sameBytes,
      remarks,
    };
  });
}
