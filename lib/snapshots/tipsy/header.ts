// A Tipsy header: the time as a double, then the counts of all particles, of dimensions, and of gas, dark and stars.

export interface TipsyHeader {
  /** "Standard" files are big-endian; native ones follow the machine. */
  readonly littleEndian: boolean;
  readonly time: number;
  readonly dimensions: 2 | 3;
  readonly total: number;
  /** Gas, dark matter and stars. */
  readonly counts: readonly number[];
}

export const SHORT_HEADER_BYTES = 28;

function headerIn(head: Buffer, littleEndian: boolean, extended: boolean): TipsyHeader | undefined {
  const view = new DataView(head.buffer, head.byteOffset, head.length);
  const time = view.getFloat64(0, littleEndian);
  const dimensions = view.getUint32(12, littleEndian);
  // Beyond 2^32 particles, each byte of the padding word extends one count.
  const high = extended ? view.getUint32(SHORT_HEADER_BYTES, littleEndian) : 0;
  const [total, ...counts] = [8, 16, 20, 24].map(
    (offset, i) => view.getUint32(offset, littleEndian) + ((high >>> (8 * i)) & 0xff) * 2 ** 32,
  );
  const plausible = (dimensions === 2 || dimensions === 3) && Number.isFinite(time);
  return plausible ? { littleEndian, time, dimensions, total, counts } : undefined;
}

/** The readings of a header that have two or three dimensions: first the plain one, then that with extended counts. */
export function headersOf(head: Buffer): TipsyHeader[] {
  if (head.length < SHORT_HEADER_BYTES) return [];
  const forms = head.length >= SHORT_HEADER_BYTES + 4 ? [false, true] : [false];
  return [false, true].flatMap((little) => forms.flatMap((extended) => headerIn(head, little, extended) ?? []));
}

export function addsUp({ total, counts }: TipsyHeader): boolean {
  return total === counts[0] + counts[1] + counts[2];
}
