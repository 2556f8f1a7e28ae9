// The loops of arithmetic. Each is written out: one loop that called an operation would not have it inlined.
import { exponentialsOf, logsOf } from '../../threads/elementary.js';
import type { Loop } from './graph.js';

export const constant: Loop = (out, _, [value]) => {
  out.fill(value);
};

export const linear: Loop = (out, [a], [slope, offset]) => {
  for (let i = 0; i < out.length; i++) out[i] = slope * a[i] + offset;
};

export const weightedSum: Loop = (out, [a, b], [ka, kb]) => {
  for (let i = 0; i < out.length; i++) out[i] = ka * a[i] + kb * b[i];
};

export const product: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] * b[i];
};

export const quotient: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] / b[i];
};

export const reciprocal: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = 1 / a[i];
};

export const squareRoot: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.sqrt(a[i]);
};

export const power: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] ** b[i];
};

/** Faster than `power`, and good to 1e-13. */
export const fractionalPower: Loop = (out, [a], [exponent]) => {
  logsOf(out, a);
  for (let i = 0; i < out.length; i++) out[i] *= exponent;
  exponentialsOf(out, out);
};

export const absolute: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.abs(a[i]);
};

export const lesser: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.min(a[i], b[i]);
};

export const greater: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.max(a[i], b[i]);
};

export const naturalLog: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.log(a[i]);
};

export const decimalLog: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.log10(a[i]);
};

export const exponential: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.exp(a[i]);
};

export const sine: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.sin(a[i]);
};

export const cosine: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.cos(a[i]);
};

export const tangent: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.tan(a[i]);
};

export const hyperbolicTangent: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.tanh(a[i]);
};

export const arcSine: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.asin(a[i]);
};

export const arcCosine: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.acos(a[i]);
};

export const arcTangent: Loop = (out, [a]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.atan(a[i]);
};

/** Adding zero turns −0 into 0, which keeps the angle within (−π, π]. */
export const arcTangent2: Loop = (out, [y, x]) => {
  for (let i = 0; i < out.length; i++) out[i] = Math.atan2(y[i] + 0, x[i] + 0);
};

// A condition is 1 or 0. Unary plus makes it so without a branch, which a selection would mispredict.

export const isLess: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] < b[i]);
};

export const isAtMost: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] <= b[i]);
};

export const isEqual: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] === b[i]);
};

export const isUnequal: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = +(a[i] !== b[i]);
};

export const either: Loop = (out, [a, b]) => {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + b[i] - a[i] * b[i];
};
