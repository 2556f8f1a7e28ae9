import { endianness } from 'node:os';
import { isWide } from './read.js';
import type { Column } from './source.js';

const LOW_HALF = endianness() === 'LE' ? 0 : 1;
const TWO_32 = 2 ** 32;

export function isId(value: bigint): boolean {
  return value >= -(2n ** 63n) && value < 2n ** 64n;
}

function hashOf(low: number, high: number): number {
  let hash = Math.imul(low ^ Math.imul(high, 0x85ebca6b), 0x9e3779b1);
  hash = Math.imul(hash ^ (hash >>> 15), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

/** Never 0. The last bit is the sign, which tells −1 from 2⁶⁴ − 1; the others spare most looks at the number itself. */
function tagOf(hash: number, sign: number): number {
  return 128 | ((hash >>> 26) << 1) | sign;
}

/** Whole numbers of up to 64 bits, in a hash table that makes no bigint for a particle. */
export class IdSet {
  size = 0;
  /** For each slot a tag, or 0 if it is empty; and the two halves of its number. */
  private tags = new Uint8Array(16);
  private halves = new Int32Array(2 * 16);

  /** The number of different values that `slotsOf` can give. */
  get capacity(): number {
    return this.tags.length;
  }

  /** The number's slot; if it is absent, −1 less the slot in which it belongs. */
  private find(low: number, high: number, sign: number): number {
    const { tags, halves } = this;
    const hash = hashOf(low, high);
    const tag = tagOf(hash, sign);
    for (let slot = hash & (tags.length - 1); ; slot = (slot + 1) & (tags.length - 1)) {
      if (tags[slot] === 0) return ~slot;
      if (tags[slot] === tag && halves[2 * slot] === low && halves[2 * slot + 1] === high) return slot;
    }
  }

  private put(low: number, high: number, sign: number): void {
    const slot = ~this.find(low, high, sign);
    if (slot < 0) return;
    this.tags[slot] = tagOf(hashOf(low, high), sign);
    this.halves[2 * slot] = low;
    this.halves[2 * slot + 1] = high;
    if (2 * ++this.size > this.capacity) this.grow();
  }

  private grow(): void {
    const { tags, halves } = this;
    [this.tags, this.halves, this.size] = [new Uint8Array(2 * tags.length), new Int32Array(2 * halves.length), 0];
    for (let i = 0; i < tags.length; i++) if (tags[i]) this.put(halves[2 * i], halves[2 * i + 1], tags[i] & 1);
  }

  add(id: number | bigint): void {
    if (typeof id === 'number') this.put(id | 0, Math.floor(id / TWO_32) | 0, +(id < 0));
    else this.put(Number(BigInt.asIntN(32, id)), Number(BigInt.asIntN(32, id >> 32n)), +(id < 0n));
  }

  /** The number in a slot that `slotsOf` gave. */
  idAt(slot: number): bigint {
    const bits = (BigInt(this.halves[2 * slot + 1]) << 32n) | BigInt(this.halves[2 * slot] >>> 0);
    return this.tags[slot] & 1 ? bits : BigInt.asUintN(64, bits);
  }

  /** For each value a number that stands for it, or a negative one if it is not in the set. */
  slotsOf(values: Column): Int32Array {
    const found = new Int32Array(values.length);
    if (isWide(values)) {
      const halves = new Int32Array(values.buffer, values.byteOffset, 2 * values.length);
      const mayBeNegative = +(values instanceof BigInt64Array);
      for (let i = 0; i < found.length; i++) {
        const high = halves[2 * i + 1 - LOW_HALF];
        found[i] = this.find(halves[2 * i + LOW_HALF], high, mayBeNegative & (high >>> 31));
      }
      return found;
    }
    for (let i = 0; i < found.length; i++) {
      const value = values[i];
      const fits = Number.isInteger(value) && value >= -(2 ** 63) && value < 2 ** 64;
      found[i] = fits ? this.find(value | 0, Math.floor(value / TWO_32) | 0, +(value < 0)) : -1;
    }
    return found;
  }
}
