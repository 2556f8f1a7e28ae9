// VTK's XML image data (.vti), with the arrays appended as raw bytes.
import type { AnyMap, GridMap } from '../maps/map.js';
import type { Provenance } from '../scene/provenance.js';
import { uniqueNames } from '../core/names.js';
import { interleaved } from './pixels.js';
import { toRecord } from './record.js';
import { fillFile, type FormatOptions } from './sink.js';

interface CellArray {
  readonly name: string;
  readonly unit: string;
  /** One for a scalar; three for a vector, whose third is undefined if it lies in the plane. */
  readonly columns: readonly (Float64Array | undefined)[];
}

/** The components of the vector that `map` belongs to, if there is exactly one for each axis of the grid. */
function vectorOf(map: GridMap, maps: readonly GridMap[]): GridMap[] | undefined {
  const axisOf = ({ component }: GridMap): number => component?.axis ?? 0;
  const parts = maps.filter(({ component }) => component && component.of === map.component?.of);
  parts.sort((a, b) => axisOf(a) - axisOf(b));
  const whole =
    parts.length >= map.axes.length && parts.every((part, i) => axisOf(part) === i && part.unit === map.unit);
  return whole ? parts : undefined;
}

/** XML cannot hold control characters, even as references. */
export function xmlName(text: string): string {
  return text.replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, ' ');
}

function cellArrays(maps: readonly GridMap[]): CellArray[] {
  const unique = uniqueNames();
  const named = (text: string): string => unique(xmlName(text) || 'map');
  return maps.flatMap((map) => {
    const { quantity, unit, values, weights, component } = map;
    const vector = vectorOf(map, maps);
    const arrays: CellArray[] = [];
    if (!vector) arrays.push({ name: named(quantity), unit, columns: [values] });
    else if (component?.axis === 0) {
      arrays.push({ name: named(component.of), unit, columns: [0, 1, 2].map((axis) => vector.at(axis)?.values) });
    }
    if (weights) arrays.push({ name: named(`${quantity}_weights`), unit: weights.unit, columns: [weights.values] });
    return arrays;
  });
}

export function attributes(values: Record<string, string | number | undefined>): string {
  const escaped = (text: string): string => text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
  const given = Object.entries(values).filter(([, value]) => value !== undefined);
  return given.map(([name, value]) => `${name}="${escaped(String(value))}"`).join(' ');
}

/** VTK spells each string as its bytes in decimal, then a zero. */
export function stringArray(name: string, texts: readonly string[]): string {
  const bytes = texts.flatMap((text) => [...Buffer.from(text), 0]).join(' ');
  return `<Array ${attributes({ type: 'String', Name: name, NumberOfTuples: texts.length, format: 'ascii' })}>${bytes}</Array>`;
}

/** ParaView orders the files of a series by this. */
export function timeArrays(time: Provenance['time']): string[] {
  if (!time) return [];
  return [
    `<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time.value}</DataArray>`,
    stringArray('unit of TimeValue', [time.unit]),
  ];
}

function xmlBeforeData({ axes, provenance }: GridMap, arrays: readonly CellArray[], width: number): string {
  const steps = axes.map(({ min, max, pixels }) => (max - min) / pixels);
  // Extents count points, so N cells run from 0 to N; a plane has no thickness.
  const extent = [0, 1, 2].map((i) => `0 ${axes.at(i)?.pixels ?? 0}`).join(' ');
  const origin = [0, 1, 2].map((i) => axes.at(i)?.min ?? 0).join(' ');
  const spacing = [0, 1, 2].map((i) => steps.at(i) ?? steps[0]).join(' ');
  const first = (components: number): string | undefined => arrays.find((a) => a.columns.length === components)?.name;
  let end = 0;
  const cells = arrays.map(({ name, columns }) => {
    const offset = end;
    end += BigUint64Array.BYTES_PER_ELEMENT + byteLength(columns, width);
    const type = `Float${8 * width}`;
    return `<DataArray ${attributes({ type, Name: name, NumberOfComponents: columns.length, format: 'appended', offset })}/>`;
  });
  const texts: [string, string[]][] = [
    ['axis names', axes.map(({ name }) => name)],
    ['sphmap provenance', [toRecord(provenance)]],
    ['axis units', axes.map(({ unit }) => unit)],
    ...arrays.map(({ name, unit }): [string, string[]] => [`unit of ${name}`, [unit]]),
  ];
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    '<VTKFile type="ImageData" version="1.0" byte_order="LittleEndian" header_type="UInt64">',
    `<ImageData WholeExtent="${extent}" Origin="${origin}" Spacing="${spacing}">`,
    '<FieldData>',
    ...texts.map(([name, list]) => stringArray(name, list)),
    ...timeArrays(provenance.time),
    '</FieldData>',
    `<Piece Extent="${extent}">`,
    `<CellData ${attributes({ Scalars: first(1), Vectors: first(3) })}>`,
    ...cells,
    '</CellData>',
    '</Piece>',
    '</ImageData>',
    '<AppendedData encoding="raw">',
    '_',
  ].join('\n');
}

function byteLength(columns: CellArray['columns'], width: number): number {
  return (columns[0]?.length ?? 0) * columns.length * width;
}

/** The maps share one grid. */
export function writeVtk(path: string, maps: readonly AnyMap[], { float32, signal }: FormatOptions): Promise<void> {
  const grids = maps.filter((map) => map.kind !== 'sky');
  const arrays = cellArrays(grids);
  const width = float32 ? 4 : 8;
  return fillFile(path, signal, async (sink) => {
    await sink.append(xmlBeforeData(grids[0], arrays, width));
    for (const { columns } of arrays) {
      await sink.append(BigUint64Array.of(BigInt(byteLength(columns, width))));
      for (const piece of interleaved(columns, float32)) await sink.append(piece);
    }
    await sink.append('\n</AppendedData>\n</VTKFile>\n');
  });
}
