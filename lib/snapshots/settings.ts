// Parameter files of "name = value" lines, as Phantom, Gasoline and ChaNGa keep them.
import { statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { InputError } from '../core/errors.js';
import { withFile } from './binary-file.js';
import { textIn } from './text/lines.js';

const LARGEST_BYTES = 2 ** 20;

/** The parameter files that this thread has read. Whoever keeps a snapshot open must watch them too. */
export const SETTINGS_READ = new Set<string>();

export function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

export class Settings {
  readonly name: string;
  private readonly values = new Map<string, string>();

  constructor(readonly path: string) {
    this.name = basename(path);
    SETTINGS_READ.add(resolve(path));
    const text = withFile(path, (file) => {
      return isFile(path) && file.bytes <= LARGEST_BYTES ? textIn(file.read(0, file.bytes, 'its text')) : '';
    });
    for (const [, key, value] of text.matchAll(/^[ \t\uFEFF]*(\w+)[ \t]*=([^#!\r\n]*)/gm)) {
      this.values.set(key, value.trim());
    }
  }

  /** For a file that the user named: it must have one of the settings that mark its `kind`. */
  static given(path: string, kind: string, marks: readonly string[]): Settings {
    const settings = new Settings(path);
    if (marks.some((key) => settings.values.has(key))) return settings;
    throw new InputError(
      `${settings.name} is not ${kind}: it sets none of ${marks.join(', ')}. Check the path after --parameter-file.`,
    );
  }

  text(key: string): string | undefined {
    return this.values.get(key);
  }

  number(key: string): number | undefined {
    const text = this.text(key);
    if (text === undefined) return undefined;
    const value = text === '' ? NaN : Number(text.split(/[\s;]/)[0].replace(/(?<=[\d.])d(?=[+-]?\d)/i, 'e'));
    if (Number.isFinite(value)) return value;
    throw new InputError(`${this.name} sets ${key} to "${text}"; expected a number. Correct that line.`);
  }

  positive(key: string): number | undefined {
    const value = this.number(key);
    if (value === undefined || value > 0) return value;
    throw new InputError(`${this.name} sets ${key} to ${value}; expected a number above zero. Correct that line.`);
  }
}
