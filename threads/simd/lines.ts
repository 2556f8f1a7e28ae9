// Spectral lines: a record's amounts are shared out among the channels that its Gaussian touches, each a plane.
import { AMOUNTS } from './record';

/** Written by `writeLines` in lines/lines.ts. A table of (Φ, Φ′ × step) pairs follows at TABLE. */
@unmanaged
export class Lines {
  /** A line lies at (velocity − least) × perVelocity + z × perDepth, where channel i covers i … i + 1. */
  least: f64;
  perVelocity: f64;
  perDepth: f64;
  /** Where a Gaussian ends, in standard deviations; and the table's steps in each. */
  reach: f64;
  steps: f64;
  channels: i32;
  /** A record has `spread` amounts that are shared out, `whole` that are not, then a velocity and a dispersion. */
  spread: i32;
  whole: i32;
}

const TABLE: usize = 64;

function strideOf(lines: Lines): usize {
  return AMOUNTS + 8 * (lines.spread + lines.whole + 2);
}

/** Turns velocities and dispersions into channels. It needs the records' depths, so it comes before `classify`. */
export function placeLines(lines: Lines, record: usize, count: i32): void {
  const stride = strideOf(lines);
  for (const end = record + stride * count; record < end; record += stride) {
    const line = record + stride - 16;
    store<f64>(line, (load<f64>(line) - lines.least) * lines.perVelocity + load<f64>(record, 16) * lines.perDepth);
    store<f64>(line, load<f64>(line, 8) * lines.perVelocity, 8);
  }
}

/** The share of a Gaussian below x standard deviations, by cubic Hermite interpolation. */
function gaussianBelow(lines: Lines, x: f64): f64 {
  if (x <= -lines.reach) return 0;
  if (x >= lines.reach) return 1;
  const at = (x + lines.reach) * lines.steps;
  const entry = changetype<usize>(lines) + TABLE + 16 * <i32>at;
  const t = at - floor(at);
  const rise = load<f64>(entry, 16) - load<f64>(entry);
  const slope = load<f64>(entry, 8);
  const bend = slope + load<f64>(entry, 24) - 2 * rise;
  return load<f64>(entry) + t * (slope + t * (rise - slope - bend + t * bend));
}

/**
 * Writes, as f64, the line's share in each channel that it touches. They are differences of one function, so they add
 * up to one. Returns the first channel × 2¹⁶ + their number.
 */
export function shareLine(lines: Lines, record: usize, shares: usize): i32 {
  const line = record + strideOf(lines) - 16;
  const center = load<f64>(line);
  const sigma = load<f64>(line, 8);
  const first = max(floor(center - lines.reach * sigma), 0);
  const last = min(floor(center + lines.reach * sigma), <f64>lines.channels - 1);
  if (!(first <= last)) return 0;
  if (sigma < 1e-12) {
    store<f64>(shares, 1);
    return ((<i32>last) << 16) + 1;
  }
  const perSigma = 1 / sigma;
  let below = gaussianBelow(lines, (first - center) * perSigma);
  for (let edge = first + 1; edge <= last + 1; edge++, shares += 8) {
    const next = inline.always(gaussianBelow(lines, (edge - center) * perSigma));
    store<f64>(shares, next - below);
    below = next;
  }
  return ((<i32>first) << 16) + <i32>(last - first) + 1;
}
