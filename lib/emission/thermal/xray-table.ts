// X-ray emissivity with lines, from a table in the layout of yt's APEC and Cloudy files.
import { exponentialsOf, logsOf } from '../../../threads/elementary.js';
import { InputError, UsageError } from '../../core/errors.js';
import { KEV } from '../../units/constants.js';
import type { Band } from '../light-options.js';
import { checkBand } from './bremsstrahlung.js';
import { EDGE_SLACK, formatBand, type Passband } from './passband.js';

/** Emissivities against temperature, density and photon energy, as `readXrayTable` gives them. */
export interface XrayTable {
  /** For messages. */
  readonly name: string;
  /** log₁₀ of the temperature in K, rising. */
  readonly logT: ArrayLike<number>;
  /** log₁₀ of the hydrogen density in cm⁻³, rising. With this axis a table is per n_H², without it per n_e n_H. */
  readonly logNH?: ArrayLike<number>;
  /** The edges of the bins, rising. */
  readonly edgesKeV: ArrayLike<number>;
  /** In erg cm³/s/keV, by density, temperature and bin; the bin runs fastest. The metals are at solar abundance. */
  readonly primordial: ArrayLike<number>;
  readonly metals: ArrayLike<number>;
}

export function checkXrayTable({ name, logT, logNH, edgesKeV, primordial, metals }: XrayTable): void {
  const refuse = (problem: string): never => {
    throw new InputError(
      `In ${name}, ${problem}. --xray-table takes a table in the layout of yt's APEC or Cloudy file.`,
    );
  };
  for (const [label, axis] of Object.entries({ log_T: logT, E: edgesKeV, ...(logNH && { log_nH: logNH }) })) {
    const rises = Array.from(axis).every((value, i) => Number.isFinite(value) && (i === 0 || value > axis[i - 1]));
    if (axis.length < 2 || !rises) refuse(`${label} must be two or more rising numbers`);
  }
  const count = (logNH?.length ?? 1) * logT.length * (edgesKeV.length - 1);
  for (const [part, values] of Object.entries({ primordial, metals })) {
    if (values.length !== count)
      refuse(`emissivity_${part} has ${values.length} values, but its axes ask for ${count}`);
    for (let i = 0; i < count; i++) {
      // Real ones lie below 10⁻¹⁹, and logarithms of them near −23.
      if (!(Math.abs(values[i]) < 1)) refuse(`value ${i} of emissivity_${part} is ${values[i]}`);
    }
  }
}

/** The least and greatest value of an axis that is stored as log₁₀. */
export function spanOf(logs: ArrayLike<number>): [least: number, greatest: number] {
  return [10 ** logs[0], 10 ** logs[logs.length - 1]];
}

/** An axis in natural logarithms. */
class LogAxis {
  readonly nodes: Float64Array;
  private readonly perStep: number;

  constructor(logs: ArrayLike<number>) {
    this.nodes = Float64Array.from(logs, (log) => log * Math.LN10);
    this.perStep = (logs.length - 1) / (this.nodes[logs.length - 1] - this.nodes[0]);
  }

  /** For each value, the index of the node below plus the fraction of the way to the next; clamped to the axis. */
  place(places: Float64Array, values: Float64Array): void {
    const { nodes, perStep } = this;
    const last = nodes.length - 1;
    const least = nodes[0];
    const greatest = nodes[last];
    logsOf(places, values);
    for (let i = 0; i < values.length; i++) {
      const log = places[i] < least ? least : places[i] > greatest ? greatest : places[i];
      // On an even axis the guess is right at once.
      let node = Math.min(last - 1, ((log - least) * perStep) | 0);
      while (log < nodes[node]) node--;
      while (log > nodes[node + 1]) node++;
      places[i] = node + (log - nodes[node]) / (nodes[node + 1] - nodes[node]);
    }
  }
}

/** `values` at a fractional column and row. */
function bilinear(values: Float64Array, stride: number, place: number, level: number): number {
  const column = Math.min(place | 0, stride - 2);
  const row = level | 0;
  const at = row * stride + column;
  const t = place - column;
  const n = level - row;
  const lower = (1 - t) * values[at] + t * values[at + 1];
  return n === 0 ? lower : (1 - n) * lower + n * ((1 - t) * values[at + stride] + t * values[at + stride + 1]);
}

/** One part of a table, summed over a band. */
class BandSums {
  private readonly sums: Float64Array;
  private readonly logs: Float64Array;
  private readonly hasZeros: boolean;

