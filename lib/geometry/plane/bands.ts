import type { Segment } from './ring.js';

const MOST_BANDS = 256;

/** The edges of closed outlines, sorted into bands along y, so that a point meets only those at its height. */
export class Bands {
  private readonly low: number;
  private readonly high: number;
  private readonly perLength: number;
  /** x and y of the lower end and of the upper, for each edge that reaches into the band. */
  private readonly bands: Float64Array[];

  constructor(edges: readonly Segment[], [low, high]: readonly [number, number]) {
    const count = Math.min(MOST_BANDS, edges.length);
    [this.low, this.high, this.perLength] = [low, high, (count - 0.5) / (high - low)];
    const bands = Array.from({ length: count }, (): number[] => []);
    for (const edge of edges) {
      const [from, to] = edge.toSorted((a, b) => a[1] - b[1]);
      for (let band = this.bandOf(from[1]); band <= this.bandOf(to[1]); band++) bands[band].push(...from, ...to);
    }
    this.bands = bands.map((band) => Float64Array.from(band));
  }

  private bandOf(y: number): number {
    return Math.floor((y - this.low) * this.perLength);
  }

  /** 1 on an edge, or where an odd number of edges lie to the right; else 0. */
  encloses(x: number, y: number): number {
    if (!(y >= this.low && y <= this.high)) return 0;
    const edges = this.bands[this.bandOf(y)];
    let parity = 0;
    for (let at = 0; at < edges.length; at += 4) {
      const x0 = edges[at], y0 = edges[at + 1], x1 = edges[at + 2], y1 = edges[at + 3]; // prettier-ignore
      if (y < y0 || y > y1) continue;
      const left = (x1 - x0) * (y - y0) - (y1 - y0) * (x - x0);
      if (left === 0 && x >= Math.min(x0, x1) && x <= Math.max(x0, x1)) return 1;
      parity ^= +(left > 0 && y < y1);
    }
    return parity;
  }

  /** The stretches of x that are inside, at a height where there is no corner. */
  stretches(y: number): [from: number, to: number][] {
    const edges = y >= this.low && y <= this.high ? this.bands[this.bandOf(y)] : [];
    const crossings: number[] = [];
    for (let at = 0; at < edges.length; at += 4) {
      const x0 = edges[at], y0 = edges[at + 1], x1 = edges[at + 2], y1 = edges[at + 3]; // prettier-ignore
      if (y >= y0 && y < y1) crossings.push(x0 + ((y - y0) / (y1 - y0)) * (x1 - x0));
    }
    return crossings.sort((a, b) => a - b).flatMap((x, i) => (i % 2 === 0 ? [[x, crossings[i + 1]]] : []));
  }
}
