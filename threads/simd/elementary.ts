// Logarithms and exponentials of arrays, in place, good to 2 units in the last place. Counts are rounded up to even.
// Constants come from a table (see ../elementary.ts), since V8 would build each literal vector anew on every turn.

const ONE = 0;
const HALF = 1;
const LN2_HIGH = 2;
const LN2_LOW = 3;
const LOG2_E = 4;
const ROOT_HALF = 5;
const ROUNDER = 6;
const BIASED_ROUNDER = 7;
const LEAST_NORMAL = 8;
const INFINITE = 9;
const LEAST_EXPONENT = 10;
const GREATEST_EXPONENT = 11;
const ARTANH_SERIES = 12;
const EXP_SERIES = 24;

function constant(table: usize, index: i32): v128 {
  return v128.load(table + 16 * index);
}

/** a + b x */
function join(a: v128, b: v128, x: v128): v128 {
  return f64x2.add(a, f64x2.mul(b, x));
}

function cubic(table: usize, x: v128, square: v128): v128 {
  const low = join(constant(table, 0), constant(table, 1), x);
  return join(low, join(constant(table, 2), constant(table, 3), x), square);
}

/** Twelve coefficients, by Estrin's scheme. */
function series(table: usize, x: v128): v128 {
  const square = f64x2.mul(x, x);
  const fourth = f64x2.mul(square, square);
  const high = join(inline.always(cubic(table + 64, x, square)), inline.always(cubic(table + 128, x, square)), fourth);
  return join(inline.always(cubic(table, x, square)), high, fourth);
}

/** With x = m 2^k and m within √2 of 1: ln m = 2 artanh s, where s = (m − 1)/(m + 1). */
function normalLog(table: usize, x: v128): v128 {
  const one = constant(table, ONE);
  const biased = i64x2.shr_u(i64x2.add(x, i64x2.sub(one, constant(table, ROOT_HALF))), 52);
  const m = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
  const k = f64x2.sub(i64x2.add(biased, constant(table, ROUNDER)), constant(table, BIASED_ROUNDER));
  const f = f64x2.sub(m, one);
  const s = f64x2.div(f, f64x2.add(m, one));
  const z = f64x2.mul(s, s);
  const tail = f64x2.mul(z, inline.always(series(table + 16 * ARTANH_SERIES, z)));
  // 2s = f − s f keeps the rounding of s out of the leading term.
  const lnM = f64x2.sub(f, f64x2.mul(s, f64x2.sub(f, tail)));
  return join(join(lnM, k, constant(table, LN2_LOW)), k, constant(table, LN2_HIGH));
}

/** Also for zero, subnormal, negative, infinite and NaN lanes. */
function anyLog(table: usize, x: v128): v128 {
  const tiny = f64x2.lt(x, constant(table, LEAST_NORMAL));
  const lifted = v128.bitselect(f64x2.mul(x, f64x2.splat(18446744073709551616.0)), x, tiny);
  let log = f64x2.sub(normalLog(table, lifted), v128.and(f64x2.splat(64 * Math.LN2), tiny));
  log = v128.bitselect(log, x, f64x2.lt(x, constant(table, INFINITE)));
  log = v128.bitselect(f64x2.splat(NaN), log, f64x2.lt(x, f64x2.splat(0)));
  return v128.bitselect(f64x2.splat(-Infinity), log, f64x2.eq(x, f64x2.splat(0)));
}

export function logs(table: usize, values: usize, count: i32): void {
  for (let at = values, end = values + 8 * count; at < end; at += 16) {
    const x = v128.load(at);
    const normal = v128.and(f64x2.ge(x, constant(table, LEAST_NORMAL)), f64x2.lt(x, constant(table, INFINITE)));
    if (i64x2.all_true(normal)) v128.store(at, inline.always(normalLog(table, x)));
    else v128.store(at, anyLog(table, x));
  }
}

/** With x = k ln 2 + r: Taylor's series in r, times 2^k in two halves so that neither overflows. */
export function exponentials(table: usize, values: usize, count: i32): void {
  for (let at = values, end = values + 8 * count; at < end; at += 16) {
    const one = constant(table, ONE);
    const rounder = constant(table, ROUNDER);
    const x = f64x2.pmin(
      f64x2.pmax(v128.load(at), constant(table, LEAST_EXPONENT)),
      constant(table, GREATEST_EXPONENT),
    );
    const whole = join(rounder, x, constant(table, LOG2_E));
    const k = f64x2.sub(whole, rounder);
    const rough = f64x2.sub(x, f64x2.mul(k, constant(table, LN2_HIGH)));
    const r = f64x2.sub(rough, f64x2.mul(k, constant(table, LN2_LOW)));
    const power = f64x2.add(one, join(r, inline.always(series(table + 16 * EXP_SERIES, r)), f64x2.mul(r, r)));
    const half = i64x2.shl(join(rounder, k, constant(table, HALF)), 52);
    const rest = i64x2.sub(i64x2.shl(whole, 52), half);
    v128.store(at, f64x2.mul(f64x2.mul(power, i64x2.add(half, one)), i64x2.add(rest, one)));
  }
}
