// How much each particle absorbs, from --opacity and --dust-to-gas. Terms are pure numbers in cgs.
import { InputError, UsageError } from '../../core/errors.js';
import type { Scope } from '../../fields/definition.js';
import { times } from '../../fields/expressions/arithmetic.js';
import { MissingInput } from '../../fields/missing.js';
import { assuming, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { SPEED_OF_LIGHT } from '../../units/constants.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { choicesOf, given } from '../choices.js';
import { inCgs } from '../entry.js';
import { flagTerm } from '../radio/inputs.js';
import { tableOpacity, type OpacityTable } from './opacity-table.js';
import { isOpacityTable, parseBandWavelengths } from './options.js';

/** The share of the metals that is in dust, as Powderday's parameter files have it. */
const DUST_TO_METALS = 0.4;

/** Effective wavelengths in Å of Johnson–Cousins, 2MASS and SDSS, from the table of filters of FSPS. */
const BAND_ANGSTROMS = new Map(
  Object.entries({
    ...{ U: 3584.8, B: 4370.9, V: 5477.6, R: 6576.9, I: 7891.2, J: 12387.7, H: 16488.9, K: 21635.6 },
    ...{ u: 3556.5, g: 4702.5, r: 6175.6, i: 7489.9, z: 8946.8 },
  }),
);

const NOT_NEGATIVE = { holds: (value: number) => value >= 0, text: '0 or more' };

const brief = (value: number): number => Number(value.toPrecision(4));

export function isDust({ source }: Scope): boolean {
  return source.origin?.type === 'dust';
}

/** Undefined for a constant or an expression. */
export function givenOpacityTable(scope: Pick<Scope, 'context'>): OpacityTable | undefined {
  const text = given(scope, 'opacity');
  return text !== undefined && isOpacityTable(text) ? choicesOf(scope)?.opacityTable(text) : undefined;
}

/** The frequency of a band of starlight, at the source. */
export function bandHertz(scope: Pick<Scope, 'context'>, band: string): number {
  const text = given(scope, 'bandWavelengths');
  const stated = text === undefined ? undefined : parseBandWavelengths(text, '--band-wavelengths').get(band);
  const hertz = stated ?? SPEED_OF_LIGHT / (1e-8 * (BAND_ANGSTROMS.get(band) ?? NaN));
  if (hertz > 0) return hertz;
  throw new UsageError(
    `A table of opacities needs the wavelength of the band ${band}. Give it, as in --band-wavelengths ${band}=0.7um.`,
  );
}

/** In cm² per gram of dust, with a note of it. `byDefault` says whether scattered light is lost without a flag. */
export function opacityIn(scope: Pick<Scope, 'context'>, table: OpacityTable, hertz: number, byDefault: boolean): Term {
  const { name, microns: covered, notes } = table;
  const kind = (given(scope, 'extinction') ?? (byDefault && table.extinction)) ? 'extinction' : 'absorption';
  const microns = (1e4 * SPEED_OF_LIGHT) / hertz;
  const opacity = tableOpacity(table, microns, kind);
  if (Number.isNaN(tableOpacity(table, microns))) {
    throw new InputError(
      `${name} covers ${brief(covered[0])} to ${brief(covered[covered.length - 1])} µm, and the light has ` +
        `${brief(microns)} µm at its source. Give another --frequency or band, or another --opacity.`,
    );
  }
  if (Number.isNaN(opacity)) {
    throw new InputError(`${name} gives no scattering at ${brief(microns)} µm. Give --no-extinction.`);
  }
  const message = [`At ${brief(microns)} µm, ${name} gives an ${kind} of ${brief(opacity)} cm²/g of dust.`, ...notes];
  return assuming(pureNumber(opacity), { topic: `opacity at ${brief(microns)}`, message: message.join(' ') });
}

function dustFromMetals(scope: Scope): Term {
  const hasDust = Boolean(scope.source.siblings?.().get('dust')?.count);
  const remedy = `${hasDust ? 'Use --type dust, or give' : 'Give'} a ratio, as in --dust-to-gas 0.01.`;
  const missing = new MissingInput('needs the dust in the gas, since a table of opacities is per gram of dust', remedy);
  if (hasDust) throw missing;
  try {
    const message = `Dust is taken to be ${DUST_TO_METALS} of the metals in the gas, at any temperature; --dust-to-gas sets it.`;
    return assuming(scaledBy(inCgs(scope.field('metallicity')), DUST_TO_METALS), { topic: 'dust-to-gas', message });
  } catch (error) {
    throw error instanceof MissingInput ? missing : error;
  }
}

/** The share of a particle's mass that the opacity is per gram of. */
function absorbingShare(scope: Scope, isPerDust: boolean): Term {
  if (isDust(scope)) return pureNumber(1);
  if ((scope.source.origin?.type ?? 'gas') !== 'gas') {
    throw new MissingInput('needs particles of gas, or of dust', 'Use --type gas or --type dust.');
  }
  const ratio = given(scope, 'dustToGas');
  if (ratio !== undefined) {
    const wanted = { flag: '--dust-to-gas', dimension: DIMENSIONS.none, example: '0.01', range: NOT_NEGATIVE };
    return flagTerm(scope, ratio, wanted);
  }
  if (isPerDust) return dustFromMetals(scope);
  const message = 'The opacity is per gram of gas; with --dust-to-gas it is per gram of dust.';
  return assuming(pureNumber(1), { topic: 'dust-to-gas', message });
}

/** In cm² per gram of the particles. For a table, it is still to be multiplied by the table's value. */
export function greyOpacity(scope: Scope): Term {
  const text = given(scope, 'opacity');
  if (text === undefined) {
    throw new MissingInput('needs --opacity', 'Give a value such as --opacity 2cm^2/g, an expression, or a table.');
  }
  if (scope.source.simulation.dimensions === 2) throw new MissingInput('has no meaning in a 2D run');
  const share = absorbingShare(scope, isOpacityTable(text));
  if (isOpacityTable(text)) return share;
  const example = '2cm^2/g, or a table such as ./kappa.txt';
  const wanted = { flag: '--opacity', dimension: { length: 2, mass: -1 }, example, range: NOT_NEGATIVE };
  return times(flagTerm(scope, text, wanted), share);
}
