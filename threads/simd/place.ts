// From columns to records: centre, wrap, rotate, cull.
import { AMOUNTS, DEPTH } from './record';

/** As in deposit/slot.ts. */
const OVERFLOW = -1;
const NOT_FINITE = -2;

/** Written by `packView` in deposit/frame.ts. A triple of f64 takes two vectors: (x, y) and (z, z), or u, v, w. */
@unmanaged
class View {
  centerXY: v128;
  centerZ: v128;
  periodsXY: v128;
  periodsZ: v128;
  perPeriodXY: v128;
  perPeriodZ: v128;
  /** A copy can reach the frame only if the particle's own reach comes further from the centre than this. */
  clearXY: v128;
  clearZ: v128;
  /** Where each of the file's axes points in the view. */
  xToUV: v128;
  xToW: v128;
  yToUV: v128;
  yToW: v128;
  zToUV: v128;
  zToW: v128;
  minUV: v128;
  minW: v128;
  maxUV: v128;
  maxW: v128;
  /** How many supports from the frame a particle still counts. */
  padUV: v128;
  padW: v128;
  originUV: v128;
  originW: v128;
  scale: v128;
  mostPad: f64;
  periodic: f64;
  /** 0 if the depth neither chooses particles nor is wanted in their records. */
  deep: f64;
}

/** Whether `count` numbers are all finite and, unless `signed`, none is negative. There is room for three more. */
function allFinite<T>(values: usize, count: i32, signed: bool): bool {
  const end = values + sizeof<T>() * count;
  v128.store(end, i32x4.splat(0));
  const least = v128.splat<T>(<T>(signed ? -Infinity : 0));
  // x − x is zero, or NaN.
  let faults = i32x4.splat(0);
  do {
    const some = v128.load(values);
    faults = v128.or(faults, v128.or(v128.sub<T>(some, some), v128.lt<T>(some, least)));
  } while ((values += 16) < end);
  return !v128.any_true(faults);
}

/** Two f32 or f64, as f64. */
function pairAt<T>(address: usize): v128 {
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load64_zero(address)) : v128.load(address);
}

/** One f32 or f64, as two f64. */
function twiceAt<T>(address: usize): v128 {
  return sizeof<T>() === 4 ? f64x2.promote_low_f32x4(v128.load32_splat(address)) : v128.load64_splat(address);
}

function wrapped(offset: v128, periods: v128, perPeriod: v128): v128 {
  return f64x2.sub(offset, f64x2.mul(periods, f64x2.floor(f64x2.add(f64x2.mul(offset, perPeriod), f64x2.splat(0.5)))));
}

/** Where an offset from the centre lies along the view's first two directions, or along the third. */
function turned(xy: v128, zz: v128, xTo: v128, yTo: v128, zTo: v128): v128 {
  const x = v128.shuffle<f64>(xy, xy, 0, 0);
  const y = v128.shuffle<f64>(xy, xy, 1, 1);
  return f64x2.add(f64x2.add(f64x2.mul(x, xTo), f64x2.mul(y, yTo)), f64x2.mul(zz, zTo));
}

/** Writes the record of a particle at (x, y, z) from the centre, if it reaches the frame. `zz` holds z twice. */
function placeOne(view: View, xy: v128, zz: v128, support: v128, record: usize, deep: bool): bool {
  const uv = turned(xy, zz, view.xToUV, view.yToUV, view.zToUV);
  const reachUV = f64x2.mul(support, view.padUV);
  const across = v128.and(f64x2.ge(f64x2.add(uv, reachUV), view.minUV), f64x2.le(f64x2.sub(uv, reachUV), view.maxUV));
  if (i64x2.bitmask(across) !== 3) return false;
  const scale = view.scale;
  v128.store(record, f64x2.mul(f64x2.sub(uv, view.originUV), scale));
  if (!deep) {
    v128.store(record, f64x2.mul(support, scale), DEPTH);
    return true;
  }
  const w = turned(xy, zz, view.xToW, view.yToW, view.zToW);
  const reachW = f64x2.mul(support, view.padW);
  const along = v128.and(f64x2.ge(f64x2.add(w, reachW), view.minW), f64x2.lt(f64x2.sub(w, reachW), view.maxW));
  v128.store(record, f64x2.mul(v128.shuffle<f64>(f64x2.sub(w, view.originW), support, 0, 2), scale), DEPTH);
  return i64x2.bitmask(along) === 3;
}

/** How many copies on one side may reach the frame, given how far the particle reaches towards the other. */
function copies(view: View, axis: usize, reach: f64, capacity: i32): i32 {
  const excess = reach - load<f64>(changetype<usize>(view) + 8 * axis, offsetof<View>('clearXY'));
  const period = load<f64>(changetype<usize>(view) + 8 * axis, offsetof<View>('periodsXY'));
  return excess < 0 ? 0 : <i32>min<f64>(excess / period + 1, capacity);
}

