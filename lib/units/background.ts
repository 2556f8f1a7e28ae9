// The parameters that describe a universe, as snapshots, options and records hold them.
import * as option from '../core/options/kinds.js';
import type { TableOf } from '../core/options/table.js';

/** The parameters of a universe that have a flag. */
export interface BackgroundOptions {
  /** H₀ in units of 100 km/s/Mpc. */
  hubble?: number;
  omegaMatter?: number;
  /** The density of dark energy today. Default: what makes the universe flat. */
  omegaLambda?: number;
  /** Dark energy has the equation of state w = w₀ + wₐ(1 − a). Defaults: −1 and 0, a cosmological constant. */
  w0?: number;
  wa?: number;
}

const EQUATION_OF_STATE: option.Range = { holds: (w) => Math.abs(w) <= 10, expected: 'a number from -10 to 10' };

export const BACKGROUND = {
  hubble: option.number('The Hubble parameter h, such as 0.7', {
    holds: (h) => h > 0 && h < 10,
    expected: 'H₀ over 100 km/s/Mpc, such as 0.7',
  }),
  omegaMatter: option.number('Ωm', option.ABOVE_ZERO),
  omegaLambda: option.number('ΩΛ'),
  w0: option.number('The equation of state of dark energy today, w₀; default -1', EQUATION_OF_STATE),
  wa: option.number('Its change, as in w = w₀ + wₐ(1 − a); default 0', EQUATION_OF_STATE),
} satisfies TableOf<BackgroundOptions>;

export const BACKGROUND_OPTIONS = Object.keys(BACKGROUND) as (keyof BackgroundOptions)[];

/** One species of massive neutrino. */
export interface Neutrino {
  /** Its density today, over the critical density. It is not a part of `omegaMatter`. */
  readonly omega: number;
  /** mc²/kT today. */
  readonly massOverTemperature: number;
}

/** What is known of a universe. */
export interface Background extends Readonly<BackgroundOptions> {
  /** Photons and massless neutrinos. Default: 0. */
  readonly omegaRadiation?: number;
  /** Default: none. */
  readonly neutrinos?: readonly Neutrino[];
}

/** Of some options, those that describe a universe and are given. */
export function pickBackground(options: BackgroundOptions): BackgroundOptions {
  return Object.fromEntries(
    BACKGROUND_OPTIONS.filter((name) => options[name] !== undefined).map((name) => [name, options[name]]),
  );
}

/** The parameters by which a universe differs from ΛCDM, and no others. */
export function beyondLambdaCdm({ w0 = -1, wa = 0, omegaRadiation, neutrinos }: Background = {}): Background {
  return {
    ...((w0 !== -1 || wa !== 0) && { w0, wa }),
    ...(omegaRadiation ? { omegaRadiation } : {}),
    ...(neutrinos?.length ? { neutrinos } : {}),
  };
}

/** The sum over the species of their density today. */
export function omegaNeutrinoOf({ neutrinos = [] }: Background): number {
  return neutrinos.reduce((sum, { omega }) => sum + omega, 0);
}

/** The stated parameters under their usual symbols, for printing. */
export function backgroundBySymbol(background: Background = {}): [symbol: string, value: number][] {
  const { w0, wa, omegaRadiation } = beyondLambdaCdm(background);
  const values = {
    h: background.hubble,
    Ωm: background.omegaMatter,
    ΩΛ: background.omegaLambda,
    w0,
    wa,
    Ωr: omegaRadiation,
    Ων: omegaNeutrinoOf(background) || undefined,
  };
  return Object.entries(values).filter((entry): entry is [string, number] => entry[1] !== undefined);
}

/** Momenta in units of kT/c at even steps, each with its share of the neutrinos: x²/(eˣ + 1). */
const FERMI_DIRAC = Array.from({ length: 60 }, (_, i) => {
  const momentum = (i + 1) / 2;
  return { momentum, share: momentum ** 2 / (Math.exp(momentum) + 1) };
});

/** The energy density of neutrinos at a given temperature, up to a factor, from their mc²/kT. It holds to 1e-4. */
export function neutrinoEnergy(massOverTemperature: number): number {
  let sum = 0;
  for (const { momentum, share } of FERMI_DIRAC) sum += share * Math.sqrt(momentum ** 2 + massOverTemperature ** 2);
  return sum;
}
