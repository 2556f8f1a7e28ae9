// h5wasm hands over numbers in the file's own bit layout and calls them IEEE. SWIFT's lossy floats are not.
import type { Column } from '../../../particles/source.js';
import type { ColumnType } from '../../binary-file.js';

interface Bits {
  /** Of the lowest bit, counted from the lowest bit of the whole element. */
  readonly position: number;
  readonly length: number;
}

interface IntegerType {
  readonly kind: 'integer';
  readonly bytes: number;
  readonly signed: boolean;
  readonly value: Bits;
}

/** ±1.mantissa × 2^(exponent − bias), with IEEE's subnormals, infinities and NaN. */
interface FloatType {
  readonly kind: 'float';
  readonly bytes: number;
  readonly sign: number;
  readonly exponent: Bits;
  readonly mantissa: Bits;
  readonly bias: number;
}

export type NumberType = IntegerType | FloatType;

const INTEGERS: Readonly<Record<number, readonly [unsigned: ColumnType, signed: ColumnType]>> = {
  1: [Uint8Array, Int8Array],
  2: [Uint16Array, Int16Array],
  4: [Uint32Array, Int32Array],
  8: [BigUint64Array, BigInt64Array],
};

/** The usual layout: an integer that fills its bytes, or an IEEE float. */
export function plainType(kind: NumberType['kind'], bytes: number, signed: boolean): NumberType {
  if (kind === 'integer') return { kind, bytes, signed, value: { position: 0, length: 8 * bytes } };
  const length = bytes === 8 ? 11 : bytes === 4 ? 8 : 5;
  const sign = 8 * bytes - 1;
  const exponent = { position: sign - length, length };
  const mantissa = { position: 0, length: sign - length };
  return { kind, bytes, sign, exponent, mantissa, bias: 2 ** (length - 1) - 1 };
}

/** Whether a typed array holds every value of this type exactly. */
export function isDecodable(type: NumberType): boolean {
  if (!(type.bytes in INTEGERS)) return false;
  return type.kind === 'integer' || fitsIn(type, 8);
}

function fitsIn({ exponent, mantissa, bias }: FloatType, bytes: 4 | 8): boolean {
  const [digits, largest] = bytes === 4 ? [23, 127] : [52, 1023];
  return mantissa.length <= digits && bias <= largest && 2 ** exponent.length - 2 - bias <= largest;
}

/** The unsigned array with elements as wide as this type's. */
export function rawArrayOf(type: NumberType): ColumnType {
  return INTEGERS[type.bytes][0];
}

/** The array whose elements have this very layout, if there is one. */
export function plainArrayOf(type: NumberType): ColumnType | undefined {
  const { kind, bytes } = type;
  if (kind === 'integer') return type.value.length === 8 * bytes ? INTEGERS[bytes][Number(type.signed)] : undefined;
  if (bytes < 4 || JSON.stringify(type) !== JSON.stringify(plainType('float', bytes, true))) return undefined;
  return bytes === 4 ? Float32Array : Float64Array;
}

/** The values of little-endian elements. The buffer is taken over. */
export function decodeNumbers(type: NumberType, buffer: ArrayBuffer): Column {
  const plain = plainArrayOf(type);
  if (plain) return new plain(buffer);
  return type.kind === 'integer' ? decodeIntegers(type, buffer) : decodeFloats(type, buffer);
}

function decodeIntegers({ bytes, signed, value }: IntegerType, buffer: ArrayBuffer): Column {
  const values = new INTEGERS[bytes][Number(signed)](buffer);
  if (values instanceof BigInt64Array || values instanceof BigUint64Array) {
    const shift = BigInt(value.position);
    const cut = signed ? BigInt.asIntN : BigInt.asUintN;
    for (let i = 0; i < values.length; i++) values[i] = cut(value.length, values[i] >> shift);
    return values;
  }
  const up = 32 - value.position - value.length;
  const down = 32 - value.length;
  for (let i = 0; i < values.length; i++) values[i] = signed ? (values[i] << up) >> down : (values[i] << up) >>> down;
  return values;
}

/** Up to 52 bits of a 64-bit word. */
function bitsOf(low: number, high: number, position: number, length: number): number {
  if (position >= 32) return (high << (64 - position - length)) >>> (32 - length);
  const over = position + length - 32;
  if (over <= 0) return (low << -over) >>> (32 - length);
  return (low >>> position) + ((high << (32 - over)) >>> (32 - over)) * 2 * ((1 << (31 - position)) >>> 0);
}

function decodeFloats(type: FloatType, buffer: ArrayBuffer): Column {
  const { bytes, sign, exponent, mantissa, bias } = type;
  const count = buffer.byteLength / bytes;
  const words = bytes >= 4 ? new Uint32Array(buffer) : bytes === 2 ? new Uint16Array(buffer) : new Uint8Array(buffer);
  const values = bytes <= 4 && fitsIn(type, 4) ? new Float32Array(count) : new Float64Array(count);
  const special = 2 ** exponent.length - 1;
  const one = 2 ** mantissa.length;
  const steps = Float64Array.from({ length: special }, (_, power) => 2 ** (Math.max(power, 1) - bias) / one);
  for (let i = 0; i < count; i++) {
    const low = bytes === 8 ? words[2 * i] : words[i];
    const high = bytes === 8 ? words[2 * i + 1] : 0;
    const power = bitsOf(low, high, exponent.position, exponent.length);
    const digits = bitsOf(low, high, mantissa.position, mantissa.length);
    const size = power === special ? (digits ? NaN : Infinity) : (power ? one + digits : digits) * steps[power];
    values[i] = bitsOf(low, high, sign, 1) ? -size : size;
  }
  return values;
}
