// PNG files (ISO/IEC 15948), with their resolution and a text.
import { promisify } from 'node:util';
import { crc32, deflate } from 'node:zlib';

/** Red, green, blue and alpha bytes, row by row from the top. */
export interface Image {
  readonly width: number;
  readonly height: number;
  readonly pixels: Uint8Array;
}

const SIGNATURE = Buffer.from('\x89PNG\r\n\x1a\n', 'latin1');
/** The keyword, then no compression, no language and no translation. */
const TEXT_HEAD = 'sphmap\0\0\0\0\0';
const METRES_PER_INCH = 0.0254;

function words(...values: number[]): Buffer {
  const bytes = Buffer.alloc(4 * values.length);
  values.forEach((value, i) => bytes.writeUInt32BE(value, 4 * i));
  return bytes;
}

function chunk(type: string, ...parts: Uint8Array[]): Buffer {
  const body = Buffer.concat([Buffer.from(type), ...parts]);
  return Buffer.concat([words(body.length - 4), body, words(crc32(body))]);
}

/** Without alpha and without filters: a colour map has so few colours that they pack best as they are. */
function scanlines({ width, height, pixels }: Image): Uint8Array {
  const lines = new Uint8Array(height * (1 + 3 * width));
  for (let row = 0, from = 0, to = 1; row < height; row++, to++) {
    for (let column = 0; column < width; column++, from += 4) {
      lines[to++] = pixels[from];
      lines[to++] = pixels[from + 1];
      lines[to++] = pixels[from + 2];
    }
  }
  return lines;
}

export async function encodePng(image: Image, dpi: number, text: string): Promise<Uint8Array> {
  const perMetre = Math.round(dpi / METRES_PER_INCH);
  return Buffer.concat([
    SIGNATURE,
    chunk('IHDR', words(image.width, image.height), Uint8Array.of(8, 2, 0, 0, 0)),
    chunk('sRGB', Uint8Array.of(0)),
    chunk('pHYs', words(perMetre, perMetre), Uint8Array.of(1)),
    chunk('iTXt', Buffer.from(TEXT_HEAD + text)),
    chunk('IDAT', await promisify(deflate)(scanlines(image), { level: 4, chunkSize: 2 ** 20 })),
    chunk('IEND'),
  ]);
}

/** The text that `encodePng` stored, if these bytes are such a file. */
export function textInPng(file: Uint8Array): string | undefined {
  const bytes = Buffer.from(file.buffer, file.byteOffset, file.length);
  if (!bytes.subarray(0, 8).equals(SIGNATURE)) return undefined;
  for (let at = 8; at + 12 <= bytes.length; at += 12 + bytes.readUInt32BE(at)) {
    const start = at + 8 + TEXT_HEAD.length;
    if (bytes.toString('latin1', at + 4, start) !== `iTXt${TEXT_HEAD}`) continue;
    return bytes.toString('utf8', start, at + 8 + bytes.readUInt32BE(at));
  }
  return undefined;
}
