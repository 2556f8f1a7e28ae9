// The shear of a plane of convergence, by FFT. Complex numbers are pairs in an array, and γ = γ₁ + iγ₂.
import FFT from 'fft.js';

/** One axis of the plane. */
export interface Side {
  readonly pixels: number;
  readonly pixelSize: number;
}

type Transform = (out: Float64Array, input: Float64Array) => void;

const powerOfTwoFrom = (least: number): number => 2 ** Math.max(1, Math.ceil(Math.log2(least)));

function multiply(out: Float64Array, a: Float64Array, b: Float64Array, length = out.length): void {
  for (let i = 0; i < length; i += 2) {
    const real = a[i] * b[i] - a[i + 1] * b[i + 1];
    out[i + 1] = a[i] * b[i + 1] + a[i + 1] * b[i];
    out[i] = real;
  }
}

/** The forward transform. fft.js takes only powers of two, so any other size becomes a convolution, after Bluestein. */
function transformOf(size: number): Transform {
  const isDirect = size === powerOfTwoFrom(size);
  const fft = new FFT(isDirect ? size : powerOfTwoFrom(2 * size - 1));
  if (isDirect) return (out, input) => fft.transform(out, input);
  const chirp = new Float64Array(2 * size);
  const [padded, spectrum, filter] = [0, 1, 2].map(() => new Float64Array(2 * fft.size));
  for (let n = 0; n < size; n++) {
    const angle = (Math.PI * ((n * n) % (2 * size))) / size;
    chirp.set([Math.cos(angle), -Math.sin(angle)], 2 * n);
    for (const at of [n, (fft.size - n) % fft.size]) padded.set([Math.cos(angle), Math.sin(angle)], 2 * at);
  }
  fft.transform(filter, padded);
  return (out, input) => {
    multiply(padded.fill(0), input, chirp, chirp.length);
    fft.transform(spectrum, padded);
    multiply(spectrum, spectrum, filter);
    fft.inverseTransform(padded, spectrum);
    multiply(out, padded, chirp);
  };
}

/** Fills the factors of one column of the plane's spectrum. */
type Factors = (out: Float64Array, column: number) => void;

/** Kaiser and Squires: (k_x + i k_y)²/k². The highest wavenumber of an even side has no sign, and so no γ₂. */
function periodicFactors([x, y]: readonly Side[]): Factors {
  const wavenumber = ({ pixels, pixelSize }: Side, i: number): number =>
    (2 * i > pixels ? i - pixels : i) / (pixels * pixelSize);
  return (out, column) => {
    const kx = wavenumber(x, column);
    for (let row = 0; row < y.pixels; row++) {
      const ky = wavenumber(y, row);
      const squared = kx * kx + ky * ky || 1;
      out[2 * row] = (kx * kx - ky * ky) / squared;
      out[2 * row + 1] = 2 * column === x.pixels || 2 * row === y.pixels ? 0 : (2 * kx * ky) / squared;
    }
  };
}

/** ∬ dx dy of a point's shear, −(x + iy)²/πr⁴, at the right upper corner of each pixel of a row that starts at x = −1. */
function cornerIntegrals(x: Side, height: number): Float64Array {
  const integrals = new Float64Array(2 * x.pixels + 2);
  for (let i = 0; i <= x.pixels; i++) {
    const across = (i - 0.5) * x.pixelSize;
    const angle = Math.atan(height / across);
    integrals[2 * i] = angle / Math.PI - Math.sign(angle) / 4;
    integrals[2 * i + 1] = Math.log(across * across + height * height) / (2 * Math.PI);
  }
  return integrals;
}

