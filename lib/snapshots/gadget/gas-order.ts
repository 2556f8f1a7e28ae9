// Which of format 1's unlabelled gas blocks is which. After U and RHO, a plain run writes HSML, GADGET-3 with cooling
// writes NE, NH, HSML and SFR, and AREPO writes no HSML at all. So the values have to decide.
import type { FileHeader } from './header.js';

export interface GasOrder {
  /** For the blocks in order; undefined for one that cannot be told. */
  readonly names: readonly (string | undefined)[];
  /** By name, for those that are less than sure: the reason for the choice. */
  readonly guesses: ReadonlyMap<string, string>;
}

/** The neighbours within a support, 4π/3 H³ ρ/m, in any SPH run. */
const FEWEST_NEIGHBOURS = 4;
const MOST_NEIGHBOURS = 2000;
/** The codes hold that number nearly constant; this is the largest ratio of its quartiles. */
const WIDEST_SCATTER = 2;
/** Above n_e/n_H of any fully ionised gas that a run has. */
const MOST_ELECTRONS = 1.5;

const within = (values: readonly number[] | undefined, least: number, most: number): boolean =>
  values !== undefined && values.every((value) => value >= least && value <= most);

function quartiles(values: readonly number[]): number[] {
  const sorted = Float64Array.from(values).sort();
  return [0.25, 0.5, 0.75].map((share) => sorted[Math.floor(share * sorted.length)]);
}

/** `blocks` are samples of the gas scalars that follow U, and `masses` those of the same particles. */
export function orderGasBlocks(blocks: readonly number[][], masses: readonly number[], header: FileHeader): GasOrder {
  const [density, ...rest] = blocks;
  const guesses = new Map<string, string>();
  if (!within(density, 0, Number.MAX_VALUE)) return { names: [], guesses };

  const inVolumes = (volumes: number[]): number[] => quartiles(volumes.map((v, i) => (v * density[i]) / masses[i]));
  const neighbours = rest.map((values) => inVolumes(values.map((radius) => (4 / 3) * Math.PI * radius ** 3)));
  const isLength = rest.map((values) => within(values, Number.MIN_VALUE, Number.MAX_VALUE));
  const isSupport = neighbours.map(
    ([low, median, high], i) =>
      isLength[i] && median >= FEWEST_NEIGHBOURS && median <= MOST_NEIGHBOURS && high <= WIDEST_SCATTER * low,
  );
  const names: (string | undefined)[] = rest.map(() => undefined);
  const hasVolume = rest.length > 0 && !isSupport[0] && within(inVolumes(rest[0]), 0.99, 1.01) && rest[0].length > 1;
  if (hasVolume) names[0] = 'VOL';

  const first = hasVolume ? 1 : 0;
  const likeElectrons = within(rest[first], 0, MOST_ELECTRONS);
  const cools =
    !header.gadget4 && likeElectrons && within(rest[first + 1], 0, 1.001) && (header.cooling || !isSupport[first]);
  const usual = first + (cools ? 2 : 0);
  const fallback = isLength[usual] && !hasVolume && (cools || !(header.cooling && likeElectrons)) ? usual : -1;
  const passing = isSupport.flatMap((passes, i) => (passes ? [i] : []));
  const support = isSupport[usual] ? usual : (passing[0] ?? fallback);

  if (support >= 0) {
    names[support] = 'HSML';
    const count = `${Number(neighbours[support][1].toPrecision(3))} neighbours`;
    if (passing.length === 0) guesses.set('HSML', `for its place alone: with RHO it does not give a steady ${count}`);
    else if (passing.length > 1) guesses.set('HSML', `as it gives about ${count}, though another block would also do`);
    else if (support !== usual) guesses.set('HSML', `as it gives about ${count}, though it is not in the usual place`);
  }
  if (passing.length === 0 && !hasVolume) guesses.set('RHO', 'for its place alone, as no other block confirms it');
  if (cools && (support === usual || (support < 0 && header.cooling))) {
    names.splice(first, 2, 'NE', 'NH');
    if (!header.cooling) guesses.set('NE', 'for its place and range, though the header does not flag cooling');
  }
  const next = support >= 0 ? support + 1 : usual;
  if (header.starFormation && within(rest[next], 0, Number.MAX_VALUE)) {
    names[next] = 'SFR';
    guesses.set('SFR', 'for its place in a run with star formation');
  }
  return { names: ['RHO', ...names], guesses };
}
