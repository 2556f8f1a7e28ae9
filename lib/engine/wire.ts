// Plain data as JSON and a block of bytes. It imports nothing of Node, since the viewer's page reads it too.

const ARRAYS = {
  float32: Float32Array,
  float64: Float64Array,
  int8: Int8Array,
  int16: Int16Array,
  int32: Int32Array,
  int64: BigInt64Array,
  uint8: Uint8Array,
  uint16: Uint16Array,
  uint32: Uint32Array,
  uint64: BigUint64Array,
};

/** An array in the block, in the machine's byte order. `offset` is in bytes, and a multiple of 8. */
interface Placed {
  readonly $array: keyof typeof ARRAYS;
  readonly offset: number;
  readonly length: number;
}

const ALIGNMENT = 8;

/** The JSON, in which each array is its place in the block. `store` must put the array there. */
export function encode(value: unknown, store: (array: ArrayBufferView, offset: number) => void): string {
  let end = 0;
  return JSON.stringify(value, (_, item: unknown) => {
    if (typeof item === 'number' && !Number.isFinite(item)) return { $number: String(item) };
    if (!ArrayBuffer.isView(item)) return typeof item === 'bigint' ? String(item) : item;
    const [[name, type]] = Object.entries(ARRAYS).filter(([, each]) => item instanceof each);
    const offset = end;
    store(item, offset);
    end += Math.ceil(item.byteLength / ALIGNMENT) * ALIGNMENT;
    return { $array: name, offset, length: item.byteLength / type.BYTES_PER_ELEMENT };
  });
}

/** The reverse. `load` gives these bytes of the block, in a buffer of their own. */
export function decode(json: string, load: (offset: number, bytes: number) => ArrayBufferLike): unknown {
  return JSON.parse(json, (_, item: (Partial<Placed> & { $number?: string }) | null) => {
    if (item?.$number !== undefined) {
      if (['NaN', 'Infinity', '-Infinity'].includes(item.$number)) return Number(item.$number);
      throw new SyntaxError(`${JSON.stringify(item)} is not NaN or an infinity`);
    }
    if (item?.$array === undefined) return item;
    const { $array, offset, length } = item as Placed;
    if (!Object.keys(ARRAYS).includes($array) || ![offset, length].every((n) => Number.isSafeInteger(n) && n >= 0)) {
      throw new SyntaxError(`${JSON.stringify(item)} is not an array's type, offset and length`);
    }
    return new ARRAYS[$array](load(offset, length * ARRAYS[$array].BYTES_PER_ELEMENT) as ArrayBuffer);
  });
}
