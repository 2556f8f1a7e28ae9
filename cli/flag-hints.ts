// What to say of a flag that a command does not have.
import { flagsOf, type Command } from '../lib/commands/command.js';
import { COMMANDS } from '../lib/commands/index.js';
import { didYouMean } from '../lib/core/suggest.js';

/** Our flags, with what other programs call them. */
const OTHER_NAMES = {
  colormap: ['cmap', 'colourmap'],
  euler: ['rotate'],
  inclination: ['incl', 'inc'],
  'position-angle': ['pa', 'PA', 'posang'],
  limits: ['vmin', 'vmax', 'clim', 'range'],
  scale: ['log', 'linear'],
  pixels: ['resolution', 'res', 'npix'],
  quantity: ['field', 'qty', 'render'],
  threads: ['jobs', 'cores', 'nthreads'],
};

/** A sentence with a space before it. */
export function hintForFlag(command: Command, word: string): string {
  const name = word.replace(/^-+/, '');
  const own = flagsOf(command);
  const [ours] = Object.entries(OTHER_NAMES).find(([flag, others]) => own.has(flag) && others.includes(name)) ?? [];
  if (ours) return ` Did you mean "--${ours}"?`;
  const owners = own.has(name) ? [] : COMMANDS.filter((other) => flagsOf(other).has(name));
  const help = ` See "sphmap ${command.name} --help".`;
  if (owners.length > 0) return ` It is a flag of ${owners.map((other) => other.name).join(', ')}.${help}`;
  const flags = [...own.keys()].map((flag) => `--${flag}`);
  return didYouMean(`--${name}`, flags) || help;
}
