// The elements, and the Sun's share of each on several scales.
import { UsageError } from '../../core/errors.js';
import { parseChoice } from '../../core/options/values.js';

export const SCALE_NAMES = ['asplund09', 'lodders09', 'grevesse93', 'anders89', 'gear'] as const;

/** Symbol, name, atomic weight, and 12 + log₁₀(N/N_H) in the Sun on the first four scales, as far as they go. */
const TABLE: readonly (readonly [symbol: string, name: string, weight: number, ...abundances: number[]])[] = [
  ['H', 'Hydrogen', 1.00794, 12, 12, 12, 12],
  ['He', 'Helium', 4.002602, 10.93, 10.93, 10.99, 10.99],
  ['C', 'Carbon', 12.0107, 8.43, 8.39, 8.55, 8.56],
  ['N', 'Nitrogen', 14.0067, 7.83, 7.86, 7.97, 8.05],
  ['O', 'Oxygen', 15.9994, 8.69, 8.73, 8.87, 8.93],
  ['Ne', 'Neon', 20.1797, 7.93, 8.05, 8.08, 8.09],
  ['Na', 'Sodium', 22.98977, 6.24, 6.29, 6.33, 6.33],
  ['Mg', 'Magnesium', 24.305, 7.6, 7.54, 7.58, 7.58],
  ['Al', 'Aluminium', 26.981538, 6.45, 6.46, 6.47, 6.47],
  ['Si', 'Silicon', 28.0855, 7.51, 7.53, 7.55, 7.55],
  ['S', 'Sulphur', 32.065, 7.12, 7.16, 7.2, 7.21],
  ['Ar', 'Argon', 39.948, 6.4, 6.5, 6.52, 6.56],
  ['Ca', 'Calcium', 40.078, 6.34, 6.31, 6.36, 6.36],
  ['Ti', 'Titanium', 47.867, 4.95, 4.93, 5.02, 4.99],
  ['Cr', 'Chromium', 51.9961, 5.64, 5.65, 5.67, 5.67],
  ['Mn', 'Manganese', 54.938049, 5.43, 5.5, 5.39, 5.39],
  ['Fe', 'Iron', 55.845, 7.5, 7.46, 7.5, 7.67],
  ['Co', 'Cobalt', 58.9332, 4.99, 4.9, 4.92, 4.92],
  ['Ni', 'Nickel', 58.6934, 6.22, 6.22, 6.25, 6.25],
  ['Cu', 'Copper', 63.546, 4.19, 4.27, 4.21],
  ['Zn', 'Zinc', 65.409, 4.56, 4.65, 4.6],
  ['Sr', 'Strontium', 87.62, 2.87, 2.9, 2.97],
  ['Y', 'Yttrium', 88.905, 2.21, 2.2, 2.24],
  ['Ba', 'Barium', 137.327, 2.18, 2.18, 2.13],
  ['Eu', 'Europium', 151.965, 0.52, 0.53, 0.51],
];

/** The Sun's share of these comes only from a file, or from the user. */
const OTHER_ELEMENTS = `
  Li:Lithium Be:Beryllium B:Boron F:Fluorine P:Phosphorus Cl:Chlorine K:Potassium Sc:Scandium
  V:Vanadium Ga:Gallium Ge:Germanium As:Arsenic Se:Selenium Br:Bromine Kr:Krypton Rb:Rubidium
  Zr:Zirconium Nb:Niobium Mo:Molybdenum Tc:Technetium Ru:Ruthenium Rh:Rhodium Pd:Palladium Ag:Silver
  Cd:Cadmium In:Indium Sn:Tin Sb:Antimony Te:Tellurium I:Iodine Xe:Xenon Cs:Caesium
  La:Lanthanum Ce:Cerium Pr:Praseodymium Nd:Neodymium Sm:Samarium Gd:Gadolinium Tb:Terbium Dy:Dysprosium
  Ho:Holmium Er:Erbium Tm:Thulium Yb:Ytterbium Lu:Lutetium Hf:Hafnium Ta:Tantalum W:Tungsten
  Re:Rhenium Os:Osmium Ir:Iridium Pt:Platinum Au:Gold Hg:Mercury Tl:Thallium Pb:Lead
  Bi:Bismuth Th:Thorium U:Uranium
`;

