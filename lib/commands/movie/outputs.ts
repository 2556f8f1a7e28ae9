// Where a movie goes: videos, and a numbered PNG for each frame.
import * as fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { OutputError, UsageError } from '../../core/errors.js';
import { checkDestinations, listOfPaths, writeTogether } from '../../formats/files/files.js';
import { openFrames } from '../../formats/video/frames.js';
import { findWriter, hasFormat, writerFor, storedFiles } from '../../output/registry.js';
import type { ParsedMovieOptions } from './options.js';

const LEAST_FPS = 0.01;
const MOST_FPS = 240;
const NUMBER = /%(0\d)?d/g;

export interface MovieOutputs {
  readonly videos: readonly string[];
  /** Where the frames are written. */
  readonly folder: string;
  /** The file name of a frame, if numbered frames were asked for. */
  readonly numbered?: (index: number) => string;
}

/** Refuses, before any work, what could not be written. */
export async function checkMovieOutputs(paths: string | readonly string[], fps: number): Promise<MovieOutputs> {
  const choices = 'run.mp4, run.gif or numbered frames such as frames/f_%04d.png';
  if (Array.isArray(paths) && paths.length === 0) throw new UsageError(`There is no output. Give -o ${choices}.`);
  const list = listOfPaths(paths, 'run.mp4');
  const videos = list.filter((path) => findWriter('video', path));
  const [pattern, second] = list.filter((path) => !videos.includes(path));
  for (const path of [pattern, second]) {
    if (path === undefined || (hasFormat(path, 'PNG') && basename(path).match(NUMBER)?.length === 1)) continue;
    throw new UsageError(`A movie cannot be written as ${basename(path)}. Give -o ${choices}.`);
  }
  if (second !== undefined) throw new UsageError(`${pattern} and ${second} both name frames. Give only one.`);
  const formats = videos.map((path) => writerFor('video', path));
  const most = Math.min(MOST_FPS, ...formats.map(({ mostFps = MOST_FPS }) => mostFps));
  if (!(fps >= LEAST_FPS && fps <= most)) {
    throw new UsageError(`--fps must be a number from ${LEAST_FPS} to ${most} here; got ${fps}.`);
  }
  checkDestinations(videos, []);
  for (const { check } of new Set(formats)) await check?.();
  if (pattern === undefined) return { videos, folder: `${videos[0]}.frames` };
  const numbered = (index: number): string =>
    basename(pattern).replace(NUMBER, (_, digits = '0') => String(index).padStart(Number(digits), '0'));
  return { videos, folder: dirname(pattern), numbered };
}

/** Makes the folder of the frames, and checks that these can be written there without harm to the inputs. */
export function prepareFolder(
  { videos, folder, numbered }: MovieOutputs,
  count: number,
  inputs: readonly string[],
): void {
  try {
    fs.mkdirSync(folder, { recursive: true });
  } catch (cause) {
    const { code } = cause as NodeJS.ErrnoException;
    throw new OutputError(`Cannot make the folder ${folder} for the frames (${code}). Write elsewhere.`, { cause });
  }
  const frames = numbered ? Array.from({ length: count }, (_, index) => join(folder, numbered(index))) : [];
  checkDestinations([...videos, ...frames], inputs);
}

/** All of the videos appear whole, or none does. */
export async function writeVideos(
  { videos }: MovieOutputs,
  frames: string[],
  options: ParsedMovieOptions,
): Promise<void> {
  if (videos.length === 0) return;
  checkDestinations(videos, frames);
  const video = await openFrames(frames, options.fps, options.signal);
  await writeTogether(storedFiles('video', videos, video, options), options.signal);
}
