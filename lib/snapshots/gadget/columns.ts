// The columns that the blocks give to one particle type.
import { InputError } from '../../core/errors.js';
import { asNumbers } from '../../particles/read.js';
import type { Assumption, Column } from '../../particles/source.js';
import { Cosmology } from '../../units/cosmology.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { parseUnit } from '../../units/parse.js';
import { cellSupport, constant, multiplied, renamed } from '../derived.js';
import type { DerivedColumn, Header, StoredColumn, StoredType, StoredUnit } from '../format.js';
import { GADGET_COLUMN_UNITS as UNITS, GADGET_TIME_UNIT, MAGNETIC_TOPIC } from './conventions.js';
import type { FileHeader } from './header.js';
import type { GadgetBlock } from './layout.js';
import type { NamedBlocks } from './naming.js';

/** GADGET is built with this adiabatic index unless its source is changed. */
const GAMMA = 5 / 3;

interface Run extends NamedBlocks {
  /** With the user's overrides applied. */
  readonly header: Header;
  /** Of a file that has particles of the type. */
  readonly fileHeader: FileHeader;
}

interface Meaning {
  readonly unit: StoredUnit | undefined;
  /** Keeps the block from being a standard column. */
  readonly description?: string;
  readonly assumption?: Assumption;
}

/** AREPO writes densities without smoothing lengths. A density that is itself a guess is too little evidence. */
const hasCells = ({ blocks, guesses }: Run): boolean =>
  blocks.has('RHO') && !blocks.has('HSML') && (!guesses.has('RHO') || blocks.has('NE'));

function timeStep({ header }: Run): Meaning {
  if (!header.cosmological) return { unit: GADGET_TIME_UNIT };
  const [background, a = 1] = [Cosmology.from(header.cosmology), header.cosmology.scaleFactor];
  if (!background?.reachesScaleFactor(a)) return { unit: { dimension: DIMENSIONS.none }, description: 'step in ln a' };
  // A comoving run steps in ln a, and dt = d ln a / H.
  return { unit: { fixed: parseUnit('s').times(1 / background.hubblePerSecond(1 / a - 1)) } };
}

function magneticField(run: Run): Meaning {
  const [unit, convention] = hasCells(run)
    ? [{ dimension: DIMENSIONS.magneticField, a: -2, h: 1 }, "comoving code units, as AREPO's is"]
    : [{ fixed: parseUnit('G') }, "proper gauss, as GADGET-3's is"];
  const message = `Block BFLD is taken to be in ${convention}; --magnetic-unit changes that.`;
  return { unit, assumption: { topic: MAGNETIC_TOPIC, message } };
}

/** Blocks whose unit depends on the code or the run. */
const VARYING = new Map<string, (run: Run) => Meaning>([
  ['TSTP', timeStep],
  ['BFLD', magneticField],
  // SPH codes store A ρ^γ with the comoving density.
  ['PRES', (run) => ({ unit: hasCells(run) ? UNITS.pressure : { ...UNITS.pressure, a: -3 * GAMMA } })],
  [
    'U',
    ({ fileHeader }) =>
      fileHeader.entropyInsteadOfEnergy ? { unit: undefined, description: 'entropy' } : { unit: UNITS.internal_energy },
  ],
]);

function guessedLayout({ name, components, width }: GadgetBlock): Assumption {
  const shape = `${components} ${8 * width}-bit float${components > 1 ? 's' : ''} for each particle`;
  const message = `The file does not describe block ${name}; from its length it is read as ${shape}. --blocks can name it.`;
  return { topic: `block ${name}`, message };
}

/** u = A ρ^(γ−1) / (γ − 1), with the proper density. */
function energyFromEntropy(entropy: string): DerivedColumn {
  const message =
    `Block ${entropy} holds entropy, which is turned into energy as P/ρ^γ of an ideal gas with γ = 5/3; that is wrong ` +
    'for other equations of state. If it holds energy after all, call it ENERGY in --blocks.';
  return {
    name: 'internal_energy',
    components: 1,
    unit: { ...UNITS.internal_energy, a: -3 * (GAMMA - 1) },
    assumptions: [{ topic: 'entropy', message }],
    needs: [entropy, 'RHO'],
    compute: (inputs: readonly Column[]) => {
      const [entropies, densities] = inputs.map(asNumbers);
      return Float64Array.from(entropies, (value, i) => (value * densities[i] ** (GAMMA - 1)) / (GAMMA - 1));
    },
  };
}

/** GADGET-4's integer coordinates span the periodic box. */
function positionFromIntegers(column: StoredColumn, { width }: GadgetBlock, { header }: Run): DerivedColumn {
  if (!header.box) {
    throw new InputError('Block IPOS holds positions as fractions of the box, but the header gives no box size.');
  }
  return multiplied('position', { ...column, unit: UNITS.position }, header.box.size[0] / 2 ** (8 * width));
}

export function gadgetColumns(type: number, run: Run): Pick<StoredType, 'stored' | 'derived'> {
  const stored: StoredColumn[] = [];
  const derived = new Map<string, DerivedColumn>();
  for (const block of run.blocks.values()) {
    const { name, components, kind } = block;
    if (!block.holders(type, run.fileHeader)) continue;
    const meaning = (kind && VARYING.get(name)?.(run)) ?? { unit: kind?.unit };
    const guesses = [run.guesses.get(name), meaning.assumption, block.guessed ? guessedLayout(block) : undefined];
    const assumptions = guesses.filter((guess) => guess !== undefined);
    const description = meaning.description ?? kind?.description;
    const column = { name, components, unit: meaning.unit, description, assumptions };
    stored.push(column);
    // Codes that give every particle these blocks fill them with zeros for all but gas.
    const gasOnly = type !== 0 && (name === 'HSML' || name === 'RHO');
    if (kind?.column && !meaning.description && !gasOnly) derived.set(kind.column, renamed(kind.column, column));
    if (name === 'IPOS') derived.set('position', positionFromIntegers(column, block, run));
  }
  const tableMass = run.fileHeader.masses[type];
  if (tableMass > 0) derived.set('mass', constant('mass', tableMass, UNITS.mass));
  const has = (name: string): boolean => stored.some((column) => column.name === name);
  const entropy = ['U', 'ENTR'].find(has);
  if (entropy && has('RHO') && !derived.has('internal_energy'))
    derived.set('internal_energy', energyFromEntropy(entropy));
  const supports = hasCells(run) ? cellSupport(derived, run.header) : [];
  return { stored, derived: [...derived.values(), ...supports] };
}
