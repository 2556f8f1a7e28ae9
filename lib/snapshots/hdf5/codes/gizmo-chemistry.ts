// The elements, ions and molecules of GIZMO.
import type { Assumption } from '../../../particles/source.js';
import { DIMENSIONS } from '../../../units/dimension.js';
import { component, computed, type InputColumns } from '../../derived.js';
import type { DerivedColumn, StoredUnit } from '../../format.js';
import { isSimba } from './gizmo.js';
import type { ColumnRule } from '../column-rules.js';

const PURE: StoredUnit = { dimension: DIMENSIONS.none };

/** The usual columns of Metallicity, each with its entry in the header's Metals_Atomic_Number_Or_Key. */
const USUAL_ELEMENTS = Object.entries({ Z: 0, He: 2, C: 6, N: 7, O: 8, Ne: 10, Mg: 12, Si: 14, S: 16, Ca: 20, Fe: 26 });

/** Metallicity starts with all metals together. Further columns are elements, or tracers where the header says so. */
export const gizmoElements: ColumnRule = (columns, _, { header }) => {
  const metals = columns.get('Metallicity');
  if (!metals) return [];
  const width = metals.components;
  const usual = USUAL_ELEMENTS.map(([, key]) => key);
  const stated = header.numbers('Metals_Atomic_Number_Or_Key');
  const keys = stated?.length === width ? stated : width >= usual.length ? usual : [];
  const isUsual = keys.length <= 1 || usual.every((key, place) => keys[place] === key);
  const named = USUAL_ELEMENTS.filter(([, key]) => !isUsual && keys.includes(key)).map(([symbol, key]) => {
    return component(`Metallicity/${symbol}`, metals, keys.indexOf(key), PURE);
  });
  const total = keys.indexOf(0);
  const helium = keys.indexOf(2);
  if (total < 0 || helium < 0) return named;
  const hydrogen = ([rows]: InputColumns, i: number): number => 1 - rows[i * width + total] - rows[i * width + helium];
  return [
    ...named,
    computed('hydrogen_fraction', PURE, [metals.name], hydrogen),
    component('helium_fraction', metals, helium, PURE),
  ];
};

const PER_NEUTRAL_HYDROGEN: Assumption = {
  topic: 'molecules',
  message:
    "MolecularMassFraction is taken as the molecular share of the neutral hydrogen, as GIZMO's H₂ network writes it; " +
    '--mu sets the mean molecular weight instead.',
};

export const gizmoMolecules: ColumnRule = (columns) => {
  if (!columns.has('MolecularMassFraction') || columns.has('X_H2I')) return [];
  // With Grackle, NeutralHydrogenAbundance is a share of all the mass.
  const hasNeutral = columns.has('NeutralHydrogenAbundance') && !columns.has('X_HI');
  const needs = ['MolecularMassFraction', ...(hasNeutral ? ['NeutralHydrogenAbundance'] : [])];
  const share = computed(
    'H2_per_hydrogen',
    PURE,
    needs,
    ([molecular, neutral], i) => molecular[i] * (neutral?.[i] ?? 1),
  );
  return [{ ...share, assumptions: hasNeutral ? [PER_NEUTRAL_HYDROGEN] : [] }];
};

/** Free electrons for each nucleus in a species. */
const HYDROGEN = { HI: 0, HII: 1, HM: -1, H2I: 0, H2II: 1 / 2 };
const HELIUM = { HeI: 0, HeII: 1, HeIII: 2 };

/** Species that are counted per hydrogen nucleus add up to 1 for hydrogen; mass fractions add up to about 0.76. */
const LEAST_SUM_PER_HYDROGEN = 0.99;

/** n_He/n_H in Grackle's primordial gas. */
const PRIMORDIAL_HELIUM = 0.24 / 4 / 0.76;

const FROM_SPECIES: Assumption = {
  topic: 'ionisation',
  message:
    "Free electrons are counted from the ratios of Grackle's species. The stored ElectronAbundance is set aside, since " +
    'SIMBA is reported to write it per nucleon for some particles and per hydrogen nucleus for others.',
};

const UNCHECKED_ELECTRONS: Assumption = {
  topic: 'ionisation',
  message:
    'ElectronAbundance is taken as electrons per hydrogen nucleus. In SIMBA it is reported to be 24% lower for gas ' +
    'without dust; keep the Grackle datasets in the file to have that corrected.',
};

