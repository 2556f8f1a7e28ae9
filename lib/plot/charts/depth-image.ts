// A picture in which the nearest surface wins at each pixel. Its size does not grow with the faces or points in it.

/** Samples along each side of a pixel. */
const FINENESS = 2;

/** A corner of a triangle: its place in pixels from the top left, its nearness, its value and the light on it. */
export const CORNER = 5;

export class DepthImage {
  private readonly columns: number;
  private readonly rows: number;
  private readonly nearness: Float32Array;
  private readonly light: Float32Array;
  private readonly colours: Uint32Array;

  constructor(
    readonly width: number,
    readonly height: number,
  ) {
    [this.columns, this.rows] = [FINENESS * width, FINENESS * height];
    const samples = this.columns * this.rows;
    this.nearness = new Float32Array(samples).fill(-Infinity);
    [this.light, this.colours] = [new Float32Array(samples), new Uint32Array(samples)];
  }

  /** `corners` holds three times `CORNER` numbers. The value is interpolated, and then given its colour. */
  triangle(corners: Float64Array, colourOf: (value: number) => number): void {
    const ax = FINENESS * corners[0], bx = FINENESS * corners[CORNER], cx = FINENESS * corners[2 * CORNER]; // prettier-ignore
    const ay = FINENESS * corners[1], by = FINENESS * corners[CORNER + 1], cy = FINENESS * corners[2 * CORNER + 1]; // prettier-ignore
    const area = (bx - ax) * (cy - ay) - (cx - ax) * (by - ay);
    if (!(Math.abs(area) > 0)) return;
    const mix = (part: number, b: number, c: number): number =>
      corners[part] + b * (corners[CORNER + part] - corners[part]) + c * (corners[2 * CORNER + part] - corners[part]);
    const left = Math.max(0, Math.ceil(Math.min(ax, bx, cx) - 0.5));
    const right = Math.min(this.columns - 1, Math.max(ax, bx, cx) - 0.5);
    const bottom = Math.min(this.rows - 1, Math.max(ay, by, cy) - 0.5);
    for (let row = Math.max(0, Math.ceil(Math.min(ay, by, cy) - 0.5)); row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const x = column + 0.5 - ax, y = row + 0.5 - ay; // prettier-ignore
        const b = (x * (cy - ay) - y * (cx - ax)) / area, c = (y * (bx - ax) - x * (by - ay)) / area; // prettier-ignore
        // Rounding must not open a crack along an edge that two faces share.
        if (b < -1e-9 || c < -1e-9 || b + c > 1 + 1e-9) continue;
        const at = row * this.columns + column;
        if (mix(2, b, c) > this.nearness[at]) this.set(at, mix(2, b, c), colourOf(mix(3, b, c)), mix(4, b, c));
      }
    }
  }

  /** A disc that faces the observer. */
  dot(x: number, y: number, nearness: number, radius: number, colour: number, light: number): void {
    const middleX = FINENESS * x - 0.5, middleY = FINENESS * y - 0.5, reach = Math.max(1.2, FINENESS * radius); // prettier-ignore
    const right = Math.min(this.columns - 1, middleX + reach), bottom = Math.min(this.rows - 1, middleY + reach); // prettier-ignore
    for (let row = Math.max(0, Math.ceil(middleY - reach)); row <= bottom; row++) {
      for (let column = Math.max(0, Math.ceil(middleX - reach)); column <= right; column++) {
        const at = row * this.columns + column;
        const inside = (column - middleX) ** 2 + (row - middleY) ** 2 <= reach * reach;
        if (inside && nearness > this.nearness[at]) this.set(at, nearness, colour, light);
      }
    }
  }

  private set(at: number, nearness: number, colour: number, light: number): void {
    this.nearness[at] = nearness;
    this.colours[at] = colour;
    this.light[at] = light;
  }

  /** Row 0 is at the bottom. It is transparent where nothing was drawn. */
  pixels(): Uint32Array {
    const { width, height, columns, nearness, light } = this;
    const bytes = new Uint8Array(this.colours.buffer);
    const pixels = new Uint8ClampedArray(4 * width * height);
    for (let pixel = 0; pixel < width * height; pixel++) {
      const first = FINENESS * ((height - 1 - Math.floor(pixel / width)) * columns + (pixel % width));
      let red = 0, green = 0, blue = 0, covered = 0; // prettier-ignore
      for (let sample = 0; sample < FINENESS ** 2; sample++) {
        const at = first + Math.floor(sample / FINENESS) * columns + (sample % FINENESS);
        if (nearness[at] === -Infinity) continue;
        red += light[at] * bytes[4 * at];
        green += light[at] * bytes[4 * at + 1];
        blue += light[at] * bytes[4 * at + 2];
        covered++;
      }
      if (covered > 0)
        pixels.set([red / covered, green / covered, blue / covered, (255 * covered) / FINENESS ** 2], 4 * pixel);
    }
    return new Uint32Array(pixels.buffer);
  }
}
