// The present star-formation rate: from the young stars, or as the gas states it.
import { UsageError } from '../../core/errors.js';
import { formatNumbers } from '../../scene/measures.js';
import type { Assumption, Source } from '../../particles/source.js';
import { GIGAYEAR } from '../../units/constants.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import { particlesWithField, isUnavailable, whyUnavailable, requireUnits, Unavailable, type Galaxy } from './galaxy.js';
import type { RateOptions } from './options.js';

/** The sum of `quantity` over those of `source` that meet `condition` is a mass per time. */
export interface Rate {
  readonly source: Source;
  readonly quantity: string;
  readonly condition: string;
}

/** Times in a file are scale factors as often as not, so a bare number other than 0 would be a guess. */
export function parseSeconds(time: Measure, flag: string): number {
  const { value, unit } = parseMeasure(time, flag);
  if (value === 0) return 0;
  if (unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.time)) return value * unit.inCgs();
  throw new UsageError(`${flag} takes a time with its unit, as in 100Myr; got "${time}".`);
}

function rateFromStars(galaxy: Galaxy, wanted: number, notes: Assumption[]): Rate {
  const source = particlesWithField(galaxy, 'stars', 'age', notes);
  requireUnits(source);
  const { seconds: now = 0 } = source.simulation;
  const span = now > 0 ? Math.min(now, wanted) : wanted;
  const shown = `${formatNumbers((1000 * span) / GIGAYEAR)} Myr${span < wanted ? ', the whole run' : ''}`;
  const message = `The star-formation rate is that of the stars of the last ${shown}; --young-age or --sfr-from gas changes that.`;
  notes.push({ topic: 'star-formation rate', message });
  // The stars of initial conditions have a formation time of 0 or less, and did not form in the run.
  const isDated = whyUnavailable(source, 'formation_time', galaxy.options) === undefined;
  const formed = isDated ? ` and formation_time ${now > 0 ? '>' : '!='} 0` : '';
  return { source, quantity: `initial_mass / (${span} s)`, condition: `age < ${span} s${formed}` };
}

function rateFromGas(galaxy: Galaxy, notes: Assumption[]): Rate {
  const source = particlesWithField(galaxy, 'gas', 'star_formation_rate', notes);
  requireUnits(source);
  notes.push({ topic: 'star-formation rate', message: 'The star-formation rate is that which the gas stores.' });
  return { source, quantity: 'star_formation_rate', condition: 'star_formation_rate != 0' };
}

/** Checks the options, and gives the way to the rate. That throws `Unavailable` if the particles have none. */
export function planRate({ sfrFrom, youngAge }: RateOptions): (galaxy: Galaxy, notes: Assumption[]) => Rate {
  const span = parseSeconds(youngAge ?? '100 Myr', '--young-age');
  if (!(span > 0)) throw new UsageError(`--young-age must be above zero; got ${youngAge}.`);
  if (sfrFrom === 'gas' && youngAge !== undefined) {
    throw new UsageError('--young-age is for the rate from the stars, and --sfr-from gas takes none. Give only one.');
  }
  return (galaxy, notes) => {
    if (sfrFrom === 'gas') return rateFromGas(galaxy, notes);
    try {
      return rateFromStars(galaxy, span, notes);
    } catch (error) {
      if (!isUnavailable(error) || sfrFrom === 'stars' || youngAge !== undefined) throw error;
      const gas = galaxy.components.get('gas');
      if (gas && whyUnavailable(gas, 'star_formation_rate', galaxy.options) === undefined)
        return rateFromGas(galaxy, notes);
      throw new Unavailable('There are neither stars with ages nor gas with a star-formation rate.');
    }
  };
}
