// A length that was read off a picture and typed without its unit means something else in a comoving file.
import { flagName } from '../core/names.js';
import { formatNumbers, shownLength } from '../scene/measures.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import type { Recipe } from './recipe.js';

const LENGTHS = ['center', 'width', 'depth', 'pixelSize', 'xlim', 'ylim', 'zlim', 'radius', 'massRadius', 'edges'];

/** Their --xlim and --ylim are those of a chart, not lengths in the snapshot. */
const CHART_COMMANDS = ['phase', 'plot', 'scatter'];

const isBare = (value: unknown): boolean =>
  String(value)
    .split(',')
    .some((item) => Math.abs(Number(item)) > 0);

/** What the bare lengths of a job mean in the first of its snapshots where the results' own numbers mean another. */
export function bareLengthsNote({ command, options }: Recipe, snapshots: readonly Snapshot[]): string | undefined {
  const names = CHART_COMMANDS.includes(command) ? ['center'] : LENGTHS;
  const flags = names.filter((name) => isBare(options[name])).map((name) => `--${flagName(name)}`);
  if (flags.length === 0) return undefined;
  for (const snapshot of snapshots) {
    const source = snapshot.types.map((type) => snapshot.type(type)).find(({ columns }) => columns.has('position'));
    if (!source) continue;
    const { unit, perStored } = shownLength(source, options.codeUnits === true);
    if (Math.abs(perStored - 1) < 1e-3) continue;
    return (
      `Bare numbers in ${flags.join(', ')} are in the file's unit of length, which is ${formatNumbers(perStored)} ${unit}. ` +
      `For those on the axes of a result, add their unit, as in 4${unit}.`
    );
  }
  return undefined;
}
