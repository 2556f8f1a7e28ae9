import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';

const require = createRequire(import.meta.url);

export const VERSION = (require('sphmap/package.json') as { version: string }).version;

/** The command's file. */
export function programPath(): string {
  return join(dirname(require.resolve('sphmap/package.json')), 'dist', 'bin', 'sphmap.cjs');
}
