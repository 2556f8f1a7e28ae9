// Adding a stamp to the grid, in float64 and divided by its sum over the whole footprint. Every way gives a cell the same
// bits. See stamp.ts for the layout of its values, and for why the loops look as they do.
import { CELLS, CORNER, FIRST, KIND, LEAKS, NEXT_AXIS, RECORD } from './footprint';
import { AMOUNTS } from './record';
import { evaluate, sumKept, VALUES } from './stamp';
import { Target } from './target';

/** Where a row of a layer's values starts, from the layer's own start. */
function rowAt(row: i32, pairs: i32): usize {
  return 16 * pairs * (row >> 1) + 8 * (row & 1);
}

function plus(cells: v128, shares: v128, amount: v128): v128 {
  return f64x2.add(cells, f64x2.mul(shares, amount));
}

/** Adds rows from … to − 1 of a layer, of which there is at least one. `cells` is where the first goes. */
// prettier-ignore
function addRows(
  target: Target, cells: usize, layer: usize, from: i32, to: i32, a: v128, b: v128, pairs: i32, planes: i32,
): void {
  const rowBytes = target.rowBytes;
  const planeBytes = target.planeBytes;
  let values = layer + rowAt(from, pairs);
  const end = layer + rowAt(to, pairs);
  let step: usize = from & 1 ? 16 * pairs - 8 : 8;
  do {
    const others = cells + planeBytes;
    {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 0));
      v128.store(cells, plus(v128.load(cells, 0), shares, a), 0);
      if (planes > 1) v128.store(others, plus(v128.load(others, 0), shares, b), 0);
    }
    {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 16));
      v128.store(cells, plus(v128.load(cells, 16), shares, a), 16);
      if (planes > 1) v128.store(others, plus(v128.load(others, 16), shares, b), 16);
    }
    if (pairs > 2) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 32));
      v128.store(cells, plus(v128.load(cells, 32), shares, a), 32);
      if (planes > 1) v128.store(others, plus(v128.load(others, 32), shares, b), 32);
    }
    if (pairs > 3) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 48));
      v128.store(cells, plus(v128.load(cells, 48), shares, a), 48);
      if (planes > 1) v128.store(others, plus(v128.load(others, 48), shares, b), 48);
    }
    if (pairs > 4) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 64));
      v128.store(cells, plus(v128.load(cells, 64), shares, a), 64);
      if (planes > 1) v128.store(others, plus(v128.load(others, 64), shares, b), 64);
    }
    if (pairs > 5) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 80));
      v128.store(cells, plus(v128.load(cells, 80), shares, a), 80);
      if (planes > 1) v128.store(others, plus(v128.load(others, 80), shares, b), 80);
    }
    if (pairs > 6) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 96));
      v128.store(cells, plus(v128.load(cells, 96), shares, a), 96);
      if (planes > 1) v128.store(others, plus(v128.load(others, 96), shares, b), 96);
    }
    if (pairs > 7) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values, VALUES + 112));
      v128.store(cells, plus(v128.load(cells, 112), shares, a), 112);
      if (planes > 1) v128.store(others, plus(v128.load(others, 112), shares, b), 112);
    }
    if (pairs > 8) for (let at: usize = 128; at < <usize>(16 * pairs); at += 16) {
      const shares = f64x2.promote_low_f32x4(v128.load64_zero(values + at, VALUES));
      v128.store(cells + at, plus(v128.load(cells + at), shares, a));
      if (planes > 1) v128.store(others + at, plus(v128.load(others + at), shares, b));
    }
    cells += rowBytes;
    values += step;
    step ^= 8 ^ (16 * pairs - 8);
  } while (values < end);
}

function addCell(cells: usize, values: usize, i: i32, amount: f64): void {
  store<f64>(cells + 8 * i, load<f64>(cells + 8 * i) + amount * load<f32>(values + 4 * (i + (i & ~1)), VALUES));
}

/** Adds a stamp that sticks out of the level along x. */
function addClipped(target: Target, footprint: usize, amounts: usize, sum: f64): void {
  const x = load<i32>(footprint, FIRST);
  const y = load<i32>(footprint, FIRST + NEXT_AXIS);
  const z = load<i32>(footprint, FIRST + 2 * NEXT_AXIS);
  const width = load<i32>(footprint, CELLS);
  const height = load<i32>(footprint, CELLS + NEXT_AXIS);
  const from = max(0, -x);
  const to = min(width, target.toX - x);
  const toY = min(y + height, target.toY);
  const toZ = min(z + load<i32>(footprint, CELLS + 2 * NEXT_AXIS), target.toZ);
  if (from >= to) return;
  for (let plane = 0; plane < target.planes; plane++) {
    const amount = load<f64>(amounts + 8 * plane) / sum;
    for (let k = max(z, target.fromZ); k < toZ; k++) {
      const layer = changetype<usize>(target) + 4 * width * height * (k - z);
      for (let j = max(y, target.fromY); j < toY; j++) {
        const cells = target.data + target.planeBytes * plane + target.layerBytes * k + target.rowBytes * j + 8 * x;
        const values = layer + rowAt(j - y, width >> 1);
        if (from & 1) inline.always(addCell(cells, values, from, amount));
        for (let i = (from + 1) & ~1; i + 1 < to; i += 2) {
          const shares = f64x2.promote_low_f32x4(v128.load64_zero(values + 8 * i, VALUES));
          v128.store(cells + 8 * i, plus(v128.load(cells + 8 * i), shares, f64x2.splat(amount)));
        }
        if (to & 1) inline.always(addCell(cells, values, to - 1, amount));
      }
    }
  }
}

