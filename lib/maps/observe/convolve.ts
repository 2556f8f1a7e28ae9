// Convolution by FFT, in overlapping tiles, so that any size and either kind of edge take the same path.
import FFT from 'fft.js';
import { setImmediate as nextTurn } from 'node:timers/promises';
import type { Stencil } from './gaussian.js';

/** One axis of a plane. Beyond its ends lies the other end if it wraps, and else nothing. */
export interface Span {
  readonly pixels: number;
  readonly wraps: boolean;
}

/**
 * An FFT's rounding errors are about 1e-16 of the largest value in it, which would drown the faint parts of a map.
 * So a tile is split into layers whose values lie within this ratio, and each is transformed alone.
 */
const LAYER_RATIO = 1e-5;
const MOST_LAYERS = 6;

/** A result below this share of its layer's largest value is too near the rounding errors to be kept. */
const FLOOR = 1e-12;

const PAUSE_MILLISECONDS = 50;

/** How an axis is cut. A tile of `size` pixels gives `step` results, which begin `before` pixels into it. */
interface Tiling extends Span {
  readonly size: number;
  readonly step: number;
  readonly before: number;
  /** Where the weight at an offset lies in a tile; -1 if it joins no two pixels of the plane. */
  place(offset: number): number;
}

const modulo = (value: number, period: number): number => ((value % period) + period) % period;

function tilingOf(span: Span, reach: number): Tiling {
  const { pixels, wraps } = span;
  const before = Math.min(reach, wraps ? pixels >> 1 : pixels - 1);
  // One tile needs no margin if it is the whole period, and only one if there is nothing but zeros to wrap.
  const stepAt = (size: number): number => {
    return (wraps ? size === pixels : size >= pixels + before) ? pixels : size - 2 * before;
  };
  const cost = (size: number): number => Math.ceil(pixels / stepAt(size)) * size * Math.log2(size);
  const sizes = Array.from({ length: 14 }, (_, i) => 32 << i).filter((size) => stepAt(size) > 0);
  const size = sizes.reduce((best, other) => (cost(other) < cost(best) ? other : best));
  const place = (offset: number): number => {
    const nearest = wraps ? modulo(offset + before, pixels) - before : offset;
    return Math.abs(nearest) > before ? -1 : modulo(nearest, size);
  };
  return { ...span, size, step: stepAt(size), before, place };
}

/** For each cell of the tile whose results begin at `start`, its pixel of the plane, or -1. */
function pixelsUnder({ pixels, wraps, size, before }: Tiling, start: number): Int32Array {
  return Int32Array.from({ length: size }, (_, cell) => {
    const pixel = start - before + cell;
    return wraps ? modulo(pixel, pixels) : pixel >= 0 && pixel < pixels ? pixel : -1;
  });
}

/** Smooths planes of one shape with one stencil. NaN counts as zero. */
export class Convolver {
  /** The variance that unit white noise has afterwards, far from an edge or where both axes wrap. */
  readonly noiseVariance: number;
  private readonly x: Tiling;
  private readonly y: Tiling;
  private readonly ffts: readonly [x: FFT, y: FFT];
  /** Complex numbers, row by row. */
  private readonly tile: Float64Array;
  /** The stencil's transform, which is real, since the stencil is even. Until it is made, the tile holds the stencil. */
  private transfer: Float64Array | undefined;
  private pausedAt = performance.now();

  constructor(
    stencil: Stencil,
    spans: readonly Span[],
    private readonly signal: AbortSignal | undefined,
  ) {
    const [reachX, reachY] = stencil.reach;
    const [x, y] = ([this.x, this.y] = [tilingOf(spans[0], reachX), tilingOf(spans[1], reachY)]);
    this.ffts = [new FFT(x.size), new FFT(y.size)];
    const tile = (this.tile = new Float64Array(2 * x.size * y.size));
    const columns = Int32Array.from({ length: 2 * reachX + 1 }, (_, i) => x.place(i - reachX));
    for (let dy = -reachY; dy <= reachY; dy++) {
      const row = y.place(dy);
      for (let i = 0; row >= 0 && i < columns.length; i++) {
        if (columns[i] >= 0) tile[2 * (row * x.size + columns[i])] += stencil.weight(i - reachX, dy);
      }
    }
    this.noiseVariance = 0;
    for (let i = 0; i < tile.length; i += 2) this.noiseVariance += tile[i] * tile[i];
  }

  /** How many cells a tile would have. */
  static tileCells({ reach }: Stencil, spans: readonly Span[]): number {
    return tilingOf(spans[0], reach[0]).size * tilingOf(spans[1], reach[1]).size;
  }

  /** A large tile takes many seconds, for which neither an abort nor Ctrl-C should wait. */
  private async eachLine(count: number, visit: (line: number) => void): Promise<void> {
    for (let line = 0; line < count; line++) {
      visit(line);
      if (line % 16 > 0 || performance.now() < this.pausedAt + PAUSE_MILLISECONDS) continue;
      await nextTurn();
      this.signal?.throwIfAborted();
      this.pausedAt = performance.now();
    }
  }

  private transformRows(direction: 'transform' | 'inverseTransform', from: number, count: number): Promise<void> {
    const length = 2 * this.x.size;
    const result = new Float64Array(length);
    return this.eachLine(count, (i) => {
      const start = ((from + i) % this.y.size) * length;
      this.ffts[0][direction](result, this.tile.subarray(start, start + length));
      this.tile.set(result, start);
    });
  }

