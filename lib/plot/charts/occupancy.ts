// Which parts of a frame are drawn on, so that a legend or a label can go to an empty part.
import type { Rectangle } from '../surface.js';
import type { Path, Trace } from './traces.js';

export class Occupancy {
  private readonly columns: number;
  private readonly rows: number;
  private readonly ink: Uint8Array;

  /** `cell` is the side, in pixels, of the squares of its grid. */
  constructor(
    width: number,
    height: number,
    private readonly cell: number,
  ) {
    [this.columns, this.rows] = [Math.ceil(width / cell), Math.ceil(height / cell)];
    this.ink = new Uint8Array(this.columns * this.rows);
  }

  private each({ x, y, width, height }: Rectangle, visit: (cell: number) => void): void {
    const { cell, columns, rows } = this;
    const right = Math.min(columns - 1, (x + width) / cell);
    const bottom = Math.min(rows - 1, (y + height) / cell);
    for (let row = Math.max(0, Math.floor(y / cell)); row <= bottom; row++) {
      for (let column = Math.max(0, Math.floor(x / cell)); column <= right; column++) visit(row * columns + column);
    }
  }

  /** `weight` is how much it matters that this stays in sight, up to 255. */
  cover(area: Rectangle, weight = 1): void {
    this.each(area, (cell) => (this.ink[cell] = Math.max(this.ink[cell], weight)));
  }

  coverPath(path: Path): void {
    for (let i = 0; i + 3 < path.length; i += 2) {
      const dx = path[i + 2] - path[i];
      const dy = path[i + 3] - path[i + 1];
      const steps = Math.min(1000, Math.ceil((2 * Math.hypot(dx, dy)) / this.cell) + 1);
      for (let step = 0; step <= steps; step++) {
        this.cover({ x: path[i] + (dx * step) / steps, y: path[i + 1] + (dy * step) / steps, width: 0, height: 0 });
      }
    }
  }

  coverTrace({ lines, errorBars, bands, dots }: Trace): void {
    for (const path of [...lines, ...errorBars, ...bands]) this.coverPath(path);
    for (let i = 0; i < dots.length; i += 2) this.cover({ x: dots[i], y: dots[i + 1], width: 0, height: 0 });
  }

  /** The first of the areas that hide least, and how much that is. */
  emptiest(areas: readonly Rectangle[]): { area: Rectangle; hidden: number } {
    const scored = areas.map((area) => {
      let hidden = 0;
      this.each(area, (cell) => (hidden += this.ink[cell]));
      return { area, hidden };
    });
    return scored.reduce((best, each) => (each.hidden < best.hidden ? each : best));
  }
}
