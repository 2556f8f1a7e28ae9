// A cut-out as one table: a header row of "name [unit]", then a row for each particle, type after type.
import type { CutOut } from '../../analysis/subsets/cut-out.js';
import type { WorkOptions } from '../../core/work.js';
import { UNKNOWN_UNIT } from '../../maps/map.js';
import type { Column, ColumnInfo, Source } from '../../particles/source.js';
import { unitOfColumn } from '../../scene/measures.js';
import { parseLabel } from '../../snapshots/text/names.js';
import { shownUnit } from '../../units/system.js';
import { Unit } from '../../units/unit.js';
import { fillFile, appendLines } from '../sink.js';
import { textCell } from '../tables/csv.js';

const COMPONENT_NAMES = new Map([
  ['position', ['x', 'y', 'z']],
  ['velocity', ['vx', 'vy', 'vz']],
  ['magnetic_field', ['Bx', 'By', 'Bz']],
]);

export interface CsvOptions extends WorkOptions {
  readonly codeUnits?: boolean;
}

/** Where the numbers under a heading come from. */
interface CsvColumn {
  readonly info: ColumnInfo;
  readonly component: number;
  readonly factor: number;
}

/** The text of a column's unit, and what its values are multiplied by. */
function displayUnit({ unit }: ColumnInfo, length: Unit, codeUnits: boolean): [string, number] {
  if (!unit) return [UNKNOWN_UNIT, 1];
  const target = codeUnits ? Unit.code(unit.dimension) : shownUnit(unit, length);
  if (codeUnits) return [target.toString() || '1', 1];
  return unit.over(target).isPhysical ? [target.toString() || '1', unit.to(target)] : [unit.toString(), 1];
}

function csvColumns(source: Source, codeUnits: boolean): Map<string, CsvColumn> {
  const cells = new Map<string, CsvColumn>();
  const names = new Set<string>();
  const isUsual = ({ name }: ColumnInfo): number => Number(COMPONENT_NAMES.has(name));
  const infos = [...source.columns.values()].filter(({ alias }) => !alias);
  for (const info of infos.sort((a, b) => isUsual(b) - isUsual(a))) {
    const [unit, factor] = displayUnit(info, unitOfColumn(source, 'position'), codeUnits);
    for (let component = 0; component < info.components; component++) {
      let name =
        COMPONENT_NAMES.get(info.name)?.[component] ?? (info.components > 1 ? `${info.name}_${component}` : info.name);
      // A computed x or vx differs from the stored one by the centre or the bulk velocity.
      if (info.kind && names.has(name)) name = `relative_${name}`;
      // The last column gives the type, and a reader must find no second one.
      while (names.has(name) || parseLabel(name).role === 'type') name = `stored_${name}`;
      names.add(name);
      cells.set(`${name} [${unit}]`, { info, component, factor });
    }
  }
  return cells;
}

/** A 64-bit integer keeps every digit. */
function formatCell({ info, component, factor }: CsvColumn, values: Column, row: number): string {
  const value = values[row * info.components + component];
  return String(factor === 1 ? value : Number(value) * factor);
}

export function writeCutOutCsv(path: string, { types }: CutOut, options: CsvOptions): Promise<void> {
  const layouts = [...types].map(([type, source]) => ({
    type,
    source,
    cells: csvColumns(source, Boolean(options.codeUnits)),
  }));
  const headings = [...new Set(layouts.flatMap(({ cells }) => [...cells.keys()]))];
  const total = layouts.reduce((sum, { source }) => sum + source.count, 0);
  return fillFile(path, options.signal, async (sink) => {
    await sink.append(`${[...headings, 'type'].map(textCell).join()}\n`);
    let done = 0;
    for (const { type, source, cells } of layouts) {
      const ordered = headings.map((heading) => cells.get(heading));
      const end = `,${textCell(type)}`;
      const names = new Set([...cells.values()].map(({ info }) => info.name));
      for await (const { count, columns } of source.chunks([...names])) {
        const line = (row: number): string =>
          ordered.map((cell) => (cell ? formatCell(cell, columns[cell.info.name], row) : 'NaN')).join() + end;
        await appendLines(sink, count, line);
        options.onProgress?.({ stage: 'writing', fraction: (done += count) / total });
      }
    }
  });
}
