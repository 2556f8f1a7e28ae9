import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';

export const VERSION = (createRequire(import.meta.url)('../../package.json') as { version: string }).version;

/** The command's file. This module lies as deep in dist/ as the bundle does, so the path holds from both. */
export const PROGRAM = fileURLToPath(new URL('../bin/sphmap.cjs', import.meta.url));
