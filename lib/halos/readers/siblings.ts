// The files of a catalogue whose finder does not say how many it wrote.
import { readdirSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../core/errors.js';

/** In natural order; none if the folder cannot be listed. */
export function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder).sort((a, b) => a.localeCompare(b, 'en', { numeric: true }));
  } catch {
    return [];
  }
}

/** The files whose names differ from this one's only in the part number. `pattern` gives the stem, that and the ending. */
export function partsBeside(path: string, pattern: RegExp): { files: string[]; warning?: string } {
  const [, stem, own, ending] = pattern.exec(basename(path)) ?? [];
  if (own === undefined) return { files: [path] };
  const parts = namesIn(dirname(path)).flatMap((name) => {
    const found = pattern.exec(name);
    return found?.[1] === stem && found[3] === ending
      ? { name, number: Number(found[2]), digits: found[2].length }
      : [];
  });
  if (parts.length <= 1) {
    const warning = `${basename(path)} is one part of a catalogue, and the others are not beside it. Their haloes are missing.`;
    return { files: [path], ...(Number(own) > 0 && { warning }) };
  }
  const missing = parts.findIndex(({ number }, i) => number !== i);
  if (missing < 0) return { files: parts.map(({ name }) => join(dirname(path), name)) };
  const number = String(missing).padStart(Math.min(...parts.map(({ digits }) => digits)), '0');
  throw new InputError(
    `${stem}.${number}.${ending} is missing from the catalogue of ${basename(path)}. Copy it into ${dirname(path)}.`,
  );
}
