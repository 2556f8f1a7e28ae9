// What sphmap adds to a mesh file, in whatever place the format has for text.
import { having, isNumber, isText, listOf, optional, type Test } from '../../../core/checks.js';
import { InputError } from '../../../core/errors.js';
import { parseJson } from '../../../core/json.js';
import type { MeshFrame, MeshProvenance } from '../parts.js';

/** It rises when an older reader would misread the files. */
const VERSION = 1;

/** The names of the arrays of a .vtp's field data. */
export const VTP_FRAME = 'sphmap frame';
export const VTP_PROVENANCE = 'sphmap provenance';

/** The properties of a PLY file that together are one set of data. */
export interface PlyColumns {
  readonly name: string;
  readonly unit: string;
  readonly properties: readonly string[];
  readonly labels?: readonly string[];
}

/** The properties that viewers know. */
export const PLY_STANDARD: readonly PlyColumns[] = [
  { name: 'normal', unit: '', properties: ['nx', 'ny', 'nz'] },
  { name: 'uv', unit: '', properties: ['s', 't'] },
  { name: 'uv', unit: '', properties: ['u', 'v'] },
  { name: 'uv', unit: '', properties: ['texture_u', 'texture_v'] },
  { name: 'color', unit: '', properties: ['red', 'green', 'blue'] },
];

/** Held by the comments of an OBJ or PLY file, as JSON in lines of the form "sphmap |…|". */
export interface MeshRecord {
  readonly vertex?: readonly PlyColumns[];
  readonly face?: readonly PlyColumns[];
  readonly provenance?: MeshProvenance;
}

/** Such as "sphmap mesh 1; unit=kpc; a=0.25; anchored;": short enough for the 80 bytes of an STL header. */
export function frameText({ unit, scaleFactor, anchored }: MeshFrame): string {
  const items = [
    `sphmap mesh ${VERSION}`,
    unit && `unit=${unit}`,
    scaleFactor && `a=${scaleFactor}`,
    anchored && 'anchored',
  ];
  return `${items.filter(Boolean).join('; ')};`;
}

/** The frame that one of `texts` states; that of a bare mesh if none does. */
export function frameIn(texts: readonly string[]): MeshFrame {
  const text = texts.find((each) => each.startsWith('sphmap mesh '));
  if (text === undefined) return {};
  const [, version, unit, a, anchored] =
    /^sphmap mesh (\d+);(?: unit=([^;]+);)?(?: a=([^;]+);)?( anchored;)?$/.exec(text) ?? [];
  if (parseInt(text.slice(12)) > VERSION) throw new InputError('a later version of sphmap wrote it, so upgrade');
  if (!version) throw new InputError('the line that states its unit is damaged');
  return { unit, scaleFactor: a === undefined ? undefined : Number(a), anchored: anchored ? true : undefined };
}

const isProvenance = having({
  software: isText,
  time: optional(having({ value: isNumber, unit: isText })),
  assumptions: optional(listOf(having({ topic: isText, message: isText }))),
  isosurface: optional(having({ quantity: isText, unit: isText, levels: listOf(isNumber) })),
});
const areColumns = optional(listOf(having({ name: isText, unit: isText, properties: Array.isArray })));
const isMeshRecord = having({ vertex: areColumns, face: areColumns, provenance: optional(isProvenance) });

function parseChecked<Value>(json: string, test: Test): Value {
  const value = parseJson(json);
  if (test(value)) return value as Value;
  throw new InputError('its record of how it was made is damaged');
}

export function recordIn(comments: readonly string[]): MeshRecord {
  const json = comments.map((comment) => /^sphmap \|(.*)\|$/.exec(comment)?.[1] ?? '').join('');
  return parseChecked(json || '{}', isMeshRecord);
}

export function provenanceIn(json: string | undefined): MeshProvenance | undefined {
  return json === undefined ? undefined : parseChecked(json, isProvenance);
}

export function labelsIn(json: string | undefined): string[] | undefined {
  return json === undefined ? undefined : parseChecked(json, listOf(isText));
}
