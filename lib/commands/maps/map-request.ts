// What the commands that make maps are asked for, whether in one run or in parts.
import type { AnyMap } from '../../maps/map.js';
import { totalLuminosity } from '../../maps/observe/luminosity.js';
import type { SkyOptions } from '../../maps/options.js';
import type { PpvOptions } from '../../maps/spectral/options.js';
import type { StokesOptions } from '../../maps/stokes/options.js';
import type { OpenOptions } from '../../snapshots/options.js';
import { pickBackground } from '../../units/background.js';
import type { Job } from '../command.js';
import type { WriteMapOptions } from '../../output/options.js';
import type { PanelOptions } from '../../figures/options.js';

export const KINDS = { map: 'projection', slice: 'slice', cube: 'cube', ppv: 'cube', sky: 'sky' } as const;

export type MapCommand = keyof typeof KINDS;

export interface MapRequest {
  readonly command: MapCommand;
  /** Default: gas, or the most numerous type where there is no gas. */
  readonly type?: string;
  readonly open: OpenOptions;
  readonly map: PpvOptions & SkyOptions & StokesOptions;
  readonly write: WriteMapOptions;
  readonly panels?: PanelOptions;
  /** Of several snapshots: true for a figure of each, false for a grid of them all. Default: both. */
  readonly each?: boolean;
}

export function mapOptionsOf({
  command,
  open,
  map,
}: Pick<MapRequest, 'command' | 'open' | 'map'>): MapRequest['map'] & { quantity: readonly string[] } {
  // A snapshot that is not cosmological keeps no record of these, but they still turn a redshift into a distance.
  const background = map.redshift && command !== 'cube' && command !== 'sky' ? pickBackground(open) : {};
  const quantity = [map.quantity ?? (map.stokes ? 'synchrotron' : 'density')].flat();
  return { ...map, ...background, quantity };
}

export function noteLuminosities(job: Job, maps: readonly AnyMap[]): void {
  for (const map of maps) {
    const total = totalLuminosity(map);
    if (total)
      job.note(`total luminosity of ${map.quantity} in the frame: ${total.value.toExponential(5)} ${total.unit}`);
  }
}
