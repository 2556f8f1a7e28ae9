import { endianness } from 'node:os';
import type { Column } from '../particles/source.js';
import { isWide } from './graph.js';

const LOW_HALF = endianness() === 'LE' ? 0 : 1;
const TWO_32 = 2 ** 32;

/** A slot holds the halves of a number's 64 bits, and one of these. The sign tells −1 from 2⁶⁴ − 1. */
const [EMPTY, POSITIVE, NEGATIVE] = [0, 1, 2];

export function isId(value: bigint): boolean {
  return value >= -(2n ** 63n) && value < 2n ** 64n;
}

/** Whole numbers of up to 64 bits, in a hash table that makes no bigint for a particle. */
export class IdSet {
  size = 0;
  private slots = new Int32Array(3 * 16);
  private lastSlot = 15;

  /** Where in `slots` the number is, or where it belongs. */
  private placeOf(low: number, high: number, sign: number): number {
    const { slots, lastSlot } = this;
    let hash = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
    hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
    for (let slot = (hash ^ (hash >>> 16)) & lastSlot; ; slot = (slot + 1) & lastSlot) {
      const at = 3 * slot;
      if (slots[at + 2] === EMPTY || (slots[at] === low && slots[at + 1] === high && slots[at + 2] === sign)) return at;
    }
  }

  private put(low: number, high: number, sign: number): void {
    const at = this.placeOf(low, high, sign);
    if (this.slots[at + 2] !== EMPTY) return;
    this.slots[at] = low;
    this.slots[at + 1] = high;
    this.slots[at + 2] = sign;
    if (2 * ++this.size > this.lastSlot) this.grow();
  }

  private grow(): void {
    const old = this.slots;
    [this.slots, this.lastSlot, this.size] = [new Int32Array(2 * old.length), 2 * this.lastSlot + 1, 0];
    for (let at = 0; at < old.length; at += 3) if (old[at + 2] !== EMPTY) this.put(old[at], old[at + 1], old[at + 2]);
  }

  add(id: number | bigint): void {
    const sign = id < 0 ? NEGATIVE : POSITIVE;
    if (typeof id === 'number') this.put(id | 0, Math.floor(id / TWO_32) | 0, sign);
    else this.put(Number(BigInt.asIntN(32, id)), Number(BigInt.asIntN(32, id >> 32n)), sign);
  }

  /** The number of different values that `slotsOf` can give. */
  get capacity(): number {
    return this.lastSlot + 1;
  }

  /** For each value a number that stands for it, or −1 if it is not in the set. */
  slotsOf(values: Column): Int32Array {
    const found = new Int32Array(values.length);
    const slotOf = (low: number, high: number, isNegative: boolean): number => {
      const at = this.placeOf(low, high, isNegative ? NEGATIVE : POSITIVE);
      return this.slots[at + 2] === EMPTY ? -1 : at / 3;
    };
    if (isWide(values)) {
      const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
      const isSigned = values instanceof BigInt64Array;
      for (let i = 0; i < found.length; i++) {
        const high = halves[2 * i + 1 - LOW_HALF];
        found[i] = slotOf(halves[2 * i + LOW_HALF], high, isSigned && high < 0);
      }
      return found;
    }
    for (let i = 0; i < found.length; i++) {
      const value = values[i];
      const fits = Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 64;
      found[i] = fits ? slotOf(value | 0, Math.floor(value / TWO_32) | 0, value < 0) : -1;
    }
    return found;
  }
}
