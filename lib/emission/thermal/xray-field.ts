// X-ray emissivity as a field: bremsstrahlung, or a user's table.
import { powerLaw, times } from '../../fields/expressions/arithmetic.js';
import { volumeDensity } from '../../fields/catalogue/composition.js';
import type { Scope } from '../../fields/definition.js';
import type { Radiation } from '../../fields/field.js';
import type { Loop } from '../../fields/graph.js';
import { applied, type Term } from '../../fields/term.js';
import { implying } from '../../core/implied.js';
import { parseUnit } from '../../units/parse.js';
import { modelField } from '../entry.js';
import { BAND, given, sourceRedshift } from '../light.js';
import { choiceOption } from '../option-kinds.js';
import { freeFreeScale, freeFreeShape, GAUNT_NAMES, KELVIN_PER_KEV, type Gaunt } from './bremsstrahlung.js';
import { describeTable, fromTable, TABLE, TABLE_OPTIONS, type TableOptions } from './table-field.js';
import * as terms from './terms.js';

export interface XrayOptions extends TableOptions {
  /** The Gaunt factor of bremsstrahlung: "born" (default), or "constant", which is 1.2. */
  gaunt?: Gaunt;
  /** Leaves gas that forms stars out of `xray` and of the weights `emission`, `spectroscopic` and `band`. */
  excludeStarForming?: boolean;
}

const GAUNT = choiceOption('gaunt', GAUNT_NAMES);

export const XRAY_OPTIONS = [GAUNT, terms.EXCLUDE_STAR_FORMING, ...TABLE_OPTIONS];

const NAME = 'the X-ray emission';

const boltzmannFactor: Loop = (out, [kelvin], [threshold]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(-threshold / kelvin[i]);
};

function freeFree(scope: Scope): Term {
  const gaunt = given(scope, GAUNT) ?? 'born';
  const band = terms.restBand(scope, given(scope, BAND) ?? [0, Infinity]);
  const inputs = [scope.field('electron_density'), volumeDensity(scope)];
  const factors = [
    powerLaw(freeFreeScale, inputs, parseUnit(terms.EMISSIVITY).dimension),
    terms.ofTemperature(scope, `free-free ${gaunt} ${band.join()}`, (kelvin) => freeFreeShape(kelvin, band, gaunt)),
    ...(band[0] > 0 ? [applied(boltzmannFactor, [terms.kelvins(scope)], {}, [band[0] * KELVIN_PER_KEV])] : []),
  ];
  const emissivity = terms.heedingStarFormation(scope, factors.reduce(times), NAME);
  return terms.watchingShare(scope, emissivity, 'cool emission', terms.isCool(scope), (share) => {
    return (
      `${share} of ${NAME} comes from gas below ${terms.COOL_KEV} keV, where the lines that bremsstrahlung lacks ` +
      'matter. Give a table with --xray-table, or leave that gas out with --select.'
    );
  });
}

function emissivity(scope: Scope): Term {
  const table = given(scope, TABLE);
  return terms.requiringEmission(table ? fromTable(scope, table, NAME) : freeFree(scope), 'X-rays');
}

function radiation(scope: Scope): Radiation {
  const table = given(scope, TABLE);
  const gaunt = table ? undefined : (given(scope, GAUNT) ?? 'born');
  const source = table ? describeTable(scope, table) : `bremsstrahlung, ${gaunt} Gaunt factor`;
  const model = source + (given(scope, terms.EXCLUDE_STAR_FORMING) ? ', without star-forming gas' : '');
  return implying({ kind: 'energy', redshift: sourceRedshift(scope), bandKeV: given(scope, BAND), model }, { gaunt });
}

export const XRAY = modelField({
  name: 'xray',
  unit: terms.EMISSIVITY,
  description: 'X-ray emissivity in --band, or bolometric',
  way: emissivity,
  radiation,
});