/** Adds a record for each periodic copy that reaches the frame, and returns the new count or a fault. */
// prettier-ignore
function placeCopies(
  view: View, xy: v128, zz: v128, support: f64, owner: i32,
  records: usize, stride: usize, owners: usize, count: i32, capacity: i32,
): i32 {
  const reach = view.mostPad * support;
  const x = f64x2.extract_lane(xy, 0), y = f64x2.extract_lane(xy, 1), z = f64x2.extract_lane(zz, 0);
  const firstA = -copies(view, 0, reach + x, capacity), lastA = copies(view, 0, reach - x, capacity);
  const firstB = -copies(view, 1, reach + y, capacity), lastB = copies(view, 1, reach - y, capacity);
  const firstC = -copies(view, 2, reach + z, capacity), lastC = copies(view, 2, reach - z, capacity);
  for (let c = firstC; c <= lastC; c++) {
    const copyZ = f64x2.add(zz, f64x2.mul(f64x2.splat(c), view.periodsZ));
    for (let b = firstB; b <= lastB; b++) {
      for (let a = firstA; a <= lastA; a++) {
        if (count === capacity) return OVERFLOW;
        const copyXY = f64x2.add(xy, f64x2.mul(f64x2(a, b), view.periodsXY));
        store<i32>(owners + 4 * count, owner);
        if (placeOne(view, copyXY, copyZ, f64x2.splat(support), records + stride * count, true)) count++;
      }
    }
  }
  return count;
}

// prettier-ignore
function placeSome<Position, Support>(
  view: View, periodic: bool, deep: bool, positions: usize, supports: usize, particles: i32,
  records: usize, stride: usize, owners: usize, capacity: i32,
): i32 {
  const centerXY = view.centerXY;
  const centerZ = view.centerZ;
  let count = 0;
  let i = 0;
  do {
    let xy = f64x2.sub(pairAt<Position>(positions), centerXY);
    let zz = f64x2.sub(twiceAt<Position>(positions + 2 * sizeof<Position>()), centerZ);
    const support = twiceAt<Support>(supports + sizeof<Support>() * i);
    positions += 3 * sizeof<Position>();
    if (periodic) {
      if (count === capacity) return OVERFLOW;
      xy = wrapped(xy, view.periodsXY, view.perPeriodXY);
      zz = wrapped(zz, view.periodsZ, view.perPeriodZ);
      const reach = f64x2.mul(support, f64x2.splat(view.mostPad));
      const nearXY = f64x2.ge(f64x2.add(f64x2.abs(xy), reach), view.clearXY);
      if (v128.any_true(v128.or(nearXY, f64x2.ge(f64x2.add(f64x2.abs(zz), reach), view.clearZ)))) {
        count = placeCopies(view, xy, zz, f64x2.extract_lane(support, 0), i, records, stride, owners, count, capacity);
        if (count < 0) return count;
        continue;
      }
    }
    store<i32>(owners + 4 * count, i);
    if (inline.always(placeOne(view, xy, zz, support, records + stride * count, deep))) count++;
  } while (++i < particles);
  return count;
}

// prettier-ignore
function placeAll<Position, Support>(
  view: View, positions: usize, supports: usize, particles: i32,
  records: usize, stride: usize, owners: usize, capacity: i32,
): i32 {
  if (!allFinite<Position>(positions, 3 * particles, true)) return NOT_FINITE;
  if (!allFinite<Support>(supports, particles, false)) return NOT_FINITE;
  return placeSome<Position, Support>(view, view.periodic !== 0, view.deep !== 0, positions, supports, particles, records, stride, owners, capacity);
}

/**
 * Writes a record for each of `particles` particles (at least one), or each of its periodic copies, that reaches the
 * frame, and its number to `owners`. Each column has numbers of 4 or 8 bytes. Returns the number of records, or a fault.
 */
// prettier-ignore
export function place(
  view: View, positions: usize, positionBytes: i32, supports: usize, supportBytes: i32, particles: i32,
  records: usize, stride: usize, owners: usize, capacity: i32,
): i32 {
  if (positionBytes === 4) {
    if (supportBytes === 4) return placeAll<f32, f32>(view, positions, supports, particles, records, stride, owners, capacity);
    return placeAll<f32, f64>(view, positions, supports, particles, records, stride, owners, capacity);
  }
  if (supportBytes === 4) return placeAll<f64, f32>(view, positions, supports, particles, records, stride, owners, capacity);
  return placeAll<f64, f64>(view, positions, supports, particles, records, stride, owners, capacity);
}

function scale<T>(values: usize, first: bool, amount: usize, stride: usize, owners: usize, count: i32): void {
  const end = owners + 4 * count;
  if (count === 0) return;
  if (first) {
    do {
      store<f64>(amount, <f64>load<T>(values + sizeof<T>() * load<i32>(owners)));
      amount += stride;
    } while ((owners += 4) < end);
    return;
  }
  do {
    store<f64>(amount, <f64>load<T>(values + sizeof<T>() * load<i32>(owners)) * load<f64>(amount));
    amount += stride;
  } while ((owners += 4) < end);
}

/**
 * Sets each record's amount in a plane to its owner's number in `values`, or multiplies it by that. Returns false if the
 * value of any of the particles is not finite.
 */
// prettier-ignore
export function placeFactor(
  values: usize, bytes: i32, particles: i32, first: bool,
  records: usize, stride: usize, plane: i32, owners: usize, count: i32,
): bool {
  const amounts = records + AMOUNTS + 8 * plane;
  if (bytes === 4) scale<f32>(values, first, amounts, stride, owners, count);
  else scale<f64>(values, first, amounts, stride, owners, count);
  return bytes === 4 ? allFinite<f32>(values, particles, true) : allFinite<f64>(values, particles, true);
}
