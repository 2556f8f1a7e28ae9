// The X-ray field of a user's table, and what it says of gas outside the table.
import { basename } from 'node:path';
import { declarePortable, remade } from '../../../threads/portable.js';
import { InputError } from '../../core/errors.js';
import { times } from '../../fields/expressions/arithmetic.js';
import { compared, either } from '../../fields/expressions/conditions.js';
import type { Scope } from '../../fields/definition.js';
import type { Audit } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { MissingInput, NoEmission } from '../../fields/missing.js';
import { assuming, audited, pureNumber, scaledBy, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { choicesOf, given } from '../choices.js';
import { inCgs } from '../entry.js';
import { observedBand } from '../light.js';
import type { Band } from '../light-options.js';
import { flagTerm } from '../radio/inputs.js';
import type { Passband } from './passband.js';
import { countedGas, handleStarFormingGas, kelvins, labelledTerm, restBand, warnAboutShare } from './terms.js';
import type { Weighting } from './weighting.js';
import { BandCooling, spanOf, type XrayTable } from './xray-table.js';

/** The value that yt uses with these tables. */
const DEFAULT_SOLAR = 0.01295;

const brief = (value: number): string => value.toExponential(2).replace('+', '');

function solarMetallicities(scope: Scope): Term {
  const text = given(scope, 'xrayAbundance');
  if (text !== undefined) {
    const range = { holds: (solar: number) => solar >= 0, text: '0 or more' };
    return flagTerm(scope, text, { flag: '--xray-abundance', dimension: DIMENSIONS.none, example: '0.3', range });
  }
  const solar = given(scope, 'xraySolarMetallicity');
  const message = `The table's solar metallicity is taken as a mass fraction of ${DEFAULT_SOLAR}; --xray-solar-metallicity sets it.`;
  const usual = implying({ topic: 'solar-metallicity', message }, { xraySolarMetallicity: DEFAULT_SOLAR });
  try {
    const term = scaledBy(inCgs(scope.field('metallicity')), 1 / (solar ?? DEFAULT_SOLAR));
    return solar === undefined ? assuming(term, usual) : term;
  } catch (error) {
    if (!(error instanceof MissingInput)) throw error;
    throw new MissingInput(
      error.reason,
      'Give a constant or an expression in solar units, as in --xray-abundance 0.3.',
    );
  }
}

/** Cold gas is in every run and emits nothing; gas hotter than the table would be the brightest of all. */
function temperatureAudit(scope: Scope, { name, logT }: XrayTable): Audit<Term> {
  const [coolest, hottest] = spanOf(logT);
  const beyond = [
    compared(kelvins(scope), '<', pureNumber(coolest)),
    compared(kelvins(scope), '>', pureNumber(hottest)),
  ];
  const covers = `${name}, which covers ${brief(coolest)} to ${brief(hottest)} K`;
  const verdict = ([cold, hot]: readonly number[], count: number): string | undefined => {
    if (hot > 0 || (cold === count && count > 0)) {
      const remedy = hot > 0 ? `, or leave them out with --select "temperature < ${brief(0.99 * hottest)} K"` : '';
      throw new (hot > 0 ? InputError : NoEmission)(
        `${hot || cold} of the ${count} particles in view are too ${hot > 0 ? 'hot' : 'cold'} for ${covers}. ` +
          `Give a wider --xray-table${remedy}.`,
      );
    }
    if (cold === 0) return undefined;
    return (
      `${cold} of the ${count} particles in view are too cold for ${covers}, and emit nothing. ` +
      'A wider --xray-table would take them in.'
    );
  };
  return { topic: 'table temperature', sums: beyond.map((outside) => times(outside, countedGas(scope))), verdict };
}

function warnAboutDensities(scope: Scope, term: Term, hydrogen: Term, { name, logNH }: XrayTable): Term {
  if (!logNH) return term;
  const [least, most] = spanOf(logNH);
  const outside = either(compared(hydrogen, '<', pureNumber(least)), compared(hydrogen, '>', pureNumber(most)));
  const message = (share: string): string =>
    `${share} of the X-ray emission comes from gas outside the densities of ${name}, ${brief(least)} to ` +
    `${brief(most)} cm^-3, for which its nearest density is taken. Give a wider --xray-table, or use --select.`;
  return warnAboutShare(scope, term, 'table density', outside, message, 0);
}

function coolingLoop(table: XrayTable | undefined, band: Band, passband?: Passband): Loop {
  const cooling = table && new BandCooling(table, band, passband);
  const [coolest] = spanOf(table?.logT ?? [0]);
  return (out, [n, nH, kelvin, metals]) => {
    if (!cooling) throw new RangeError('A draft of a scene cannot evaluate fields.');
    cooling.fill(out, kelvin, nH, metals);
    for (let i = 0; i < out.length; i++) out[i] *= kelvin[i] < coolest ? 0 : n[i] * nH[i];
  };
}

export function fromTable(scope: Scope, name: string, { label, unit, passband }: Weighting): Term {
  const table = choicesOf(scope)?.xrayTable;
  const band = restBand(scope, observedBand(scope, '0.5keV,2keV'));
  const [electrons, hydrogen] = ['electron_density', 'hydrogen_density'].map((field) => inCgs(scope.field(field)));
  const inputs = [table?.logNH ? hydrogen : electrons, hydrogen, kelvins(scope), solarMetallicities(scope)];
  const fromCooling = remade(coolingLoop, table, band, passband);
  const bare = { ...labelledTerm(`table ${band.join()}${label}`, fromCooling, inputs), unit: parseUnit(unit) };
  const term = handleStarFormingGas(scope, bare, name);
  return table ? warnAboutDensities(scope, audited(term, temperatureAudit(scope, table)), hydrogen, table) : term;
}

export function describeTable(scope: Scope, path: string): string {
  const text = given(scope, 'xrayAbundance');
  const metals =
    text === undefined ? `as stored, over ${given(scope, 'xraySolarMetallicity') ?? DEFAULT_SOLAR}` : `${text} solar`;
  return `table ${basename(path)}, metallicity ${metals}`;
}

declarePortable('lib/emission/thermal/table-field', { coolingLoop });
