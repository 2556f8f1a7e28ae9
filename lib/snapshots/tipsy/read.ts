import { InputError } from '../../core/errors.js';
import { BinaryFile, withFile } from '../binary-file.js';
import { remembered } from '../format.js';
import type { Contents, Part, PartReader, Probe, ReadOptions, StoredType, TypeName } from '../format.js';
import type { Settings } from '../settings.js';
import { sampleColumn, splitRows } from '../rows.js';
import { findAuxiliaryArrays, type AuxiliaryArray } from './auxiliary.js';
import { standardColumns, tipsyUnit } from './columns.js';
import { layoutOf, memberOf, type TipsyFamily, type TipsyLayout } from './layout.js';
import { findParameters, headerOf } from './parameters.js';

const SAMPLE = { runs: 64, rows: 16 };

function partOf(
  path: string,
  littleEndian: boolean,
  family: TipsyFamily,
  arrays: ReadonlyMap<string, AuxiliaryArray>,
): Part {
  const { type, offset, rowBytes, members, firstRow } = family;
  const open = (): PartReader => {
    const file = new BinaryFile(path);
    // The members of a range of rows are asked for one after another.
    let last: { start: number; count: number; rows: Buffer } | undefined;
    return {
      read(name, start, count) {
        const member = members.get(name);
        if (!member) return (arrays.get(name) as AuxiliaryArray).read(firstRow + start, count);
        if (last?.start !== start || last.count !== count) {
          const rows = file.read(offset + start * rowBytes, count * rowBytes, `its ${type} particles`);
          last = { start, count, rows };
        }
        return memberOf(last.rows, rowBytes, member, littleEndian);
      },
      close: () => file.close(),
    };
  };
  return { rows: family.count, open };
}

/** In a run with sinks or black holes, those are the stars with a negative time of formation. */
function splitStars(stars: StoredType, settings: Settings | undefined, options: ReadOptions): [TypeName, StoredType][] {
  const other = settings?.number('bBHSink') ? 'bh' : settings?.number('bDoSinks') ? 'sinks' : undefined;
  if (!other) return [['stars', stars]];
  const halves = splitRows(stars, 'tform', (time) => time < 0);
  const counts = remembered(options, 'stars', () => halves.map((half) => half.countLive()));
  const [sinks, rest] = halves.map((half, i) => ({ ...half, count: counts[i], countLive: undefined }));
  return [
    ['stars', rest],
    [other, sinks],
  ];
}

/** A copy or a parallel write may size a file before it fills it, and Tipsy has no marks that would show that. */
function checkFilled(path: string, { families, bytes }: TipsyLayout): void {
  const last = families.findLast(({ count }) => count > 0);
  withFile(path, (file) => {
    if (!last || file.read(bytes - last.rowBytes, last.rowBytes, 'its last particle').some(Boolean)) return;
    throw new InputError(
      `${file.name} ends in a particle of only zeros, so it was not written to its end. Copy it again.`,
    );
  });
}

export function readTipsy(probe: Probe, options: ReadOptions): Contents {
  const { settings, assumptions } = findParameters(probe.path, options);
  const layout = layoutOf(probe, settings);
  checkFilled(probe.path, layout);
  const { littleEndian } = layout.header;
  const auxiliary = findAuxiliaryArrays(probe.path, layout.header, Boolean(settings?.number('bPackedVector')));

  const families = layout.families.filter(({ count }) => count > 0);
  const potentials = families.flatMap((family) =>
    sampleColumn(partOf(probe.path, littleEndian, family, new Map()), 'phi', SAMPLE.runs, SAMPLE.rows),
  );
  // Initial conditions hold one number there, which need not be zero.
  const hasPotential = potentials.some((value) => value !== potentials[0]);

  const typesOf = (family: TipsyFamily): [TypeName, StoredType][] => {
    const { type, count, firstRow, members } = family;
    const covering = auxiliary.filter(({ rows }) => rows >= firstRow + count);
    const arrays = new Map(
      covering.map((array) => [members.has(array.name) ? `aux_${array.name}` : array.name, array]),
    );
    const stored = [...members, ...arrays].map(([name, { components }]) => {
      return { name, components, unit: tipsyUnit(name.replace(/^aux_/, '')) };
    });
    const part = partOf(probe.path, littleEndian, family, arrays);
    const sample = (name: string): number[] => sampleColumn(part, name, SAMPLE.runs, SAMPLE.rows);
    const derived = standardColumns(type === 'gas', stored, sample, settings).filter(
      ({ name }) => hasPotential || name !== 'potential',
    );
    const whole = { count, parts: [part], stored, derived };
    return type === 'stars' ? splitStars(whole, settings, options) : [[type, whole]];
  };
  const types = families.flatMap(typesOf);

  const hasIons = auxiliary.some(({ name }) => name === 'HI');
  const header = headerOf(layout.header, settings, hasIons);
  const { time, total, dimensions, counts } = layout.header;
  const raw = { time, nbodies: total, ndim: dimensions, nsph: counts[0], ndark: counts[1], nstar: counts[2] };
  return {
    rawHeader: async () => Object.fromEntries(Object.entries(raw).map(([name, value]) => [name, [value]])),
    format: littleEndian ? 'tipsy-native' : 'tipsy',
    files: [probe.path, ...(settings ? [settings.path] : []), ...auxiliary.map(({ path }) => path)],
    header: { ...header, assumptions: [...assumptions, ...layout.assumptions, ...header.assumptions] },
    types: new Map(types.filter(([, { count }]) => count > 0)),
  };
}
