// The provenance that the file of a figure carries. Reading it loads no drawing package.
import { readFile, stat } from 'node:fs/promises';
import { InputError, shellMessageOf } from '../core/errors.js';
import { isProvenance } from '../formats/provenance.js';
import { checkVersion, parseRecord } from '../formats/record.js';
import type { Provenance } from '../scene/provenance.js';
import { VERSION } from '../core/version.js';
import { textInPng } from './png.js';
import type { Figure } from './spec.js';

const FORMAT = 'sphmap-figure';
const FORMAT_VERSION = 1;
const LARGEST_FILE = 2 ** 28;
const OPENING = `{"format":"${FORMAT}"`;

export function provenanceOfFigure({ provenance, panels }: Figure): Provenance | undefined {
  const maps = panels.flatMap((panel) => (panel?.kind === 'map' ? panel.map : panel?.kind === 'rgb' ? panel.maps : []));
  return provenance ?? maps.at(0)?.provenance;
}

/** JSON in printable ASCII, with escapes for whatever means something to XML or ends a string in PDF. */
export function figureRecord(figure: Figure): string {
  const own = provenanceOfFigure(figure) ?? { software: `sphmap ${VERSION}` };
  return JSON.stringify({ format: FORMAT, version: FORMAT_VERSION, provenance: own }).replace(
    /[^ -~]|[<>&()]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
}

function textIn(bytes: Buffer): string | undefined {
  const isPdf = bytes.toString('latin1', 0, 5) === '%PDF-';
  const start = bytes.indexOf(`${isPdf ? '/Keywords (' : '<metadata>'}${OPENING}`);
  if (start < 0) return undefined;
  const text = bytes.toString('latin1', bytes.indexOf(OPENING, start), bytes.indexOf(isPdf ? ')' : '</', start));
  return isPdf ? text.replaceAll('\\\\', '\\') : text;
}

/** How a PNG, SVG or PDF figure from sphmap was made. */
export async function readFigureProvenance(path: string): Promise<Provenance> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) throw new InputError(`There is no file ${path}. Check the path.`);
  if (found.size > LARGEST_FILE) throw new InputError(`${path} has ${found.size} bytes, too many for a figure.`);
  const bytes = await readFile(path).catch((cause: Error) => {
    throw new InputError(`Cannot read ${path}: ${shellMessageOf(cause)}.`, { cause });
  });
  const record = parseRecord(textInPng(bytes) ?? textIn(bytes));
  const { version, provenance } = Object(record) as { version?: unknown; provenance?: Provenance };
  if (typeof provenance?.software !== 'string') {
    throw new InputError(
      `${path} holds no record of how it was made. Give a PNG, SVG or PDF file just as sphmap wrote it.`,
    );
  }
  checkVersion(version, path, 'figure', FORMAT_VERSION);
  if (isProvenance(provenance)) return provenance;
  throw new InputError(`The record of how ${path} was made is damaged. Copy or make the file again.`);
}
