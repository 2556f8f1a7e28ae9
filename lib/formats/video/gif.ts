// A looping GIF with one palette, so that no colour flickers. It is written frame by frame.
import gifenc from 'gifenc';
import type { WorkOptions } from '../../core/work.js';
import { fillFile } from '../sink.js';
import { spreadOver, forEachFrame, releaseFrameMemory, type Video } from './frames.js';

const SAMPLED_FRAMES = 8;
const SAMPLES_PER_FRAME = 2 ** 16;
/** White and black stay exact. */
const RESERVED = [
  [255, 255, 255],
  [0, 0, 0],
];

async function choosePalette(video: Video): Promise<number[][]> {
  const paths = spreadOver(video.paths, SAMPLED_FRAMES);
  const count = Math.min(SAMPLES_PER_FRAME, video.width * video.height);
  const sample = new Uint32Array(paths.length * count);
  for (const [frame, path] of paths.entries()) {
    const colours = new Uint32Array((await video.pixels(path)).buffer);
    // Each colour counts once, so that a small source gets its share beside a wide background.
    const distinct = spreadOver([...new Set(colours)], count);
    for (let i = 0; i < count; i++) sample[frame * count + i] = distinct[i % distinct.length];
    await releaseFrameMemory();
  }
  return [...RESERVED, ...gifenc.quantize(new Uint8Array(sample.buffer), 256 - RESERVED.length)];
}

/** gifenc's own look-up rounds to 16 bits, and chooses the colour of each cell by the first pixel that it meets in a frame. */
function paletteIndexer(palette: number[][]): (pixels: Uint8Array) => Uint8Array {
  const nearest = new Int16Array(2 ** 21).fill(-1);
  return (pixels) => {
    const indices = new Uint8Array(pixels.length / 4);
    for (let i = 0; i < indices.length; i++) {
      const red = pixels[4 * i];
      const green = pixels[4 * i + 1];
      const blue = pixels[4 * i + 2];
      const key = ((red >> 1) << 14) | ((green >> 1) << 7) | (blue >> 1);
      if (nearest[key] < 0) nearest[key] = gifenc.nearestColorIndex(palette, [red, green, blue]);
      indices[i] = nearest[key];
    }
    return indices;
  };
}

export async function writeGif(path: string, video: Video, options: WorkOptions): Promise<void> {
  const palette = await choosePalette(video);
  const indicesOf = paletteIndexer(palette);
  const encoder = gifenc.GIFEncoder({ auto: false });
  // A GIF counts in hundredths of a second. Rounding the times, and not the delays, keeps the mean rate.
  const startOf = (index: number): number => 10 * Math.round((100 * index) / video.fps);
  await fillFile(path, options.signal, async (sink) => {
    encoder.writeHeader();
    await forEachFrame(video, options, async (pixels, index) => {
      const frame = { first: index === 0, delay: startOf(index + 1) - startOf(index) };
      encoder.writeFrame(indicesOf(pixels), video.width, video.height, frame.first ? { ...frame, palette } : frame);
      if (index === video.paths.length - 1) encoder.finish();
      await sink.append(encoder.bytesView());
      encoder.reset();
    });
  });
}
