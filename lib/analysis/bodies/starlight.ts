// The light of many stars together: luminosities, magnitudes and colours, now and at earlier times.
import * as option from '../../core/options/kinds.js';
import {
  describeOutside,
  lightPerMass,
  placeInTable,
  populationOf,
  type OutsideTableCounts,
} from '../../emission/stellar/fields.js';
import { givenBand, givenTable } from '../../emission/stellar/chosen-table.js';
import { coveredBy, type PhotometricBand, type PopulationTable } from '../../emission/stellar/population.js';
import { InputError, UsageError } from '../../core/errors.js';
import { bindTerms } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { onePerTopic } from '../../fields/term.js';
import type { Provenance } from '../../scene/provenance.js';
import { SCENE, type SceneOptions } from '../../scene/options.js';
import { normaliseProvenance } from '../../maps/provenance.js';
import { draftScene, type SceneBase } from '../../scene/scene.js';
import { warn } from '../../core/warnings.js';
import type { List } from '../../core/options/values.js';
import { parseOptions, type TableOf } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import type { NumberArray } from '../../../threads/shared.js';
import { DIMENSIONS, sameDimension } from '../../units/dimension.js';
import { magnitudeOf } from '../../units/magnitudes.js';
import { parseMeasure, parseUnit, type Measure } from '../../units/parse.js';
import { VERSION } from '../../core/version.js';
import { wordList } from '../options.js';
import { atHalo } from '../halo-frame.js';

/** The options of `totalLight`. */
export interface TotalLightOptions extends SceneOptions {
  /** Default: all of the table. */
  bands?: List<string>;
  /** Times before the snapshot, with units, at which the same stars are evaluated too: ["0 Gyr", "2 Gyr"]. */
  lookbackTimes?: List<Measure>;
}

const TOTAL_LIGHT = {
  ...SCENE,
  bands: wordList('The bands of the table to use', 1000),
  lookbackTimes: option.measures('Times before the snapshot', 0, 10_000),
} satisfies TableOf<TotalLightOptions>;

/** The light of the stars that have formed by one time. */
export interface Light {
  readonly count: number;
  /** The particles that take the values at the table's edge. */
  readonly outside: OutsideTableCounts;
  /** The absolute magnitude is Infinity where there is no light. */
  readonly bands: Readonly<Record<string, { luminosity: number; unit: string; magnitude: number }>>;
  /** Of each band with the next, as in "B-V". The bolometric magnitude takes no part. */
  readonly colours: Readonly<Record<string, number>>;
}

/** What `totalLight` gives. */
export interface TotalLight extends Light {
  /** One for each of `lookbackTimes`. */
  readonly history: readonly (Light & { readonly lookbackGyr: number })[];
  readonly provenance: Provenance;
}

/** The sums for one time, in Lzero. */
class LightSum {
  count = 0;
  readonly outside = { count: 0, young: 0, old: 0, metalPoor: 0, metalRich: 0 };
  readonly light: Float64Array;
  /** In the first band. */
  lightOutside = 0;

  constructor(
    private readonly table: PopulationTable,
    private readonly bands: ReadonlyMap<string, PhotometricBand>,
    readonly lookbackGyr: number,
  ) {
    this.light = new Float64Array(bands.size);
  }

  /** `rows` are the metallicities' places in the table. */
  add([years, metallicities, solarMasses]: readonly NumberArray[], rows: Float64Array): void {
    const { table, outside, light, lookbackGyr } = this;
    const [[youngest, oldest], [poorest, richest]] = [table.logAges, table.logMetallicities].map(coveredBy);
    const [ages, columns, perMass] = [0, 1, 2].map(() => new Float64Array(rows.length));
    const isOutside = new Uint8Array(rows.length);
    for (let i = 0; i < rows.length; i++) {
      const age = (ages[i] = years[i] - 1e9 * lookbackGyr);
      if (age < 0) continue;
      isOutside[i] = +(age < youngest || age > oldest || metallicities[i] < poorest || metallicities[i] > richest);
      this.count++;
      outside.count += isOutside[i];
      outside.young += +(age < youngest);
      outside.old += +(age > oldest);
      outside.metalPoor += +(metallicities[i] < poorest);
      outside.metalRich += +(metallicities[i] > richest);
    }
    placeInTable(columns, [ages], table.logAges);
    [...this.bands.values()].forEach(({ magnitudes }, band) => {
      lightPerMass(perMass, [ages, columns, rows], Float64Array.from([table.logAges.length, ...magnitudes]));
      for (let i = 0; i < rows.length; i++) light[band] += solarMasses[i] * perMass[i];
      if (band > 0) return;
      for (let i = 0; i < rows.length; i++) this.lightOutside += isOutside[i] * solarMasses[i] * perMass[i];
    });
  }

