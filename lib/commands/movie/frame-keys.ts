// The digest of everything that a frame depends on. A finished frame is used again only while that is the same.
import { randomUUID } from 'node:crypto';
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { VERSION } from '../../core/version.js';
import { digestOf } from './ledger.js';
import { withoutColours, type MovieRequest } from './options.js';
import type { MovieSettings } from './prescan.js';
import type { Shot } from './shots.js';

/** They do not change a result. */
const OF_THE_RUN = ['signal', 'onProgress', 'onWarning', 'threads', 'chunkSize'];

/** Copying can keep the time of the last writing, but not that of the last change. Undefined for what is not a file. */
function fileSignature(path: string): string | undefined {
  try {
    const found = fs.statSync(path, { bigint: true });
    return found.isFile() ? `${basename(path)} ${found.size} ${found.mtimeNs} ${found.ctimeNs}` : undefined;
  } catch {
    return undefined;
  }
}

/** A text may name a file, such as a table of emissivities, or quote one, as a selection does a mesh. */
function describeValue(name: string, value: unknown): unknown {
  if (OF_THE_RUN.includes(name)) return undefined;
  if (typeof value === 'string')
    return [value, ...value.split(/["']/)].reduce((text, part) => text + (fileSignature(part) ?? ''), value);
  if (ArrayBuffer.isView(value)) return digestOf(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
  if (typeof value !== 'object' || value === null) return value === undefined ? value : String(value);
  // An instance of a class, such as a region, may hold what cannot be read from outside.
  if (!Array.isArray(value) && Object.getPrototypeOf(value) !== Object.prototype) return randomUUID();
  return Array.isArray(value) ? value : Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)));
}

/** Readers also take columns from files named as a snapshot with a further extension. */
function companionFiles(listings: Map<string, string[]>, path: string): string[] {
  const folder = dirname(path);
  try {
    if (!listings.has(folder)) listings.set(folder, fs.readdirSync(folder).sort());
  } catch {
    listings.set(folder, []);
  }
  const names = listings
    .get(folder)
    ?.filter((name) => name.startsWith(`${basename(path)}.`) && !/\.(png|gif|mp4)$/i.test(name));
  return (names ?? []).map((name) => join(folder, name));
}

/** Particles that the caller opened have no files to compare, so their frames are never used again. */
export function frameKeys(
  shots: readonly Shot[],
  { open, panels, draw, type, kind }: MovieRequest,
  settings: MovieSettings,
): string[] {
  const common = JSON.stringify([VERSION, open, panels, withoutColours(draw), type, kind, settings], describeValue);
  const listings = new Map<string, string[]>();
  return shots.map(({ files, angle, widthFactor, flown }) => {
    const signatures = [...files, ...files.slice(0, 1).flatMap((file) => companionFiles(listings, file))].flatMap(
      (file) => fileSignature(file) ?? [],
    );
    return digestOf(JSON.stringify([common, angle, widthFactor, flown, files.length > 0 ? signatures : randomUUID()]));
  });
}
