import type { Citation, Cited } from './cite.js';

export type { Citation };

/** A methods paragraph and its references, for the path of an output or for results in memory. It reads no snapshot. */
export async function cite(source: Cited): Promise<Citation> {
  return (await import('./cite.js')).cite(source);
}