/** Adds rows from … to − 1 of a layer to every plane. */
// prettier-ignore
function addLayer(
  target: Target, cells: usize, layer: usize, from: i32, to: i32, amounts: usize, sum: f64, pairs: i32,
): void {
  const end = amounts + 8 * target.planes;
  const divisor = f64x2.splat(sum);
  for (; amounts + 8 < end; amounts += 16, cells += 2 * target.planeBytes) {
    const both = f64x2.div(v128.load(amounts), divisor);
    const a = v128.shuffle<f64>(both, both, 0, 0);
    const b = v128.shuffle<f64>(both, both, 1, 1);
    inline.always(addRows(target, cells, layer, from, to, a, b, pairs, 2));
  }
  if (amounts === end) return;
  const last = f64x2.div(v128.load64_splat(amounts), divisor);
  inline.always(addRows(target, cells, layer, from, to, last, last, pairs, 1));
}

function paintPart(target: Target, footprint: usize, pairs: i32): void {
  const amounts = load<usize>(footprint, RECORD) + AMOUNTS;
  const height = load<i32>(footprint, CELLS + NEXT_AXIS);
  let sum = inline.always(evaluate(target, footprint, pairs, height, false));
  if (load<i32>(footprint, LEAKS)) sum = sumKept(target, footprint);

  const x = load<i32>(footprint, FIRST);
  if ((x | (target.toX - x - 2 * pairs)) < 0) return addClipped(target, footprint, amounts, sum);
  const y = load<i32>(footprint, FIRST + NEXT_AXIS);
  const z = load<i32>(footprint, FIRST + 2 * NEXT_AXIS);
  const from = max(0, target.fromY - y);
  const to = min(height, target.toY - y);
  const layers = min(load<i32>(footprint, CELLS + 2 * NEXT_AXIS), target.toZ - z);
  if (from >= to) return;
  const corner = target.data + load<usize>(footprint, CORNER) + target.rowBytes * from;
  for (let layer = max(0, target.fromZ - z); layer < layers; layer++) {
    const cells = corner + target.layerBytes * (z + layer);
    const values = changetype<usize>(target) + 8 * pairs * height * layer;
    inline.always(addLayer(target, cells, values, from, to, amounts, sum, pairs));
  }
}

/** Any stamp: one in a cube, or oblong, or at the edge of the level or of this thread's rows. */
export function paintAnyStamp(target: Target, footprint: usize): void {
  const pairs = load<i32>(footprint, CELLS) >> 1;
  if (pairs === 5) inline.always(paintPart(target, footprint, 5));
  else if (pairs === 4) inline.always(paintPart(target, footprint, 4));
  else if (pairs === 6) inline.always(paintPart(target, footprint, 6));
  else if (pairs === 3) inline.always(paintPart(target, footprint, 3));
  else inline.always(paintPart(target, footprint, pairs));
}

/** Paints square stamps of one kind, from `footprint` on while they last. Returns the footprint after them. */
function paintSquares(target: Target, footprint: usize, end: usize, pairs: i32): usize {
  const kind = load<i32>(footprint, KIND);
  do {
    const side = 2 * pairs;
    const sum = inline.always(evaluate(target, footprint, pairs, side, true));
    const cells = target.data + load<usize>(footprint, CORNER);
    const amounts = load<usize>(footprint, RECORD) + AMOUNTS;
    inline.always(addLayer(target, cells, changetype<usize>(target), 0, side, amounts, sum, pairs));
  } while ((footprint += 4) < end && load<i32>(footprint, KIND) === kind);
  return footprint;
}

export function paintSquaresOf4(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 2));
}

export function paintSquaresOf6(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 3));
}

export function paintSquaresOf8(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 4));
}

export function paintSquaresOf10(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 5));
}

export function paintSquaresOf12(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 6));
}

export function paintSquaresOf14(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 7));
}

export function paintSquaresOf16(target: Target, footprint: usize, end: usize): usize {
  return inline.always(paintSquares(target, footprint, end, 8));
}
