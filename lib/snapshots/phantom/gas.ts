// The equations of state of Phantom's eos.f90, by their number `ieos`.
import { basename, dirname, join } from 'node:path';
import { ORIGIN, type Vector } from '../../geometry/vector.js';
import type { EquationOfState, GasModel } from '../../particles/source.js';
import { BOLTZMANN } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import type { DerivedColumn, ReadOptions } from '../format.js';
import { isFile, Settings } from '../settings.js';
import { filledColumn } from './columns.js';
import type { Dump } from './dump.js';

export interface Sink {
  readonly position: Vector;
  readonly mass: number;
}

/** Phantom relates temperature to pressure by the gas constant, in erg/(mol K), so its μ is in grams per mole. */
const GAS_CONSTANT = 8.31446261815324e7;

const DEFAULT_MU = 2.381;
const DEFAULT_HYDROGEN_FRACTION = 0.74;

const NAMES: Readonly<Record<number, string>> = {
  1: 'isothermal',
  2: 'polytropic',
  3: 'locally isothermal',
  4: 'relativistic isothermal',
  5: 'polytropic, with H2 formation',
  6: 'locally isothermal about a sink',
  7: 'vertically stratified',
  8: 'barotropic',
  9: 'piecewise polytropic',
  10: 'MESA',
  12: 'ideal gas with radiation pressure',
  13: 'locally isothermal about all sinks',
  14: 'locally isothermal about a binary',
  15: 'Helmholtz',
  16: 'Shen',
  20: 'gas, radiation and recombination',
  21: 'isothermal with HII regions',
  22: 'adiabatic with HII regions',
  23: 'Tillotson',
  24: 'tabulated, for radiative cooling',
  25: 'zero temperature',
};

/** The run's input file: the one given, or "disc.in" beside "disc_00004" unless it is for another equation of state. */
export function inputFileOf({ path, header }: Dump, { parameterFile }: ReadOptions): Settings | undefined {
  if (parameterFile) return Settings.given(parameterFile, 'a Phantom .in file', ['ieos', 'mu', 'X', 'dumpfile']);
  const prefix = /^(.+)_\d+(\.\w+)*$/.exec(basename(path))?.[1];
  const beside = join(dirname(path), `${prefix}.in`);
  if (!prefix || !isFile(beside)) return undefined;
  const settings = new Settings(beside);
  const stated = settings.number('ieos');
  const used = header.number('ieos');
  return stated === undefined || used === undefined || stated === used ? settings : undefined;
}

/** What the sound speed falls off from, in the locally isothermal cases. */
function centresOf(ieos: number, { header }: Dump, sinks: readonly Sink[]): readonly Sink[] {
  if (ieos === 3) return [{ position: ORIGIN, mass: 1 }];
  if (ieos === 6) return sinks.filter((_, i) => i + 1 === header.number('isink')).map((sink) => ({ ...sink, mass: 1 }));
  const chosen = ieos === 13 ? sinks : ieos === 14 && sinks.length >= 2 ? sinks.slice(0, 2) : [];
  return chosen.filter(({ mass }) => mass > 0);
}

function equationOf(ieos: number | undefined, dump: Dump, sinks: readonly Sink[]): EquationOfState {
  const { header, identifier, particles } = dump;
  const hasEnergy = particles.arrays.has('u');
  if (ieos === undefined) {
    return hasEnergy ? { kind: 'ideal' } : { kind: 'unsupported', name: 'one that the dump does not state' };
  }
  // A small dump drops u, so there its absence does not mean a polytrope.
  if ((ieos === 2 || ieos === 5) && (hasEnergy || /^S/i.test(identifier))) return { kind: 'ideal' };
  if (ieos === 11) return { kind: 'polytropic', constant: 0 };
  const constant = (header.number('RK2') ?? NaN) / 1.5;
  if ((ieos === 1 || ieos === 2) && constant >= 0) return { kind: 'polytropic', constant };
  const anchors = centresOf(ieos, dump, sinks);
  const q = header.number('qfacdisc');
  if (anchors.length > 0 && constant >= 0 && q !== undefined) {
    const total = anchors.reduce((sum, { mass }) => sum + mass, 0);
    const centres = anchors.map(({ position, mass }) => ({ position, share: mass / total }));
    return { kind: 'locally-isothermal', constant, q, distance: 'spherical', centres };
  }
  return { kind: 'unsupported', name: `${NAMES[ieos] ?? 'unknown'} (Phantom's ieos = ${ieos})` };
}

