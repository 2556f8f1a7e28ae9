// A figure as pixels, or as the bytes of a file. One drawing serves every format.
import { createCanvas, PDFDocument, SvgExportFlag } from '@napi-rs/canvas';
import { VERSION } from '../core/version.js';
import { pictureOf, type Picture } from './figure.js';
import { POINTS_PER_INCH, type DrawOptions } from './page.js';
import { encodePng, type Image } from './png.js';
import { figureRecord } from './record.js';
import type { Figure } from './spec.js';
import { newCanvas } from './surface.js';
import type { Context } from './labels/text.js';

function renderImage(picture: Picture): Image {
  const { width, height } = picture;
  const canvas = newCanvas(width, height);
  picture.draw(canvas.getContext('2d'));
  return { width, height, pixels: canvas.data() };
}

function asVector(context: Context): Context {
  return Object.assign(context, { isVector: true });
}

/** Letters become outlines, so the file needs no font. */
function renderSvg(picture: Picture, record: string): Uint8Array {
  const { width, height, dpi } = picture;
  const canvas = createCanvas(width, height, SvgExportFlag.ConvertTextToPaths);
  picture.draw(asVector(canvas.getContext('2d')));
  const [across, down] = [width, height].map((pixels) => Number(((pixels * POINTS_PER_INCH) / dpi).toFixed(3)));
  const size = `width="${across}pt" height="${down}pt" viewBox="0 0 ${width} ${height}"`;
  // Skia counts its clips from the start of the process.
  const clips = new Map<string, string>();
  const text = canvas
    .getContent()
    .toString()
    .replace(/(?<=id="|url\(#)cl_\w+/g, (id) => clips.get(id) ?? clips.set(id, `clip${clips.size}`).get(id) ?? id)
    .replaceAll('<image ', '<image image-rendering="optimizeSpeed" style="image-rendering:pixelated" ')
    .replace(/width="\d+" height="\d+">/, () => `${size}>\n\t<metadata>${record}</metadata>`);
  return Buffer.from(text);
}

function renderPdf(picture: Picture, record: string): Uint8Array {
  const document = new PDFDocument({ creator: `sphmap ${VERSION}`, producer: 'Skia', keywords: record });
  // Skia's pages measure whole points.
  const width = Math.max(1, Math.round((picture.width * POINTS_PER_INCH) / picture.dpi));
  const scale = width / picture.width;
  const context = asVector(document.beginPage(width, Math.ceil(picture.height * scale - 1e-6)) as Context);
  context.scale(scale, scale);
  picture.draw(context);
  document.endPage();
  return document.close();
}

const ENCODERS = {
  png: (picture: Picture, record: string) => encodePng(renderImage(picture), picture.dpi, record),
  svg: renderSvg,
  pdf: renderPdf,
};

export type FigureFormat = keyof typeof ENCODERS;

/** Lays the figure out once, and gives the function that makes its file in any format. */
export async function figureEncoder(
  figure: Figure,
  options: DrawOptions,
): Promise<(format: FigureFormat) => Promise<Uint8Array>> {
  const picture = await pictureOf(figure, options);
  return async (format) => ENCODERS[format](picture, figureRecord(figure));
}
