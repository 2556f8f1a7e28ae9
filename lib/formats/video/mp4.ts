// H.264 by the system's ffmpeg. It is started without a shell, and sees no name that the user chose but a folder's.
import { execFile, spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { promisify } from 'node:util';
import { OutputError } from '../../core/errors.js';
import { withCleanUp } from '../../core/resources.js';
import type { WorkOptions } from '../../core/work.js';
import { forEachFrame, type Video } from './frames.js';

const INSTEAD = 'or write a GIF (-o run.gif) or numbered frames (-o frames/f_%04d.png), which do not need it';

/** Throws unless an ffmpeg that can write H.264 is on the PATH. */
export async function checkFfmpeg(): Promise<void> {
  const { stdout } = await promisify(execFile)('ffmpeg', ['-hide_banner', '-encoders']).catch(
    (cause: NodeJS.ErrnoException) => {
      const reason = cause.code === 'ENOENT' ? 'which is not on the PATH' : `which fails to start (${cause.code})`;
      throw new OutputError(`An MP4 needs ffmpeg, ${reason}. Install it, ${INSTEAD}.`, { cause });
    },
  );
  if (!/\blibx264\b/.test(stdout)) {
    throw new OutputError(`An MP4 needs ffmpeg with libx264, and this one lacks it. Install another, ${INSTEAD}.`);
  }
}

function ffmpegArguments(path: string, { width, height, fps }: Video): string[] {
  return [
    ...['-hide_banner', '-loglevel', 'error', '-xerror', '-y'],
    ...['-f', 'rawvideo', '-pixel_format', 'rgba', '-video_size', `${width}x${height}`, '-framerate', String(fps)],
    ...['-i', 'pipe:0'],
    // yuv420p needs even sides. The colour space is stated, or players guess it from the size.
    ...['-vf', 'pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white,scale=out_color_matrix=bt709,format=yuv420p'],
    ...['-colorspace', 'bt709', '-color_primaries', 'bt709', '-color_trc', 'iec61966-2-1', '-color_range', 'tv'],
    // The stream depends on the number of threads, so that is fixed.
    ...['-c:v', 'libx264', '-crf', '16', '-threads', '4', '-fflags', '+bitexact', '-movflags', '+faststart'],
    ...['-f', 'mp4', `file:${resolve(path)}`],
  ];
}

export async function writeMp4(path: string, video: Video, options: WorkOptions): Promise<void> {
  const child = spawn('ffmpeg', ffmpegArguments(path, video), { stdio: ['pipe', 'ignore', 'pipe'] });
  let stderr = '';
  child.stderr.on('data', (text) => (stderr = (stderr + String(text)).slice(-500)));
  const ended = new Promise<string | undefined>((done) => {
    child.on('error', (error) => done(error.message));
    child.on('close', (code, signal) =>
      done(code === 0 ? undefined : stderr.trim() || `it ended with ${code ?? signal}`),
    );
  });
  const failure = async (): Promise<OutputError> => {
    const reason = (await ended)?.replace(/\s*\n\s*/g, '; ') ?? 'it stopped reading';
    return new OutputError(`ffmpeg could not write the video (${reason}). Check the disk, ${INSTEAD}.`);
  };
  // A broken pipe is reported by the write that meets it.
  child.stdin.on('error', () => {});
  const stop = (): void => void child.kill('SIGKILL');
  const encode = async (): Promise<void> => {
    await forEachFrame(video, options, async (pixels) => {
      if (await new Promise((done) => child.stdin.write(pixels, done))) throw await failure();
    });
    child.stdin.end();
    if (await ended) throw await failure();
  };
  // At an exit ffmpeg is stopped first, or it might create its file after the drafts have been removed.
  await withCleanUp(stop, encode).finally(() => ended);
}