/** The pressure, where Phantom departs from the plain equation: by a floor on the sound speed, or by the γ it uses. */
function amendedPressure(equation: EquationOfState, { header, particles }: Dump): DerivedColumn | undefined {
  const floor = header.number('cs_min') ?? 0;
  if (equation.kind === 'locally-isothermal' && floor > 0) {
    return filledColumn('pressure', DIMENSIONS.pressure, ['density', 'x', 'y', 'z'], (pressure, density, x, y, z) => {
      for (let i = 0; i < pressure.length; i++) {
        let nearness = 0;
        for (const { position: at, share } of equation.centres) {
          nearness += share / Math.hypot(x[i] - at[0], y[i] - at[1], z[i] - at[2]);
        }
        pressure[i] = density[i] * Math.max(equation.constant * nearness ** (2 * equation.q), floor ** 2);
      }
    });
  }
  const gamma = header.number('gamma') ?? 5 / 3;
  const own = particles.arrays.has('gamma') ? ['gamma'] : [];
  if (equation.kind !== 'ideal' || !particles.arrays.has('u') || (own.length === 0 && gamma > 1.0001)) return undefined;
  return filledColumn('pressure', DIMENSIONS.pressure, ['density', 'u', ...own], (pressure, density, u, gammas) => {
    for (let i = 0; i < pressure.length; i++) {
      const index = gammas ? gammas[i] : gamma;
      pressure[i] = (index > 1.0001 ? index - 1 : 2 / 3) * density[i] * u[i];
    }
  });
}

/** The plain equation must not be evaluated where Phantom departs from it. */
function reported(equation: EquationOfState, { header, particles }: Dump): EquationOfState {
  // An ideal gas without u takes its temperature from the pressure column.
  if (equation.kind === 'locally-isothermal' && (header.number('cs_min') ?? 0) > 0) return { kind: 'ideal' };
  const varies = equation.kind === 'ideal' && particles.arrays.has('gamma');
  return varies ? { kind: 'unsupported', name: 'an adiabatic index that differs between particles' } : equation;
}

function compositionOf({ particles }: Dump, input: Settings | undefined): Omit<GasModel, 'equationOfState'> {
  const stated = input?.number('X');
  const hydrogenFraction = stated ?? DEFAULT_HYDROGEN_FRACTION;
  const lacksMu = !particles.arrays.has('mu') && input?.positive('mu') === undefined;
  const defaults = [
    ...(lacksMu ? [`a mean molecular weight of ${DEFAULT_MU} (--mu)`] : []),
    ...(stated === undefined && !particles.arrays.has('H fraction')
      ? [`a hydrogen fraction of ${hydrogenFraction} (--hydrogen-fraction)`]
      : []),
  ];
  const message =
    `The dump does not say what the gas is made of. Took Phantom's defaults: ${defaults.join(' and ')}. ` +
    '--parameter-file reads them from the .in file.';
  return {
    hydrogenFraction,
    weightUnitGrams: BOLTZMANN / GAS_CONSTANT,
    meanMolecularWeight: particles.arrays.has('mu') ? undefined : (input?.positive('mu') ?? DEFAULT_MU),
    assumptions: defaults.length > 0 ? [{ topic: 'mu', message }] : undefined,
  };
}

/** The model of the gas, and any column that it takes to follow Phantom exactly. */
export function phantomGasModel(
  dump: Dump,
  sinks: readonly Sink[],
  input: Settings | undefined,
): { model: GasModel; columns: DerivedColumn[] } {
  const ieos = dump.header.number('ieos') ?? input?.number('ieos');
  const equationOfState = equationOf(ieos, dump, sinks);
  const isothermal = ieos === 1 || equationOfState.kind === 'locally-isothermal';
  const adiabaticIndex = isothermal ? 1 : dump.header.number('gamma');
  const pressure = dump.particles.arrays.has('pressure') ? undefined : amendedPressure(equationOfState, dump);
  const model = { equationOfState: reported(equationOfState, dump), adiabaticIndex, ...compositionOf(dump, input) };
  return { model, columns: pressure ? [pressure] : [] };
}
