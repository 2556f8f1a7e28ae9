// Keeps the canvas up to date with the store. Between two previews, it moves the pictures that it has.
import { givenOptions, type Options } from '../lib/core/options/table.js';
import { dot, plus } from '../lib/geometry/vector.js';
import { cssColour } from '../lib/plot/colours.js';
import { pixelsOf, settleColours } from '../lib/plot/figure.js';
import type { ColorOptions } from '../lib/plot/options.js';
import type { Figure } from '../lib/plot/spec.js';
import { facesAlike, type Camera } from './camera.js';
import { drawFigure, ON_SCREEN, oneAtATime, type Drawing, type Size } from './draw.js';
import type { Preview } from './previewer.js';
import type { Store } from './store.js';

/** Beyond this zoom, a preview is as sharp as the last true map. */
const MOST_ENLARGED = 3;

interface Layer extends Drawing {
  readonly of: Preview;
  readonly key: string;
  /** The options that it was drawn with, and what those came to for each panel. */
  readonly colours: Options;
  fixed?: readonly (ColorOptions | undefined)[];
}

/** A figure with the colours of the true map in each panel, so that they do not flicker from one preview to the next. */
async function withColoursOf(settled: Layer, { figure }: Preview): Promise<Figure> {
  const { figure: own } = settled.of;
  const options = { ...settled.colours, size: [settled.canvas.width, settled.canvas.height] };
  const fixed = (settled.fixed ??= await settleColours(own, options, pixelsOf(own, options)));
  return { ...figure, panels: figure.panels.map((panel, i) => ({ ...panel, ...fixed[i] })) };
}

export class Painter {
  /** The true map as it was last drawn. */
  settled?: Layer;
  private preview?: Layer;
  private frame = 0;

  constructor(
    private readonly canvas: HTMLCanvasElement,
    private readonly store: Store,
    private readonly onSettled: (drawing: Drawing) => void,
  ) {}

  readonly update = (): void => {
    this.drawInTurn();
    this.paintSoon();
  };

  private readonly drawInTurn = oneAtATime(async () => {
    const { shown, preview, view } = this.store;
    const { width, height } = this.canvas.getBoundingClientRect();
    const size: Size = [Math.round(width * devicePixelRatio), Math.round(height * devicePixelRatio)];
    if (!shown || Math.min(width, height) < 150) return;
    const colours = givenOptions(ON_SCREEN, view.options);
    const key = JSON.stringify([colours, size, [...document.fonts].map(({ status }) => status)]);
    if (this.settled?.of !== shown || this.settled.key !== key) {
      this.settled = await this.drawSettled(shown, colours, size, key);
      this.onSettled(this.settled);
      performance.mark('picture');
    }
    if (preview && this.preview?.of !== preview) {
      const drawing = await drawFigure(await withColoursOf(this.settled, preview), this.settled.colours, size, true);
      this.preview = { ...drawing, of: preview, key, colours };
      performance.mark('preview');
    }
    this.paintSoon();
  });

  /** Colours that cannot be used are reported, and the map gets its own meanwhile. */
  private async drawSettled(of: Preview, colours: Options, size: Size, key: string): Promise<Layer> {
    try {
      return { ...(await drawFigure(of.figure, colours, size, true)), of, key, colours };
    } catch (error) {
      this.store.report(
        error,
        Object.keys(colours).find((name) => (error as Error).message.includes(`\`${name}\``)),
      );
      return { ...(await drawFigure(of.figure, {}, size, true)), of, key, colours: {} };
    }
  }

  private paintSoon(): void {
    cancelAnimationFrame(this.frame);
    this.frame = requestAnimationFrame(() => this.paint());
  }

  private paint(): void {
    const { canvas, settled } = this;
    const { camera, preview } = this.store;
    if (!preview) this.preview = undefined;
    const base = this.preview ?? settled;
    if (!base || !settled) return;
    if (canvas.width !== base.canvas.width) canvas.width = base.canvas.width;
    if (canvas.height !== base.canvas.height) canvas.height = base.canvas.height;
    const context = canvas.getContext('2d') as CanvasRenderingContext2D;
    context.drawImage(base.canvas, 0, 0);
    if (!camera) return;
    const isSharper = base !== settled && settled.of.camera.width < MOST_ENLARGED * camera.width;
    const layers = [base, ...(isSharper ? [settled] : [])].filter(({ of }) => facesAlike(of.camera, camera));
    if (layers.length > 0) base.frames.forEach((_, panel) => paintMoved(context, base, layers, panel, camera));
  }
}

/** Fills a frame of `base` with that panel of each layer, where it now lies. */
function paintMoved(
  context: CanvasRenderingContext2D,
  base: Layer,
  layers: Layer[],
  panel: number,
  camera: Camera,
): void {
  const { area, colours } = base.frames[panel];
  context.save();
  context.beginPath();
  context.rect(area.x, area.y, area.width, area.height);
  context.clip();
  context.fillStyle = colours ? cssColour(colours.ground) : '#000';
  if (layers[0] === base) context.fill();
  for (const { canvas, frames, of } of layers) {
    const from = frames[panel].area;
    const offset = plus(of.camera.center, camera.center, -1);
    const width = (area.width * of.camera.width) / camera.width;
    const height = (area.height * of.camera.height) / camera.height;
    const x = area.x + area.width * (0.5 + dot(offset, camera.right) / camera.width) - width / 2;
    const y = area.y + area.height * (0.5 - dot(offset, camera.up) / camera.height) - height / 2;
    context.drawImage(canvas, from.x, from.y, from.width, from.height, x, y, width, height);
  }
  context.restore();
}
