import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

export const VERSION = (require('sphmap/package.json') as { version: string }).version;

/** A file or folder of the installed package. */
export function packagePath(...names: string[]): string {
  return join(dirname(require.resolve('sphmap/package.json')), ...names);
}

/** The command's file. */
export function programPath(): string {
  return packagePath('dist', 'bin', 'sphmap.cjs');
}
