// A length that was read off a picture and typed without its unit means something else in a comoving file.
import { brief, shownLength } from '../maps/measures.js';
import { flagName } from '../options.js';
import type { Source } from '../particles/source.js';
import type { Job } from './commands/command.js';

const LENGTHS = ['center', 'width', 'depth', 'pixelSize', 'xlim', 'ylim', 'zlim', 'radius', 'edges'];

const isBare = (value: unknown): boolean =>
  String(value)
    .split(',')
    .some((item) => Math.abs(Number(item)) > 0);

/** Says what bare lengths among the options mean, where that is not what the results' own numbers do. */
export function noteBareLengths(job: Job, source: Source, options: { codeUnits?: boolean }): void {
  const flags = LENGTHS.filter((name) => isBare(Reflect.get(options, name))).map((name) => `--${flagName(name)}`);
  if (flags.length === 0) return;
  const { unit, perStored } = shownLength(source, options.codeUnits);
  if (Math.abs(perStored - 1) < 1e-3) return;
  job.note(
    `Bare numbers in ${flags.join(', ')} are in the file's unit of length, which is ${brief(perStored)} ${unit}. ` +
      `For those on the axes of a result, add their unit, as in 4${unit}.`,
  );
}
