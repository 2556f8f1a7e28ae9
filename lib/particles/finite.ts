import type { NumberArray } from '../../threads/shared.js';
import { InputError } from '../core/errors.js';

/** Counts the particles of one column whose values cannot be used, over any number of chunks. */
export class FaultCount {
  count = 0;
  private first = 0;
  private value = 0;

  /** A support must not be negative either. */
  constructor(readonly name: string) {}

  add(values: NumberArray, components: number, indexOf: (row: number) => number = (row) => row): this {
    const least = this.name === 'support' ? 0 : -Number.MAX_VALUE;
    for (let i = 0; i < values.length; i++) {
      if (values[i] >= least && values[i] < Infinity) continue;
      const row = Math.floor(i / components);
      if (this.count++ === 0) [this.first, this.value] = [indexOf(row), values[i]];
      i = (row + 1) * components - 1;
    }
    return this;
  }

  /** `where` completes "In …,". */
  refuse(where: string, remedy: string): void {
    if (this.count === 0) return;
    const fault = this.name === 'support' ? 'NaN, infinite or negative' : 'NaN or infinite';
    throw new InputError(
      `In ${where}, ${this.name} is ${fault} for ${this.count} ${this.count === 1 ? 'particle' : 'particles'}; ` +
        `the first is at index ${this.first} (${this.value}). ${remedy}`,
    );
  }
}

export function hasInfinity(values: Float64Array): boolean {
  for (let i = 0; i < values.length; i++) if (Math.abs(values[i]) === Infinity) return true;
  return false;
}

/** The sign bits of every `step`-th word from `first` on, joined. */
function signsOf(words: Int32Array, first: number, step: number): number {
  let signs = 0;
  let i = first;
  for (const end = words.length - 3 * step; i < end; i += 4 * step) {
    signs |= words[i] | words[i + step] | words[i + 2 * step] | words[i + 3 * step];
  }
  for (; i < words.length; i += step) signs |= words[i];
  return signs;
}

/** −1 if no value is below zero, which for floats the sign bits tell sooner than comparisons do. */
export function firstNegative(values: NumberArray): number {
  if (values instanceof Float32Array || values instanceof Float64Array) {
    const step = values.BYTES_PER_ELEMENT / 4;
    const words = new Int32Array(values.buffer, values.byteOffset, step * values.length);
    if (signsOf(words, step - 1, step) >= 0) return -1;
  }
  return values.findIndex((value) => value < 0);
}
