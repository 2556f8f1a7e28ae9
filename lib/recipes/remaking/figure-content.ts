// What the file of a figure draws, without the record and the version that it also holds.
import { createHash } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { inflateSync } from 'node:zlib';
import { InputError } from '../../core/errors.js';
import { splitNumbers, type Numbers } from './rounding.js';

const LARGEST_STREAM = 2 ** 30;

/** "iVBOR" is how every PNG file begins. */
const SVG_IMAGE = /data:image\/png;base64,(iVBOR[\w+/=]*)/g;

async function pictureIn(png: Buffer, name: string, path: string): Promise<Numbers> {
  const { createCanvas, loadImage } = await import('@napi-rs/canvas');
  const image = await loadImage(png).catch((cause: unknown) => {
    throw new InputError(`The picture in ${path} is damaged. Copy or make the file again.`, { cause });
  });
  const { width, height } = image;
  const context = createCanvas(width, height).getContext('2d');
  context.drawImage(image, 0, 0);
  const values = context.getImageData(0, 0, width, height).data;
  return { name, values, precision: 'colours', text: `${width} × ${height} pixels` };
}

function linesIn(text: string): Numbers {
  return { name: 'the lines and letters', precision: 'printed', ...splitNumbers(text) };
}

async function drawnInSvg(bytes: Buffer, path: string): Promise<Numbers[]> {
  const text = bytes.toString('latin1').replace(/<metadata>[^<]*<\/metadata>/, '');
  const drawn = [linesIn(text.replace(SVG_IMAGE, ''))];
  for (const [, encoded] of text.matchAll(SVG_IMAGE)) {
    drawn.push(await pictureIn(Buffer.from(encoded, 'base64'), `image ${drawn.length}`, path));
  }
  return drawn;
}

/** A damaged stream stays as it is, and then differs from the one made again. */
function unpacked(stream: Buffer): Buffer {
  try {
    return inflateSync(stream, { maxOutputLength: LARGEST_STREAM });
  } catch {
    return stream;
  }
}

/** Streams are unpacked, since their lengths and the objects' offsets follow from how they were packed. */
function drawnInPdf(bytes: Buffer): Numbers[] {
  const file = bytes.toString('latin1');
  const opening = /\/Length (\d+)>> stream\n/g;
  const images: Numbers[] = [];
  let text = '';
  let end = 0;
  for (let found; (found = opening.exec(file));) {
    const before = file.slice(end, found.index);
    const dictionary = before.slice(before.lastIndexOf(' obj\n'));
    end = opening.lastIndex + Number(found[1]);
    const stream = unpacked(bytes.subarray(opening.lastIndex, end));
    opening.lastIndex = end;
    text += before.replace(/\/Filter \/FlateDecode\n$/, '');
    if (dictionary.includes('/Subtype /Image')) {
      images.push({ name: `image ${images.length + 1}`, values: stream, precision: 'colours' });
    } else if (stream.includes(0)) text += `<${createHash('sha256').update(stream).digest('hex')}>`;
    else text += stream.toString('latin1');
  }
  text += file.slice(end).replace(/\nxref\n[\d fn\n]*|\nstartxref\n\d+/g, '');
  return [linesIn(text.replace(/\/Keywords \([^)]*\)\n\/Creator \([^)]*\)/, '')), ...images];
}

export async function drawnIn(path: string): Promise<Numbers[]> {
  const bytes = await readFile(path);
  const start = bytes.toString('latin1', 0, 4);
  if (start === '\x89PNG') return [await pictureIn(bytes, 'the picture', path)];
  return start === '%PDF' ? drawnInPdf(bytes) : drawnInSvg(bytes, path);
}
