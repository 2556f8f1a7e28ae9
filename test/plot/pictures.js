// Decodes pictures with Skia, which shares no code with our PNG encoder.
import { createCanvas, loadImage } from '@napi-rs/canvas';

/** `at(x, y)` gives a pixel as 0xrrggbb, with y downwards. */
export async function decode(path) {
  const image = await loadImage(path);
  const { width, height } = image;
  const context = createCanvas(width, height).getContext('2d');
  context.drawImage(image, 0, 0);
  const bytes = Buffer.from(context.getImageData(0, 0, width, height).data.buffer);
  const at = (x, y) => bytes.readUIntBE(4 * (Math.floor(y) * width + Math.floor(x)), 3);
  /** The box round those pixels of a colour that lie in runs of at least `run` along both axes. */
  function boxOf(colour, run = 12) {
    const wanted = parseInt(colour, 16);
    const box = { left: Infinity, top: Infinity, right: -Infinity, bottom: -Infinity };
    for (let y = 0; y <= height - run; y++) {
      for (let x = 0; x <= width - run; x++) {
        if (at(x, y) !== wanted || at(x + run - 1, y) !== wanted || at(x, y + run - 1) !== wanted) continue;
        if (at(x + run - 1, y + run - 1) !== wanted) continue;
        [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x + run)];
        [box.top, box.bottom] = [Math.min(box.top, y), Math.max(box.bottom, y + run)];
      }
    }
    return box;
  }
  /** The middles of the pixels whose red, green and blue meet a condition. */
  function where(meets) {
    const found = [];
    for (let i = 0; i < width * height; i++) {
      if (meets(bytes[4 * i], bytes[4 * i + 1], bytes[4 * i + 2]))
        found.push([(i % width) + 0.5, Math.floor(i / width) + 0.5]);
    }
    return found;
  }
  const rim = () => [
    ...[...Array(width).keys()].flatMap((x) => [at(x, 2), at(x, height - 3)]),
    ...[...Array(height).keys()].flatMap((y) => [at(2, y), at(width - 3, y)]),
  ];
  const unclipped = Math.min(width, height) > 4 && rim().every((colour) => colour === 0xffffff);
  return { width, height, bytes, at, boxOf, where, unclipped };
}

/** The edges of one box in units of another's sides, from its bottom left corner. */
export const within = (inner, { left, right, top, bottom }) => [
  ...[inner.left, inner.right].map((x) => (x - left) / (right - left)),
  ...[inner.bottom, inner.top].map((y) => (bottom - y) / (bottom - top)),
];
