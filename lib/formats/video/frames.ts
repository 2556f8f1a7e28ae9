// PNG files of one size, read one at a time as pixels.
import { readFile } from 'node:fs/promises';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { crc32 } from 'node:zlib';
import { collectGarbage } from '../../../threads/shared.js';
import { InputError } from '../../core/errors.js';
import type { WorkOptions } from '../../core/work.js';

const SIGNATURE = '89504e470d0a1a0a';
/** H.264 ends near here. */
const LONGEST_SIDE = 8192;

/** What a video is encoded from. */
export interface Video {
  readonly fps: number;
  readonly paths: readonly string[];
  readonly width: number;
  readonly height: number;
  /** Red, green, blue and alpha from the top left, on white where the file is transparent. */
  pixels(path: string): Promise<Uint8Array>;
}

/** Decoders show a cut or damaged file as far as they can, so its checksums are tested first. */
function pngFault(bytes: Buffer): string | undefined {
  if (bytes.toString('hex', 0, 8) !== SIGNATURE) return 'is not a PNG file';
  for (let at = 8; at + 12 <= bytes.length;) {
    const end = at + 8 + bytes.readUInt32BE(at);
    if (end + 4 > bytes.length) break;
    if (crc32(bytes.subarray(at + 4, end)) !== bytes.readUInt32BE(end)) return 'is damaged';
    const type = bytes.toString('latin1', at + 4, at + 8);
    if (at === 8 && (type !== 'IHDR' || end !== 29)) return 'is damaged';
    if (type === 'IEND') return undefined;
    at = end + 4;
  }
  return 'is cut short';
}

async function readPng(path: string): Promise<{ bytes: Buffer; width: number; height: number }> {
  const bytes = await readFile(path).catch((error: NodeJS.ErrnoException) => {
    throw new InputError(`Cannot read the frame ${path} (${error.code}). Check its name.`, { cause: error });
  });
  const fault = pngFault(bytes);
  if (fault) throw new InputError(`The frame ${path} ${fault}. Make it again, or leave it out.`);
  return { bytes, width: bytes.readUInt32BE(16), height: bytes.readUInt32BE(20) };
}

/** Checks every file before any is encoded. */
export async function openFrames(paths: readonly string[], fps: number, signal?: AbortSignal): Promise<Video> {
  const { width, height } = await readPng(paths[0]);
  if (Math.max(width, height) > LONGEST_SIDE || width * height === 0) {
    throw new InputError(
      `The frame ${paths[0]} has ${width} × ${height} pixels; a video takes 1 to ${LONGEST_SIDE} a side. Make it smaller.`,
    );
  }
  for (const path of paths.slice(1)) {
    signal?.throwIfAborted();
    const other = await readPng(path);
    if (other.width === width && other.height === height) continue;
    throw new InputError(
      `The frame ${path} has ${other.width} × ${other.height} pixels, but ${paths[0]} has ${width} × ${height}. ` +
        'A video needs frames of one size.',
    );
  }
  const { createCanvas, loadImage } = await import('@napi-rs/canvas');
  async function pixels(path: string): Promise<Uint8Array> {
    const image = await loadImage((await readPng(path)).bytes).catch((cause: unknown) => {
      throw new InputError(`The frame ${path} cannot be decoded. Make it again, or leave it out.`, { cause });
    });
    const canvas = createCanvas(width, height);
    const context = canvas.getContext('2d');
    context.fillStyle = '#fff';
    context.fillRect(0, 0, width, height);
    context.drawImage(image, 0, 0);
    return new Uint8Array(context.getImageData(0, 0, width, height).data);
  }
  return { fps, paths, width, height, pixels };
}

const SLACK_BYTES = 2 ** 23;
let residentBytes = 0;

/** V8 is slow to notice dead canvases and shared buffers, and a canvas is freed only in the turn after it has. */
export async function releaseFrameMemory(): Promise<void> {
  if (process.memoryUsage.rss() - residentBytes < SLACK_BYTES) return;
  collectGarbage();
  await nextTurn();
  residentBytes = process.memoryUsage.rss();
}

/** Gives each frame's pixels to `take` in turn. */
export async function forEachFrame(
  { paths, pixels }: Video,
  { signal, onProgress }: WorkOptions,
  take: (pixels: Uint8Array, index: number) => Promise<void>,
): Promise<void> {
  for (const [index, path] of paths.entries()) {
    signal?.throwIfAborted();
    await take(await pixels(path), index);
    await releaseFrameMemory();
    onProgress?.({ stage: 'encoding', fraction: (index + 1) / paths.length });
  }
}

/** At most `most` items, evenly spaced from the first to the last. */
export function spreadOver<T>(items: readonly T[], most: number): T[] {
  if (items.length <= most) return [...items];
  return Array.from({ length: most }, (_, i) => items[Math.round((i * (items.length - 1)) / (most - 1))]);
}
