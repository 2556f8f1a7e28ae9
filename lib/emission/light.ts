// Which light is observed, and from what redshift.
import { UsageError } from '../core/errors.js';
import type { Scope } from '../fields/definition.js';
import type { Radiation } from '../fields/field.js';
import { MissingInput } from '../fields/missing.js';
import type { Source } from '../particles/source.js';
import { given } from './choices.js';
import { parseBand, parseFrequencies, type Band } from './light-options.js';

function givenHertz(scope: Pick<Scope, 'context'>): number[] | undefined {
  const frequency = given(scope, 'frequency');
  return frequency === undefined ? undefined : parseFrequencies(frequency, '--frequency');
}

/** As observed, in whichever frame it was given. */
export function givenBandKeV(scope: Pick<Scope, 'source' | 'context'>): Band | undefined {
  const band = given(scope, 'band');
  const restBand = given(scope, 'restBand');
  if (restBand === undefined) return band === undefined ? undefined : parseBand(band, '--band');
  if (band !== undefined) throw new UsageError('--band and --rest-band both set the band. Give only one.');
  const [low, high] = parseBand(restBand, '--rest-band');
  const shift = 1 + sourceRedshift(scope);
  return [low / shift, high / shift];
}

/** For the record of a model's radiation. */
export function bandRecord(scope: Pick<Scope, 'source' | 'context'>): Pick<Radiation, 'bandKeV' | 'bandFrame'> {
  return { bandKeV: givenBandKeV(scope), ...(given(scope, 'restBand') !== undefined && { bandFrame: 'source' }) };
}

export function ownRedshift({ simulation: { cosmology } }: Source): number {
  const redshift = cosmology ? 1 / cosmology.scaleFactor - 1 : 0;
  // A run's last scale factor may miss 1 by rounding.
  return Math.abs(redshift) < 1e-9 ? 0 : redshift;
}

export function sourceRedshift(scope: Pick<Scope, 'source' | 'context'>): number {
  return given(scope, 'redshift') ?? ownRedshift(scope.source);
}

/** For a model that cannot do without. `example` is a frequency at which it is usually observed. */
export function observedHertz(scope: Pick<Scope, 'context'>, example: string): number {
  const hertz = givenHertz(scope);
  if (hertz?.length === 1) return hertz[0];
  const reason = hertz ? 'needs one --frequency, and got two' : 'needs --frequency';
  throw new MissingInput(reason, `Give the observed one, as in --frequency ${example}.`);
}

/** The two frequencies of a spectral index. */
export function observedHertzPair(scope: Pick<Scope, 'context'>): [low: number, high: number] {
  const [low, high] = (givenHertz(scope) ?? []).toSorted((a, b) => a - b);
  if (low < high) return [low, high];
  throw new MissingInput('needs two different frequencies', 'Give the observed ones, as in --frequency 144MHz,1.4GHz.');
}

/** For a model that cannot do without. */
export function observedBand(scope: Pick<Scope, 'source' | 'context'>, example: string): Band {
  const band = givenBandKeV(scope);
  if (band) return band;
  throw new MissingInput('needs --band', `Give the observed one, as in --band ${example}, or give --rest-band.`);
}
