// What the commands that make maps share, whether they work in one run or in parts.
import { parseChoice } from '../../core/options/values.js';
import type { AnyMap } from '../../maps/map.js';
import { describeTotal } from '../../maps/observe/totals.js';
import type { SkyOptions } from '../../maps/options.js';
import type { PpvOptions } from '../../maps/spectral/options.js';
import type { StokesOptions } from '../../maps/stokes/options.js';
import type { Provenance } from '../../scene/provenance.js';
import { BACKGROUND } from '../../units/background.js';
import type { Job } from '../command.js';

export const KINDS = { map: 'projection', slice: 'slice', cube: 'cube', ppv: 'cube', sky: 'sky' } as const;

export type MapCommand = keyof typeof KINDS;

export type AnyMapOptions = PpvOptions & SkyOptions & StokesOptions;

/** From a command's flags to the options of its call. */
export function mapOptionsOf(command: MapCommand, flags: AnyMapOptions): AnyMapOptions & { quantity: string[] } {
  // The flags of the cosmology describe the snapshot. The map takes them too only to turn a redshift into a distance.
  const hasDistance = flags.redshift && command !== 'cube' && command !== 'sky';
  const kept = Object.entries(flags).filter(([name]) => hasDistance || !(name in BACKGROUND));
  return {
    ...Object.fromEntries(kept),
    quantity: [flags.quantity ?? (flags.stokes ? 'synchrotron' : 'density')].flat(),
  };
}

export function noteTotals(job: Job, maps: readonly AnyMap[]): void {
  for (const line of maps.map(describeTotal)) if (line) job.note(line);
}

/** Those that -q names, in its order. */
export function mapsNamed<Named extends AnyMap>(maps: readonly Named[], quantities: readonly string[]): Named[] {
  const names = maps.map(({ quantity }) => quantity);
  return quantities.flatMap((name) => {
    const first = maps[names.indexOf(parseChoice(name, names, '-q'))];
    return first.provenance.species ? maps.filter(({ quantity }) => quantity === first.quantity) : [first];
  });
}

/** For results that are made from maps in files. What sphmap assumed in making those maps was reported then. */
export function noteNewAssumptions(
  job: Job,
  results: readonly { provenance?: Provenance }[],
  maps: readonly AnyMap[],
): void {
  const ours = maps.filter(({ provenance }) => provenance.software.startsWith('sphmap'));
  const [assumed, reported] = [results, ours].map((all) =>
    all.flatMap(({ provenance }) => provenance?.assumptions ?? []),
  );
  job.noteAssumptions(assumed.filter(({ message }) => !reported.some((earlier) => earlier.message === message)));
}