  constructor(spectra: ArrayLike<number>, overlaps: readonly number[]) {
    this.sums = new Float64Array(spectra.length / overlaps.length).map((_, row) => {
      const sum = overlaps.reduce((total, keV, bin) => total + keV * spectra[row * overlaps.length + bin], 0);
      // A metals' part that is the difference of two models may dip below zero.
      return Math.max(sum, 0);
    });
    this.logs = this.sums.map(Math.log);
    this.hasZeros = this.sums.includes(0);
  }

  /** Linear in the logarithm, except beside a zero, which has none. */
  interpolate(out: Float64Array, places: Float64Array, levels: Float64Array, stride: number): void {
    const { logs, sums } = this;
    for (let i = 0; i < out.length; i++) out[i] = bilinear(logs, stride, places[i], levels[i]);
    exponentialsOf(out, out);
    if (!this.hasZeros) return;
    for (let i = 0; i < out.length; i++) if (!(out[i] > 0)) out[i] = bilinear(sums, stride, places[i], levels[i]);
  }
}

/** The weight of a table's bin. Its photons have the energy of its middle, as in yt. */
function weightThrough({ edgesKeV, weights, photons }: Passband, bottom: number, top: number): number {
  let keV = 0;
  for (let i = 0; i < weights.length && edgesKeV[i] < top; i++) {
    keV += weights[i] * Math.max(0, Math.min(top, edgesKeV[i + 1]) - Math.max(bottom, edgesKeV[i]));
  }
  return photons ? keV / ((KEV * (bottom + top)) / 2) : keV;
}

/** A table's Λ in one band of the rest frame, or through a passband that spans it. */
export class BandCooling {
  private readonly temperatures: LogAxis;
  private readonly densities: LogAxis | undefined;
  private readonly primordial: BandSums;
  private readonly metals: BandSums;
  private scratch: Float64Array[] = [];

  constructor({ name, logT, logNH, edgesKeV, primordial, metals }: XrayTable, [low, high]: Band, passband?: Passband) {
    const edges = Array.from(edgesKeV);
    const first = edges[0];
    const last = edges[edges.length - 1];
    if (low < first * (1 - EDGE_SLACK) || high > last * (1 + EDGE_SLACK)) {
      throw new UsageError(
        `The band is ${formatBand([low, high])} keV in the source's frame, but ${name} covers ${formatBand([first, last])} keV. ` +
          'Change --band, which is multiplied by 1 + z, or --rest-band.',
      );
    }
    const overlaps = edges.slice(1).map((top, bin) => {
      const keV = Math.max(0, Math.min(top, high) - Math.max(edges[bin], low));
      return keV > 0 && passband ? weightThrough(passband, edges[bin], top) : keV;
    });
    this.temperatures = new LogAxis(logT);
    this.densities = logNH && new LogAxis(logNH);
    this.primordial = new BandSums(primordial, overlaps);
    this.metals = new BandSums(metals, overlaps);
  }

  /** In erg cm³/s; beyond an axis it is the value at that end. A loop for each step keeps numbers off the heap. */
  fill(out: Float64Array, kelvin: Float64Array, hydrogenPerCm3: Float64Array, solarMetallicities: Float64Array): void {
    if (this.scratch[0]?.length !== out.length) this.scratch = [0, 1, 2].map(() => new Float64Array(out.length));
    const [places, levels, metals] = this.scratch;
    const stride = this.temperatures.nodes.length;
    this.temperatures.place(places, kelvin);
    this.densities?.place(levels, hydrogenPerCm3);
    this.primordial.interpolate(out, places, levels, stride);
    this.metals.interpolate(metals, places, levels, stride);
    for (let i = 0; i < out.length; i++) out[i] += solarMetallicities[i] * metals[i];
  }
}

/** Gives the emissivity in a band of the rest frame, in erg/s/cm³. It throws for a temperature outside the table. */
export function tableEmissivity(
  table: XrayTable,
  bandKeV: Band,
): (electronsPerCm3: number, hydrogenPerCm3: number, kelvin: number, solarMetallicities: number) => number {
  checkXrayTable(table);
  checkBand(bandKeV);
  const cooling = new BandCooling(table, bandKeV);
  const [coolest, hottest] = spanOf(table.logT);
  return (electrons, hydrogen, kelvin, metallicity) => {
    if (kelvin < coolest || kelvin > hottest) {
      throw new UsageError(`${table.name} covers ${coolest} to ${hottest} K; got ${kelvin} K.`);
    }
    const lambda = new Float64Array(1);
    cooling.fill(lambda, Float64Array.of(kelvin), Float64Array.of(hydrogen), Float64Array.of(metallicity));
    return (table.logNH ? hydrogen : electrons) * hydrogen * lambda[0];
  };
}
