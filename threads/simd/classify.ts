// Which level each record is drawn on, and which sheets it may touch there.
import { Grid, Level, LEVEL_BYTES, levelOf } from './grid';
import { AMOUNTS, CUT_ROW, CUT_SIGMA, DEPTH, doublesAt, singlesAt, SUPPORT, wholeBelow } from './record';
import { LEVEL_SHIFT } from './rows';
import { ROW_BYTES, ROWS_PER_SHAPE, SIGMA } from './shapes';

/**
 * A slice through a kernel is a round profile of its own, which holds the kernel's marginal at that depth. Turns the
 * record's support into that profile's radius, and its depth into the profile's standard deviation and shape.
 */
function cutThrough(grid: Grid, record: usize): void {
  const support = max(load<f64>(record, SUPPORT), 1e-300);
  const depth = min(abs(load<f64>(record, DEPTH)) / support, 1);
  const at = depth * grid.amplitudeSteps;
  const entry = grid.amplitudes + 8 * <i32>at;
  const share = (load<f64>(entry) + (at - floor(at)) * (load<f64>(entry, 8) - load<f64>(entry))) / support;
  for (let plane = 0; plane < grid.planes; plane++) {
    store<f64>(record + 8 * plane, load<f64>(record + 8 * plane, AMOUNTS) * share, AMOUNTS);
  }
  const radius = support * sqrt(1 - depth * depth);
  const cut = <f32>depth * <f32>grid.cuts;
  const shape = grid.shapes + ROW_BYTES * ROWS_PER_SHAPE * <i32>cut;
  const lower = load<f32>(shape, SIGMA);
  const sigma = lower + (cut - floor(cut)) * (load<f32>(shape + ROW_BYTES * ROWS_PER_SHAPE, SIGMA) - lower);
  store<f64>(record, radius, SUPPORT);
  store<f32>(record, sigma * <f32>radius, CUT_SIGMA);
  store<f32>(record, floor(cut + 0.5) * <f32>ROWS_PER_SHAPE, CUT_ROW);
}

/** The standard deviations of four records. */
export function sigmasOf(grid: Grid, a: usize, b: usize, c: usize, d: usize): v128 {
  if (grid.cuts > 0) return singlesAt(a + CUT_SIGMA, b + CUT_SIGMA, c + CUT_SIGMA, d + CUT_SIGMA);
  const supports = doublesAt(a + SUPPORT, b + SUPPORT, c + SUPPORT, d + SUPPORT);
  return f32x4.mul(supports, v128.load32_splat(grid.shapes, SIGMA));
}

/**
 * Writes the keys of the first and last sheet that each record may touch; `trace` finds the very cells. Returns false if
 * a particle is too large for the coarsest level. It takes four records at a time, and so needs room for three more.
 */
export function classify(grid: Grid, records: usize, count: i32, firstRows: usize, lastRows: usize): bool {
  if (count === 0) return true;
  const stride = AMOUNTS + 8 * grid.planes;
  const end = records + stride * count;
  if (grid.cuts > 0) for (let record = records; record < end; record += stride) cutThrough(grid, record);
  for (let spare = end; spare < end + 3 * stride; spare += stride) {
    v128.store(spare, v128.load(records));
    v128.store(spare, v128.load(records, 16), 16);
  }
  const levels = changetype<usize>(levelOf(grid, 0));
  const perLeastSigma = f32x4.splat(1 / levelOf(grid, 0).nextSigma);
  const axis: usize = grid.solid ? 16 : 8;
  let a = records;
  do {
    const b = a + stride;
    const c = b + stride;
    const d = c + stride;
    const sigma = inline.always(sigmasOf(grid, a, b, c, d));
    // Up to `lastDoubling`, the exponent is the right level or just below it.
    const exponent = i32x4.shr_s(f32x4.mul(sigma, perLeastSigma), 23);
    let index = i32x4.max_s(i32x4.sub(exponent, i32x4.splat(126)), i32x4.splat(0));
    if (v128.any_true(i32x4.ge_s(index, i32x4.splat(grid.levels - 5)))) return false;
    index = i32x4.min_s(index, i32x4.splat(grid.lastDoubling));
    let scalesAB: v128, scalesCD: v128, restAB: v128, restCD: v128, at: v128, coarser: v128;
    do {
      at = i32x4.add(i32x4.mul(index, i32x4.splat(<i32>LEVEL_BYTES)), i32x4.splat(<i32>levels));
      const ofA = v128.load(i32x4.extract_lane(at, 0));
      const ofB = v128.load(i32x4.extract_lane(at, 1));
      const ofC = v128.load(i32x4.extract_lane(at, 2));
      const ofD = v128.load(i32x4.extract_lane(at, 3));
      scalesAB = v128.shuffle<f32>(ofA, ofB, 0, 4, 1, 5);
      scalesCD = v128.shuffle<f32>(ofC, ofD, 0, 4, 1, 5);
      restAB = v128.shuffle<f32>(ofA, ofB, 2, 6, 3, 7);
      restCD = v128.shuffle<f32>(ofC, ofD, 2, 6, 3, 7);
      coarser = f32x4.ge(sigma, v128.shuffle<f64>(restAB, restCD, 1, 3));
      index = i32x4.sub(index, coarser);
    } while (v128.any_true(coarser));

    const scale = v128.shuffle<f64>(scalesAB, scalesCD, 0, 2);
    const position = f32x4.mul(inline.always(doublesAt(a + axis, b + axis, c + axis, d + axis)), scale);
    const middle = f32x4.sub(position, v128.shuffle<f64>(scalesAB, scalesCD, 1, 3));
    const stamped = f32x4.ge(sigma, f32x4.splat(grid.smallSigma));
    const spread = f32x4.mul(sigma, scale);
    const narrowing = v128.and(v128.shuffle<f64>(restAB, restCD, 0, 2), stamped);
    const radius = f32x4.mul(f32x4.sqrt(f32x4.sub(f32x4.mul(spread, spread), narrowing)), f32x4.splat(grid.mostSigmas));
    // A stamp counts a sheet from its centre on. The rest allows for rounding.
    const slack = f32x4.add(f32x4.mul(f32x4.abs(position), f32x4.splat(1e-6)), f32x4.splat(0.01));
    const reach = f32x4.add(f32x4.sub(radius, v128.and(f32x4.splat(0.5), stamped)), slack);
    const sheets = inline.always(
      singlesAt(
        i32x4.extract_lane(at, 0) + offsetof<Level>('sheets'),
        i32x4.extract_lane(at, 1) + offsetof<Level>('sheets'),
        i32x4.extract_lane(at, 2) + offsetof<Level>('sheets'),
        i32x4.extract_lane(at, 3) + offsetof<Level>('sheets'),
      ),
    );
    const first = i32x4.max_s(wholeBelow(f32x4.sub(middle, reach)), i32x4.splat(0));
    const last = i32x4.min_s(wholeBelow(f32x4.add(middle, reach)), i32x4.add(sheets, i32x4.splat(-1)));
    const key = i32x4.shl(index, LEVEL_SHIFT);
    v128.store(firstRows, i32x4.add(key, first));
    v128.store(lastRows, i32x4.add(key, last));
    firstRows += 16;
    lastRows += 16;
    a = d + stride;
  } while (a < end);
  return true;
}
