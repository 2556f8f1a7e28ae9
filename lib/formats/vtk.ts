// VTK's XML files, with the arrays appended as raw bytes; and its image data (.vti).
import { uniqueNames } from '../core/names.js';
import type { AnyMap, GridMap } from '../maps/map.js';
import type { Provenance } from '../scene/provenance.js';
import { interleaved } from './pixels.js';
import { toRecord } from './record.js';
import { fillFile, type FormatOptions, type Sink } from './sink.js';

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
export function stringArray(name: string, ...texts: string[]): string {
  const bytes = texts.flatMap((text) => [...Buffer.from(text), 0]).join(' ');
  return `<Array ${attributes({ type: 'String', Name: name, NumberOfTuples: texts.length, format: 'ascii' })}>${bytes}</Array>`;
}

/** ParaView orders the files of a series by this. */
export function timeArrays(time: Provenance['time']): string[] {
  if (!time) return [];
  return [
    `<DataArray type="Float64" Name="TimeValue" NumberOfTuples="1" format="ascii">${time.value}</DataArray>`,
    stringArray('unit of TimeValue', time.unit),
  ];
}

/** The arrays whose bytes follow the XML. */
export class AppendedArrays {
  private readonly arrays: { bytes: number; pieces: Iterable<ArrayBufferView> }[] = [];

  /** Returns the array's tag. */
  add(name: string, type: string, components: number, bytes: number, pieces: Iterable<ArrayBufferView>): string {
    const offset = this.arrays.reduce((sum, earlier) => sum + BigUint64Array.BYTES_PER_ELEMENT + earlier.bytes, 0);
    this.arrays.push({ bytes, pieces });
    return `<DataArray ${attributes({ type, Name: name, NumberOfComponents: components, format: 'appended', offset })}/>`;
  }

  async writeFile(sink: Sink, type: 'ImageData' | 'PolyData', lines: readonly string[]): Promise<void> {
    const opening = `<VTKFile type="${type}" version="1.0" byte_order="LittleEndian" header_type="UInt64">`;
    const xml = ['<?xml version="1.0" encoding="UTF-8"?>', opening, ...lines, '<AppendedData encoding="raw">', '_'];
    await sink.append(xml.join('\n'));
    for (const { bytes, pieces } of this.arrays) {
      await sink.append(BigUint64Array.of(BigInt(bytes)));
      for (const piece of pieces) await sink.append(piece);
    }
    await sink.append('\n</AppendedData>\n</VTKFile>\n');
  }
}

/** The maps share one grid. */
export function writeVtk(path: string, maps: readonly AnyMap[], { float32, signal }: FormatOptions): Promise<void> {
  const grids = maps.filter((map) => map.kind !== 'sky');
  const [{ axes, provenance, values }] = grids;
  const arrays = cellArrays(grids);
  const width = float32 ? 4 : 8;
  const steps = axes.map(({ min, max, pixels }) => (max - min) / pixels);
  // Extents count points, so N cells run from 0 to N; a plane has no thickness.
  const extent = [0, 1, 2].map((i) => `0 ${axes.at(i)?.pixels ?? 0}`).join(' ');
  const origin = [0, 1, 2].map((i) => axes.at(i)?.min ?? 0).join(' ');
  const spacing = [0, 1, 2].map((i) => steps.at(i) ?? steps[0]).join(' ');
  const first = (components: number): string | undefined => arrays.find((a) => a.columns.length === components)?.name;
  const appended = new AppendedArrays();
  const cells = arrays.map(({ name, columns }) => {
    const bytes = values.length * columns.length * width;
    return appended.add(name, `Float${8 * width}`, columns.length, bytes, interleaved(columns, float32));
  });
  const lines = [
    `<ImageData WholeExtent="${extent}" Origin="${origin}" Spacing="${spacing}">`,
    '<FieldData>',
    stringArray('axis names', ...axes.map(({ name }) => name)),
    stringArray('sphmap provenance', toRecord(provenance)),
    stringArray('axis units', ...axes.map(({ unit }) => unit)),
    ...arrays.map(({ name, unit }) => stringArray(`unit of ${name}`, unit)),
    ...timeArrays(provenance.time),
    '</FieldData>',
    `<Piece Extent="${extent}">`,
    `<CellData ${attributes({ Scalars: first(1), Vectors: first(3) })}>`,
    ...cells,
    '</CellData>',
    '</Piece>',
    '</ImageData>',
  ];
  return fillFile(path, signal, (sink) => appended.writeFile(sink, 'ImageData', lines));
}