  result(): Light {
    const bands = [...this.bands].map(([name, { unit }], i) => {
      const luminosity = this.light[i] / parseUnit(unit).inCgs();
      return [name, { luminosity, unit, magnitude: magnitudeOf(this.light[i]) }] as const;
    });
    const filters = bands.filter(([name]) => name !== 'bol');
    const colours = filters.slice(1).map(([red, { magnitude }], i) => {
      return [`${filters[i][0]}-${red}`, filters[i][1].magnitude - magnitude] as const;
    });
    const { count, outside } = this;
    return { count, outside, bands: Object.fromEntries(bands), colours: Object.fromEntries(colours) };
  }
}

function parseGigayears(time: Measure): number {
  const { value, unit } = parseMeasure(time, 'lookbackTimes');
  if (value === 0) return 0;
  if (unit?.isPhysical && sameDimension(unit.dimension, DIMENSIONS.time)) return value * unit.to(parseUnit('Gyr'));
  throw new UsageError(`--lookback-times takes times with their unit, as in "2 Gyr"; got "${time}".`);
}

function bindPopulation({ source, context }: SceneBase): BoundField[] {
  return bindTerms(source, 'starlight', context, (scope) => {
    const { years, metallicity, solarMasses } = populationOf(scope);
    return { age: years, metallicity, initial_mass: solarMasses };
  });
}

/** The luminosities, magnitudes and colours of all the chosen stars together, in one pass. */
export async function totalLight(stars: Source, given: TotalLightOptions): Promise<TotalLight> {
  const [source, options] = await atHalo(stars, parseOptions(TOTAL_LIGHT, given));
  const draft = draftScene(source, options);
  const columns = bindPopulation(draft).flatMap((field) => field.columns);
  const table = givenTable(draft);
  const usable = [...table.bands].filter(([, { fault }]) => !fault).map(([name]) => name);
  const names = options.bands ?? (usable.length > 0 ? usable : [...table.bands.keys()]);
  const bands = new Map(names.map((name) => [name, givenBand(draft, name)]));
  const lookbacks = (options.lookbackTimes ?? []).map(parseGigayears);
  const sums = [0, ...lookbacks].map((gyr) => new LightSum(table, bands, gyr));

  const scene = await draft.settle(columns, Infinity, { supports: false });
  const fields = bindPopulation(scene);
  const audits = onePerTopic(fields.flatMap((field) => field.audits ?? []));
  const summands = audits.flatMap((audit) => audit.sums);
  const totals = summands.map(() => 0);
  let chosen = 0;
  await scene.sample.survey('Adding up the light', [...fields, ...summands], ({ count, columns: values }) => {
    const rows = new Float64Array(count);
    placeInTable(rows, [Float64Array.from(values[1])], table.logMetallicities);
    for (const sum of sums) sum.add(values, rows);
    values.slice(fields.length).forEach((each, k) => each.forEach((value) => (totals[k] += value)));
    chosen += count;
    return false;
  });
  if (chosen === 0) throw new InputError(`There is no particle to shine in ${describeSource(source)}. Check --select.`);
  if (!sums.every(({ light }) => light.every(Number.isFinite))) await scene.sample.refuseNotFinite(fields);

  const [now, ...earlier] = sums;
  const notes = audits.flatMap(({ topic, sums: { length }, verdict }) => {
    const message = verdict(totals.splice(0, length), chosen);
    return message ? [{ topic, message }] : [];
  });
  if (now.outside.count > 0) {
    const message = describeOutside(
      table,
      now.outside,
      chosen,
      [...bands.keys()][0],
      now.lightOutside / now.light[0] || 0,
    );
    notes.push({ topic: 'population table', message });
  }
  for (const { message } of notes) warn(options, message);
  const { origin, count: particles, simulation } = source;
  const assumptions = onePerTopic(scene.assumptions(fields));
  const provenance = {
    software: `sphmap ${VERSION}`,
    origin,
    particles,
    cosmology: simulation.cosmology,
    select: options.select,
    assumptions,
  };
  return {
    ...now.result(),
    history: earlier.map((sum) => ({ lookbackGyr: sum.lookbackGyr, ...sum.result() })),
    provenance: normaliseProvenance(provenance),
  };
}
