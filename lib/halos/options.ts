// The options that choose among the haloes of a catalogue.
import * as option from '../core/options/kinds.js';
import { only, type TableOf } from '../core/options/table.js';
import { WARNINGS, type WarningOptions } from '../core/warnings.js';
import { OPEN } from '../snapshots/options.js';

/** Which haloes to take. Without any of these: all, in the catalogue's order. */
export interface HaloChoice {
  /** Only so many of the most massive, from the heaviest down. It applies after `haloSelect`. */
  readonly top?: number;
  /** A condition on the catalogue's columns, such as "M500c > 1e14 Msun and z < 50 Mpc". */
  readonly haloSelect?: string;
  /** Choose among the subhaloes of Subfind, not among its groups. */
  readonly subhalos?: boolean;
}

export const HALO_CHOICE = {
  top: option.whole('Take this many of the most massive haloes: by M200c, or else the first mass in the list', 1),
  haloSelect: option.condition('Take the haloes that meet a condition, such as "M500c > 1e14 Msun"'),
  subhalos: option.toggle("Choose among Subfind's subhaloes, not among its groups"),
} satisfies TableOf<HaloChoice>;

/** The options of `openHalos`. They supply or replace what a catalogue states, for use without its snapshot. */
export interface OpenHalosOptions extends WarningOptions {
  readonly scaleFactor?: number;
  /** H₀ in units of 100 km/s/Mpc. */
  readonly hubble?: number;
}

export const OPEN_HALOS = { ...only(OPEN, 'scaleFactor', 'hubble'), ...WARNINGS } satisfies TableOf<OpenHalosOptions>;

/** The options of `HaloCatalogue.table`. */
export interface HaloTableOptions extends HaloChoice {
  /** Names of columns; "standard" and "all" stand for those. Default: all. */
  readonly columns?: string | readonly string[];
}

export const HALO_TABLE = {
  ...HALO_CHOICE,
  columns: option.texts('The columns to list: their names, standard (x, M200c and so on), or all', ['standard', 'all']),
} satisfies TableOf<HaloTableOptions>;
