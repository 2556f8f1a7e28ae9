// What lies between an X-ray source and its counts: the redshift, the Galaxy's absorption and a telescope's effective area.
import { UsageError } from '../../core/errors.js';
import type { Band } from '../light-options.js';

/** Edges stored in single precision must not shut out the band that they were meant for. */
export const EDGE_SLACK = 1e-6;

/** A telescope's effective area in bins of photon energy, as `readEffectiveArea` gives it. */
export interface EffectiveArea {
  /** For messages. */
  readonly name: string;
  /** The edges of the bins, rising. */
  readonly edgesKeV: ArrayLike<number>;
  readonly areaCm2: ArrayLike<number>;
}

/** How a source's X-rays are received. */
export interface Reception {
  /** As observed. */
  readonly bandKeV: Band;
  /** Default: 0. */
  readonly redshift?: number;
  /** The column of hydrogen in the Galaxy. Default: 0. */
  readonly nhPerCm2?: number;
  readonly area?: EffectiveArea;
}

/** Narrow bins of energy in the source's frame, each with its transmitted share, times any effective area. */
export interface Passband {
  readonly edgesKeV: Float64Array;
  readonly weights: Float64Array;
  /** Whether photons are counted, and not their energy. */
  readonly photons: boolean;
}

/** Morrison & McCammon (1983): up to each energy in keV, σ E³ = (c₀ + c₁E + c₂E²) × 10⁻²⁴ cm². */
const ABSORPTION: readonly (readonly [upToKeV: number, c0: number, c1: number, c2: number])[] = [
  [0.1, 17.3, 608.1, -2150],
  [0.284, 34.6, 267.9, -476.1],
  [0.4, 78.1, 18.8, 4.3],
  [0.532, 71.4, 66.8, -51.4],
  [0.707, 95.5, 145.8, -61.1],
  [0.867, 308.9, -380.6, 294],
  [1.303, 120.6, 169.3, -47.7],
  [1.84, 141.3, 146.8, -31.5],
  [2.471, 202.7, 104.7, -17],
  [3.21, 342.7, 18.7, 0],
  [4.038, 352.2, 18.7, 0],
  [7.111, 433.9, -2.4, 0.75],
  [8.331, 629, 30.9, 0],
  [Infinity, 701.2, 25.2, 0],
];

/** The greatest width of a passband's bin in ln E. The midpoint rule is then good to about 10⁻⁵. */
const WIDEST_BIN = 0.01;

/** The photoelectric cross-section of interstellar gas, in cm² per hydrogen atom. */
export function absorptionCrossSection(keV: number): number {
  const [, c0, c1, c2] = ABSORPTION.find(([upToKeV]) => keV <= upToKeV) ?? ABSORPTION[0];
  return (1e-24 * (c0 + c1 * keV + c2 * keV * keV)) / keV ** 3;
}

export function formatBand(band: readonly number[], between = ' to '): string {
  return band.map((keV) => Number(keV.toPrecision(6))).join(between);
}

function checkCoverage({ name, edgesKeV, areaCm2 }: EffectiveArea, [low, high]: Band): void {
  const bins = Array.from(areaCm2, (_, bin) => bin).filter((bin) => areaCm2[bin] > 0);
  const [first, last] = [edgesKeV[0], edgesKeV[edgesKeV.length - 1]];
  const isWithin = low >= first * (1 - EDGE_SLACK) && high <= last * (1 + EDGE_SLACK);
  if (isWithin && bins.some((bin) => edgesKeV[bin] < high && edgesKeV[bin + 1] > low)) return;
  const problem = isWithin ? `where ${name} has no area` : `but ${name} covers ${formatBand([first, last])} keV`;
  const usable = formatBand([edgesKeV[bins[0]], edgesKeV[bins[bins.length - 1] + 1]], 'keV,');
  throw new UsageError(
    `The observed band is ${formatBand([low, high])} keV, ${problem}. Give a band within --band ${usable}keV, or another --arf.`,
  );
}

/** No bin holds an edge of the absorption or of the area. */
export function passbandOf({ bandKeV, redshift = 0, nhPerCm2 = 0, area }: Reception, photons: boolean): Passband {
  const [low, high] = bandKeV;
  if (!(low > 0 && low < high && high < Infinity)) {
    throw new UsageError(`A band must be [low, high] with 0 < low < high; got [${low}, ${high}].`);
  }
  if (area) checkCoverage(area, bandKeV);
  const jumps = [...ABSORPTION.map(([keV]) => keV), ...Array.from(area?.edgesKeV ?? [])];
  const edges = [low];
  for (const top of [...jumps.filter((keV) => keV > low && keV < high).sort((a, b) => a - b), high]) {
    const bottom = edges[edges.length - 1];
    const count = Math.ceil(Math.log(top / bottom) / WIDEST_BIN);
    for (let i = 1; i <= count; i++) edges.push(i === count ? top : bottom * (top / bottom) ** (i / count));
  }
  let bin = 0;
  const weights = Float64Array.from(edges.slice(1), (top, i) => {
    const keV = (edges[i] + top) / 2;
    while (area && bin < area.areaCm2.length - 1 && area.edgesKeV[bin + 1] < keV) bin++;
    return (area?.areaCm2[bin] ?? 1) * Math.exp(-nhPerCm2 * absorptionCrossSection(keV));
  });
  return { edgesKeV: Float64Array.from(edges, (keV) => keV * (1 + redshift)), weights, photons };
}

/**
 * ∫ S(E′) A(E) e^(−N_H σ(E)) dE′ over the band, for a spectrum S per keV of the source's frame and E = E′/(1 + z). For
 * photons per second, (1 + z)/4πD_L² times this is the count rate, or without an area the photon flux.
 */
export function foldSpectrum(perKeV: (restKeV: number) => number, reception: Reception): number {
  const { edgesKeV: edges, weights } = passbandOf(reception, false);
  return weights.reduce((sum, weight, i) => {
    return sum + weight * perKeV(Math.sqrt(edges[i] * edges[i + 1])) * (edges[i + 1] - edges[i]);
  }, 0);
}
