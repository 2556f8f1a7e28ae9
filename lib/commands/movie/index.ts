// The library's call for a movie. What draws and encodes it loads on first use.
import type { MovieInputs, MovieOptions, MovieSummary } from './options.js';

/** Writes an MP4, a GIF or numbered frames such as "frames/f_%04d.png" to each path. It resumes where it was stopped. */
export async function writeMovie(
  paths: string | readonly string[],
  inputs: MovieInputs,
  options: MovieOptions = {},
): Promise<MovieSummary> {
  return (await import('./movie.js')).makeMovie(paths, inputs, options, {});
}
