// Where a movie goes: videos, and a numbered PNG for each frame.
import * as fs from 'node:fs';
import { basename, dirname, extname, join } from 'node:path';
import { OutputError, UsageError } from '../../core/errors.js';
import { checkDestinations, listOfPaths, writeTogether } from '../../formats/files/files.js';
import { checkFfmpeg, writeMp4 } from './mp4.js';
import { openFrames, type Encoding, type FrameReader } from './frame-reader.js';

interface VideoFormat {
  /** Viewers slow down a GIF whose frames last under 0.02 s. */
  readonly mostFps: number;
  readonly check?: () => Promise<void>;
  readonly write: (path: string, reader: FrameReader, encoding: Encoding) => Promise<void>;
}

const VIDEO_FORMATS = new Map<string, VideoFormat>([
  ['.mp4', { mostFps: 240, check: checkFfmpeg, write: writeMp4 }],
  ['.gif', { mostFps: 50, write: async (...given) => (await import('./gif.js')).writeGif(...given) }],
]);

const LEAST_FPS = 0.01;
const NUMBER = /%(0\d)?d/g;

export interface MovieOutputs {
  readonly videos: readonly string[];
  /** Where the frames are written. */
  readonly folder: string;
  /** The file name of a frame, if numbered frames were asked for. */
  readonly numbered?: (index: number) => string;
}

function videoFormatOf(path: string): VideoFormat | undefined {
  return VIDEO_FORMATS.get(extname(path).toLowerCase());
}

export function isPng(path: string): boolean {
  return extname(path).toLowerCase() === '.png';
}

/** Refuses, before any work, what could not be written. */
export async function checkMovieOutputs(paths: string | readonly string[], fps: number): Promise<MovieOutputs> {
  const choices = 'run.mp4, run.gif or numbered frames such as frames/f_%04d.png';
  if (Array.isArray(paths) && paths.length === 0) throw new UsageError(`There is no output. Give -o ${choices}.`);
  const list = listOfPaths(paths, 'run.mp4');
  const videos = list.filter(videoFormatOf);
  const [pattern, second] = list.filter((path) => !videoFormatOf(path));
  for (const path of [pattern, second]) {
    if (path === undefined || (isPng(path) && basename(path).match(NUMBER)?.length === 1)) continue;
    throw new UsageError(`A movie cannot be written as ${basename(path)}. Give -o ${choices}.`);
  }
  if (second !== undefined) throw new UsageError(`${pattern} and ${second} both name frames. Give only one.`);
  const formats = videos.flatMap((path) => videoFormatOf(path) ?? []);
  const most = Math.min(240, ...formats.map(({ mostFps }) => mostFps));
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
  videos: readonly string[],
  frames: readonly string[],
  encoding: Encoding,
): Promise<void> {
  if (videos.length === 0) return;
  checkDestinations(videos, frames);
  const reader = await openFrames(frames, encoding.signal);
  const files = videos.map((path) => ({
    path,
    fill: async (draft: string) => videoFormatOf(path)?.write(draft, reader, encoding),
  }));
  await writeTogether(files, encoding.signal);
}