/** By symbol. */
export const ELEMENTS = new Map<string, { readonly name: string; readonly weight?: number }>([
  ...TABLE.map(([symbol, name, weight]) => [symbol, { name, weight }] as const),
  ...[...OTHER_ELEMENTS.matchAll(/(\w+):(\w+)/g)].map(([, symbol, name]) => [symbol, { name }] as const),
]);

/** All metals together, where an element's symbol may stand. */
export const METALS = 'Z';

export interface SolarScale {
  readonly title: string;
  /** Mass fractions by symbol, with Z for all metals. */
  readonly fractions: ReadonlyMap<string, number>;
}

/** A column of the table, with the mass fractions of hydrogen and of metals that go with it. */
function byNumber(title: string, column: number, hydrogen: number, metals: number): SolarScale {
  const fractions = new Map([[METALS, metals]]);
  for (const [symbol, , weight, ...abundances] of TABLE) {
    if (column >= abundances.length) continue;
    fractions.set(symbol, hydrogen * (weight / TABLE[0][2]) * 10 ** (abundances[column] - 12));
  }
  return { title, fractions };
}

/** It has no hydrogen: GEAR's [Fe/H] compares mass fractions. */
const GEAR_FRACTIONS = {
  Fe: 1.7660372e-3,
  Mg: 9.2431647e-4,
  O: 1.0816922e-2,
  S: 6.8551616e-4,
  Zn: 2.6028247e-6,
  Sr: 8.1771745e-8,
  Y: 1.5449919e-8,
  Ba: 1.8526656e-8,
  Eu: 4.9173293e-10,
  Z: 0.02,
};

export const SOLAR_SCALES: Readonly<Record<(typeof SCALE_NAMES)[number], SolarScale>> = {
  asplund09: byNumber('Asplund et al. (2009)', 0, 0.7381, 0.0134),
  lodders09: byNumber('Lodders et al. (2009)', 1, 0.7368, 0.0141),
  grevesse93: byNumber('Grevesse & Noels (1993)', 2, 0.7081, 0.0173),
  anders89: byNumber('Anders & Grevesse (1989)', 3, 0.7065, 0.0194),
  gear: { title: 'GEAR', fractions: new Map(Object.entries(GEAR_FRACTIONS)) },
};

/** A run's own mass fractions, which its file lists by symbol or by name. */
export function statedSolarScale(stated: Readonly<Record<string, number>>): SolarScale {
  const fractions = new Map<string, number>();
  for (const [symbol, { name }] of [...ELEMENTS, [METALS, { name: 'Metals' }] as const]) {
    const fraction = stated[symbol] ?? stated[name];
    if (fraction !== undefined) fractions.set(symbol, fraction);
  }
  return { title: "the file's SolarAbundances", fractions };
}

/** A scale's name, or mass fractions as in "H=0.706,Fe=0.00125,Z=0.02". */
export function parseSolarScale(given: unknown, flag: string): SolarScale {
  if (typeof given !== 'string' || !given.includes('=')) return SOLAR_SCALES[parseChoice(given, SCALE_NAMES, flag)];
  const fractions = new Map<string, number>();
  for (const item of given.split(',')) {
    const [symbol, text, more] = item.split('=').map((part) => part.trim());
    const isKnown = symbol === METALS || ELEMENTS.has(symbol);
    const fraction = Number(text);
    if (!isKnown || fractions.has(symbol) || more !== undefined || !(fraction > 0 && fraction < 1)) {
      throw new UsageError(
        `${flag} takes each element once, with its mass fraction between 0 and 1, as in H=0.706,Fe=0.00125,Z=0.02; ` +
          `got "${item}".`,
      );
    }
    fractions.set(symbol, fraction);
  }
  return { title: flag, fractions };
}
