import { Axis, axisOf, Grid, levelOf } from './grid';

// Halving has three or four taps. Each loop is inlined once for those, which unrolls it, and once for any number.

function plus(sum: v128, values: v128, weights: v128): v128 {
  return f64x2.add(sum, f64x2.mul(values, weights));
}

/** There are at least three `taps`. */
function blendTaps(first: usize, weights: usize, taps: i32, bytes: usize, out: usize): void {
  const a = v128.load64_splat(weights);
  const b = v128.load64_splat(weights, 16);
  const c = v128.load64_splat(weights, 32);
  const d = v128.load64_splat(weights, 48);
  // An odd line's last pair reads one cell too many, and writes one to scratch memory; it is never used.
  const end = out + bytes;
  do {
    let sum = plus(f64x2.splat(0), v128.load(first), a);
    sum = plus(plus(sum, v128.load(first + bytes), b), v128.load(first + 2 * bytes), c);
    if (taps > 3) sum = plus(sum, v128.load(first + 3 * bytes), d);
    if (taps > 4) {
      for (let tap = 4; tap < taps; tap++) {
        sum = plus(sum, v128.load(first + bytes * tap), v128.load64_splat(weights + 16 * tap));
      }
    }
    v128.store(out, sum);
    first += 16;
  } while ((out += 16) < end);
}

/** One line of the finer level, as a weighted sum of the coarser level's lines, each `bytes` long. */
function blendLines(axis: Axis, line: i32, lines: usize, bytes: usize, out: usize): void {
  const pair = line >> 1;
  const taps = axis.taps;
  const weights = axis.weights + 16 * taps * pair + 8 * (line & 1);
  const first = lines + bytes * load<i32>(axis.firstTap + 4 * pair);
  if (taps === 3) inline.always(blendTaps(first, weights, 3, bytes, out));
  else if (taps === 4) inline.always(blendTaps(first, weights, 4, bytes, out));
  else inline.always(blendTaps(first, weights, taps, bytes, out));
}

/** There are no `taps`, or at least three. */
function spreadTaps(axis: Axis, coarse: usize, taps: i32, own: usize, scale: f64, out: usize): void {
  const scales = f64x2.splat(scale);
  const bytes: usize = 8 * axis.cells;
  let firstTap = axis.firstTap;
  let weights = axis.weights;
  let at: usize = 0;
  do {
    let sum = own ? v128.load(own + at) : f64x2.splat(0);
    if (taps > 0) {
      const first = coarse + 8 * load<i32>(firstTap);
      sum = plus(sum, v128.load64_splat(first), v128.load(weights));
      sum = plus(sum, v128.load64_splat(first, 8), v128.load(weights, 16));
      sum = plus(sum, v128.load64_splat(first, 16), v128.load(weights, 32));
      if (taps > 3) sum = plus(sum, v128.load64_splat(first, 24), v128.load(weights, 48));
      if (taps > 4) {
        for (let tap = 4; tap < taps; tap++) {
          sum = plus(sum, v128.load64_splat(first + 8 * tap), v128.load(weights + 16 * tap));
        }
      }
    }
    sum = f64x2.mul(sum, scales);
    if (at + 8 < bytes) v128.store(out + at, sum);
    else store<f64>(out + at, f64x2.extract_lane(sum, 0));
    firstTap += 4;
    weights += 16 * taps;
  } while ((at += 16) < bytes);
}

/** out = (own + the coarser row spread over the finer cells) × scale. An address of 0 stands for zeros. */
function spreadRow(axis: Axis, coarse: usize, own: usize, scale: f64, out: usize): void {
  const taps = coarse ? axis.taps : 0;
  if (taps === 3) inline.always(spreadTaps(axis, coarse, 3, own, scale, out));
  else if (taps === 4) inline.always(spreadTaps(axis, coarse, 4, own, scale, out));
  else inline.always(spreadTaps(axis, coarse, taps, own, scale, out));
}

/**
 * Writes the cells at `own` (0 for none), with one sheet's share of the next level added (if `above`), times `scale`.
 * `out` may be `own`. `scratch` has room for a sheet and a row of the next level.
 */
export function collapse(
  grid: Grid,
  levelIndex: i32,
  above: bool,
  plane: i32,
  sheet: i32,
  own: usize,
  scale: f64,
  out: usize,
  scratch: usize,
): void {
  const level = levelOf(grid, levelIndex);
  const coarse = levelOf(grid, levelIndex + 1);
  const alongX = axisOf(level, 0);
  const alongY = axisOf(level, 1);
  if (above) {
    const sheets = coarse.data + coarse.planeBytes * plane;
    blendLines(grid.solid ? axisOf(level, 2) : alongY, sheet, sheets, coarse.sheetBytes, scratch);
  }
  if (!grid.solid) return spreadRow(alongX, above ? scratch : 0, own, scale, out);
  const row = scratch + coarse.sheetBytes + 16;
  for (let j = 0; j < alongY.cells; j++) {
    const at: usize = 8 * alongX.cells * j;
    if (above) blendLines(alongY, j, scratch, 8 * axisOf(coarse, 0).cells, row);
    spreadRow(alongX, above ? row : 0, own ? own + at : 0, scale, out + at);
  }
}
