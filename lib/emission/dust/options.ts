// The options of dust and other absorbing matter.
import { UsageError } from '../../core/errors.js';
import * as option from '../../core/options/kinds.js';
import type { TableOf } from '../../core/options/table.js';
import { checked, expression } from '../../units/option-kinds.js';
import { parseLight } from '../light-options.js';

export interface DustOptions {
  /** Per gram of the absorbing particles, such as "2 cm^2/g" or an expression; or the path of a table by wavelength. */
  opacity?: string;
  /** The mass of dust per mass of gas: a constant or an expression. The opacity is then per gram of that dust. */
  dustToGas?: number | string;
  /** Such as "20 K", or an expression. Default: that of the gas around the dust. */
  dustTemperature?: string;
  /** Whether what a table scatters counts as lost. Default: only for starlight. */
  extinction?: boolean;
  /** The wavelengths of starlight's bands, as in "VIS=0.72um,NUV=230nm". Default: those of UBVRIJHK and ugriz. */
  bandWavelengths?: string;
}

/** No constant or expression ends in an extension, or begins as a folder does. */
export function isOpacityTable(text: string): boolean {
  return /\.[a-z]{2}\w*$|^\.{0,2}\//i.test(text.trim());
}

/** The frequency of each band that is named, in Hz. */
export function parseBandWavelengths(given: string, flag: string): ReadonlyMap<string, number> {
  const pairs = String(given)
    .split(',')
    .map((item) => item.split('='));
  if (pairs.some(({ length }) => length !== 2)) {
    throw new UsageError(`${flag} takes bands with their wavelengths, as in VIS=0.72um,NUV=230nm; got "${given}".`);
  }
  return new Map(pairs.map(([band, light]) => [band.trim(), parseLight(light.trim(), flag).hertz]));
}

export const DUST = {
  opacity: {
    ...expression('Per gram of the absorbing particles: 2cm^2/g or an expression; or a table by wavelength, for dust'),
    form: 'field-or-path' as const,
    isPath: isOpacityTable,
  },
  dustToGas: expression('Dust per mass of gas: 0.01, or an expression. Default with a table: 0.4*metallicity'),
  dustTemperature: expression('20K, or an expression. Default: that of the gas around the dust'),
  extinction: option.toggle("Count what the opacity's table scatters as lost. Default: only for starlight"),
  bandWavelengths: checked("Of starlight's bands other than UBVRIJHK and ugriz: VIS=0.72um", parseBandWavelengths),
} satisfies TableOf<DustOptions>;
