// The library's call for a movie. What draws and encodes it loads on first use.
import type { Assumption, Source } from '../../particles/source.js';
import type { MovieOptions } from './options.js';

/** Paths of snapshots or of PNG frames, which are put in natural order; or particles, in the order given. */
export type MovieInputs = string | Source | readonly (string | Source)[];

/** What `writeMovie` made. */
export interface MovieSummary {
  readonly frames: number;
  /** How many of them an earlier run had finished. */
  readonly reused: number;
  /** What the frames that this run made rest on, and the frame and colours that were chosen. */
  readonly assumptions: readonly Assumption[];
}

/** Writes an MP4, a GIF or numbered frames such as "frames/f_%04d.png" to each path. It resumes where it was stopped. */
export async function writeMovie(
  paths: string | readonly string[],
  inputs: MovieInputs,
  options: MovieOptions = {},
): Promise<MovieSummary> {
  return (await import('./movie.js')).makeMovie(paths, inputs, options, {});
}
