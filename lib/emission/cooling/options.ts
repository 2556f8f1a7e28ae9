// The options of radiative cooling, and of the pressure floor at which it stops.
import type { TableOf } from '../../core/options/table.js';
import { expression, inputFile } from '../../units/option-kinds.js';

export interface CoolingOptions {
  /** The path of a text table of the cooling function Λ, which `cooling_rate` and `cooling_power` then use. */
  coolingTable?: string;
  /** What Λ is multiplied by, such as "electron_density*hydrogen_density". Default: "hydrogen_density^2". */
  coolingDensities?: string;
  /** The resolution of `jeans_temperature`, such as a softening: a constant or an expression. Default: the support. */
  jeansLength?: number | string;
}

export const COOLING = {
  coolingTable: inputFile('A text table of temperatures, any other fields, and the cooling function in erg cm^3/s'),
  coolingDensities: expression('What the cooling function is multiplied by. Default: hydrogen_density^2'),
  jeansLength: expression('The resolution of jeans_temperature, such as a softening of 50pc. Default: the support'),
} satisfies TableOf<CoolingOptions>;
