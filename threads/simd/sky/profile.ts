// From a particle's brightness at even versines to the table in which its cells are looked up.
import { linear, PROFILE, SHARPENED, Stamp, TABLE } from './stamp';

/** Sharpening leaves at least this share of each value, so that every cell within the support holds some weight. */
const LEAST_SHARE: f32 = 1e-3;

/** Writes the profile that lies `blend` of the way from that at `lower` to that at `upper`. */
export function blendSkyProfiles(stamp: usize, lower: usize, upper: usize, blend: f32, steps: i32): void {
  const share = f32x4.splat(blend);
  let at: usize = 0;
  do {
    const low = v128.load(lower + at);
    v128.store(stamp + at, linear(low, f32x4.sub(v128.load(upper + at), low), share), PROFILE);
  } while ((at += 16) <= <usize>(4 * steps));
}

/** Continues a profile by one step along the parabola through its last three values. */
function extend(last: usize, step: i32): void {
  store<f32>(last + step, 3 * (load<f32>(last) - load<f32>(last - step)) + load<f32>(last - 2 * step));
}

/** Undoes a blur of `variance` per axis ahead of time: f − variance ∇²f / 2, with ∇² = d/du u (2 − u) d/du. */
function sharpen(stamp: Stamp, steps: i32, variance: f64): void {
  const ones = stamp.ones;
  const half = f32x4.div(ones, f32x4.add(ones, ones));
  const step = f32x4.splat(<f32>(1 / stamp.perVersine));
  const strength = f32x4.splat(<f32>(variance * stamp.perVersine));
  const least = f32x4.mul(ones, f32x4.splat(LEAST_SHARE));
  const four = f32x4.div(ones, f32x4.mul(half, half));
  let i = f32x4.convert_i32x4_s(stamp.lanes);
  let at = changetype<usize>(stamp);
  const end = at + 4 * steps;
  do {
    const value = v128.load(at, PROFILE);
    const before = f32x4.sub(value, v128.load(at, PROFILE - 4));
    const after = f32x4.sub(v128.load(at, PROFILE + 4), value);
    const u = f32x4.mul(i, step);
    const bent = f32x4.mul(f32x4.mul(i, f32x4.sub(ones, f32x4.mul(u, half))), f32x4.sub(after, before));
    const blur = linear(bent, f32x4.sub(ones, u), f32x4.mul(f32x4.add(before, after), half));
    v128.store(at, f32x4.pmax(f32x4.sub(value, f32x4.mul(strength, blur)), f32x4.mul(least, value)), SHARPENED);
    i = f32x4.add(i, four);
  } while ((at += 16) <= end);
}

/**
 * Makes the table of the profile, whose `steps` end at the versine `reach`. On a coarse level it is sharpened by that
 * level's `blur`. On pixels, where that is 0, a mean is the value at the mean versine plus bend × their variance.
 */
export function tabulateSkyProfile(stamp: Stamp, steps: i32, reach: f64, blur: f64): void {
  const base = changetype<usize>(stamp);
  stamp.ones = f32x4.splat(1);
  stamp.thirds = f32x4.splat(1.0 / 3);
  stamp.lanes = i32x4(0, 1, 2, 3);
  stamp.rounder = f32x4.splat(8388608);
  stamp.sixteens = i32x4.splat(16);
  stamp.steps = <f32>steps;
  stamp.perVersine = steps / reach;
  inline.always(extend(base + PROFILE, -4));
  inline.always(extend(base + PROFILE + 4 * steps, 4));
  if (blur > 0) sharpen(stamp, steps, blur);

  const quarter = f32x4.mul(stamp.ones, f32x4.splat(0.25));
  let at = base + (blur > 0 ? SHARPENED : PROFILE) - 4;
  let entry = base;
  const last = base + 16 * steps;
  const final = load<f32>(at + 4 * steps, 4);
  do {
    const value = v128.load(at, 4);
    const next = v128.load(at, 8);
    const rise = f32x4.sub(next, value);
    const bends = f32x4.sub(f32x4.sub(v128.load(at, 12), next), f32x4.sub(value, v128.load(at)));
    const bend = f32x4.mul(f32x4.pmax(bends, f32x4.splat(0)), quarter);
    const low = v128.shuffle<f32>(value, rise, 0, 4, 1, 5);
    const high = v128.shuffle<f32>(value, rise, 2, 6, 3, 7);
    v128.store(entry, v128.shuffle<f32>(low, bend, 0, 1, 4, 4), TABLE);
    v128.store(entry, v128.shuffle<f32>(low, bend, 2, 3, 5, 5), TABLE + 16);
    v128.store(entry, v128.shuffle<f32>(high, bend, 0, 1, 6, 6), TABLE + 32);
    v128.store(entry, v128.shuffle<f32>(high, bend, 2, 3, 7, 7), TABLE + 48);
    at += 16;
  } while ((entry += 64) < last);
  v128.store(base, f32x4.splat(0), TABLE - 16);
  v128.store(last, f32x4.replace_lane(f32x4.splat(0), 0, final), TABLE);
}