/** The transform of the shear about one pixel of κ = 1. Unlike Kaiser and Squires' factors, it has no periodic images. */
function isolatedFactors([x, y]: readonly Side[], [width, height]: readonly number[]): Factors {
  const [alongX, alongY] = [width, height].map(transformOf);
  const row = new Float64Array(2 * width);
  const rows: Float64Array[] = [];
  let below = cornerIntegrals(x, -y.pixelSize / 2);
  for (let j = 0; j < y.pixels; j++) {
    const above = cornerIntegrals(x, (j + 0.5) * y.pixelSize);
    for (let at = 0; at < 2 * x.pixels; at++) row[at] = above[at + 2] - above[at] - below[at + 2] + below[at];
    // A mirror image has the opposite γ₂.
    for (let at = 2; at < 2 * x.pixels; at += 2) {
      row[2 * width - at] = row[at];
      row[2 * width - at + 1] = -row[at + 1];
    }
    rows.push(new Float64Array(2 * width));
    alongX(rows[j], row);
    below = above;
  }
  const line = new Float64Array(2 * height);
  return (out, column) => {
    // The shear is the same at opposite points, so the rows below are those above at the opposite wavenumber.
    const opposite = (width - column) % width;
    for (let j = 0; j < y.pixels; j++) {
      const mirrored = 2 * ((height - j) % height);
      line[mirrored] = rows[j][2 * opposite];
      line[mirrored + 1] = rows[j][2 * opposite + 1];
      line[2 * j] = rows[j][2 * column];
      line[2 * j + 1] = rows[j][2 * column + 1];
    }
    alongY(out, line);
  };
}

/** γ₁ and γ₂. Unless the plane `wraps`, the convergence beyond it is `outside`, which as a uniform sheet gives no shear. */
export function shearPlanes(values: Float64Array, sides: readonly Side[], wraps: boolean, outside = 0): Float64Array[] {
  const [{ pixels: columns }, { pixels: rowCount }] = sides;
  const sizes = sides.map(({ pixels }) => (wraps ? pixels : powerOfTwoFrom(2 * pixels - 1)));
  const [width, height] = sizes;
  const [alongX, alongY] = sizes.map(transformOf);
  const factorsOf = wraps ? periodicFactors(sides) : isolatedFactors(sides, sizes);

  const row = new Float64Array(2 * width);
  const rows = Array.from({ length: rowCount }, (_, j) => {
    for (let i = 0; i < columns; i++) row[2 * i] = values[j * columns + i] - outside;
    const spectrum = new Float64Array(2 * width);
    alongX(spectrum, row);
    return spectrum;
  });
  // A second forward transform is the inverse one, but for its scale and the order of its results.
  const [line, spectrum, factors, product] = [0, 1, 2, 3].map(() => new Float64Array(2 * height));
  for (let column = 0, at = 0; column <= width / 2; column++, at += 2) {
    line.fill(0, 2 * rowCount);
    for (let j = 0; j < rowCount; j++) {
      line[2 * j] = rows[j][at];
      line[2 * j + 1] = rows[j][at + 1];
    }
    alongY(spectrum, line);
    factorsOf(factors, column);
    multiply(product, spectrum, factors);
    alongY(line, product);
    for (let j = 0; j < rowCount; j++) {
      rows[j][at] = line[2 * ((height - j) % height)];
      rows[j][at + 1] = line[2 * ((height - j) % height) + 1];
    }
    // κ is real, so the opposite wavenumbers have the conjugate spectrum. Their factors are the same.
    const opposite = 2 * ((width - column) % width);
    if (opposite === at) continue;
    for (let i = 1; i < spectrum.length; i += 2) spectrum[i] = -spectrum[i];
    multiply(product, spectrum, factors);
    alongY(line, product);
    for (let j = 0; j < rowCount; j++) {
      rows[j][opposite] = line[2 * j];
      rows[j][opposite + 1] = line[2 * j + 1];
    }
  }
  const [first, second] = [0, 1].map(() => new Float64Array(values.length));
  rows.forEach((each, j) => {
    alongX(row, each);
    for (let i = 0; i < columns; i++) {
      first[j * columns + i] = row[2 * ((width - i) % width)] / (width * height);
      second[j * columns + i] = row[2 * ((width - i) % width) + 1] / (width * height);
    }
  });
  return [first, second];
}
