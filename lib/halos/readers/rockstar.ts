// What Rockstar's catalogues have in common, as text and as binary files.
import { basename } from 'node:path';
import { InputError } from '../../core/errors.js';
import type { Probe } from '../../snapshots/format.js';
import { probeFile } from '../../snapshots/probe.js';
import type { CatalogueContents, StoredList } from '../format.js';
import { partsBeside } from './siblings.js';
import { storedUnit, type UnitRules } from './units.js';

const PART = /^(.*_\d+)\.(\d+)\.(bin|ascii)$/;

/** Positions are in Mpc/h, but all other lengths in kpc/h. */
export const UNITS: UnitRules = [
  [/^([xyz]|PosUncertainty)$/i, 'cMpc/h'],
  [/^(r(vir|\d+[bc])?|rvmax|rs|rs_klypin|klypin_rs|Xoff|Halfmass_Radius|A2?|A\[[xyz]\].*)$/i, 'ckpc/h'],
  [/^(m(bound_)?(vir|\d+[bc])(_all)?|m|mgrav|alt_m|m_pe_\w+|sm|gas|bh(_mass)?)$/i, 'Msun/h'],
  [/^((bulk_)?v[xyz]|vmax|vrms|Voff|corevel|bulkvel|VelUncertainty|BulkVelUnc)$/i, 'km/s'],
  [/^J[xyz]?$/i, 'Msun Mpc km s-1 h-2'],
  [/^(id|desc(ID)?|PID|np|num_\w+|n_core|p_start|flags|type|\w*spin\w*|[bc]_to_a.*|T\/\|U\||kin_to_pot)$/i, ''],
];

/** Rockstar's "200b", for the background, is "200m". Undefined for a text that is no definition of a mass. */
export function definitionOf(text: string): string | undefined {
  return /^(vir|\d+[bcm])$/i.test(text) ? text.toLowerCase().replace(/b$/, 'm') : undefined;
}

/** One file of a catalogue. */
export interface Chunk extends StoredList {
  readonly scaleFactor: number | undefined;
  readonly hubble: number | undefined;
  /** In comoving Mpc/h: the side of the box, and two corners of the part of it that this file covers. */
  readonly box: number | undefined;
  readonly bounds: readonly number[] | undefined;
}

/** A parallel run gives each file a part of the box. Only that shows whether the last files are there. */
function uncoveredWarning(chunks: readonly Chunk[], name: string): string | undefined {
  const { box = NaN, bounds: first } = chunks[0];
  // A serial run has one file, and notes the extent of its haloes, which does not begin at 0.
  if (!first?.slice(0, 3).every((corner) => corner === 0)) return undefined;
  const volumeOf = ({ bounds: b = [] }: Chunk): number => (b[3] - b[0]) * (b[4] - b[1]) * (b[5] - b[2]);
  const share = chunks.reduce((sum, chunk) => sum + volumeOf(chunk), 0) / box ** 3;
  if (!(share > 0 && share < 0.999)) return undefined;
  return `The files of ${name} cover only ${(100 * share).toFixed(1)}% of the box, so its last parts seem to be missing.`;
}

/** Reads every file of the catalogue with `chunkOf`. */
export function joinChunks<Read extends Chunk>(
  path: string,
  chunkOf: (probe: Probe) => Read,
): Omit<CatalogueContents, 'format'> & { chunks: Read[] } {
  const { files, warning } = partsBeside(path, PART);
  const chunks = files.map((file) => chunkOf(probeFile(file)));
  const { scaleFactor, hubble, box } = chunks[0];
  const stray = chunks.findIndex((chunk) => chunk.scaleFactor !== scaleFactor);
  if (stray > 0)
    throw new InputError(`${files[stray]} is of another time than ${files[0]}. Copy the files of one catalogue.`);
  const filled = chunks.filter(({ parts }) => parts.length > 0);
  const { columns, standard } = filled[0] ?? chunks[0];
  const odd = filled.find((chunk) => !columns.every(({ name }) => chunk.columns.some((own) => own.name === name)));
  if (odd) {
    throw new InputError(
      `${files[chunks.indexOf(odd)]} has other columns than the files before it. Copy the files of one catalogue.`,
    );
  }
  return {
    files,
    run: { scaleFactor, hubble, box: box ? { side: box, unit: storedUnit('cMpc/h') } : undefined, fromCorner: true },
    halos: { columns, standard, parts: chunks.flatMap(({ parts }) => parts) },
    warning: warning ?? uncoveredWarning(chunks, basename(path)),
    chunks,
  };
}
