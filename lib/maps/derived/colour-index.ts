// A colour map shows the colour of the summed light, which is not a mean of the particles' own colours. It is therefore
// computed last, from two finished maps, after any beam.
import { readPopulationTable } from '../../emission/stellar/read-table.js';
import type { PopulationTable } from '../../emission/stellar/population.js';
import { UsageError } from '../../core/errors.js';
import { REGISTRY } from '../../fields/registry.js';
import { magnitudeOf } from '../../units/magnitudes.js';
import { parseUnit } from '../../units/parse.js';
import { roundingLevel } from './cut.js';
import { derivedProvenance, takeQuantity, type ColumnNames, type Derivation } from './derived.js';
import type { AnyMap } from '../map.js';
import type { MapOptions } from '../options.js';

type Pair = readonly [blue: string, red: string];
type TableOptions = Pick<MapOptions, 'sspTable'>;

const isUsualBand = (word: string): boolean => /^[UBVRIJHKugriz]$/.test(word);

const readTable = ({ sspTable }: TableOptions): PopulationTable | undefined =>
  sspTable === undefined ? undefined : readPopulationTable(sspTable);

/** The bands of "colour_B_V". The table is asked only where their names hold a "_" too. */
function longForm(name: string, options: TableOptions): Pair | undefined {
  const words = /^colou?r_([\p{L}\d]+_[\p{L}\d_]+)$/u.exec(name)?.[1].split('_') ?? [];
  const pairs = words.slice(1).map((_, i): Pair => [words.slice(0, i + 1).join('_'), words.slice(i + 1).join('_')]);
  const table = pairs.length > 1 ? readTable(options) : undefined;
  return pairs.find((pair) => pair.every((band) => table?.bands.has(band))) ?? pairs[0];
}

/** The bands of a colour. "B-V" is one unless it is a difference of two fields, as "r-z" is. */
export function colourBands(
  quantity: unknown,
  source: ColumnNames | undefined,
  options: TableOptions,
): Pair | undefined {
  const name = typeof quantity === 'string' ? quantity.trim() : '';
  const isStored = (word: string): boolean => Boolean(source?.columns?.has(word));
  if (isStored(name)) return undefined;
  const [, blue, red] = /^([\p{L}\d_]+)\s*[-−]\s*([\p{L}\d_]+)$/u.exec(name) ?? [];
  if (!blue) return longForm(name, options);
  if ([blue, red].every((word) => REGISTRY.has(word) || isStored(word))) return undefined;
  return [blue, red].every((word) => isUsualBand(word) || readTable(options)?.bands.has(word))
    ? [blue, red]
    : undefined;
}

function colourMap(blue: AnyMap, red: AnyMap, bands: Pair): AnyMap {
  const [blueCut, redCut] = [blue, red].map(roundingLevel);
  const ratio = parseUnit(blue.unit).to(parseUnit(red.unit));
  const values = blue.values.map((value, i) =>
    value > blueCut && red.values[i] > redCut ? magnitudeOf((ratio * value) / red.values[i]) : NaN,
  );
  const provenance = derivedProvenance(blue.provenance, 'the light in two bands');
  return { ...blue, values, unit: 'mag', quantity: bands.join('-'), signed: false, provenance };
}

function checkOptions(options: MapOptions, colour: string): void {
  const { unit, weight = 'none', noise, codeUnits, stokes } = options;
  const refused = [
    [[unit ?? []].flat().some((text) => text !== 'mag'), '--unit', 'Map other quantities in a job of their own.'],
    [weight !== 'none', '--weight', 'Leave it out.'],
    [noise !== undefined, '--noise', 'Map the two luminosities with it, and take their ratio.'],
    [codeUnits, '--code-units', 'Leave it out.'],
    [stokes, '--stokes', 'Leave it out.'],
  ] as const;
  const [, flag, remedy] = refused.find(([given]) => given) ?? [];
  if (flag) throw new UsageError(`${colour} is a ratio of summed light, in mag, so ${flag} does not apply. ${remedy}`);
}

/** Undefined unless a quantity is a colour, such as "B-V". */
export function planColours(source: ColumnNames, options: MapOptions): Derivation | undefined {
  const names = [options.quantity ?? []].flat();
  const pairs = names.map((name) => colourBands(name, source, options));
  const first = pairs.findIndex(Boolean);
  if (first < 0) return undefined;
  checkOptions(options, names[first]);
  const others = names.filter((_, i) => !pairs[i]);
  const bands = [...new Set(pairs.flatMap((pair) => pair ?? []))];
  return {
    needs: {
      quantity: [...others, ...bands.map((band) => `luminosity_${band}`)],
      unit: others.length > 0 ? [options.unit ?? []].flat() : undefined,
    },
    derive(maps) {
      const rest = maps.slice(0, -bands.length);
      const inBand = (band: string): AnyMap => maps[maps.length - bands.length + bands.indexOf(band)];
      return pairs.flatMap((pair) => {
        return pair ? colourMap(inBand(pair[0]), inBand(pair[1]), pair) : takeQuantity(rest);
      });
    },
  };
}