/** The species of one element, as they lie among the inputs of a column. */
class Element {
  readonly datasets: readonly string[];
  private readonly charges: readonly number[];

  constructor(
    charges: Readonly<Record<string, number>>,
    columns: ReadonlyMap<string, unknown>,
    private readonly first: number,
  ) {
    const species = Object.keys(charges).filter((name) => columns.has(`Grackle${name}`));
    this.datasets = species.map((name) => `Grackle${name}`);
    this.charges = species.map((name) => charges[name]);
  }

  sum(inputs: InputColumns, i: number): number {
    let sum = 0;
    for (let k = 0; k < this.charges.length; k++) sum += inputs[this.first + k][i];
    return sum;
  }

  electronsPerNucleus(inputs: InputColumns, i: number): number {
    let electrons = 0;
    for (let k = 0; k < this.charges.length; k++) electrons += this.charges[k] * inputs[this.first + k][i];
    return electrons && electrons / this.sum(inputs, i);
  }
}

/**
 * SIMBA stores the species of some particles as mass fractions, and those of others as numbers per hydrogen nucleus,
 * with an ElectronAbundance to match. Ratios within hydrogen and within helium mean the same in both.
 */
export const gizmoSpecies: ColumnRule = (columns, _, evidence) => {
  const has = (...species: string[]): boolean => species.every((name) => columns.has(`Grackle${name}`));
  const stored = columns.get('electron_abundance') as DerivedColumn | undefined;
  if (!has('HI', 'HII')) return stored && isSimba(evidence) ? [{ ...stored, assumptions: [UNCHECKED_ELECTRONS] }] : [];

  const hydrogen = new Element(HYDROGEN, columns, 0);
  const helium = new Element(has('HeI', 'HeII', 'HeIII') ? HELIUM : {}, columns, hydrogen.datasets.length);
  const species = [...hydrogen.datasets, ...helium.datasets];
  const hasTable = columns.has('hydrogen_fraction');
  const needs = hasTable ? [...species, 'hydrogen_fraction', 'helium_fraction'] : species;
  const hasHelium = helium.datasets.length > 0;
  if (!hasHelium && !isSimba(evidence)) return [];

  const isPerHydrogen = (inputs: InputColumns, i: number): boolean => hydrogen.sum(inputs, i) > LEAST_SUM_PER_HYDROGEN;
  const hydrogenFraction = (inputs: InputColumns, i: number): number => {
    if (hasTable) return inputs[species.length][i];
    if (!isPerHydrogen(inputs, i)) return hydrogen.sum(inputs, i);
    return 1 / (1 + 4 * (hasHelium ? helium.sum(inputs, i) : PRIMORDIAL_HELIUM));
  };
  const heliumFraction = (inputs: InputColumns, i: number): number => {
    if (hasTable) return inputs[species.length + 1][i];
    return isPerHydrogen(inputs, i) ? 1 - hydrogenFraction(inputs, i) : helium.sum(inputs, i);
  };
  const massFractions = species.map((dataset, place) => {
    const [element, whole] = place < hydrogen.datasets.length ? [hydrogen, hydrogenFraction] : [helium, heliumFraction];
    return computed(dataset.replace('Grackle', 'X_'), PURE, needs, (inputs, i) => {
      const value = inputs[place][i];
      return value && isPerHydrogen(inputs, i) ? (value / element.sum(inputs, i)) * whole(inputs, i) : value;
    });
  });

  if (hasHelium) {
    const electrons = computed('electron_abundance', PURE, needs, (inputs, i) => {
      const fromHelium = (helium.electronsPerNucleus(inputs, i) * heliumFraction(inputs, i)) / 4;
      return hydrogen.electronsPerNucleus(inputs, i) + (fromHelium && fromHelium / hydrogenFraction(inputs, i));
    });
    return [...massFractions, { ...electrons, assumptions: stored ? [FROM_SPECIES] : [] }];
  }
  if (!stored) return massFractions;
  // The stored abundance has the normalisation of the hydrogen species.
  const electrons = computed('electron_abundance', PURE, [...species, ...stored.needs], (inputs, i) => {
    return Math.min(inputs[species.length][i] / hydrogen.sum(inputs, i), 1 + 2 * PRIMORDIAL_HELIUM);
  });
  return [...massFractions, electrons];
};