  /** Transforms each column, lets `visit` change it, and transforms it back. `first` is its place in `transfer`. */
  private eachColumn(visit: (spectrum: Float64Array, first: number) => void): Promise<void> {
    const { tile } = this;
    const stride = 2 * this.x.size;
    const length = 2 * this.y.size;
    const line = new Float64Array(length);
    const spectrum = new Float64Array(length);
    return this.eachLine(this.x.size, (column) => {
      for (let i = 0, at = 2 * column; i < length; i += 2, at += stride) {
        line[i] = tile[at];
        line[i + 1] = tile[at + 1];
      }
      this.ffts[1].transform(spectrum, line);
      visit(spectrum, column * this.y.size);
      this.ffts[1].inverseTransform(line, spectrum);
      for (let i = 0, at = 2 * column; i < length; i += 2, at += stride) {
        tile[at] = line[i];
        tile[at + 1] = line[i + 1];
      }
    });
  }

  private async transformStencil(): Promise<Float64Array> {
    const { x, y } = this;
    const transfer = new Float64Array(x.size * y.size);
    await this.transformRows('transform', 0, y.size);
    await this.eachColumn((spectrum, first) => {
      for (let row = 0; row < y.size; row++) transfer[first + row] = spectrum[2 * row];
    });
    return transfer;
  }

  private async convolveTile(transfer: Float64Array): Promise<void> {
    const { y } = this;
    await this.transformRows('transform', 0, y.size);
    await this.eachColumn((spectrum, first) => {
      for (let i = 0; i < spectrum.length; i++) spectrum[i] *= transfer[first + (i >> 1)];
    });
    await this.transformRows('inverseTransform', y.before, y.step);
  }

  /**
   * Fills the tile with the layer of the largest values below `ceiling`, scaled to 1. Their products with `factors`
   * go in as the imaginary part, so that both are kept or dropped together. Returns the scales of the two.
   */
  private loadLayer(planes: Planes, rows: Int32Array, columns: Int32Array, ceiling: number, ratio: number): number[] {
    const { values, factors } = planes;
    const { tile, x } = this;
    const eachBetween = (least: number, visit: (pixel: number, cell: number) => void): void => {
      for (let j = 0; j < rows.length; j++) {
        for (let i = 0; rows[j] >= 0 && i < columns.length; i++) {
          const pixel = rows[j] * x.pixels + columns[i];
          const size = columns[i] < 0 ? 0 : Math.abs(values[pixel]);
          if (size > least && size <= ceiling) visit(pixel, 2 * (j * x.size + i));
        }
      }
    };
    let top = 0;
    let topFactor = Number.MIN_VALUE;
    eachBetween(0, (pixel) => (top = Math.max(top, Math.abs(values[pixel]))));
    if (top === 0) return [0, 0];
    if (factors) eachBetween(top * ratio, (pixel) => (topFactor = Math.max(topFactor, Math.abs(factors[pixel]))));
    tile.fill(0);
    eachBetween(top * ratio, (pixel, cell) => {
      tile[cell] = values[pixel] / top;
      if (factors) tile[cell + 1] = tile[cell] * (factors[pixel] / topFactor);
    });
    return [top, top * topFactor];
  }

  private addLayer({ sums, products }: Planes, left: number, bottom: number, [scale, productScale]: number[]): void {
    const { tile, x, y } = this;
    const width = Math.min(x.step, x.pixels - left);
    const height = Math.min(y.step, y.pixels - bottom);
    for (let j = 0; j < height; j++) {
      const row = ((y.before + j) % y.size) * x.size;
      const first = (bottom + j) * x.pixels + left;
      for (let i = 0; i < width; i++) {
        const cell = 2 * (row + ((x.before + i) & (x.size - 1)));
        if (Math.abs(tile[cell]) < FLOOR) continue;
        sums[first + i] += scale * tile[cell];
        if (products) products[first + i] += productScale * tile[cell + 1];
      }
    }
  }

  async add(planes: Planes): Promise<void> {
    const { x, y } = this;
    const transfer = (this.transfer ??= await this.transformStencil());
    for (let bottom = 0; bottom < y.pixels; bottom += y.step) {
      const rows = pixelsUnder(y, bottom);
      for (let left = 0; left < x.pixels; left += x.step) {
        const columns = pixelsUnder(x, left);
        for (let [layer, ceiling] = [1, Number.MAX_VALUE]; ceiling > 0; layer++) {
          const ratio = layer < MOST_LAYERS ? LAYER_RATIO : 0;
          const scales = this.loadLayer(planes, rows, columns, ceiling, ratio);
          if (scales[0] === 0) break;
          await this.convolveTile(transfer);
          this.addLayer(planes, left, bottom, scales);
          ceiling = scales[0] * ratio;
          await nextTurn();
          this.signal?.throwIfAborted();
        }
      }
    }
  }
}

/** The smoothed `values` are added to `sums`, and the smoothed `values` × `factors` to `products`. */
interface Planes {
  readonly values: Float64Array;
  readonly sums: Float64Array;
  /** Finite wherever the values are not zero. */
  readonly factors?: Float64Array;
  readonly products?: Float64Array;
}
