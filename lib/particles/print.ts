// How particles look in the REPL and in console.log. No values are read.
import { DIMENSIONS, sameDimension } from '../units/dimension.js';
import { parseUnit } from '../units/parse.js';
import { shownUnit } from '../units/system.js';
import { Unit } from '../units/unit.js';
import type { ColumnInfo, Simulation, Source } from './source.js';

export const INSPECT: unique symbol = Symbol.for('nodejs.util.inspect.custom');

const short = (value: number): string => {
  const rounded = Number(value.toPrecision(4));
  return Math.abs(rounded) >= 1e5 ? rounded.toExponential().replace('e+', 'e') : String(rounded);
};

/** The proper size of a stored 1. */
function unitText({ unit }: ColumnInfo, { columns }: Source): string {
  if (!unit) return '?';
  const length = columns.get('position')?.unit ?? Unit.one;
  const isDensity = sameDimension(unit.dimension, DIMENSIONS.density);
  const shown = isDensity ? parseUnit('g/cm^3').keeping(unit) : shownUnit(unit, length);
  if (!unit.over(shown).isPhysical) return unit.toString();
  const size = short(unit.to(shown));
  return `${size === '1' ? '' : size} ${shown}`.trim();
}

function setting(simulation: Simulation | undefined): string[] {
  const { cosmology, periodic, box } = simulation ?? {};
  const sides = [...new Set(box?.size)].length === 1 ? box?.size.slice(0, 1) : box?.size;
  return [
    ...(cosmology ? [`z = ${short(1 / cosmology.scaleFactor - 1)}`] : []),
    ...(periodic ? [`periodic box ${sides?.map(short).join(' × ')}`] : []),
  ];
}

export function printSource(title: string, source: Source): string {
  const { count, origin, simulation, columns } = source;
  const changes = origin?.changes ? [`after ${origin.changes.join(', ')}`] : [];
  const head = [
    `${title}: ${count}${origin ? ` ${origin.type} of ${origin.files[0]}` : ''}`,
    ...setting(simulation),
    ...changes,
  ];
  const infos = [...columns.values()];
  const rows = infos
    .filter(({ alias }) => !alias)
    .map((info) => {
      const aliases = infos.filter(({ alias }) => alias?.of === info.name).map(({ name }) => name);
      const notes = [
        ...(info.constant ? ['the same for all'] : []),
        ...(aliases.length > 0 ? [`also ${aliases.join(', ')}`] : []),
      ];
      return [
        info.name + (info.components > 1 ? `[${info.components}]` : ''),
        unitText(info, source),
        notes.join('; '),
      ];
    });
  return [head.join(', '), ...aligned(rows)].join('\n');
}

function aligned(rows: readonly (readonly string[])[]): string[] {
  const width = (column: number): number => Math.max(...rows.map((row) => row[column].length));
  return rows.map((row) => `  ${row.map((cell, i) => cell.padEnd(width(i))).join('  ')}`.trimEnd());
}

/** `note` gives what follows a column's name. */
export function formatColumnNames(
  { columns }: Pick<Source, 'columns'>,
  note: (name: string) => string = () => '',
): string {
  return [...columns.values()].flatMap(({ name, alias }) => (alias ? [] : [name + note(name)])).join(' ');
}

export function printTypes(title: string, types: ReadonlyMap<string, Source>): string {
  const [first] = types.values();
  const lines = [...types].map(([type, source]) => [type, String(source.count)]);
  const names = [...types.values()].map((source) => formatColumnNames(source));
  return [
    [title, ...setting(first?.simulation)].join(', '),
    ...aligned(lines.map((line, i) => [...line, names[i]])),
  ].join('\n');
}
