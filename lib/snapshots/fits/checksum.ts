// The checksums of the FITS standard: 32-bit ones' complement sums of big-endian words.

const WORD = 2 ** 32;

/** The sum of a header and its data when the CHECKSUM card is right. */
export const ALL_ONES = WORD - 1;

/** Short enough that a partial sum stays exact in float64. */
const RUN_BYTES = 2 ** 22;

/** Adds bytes to a sum. Zeros fill the last word. */
export function addToChecksum(sum: number, given: Uint8Array): number {
  const bytes = given.length % 4 ? Buffer.concat([given], 4 * Math.ceil(given.length / 4)) : given;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  for (let start = 0; start < bytes.length; start += RUN_BYTES) {
    const end = Math.min(bytes.length, start + RUN_BYTES);
    for (let at = start; at < end; at += 4) sum += view.getUint32(at);
    while (sum >= WORD) sum = (sum % WORD) + Math.floor(sum / WORD);
  }
  return sum;
}

/** The value of CHECKSUM while the sum is taken. */
export const BLANK_CHECKSUM = '0'.repeat(16);

/** The 16 letters and digits that, in place of `BLANK_CHECKSUM`, bring `sum` to `ALL_ONES`. */
export function encodeChecksum(sum: number): string {
  const isPunctuation = (code: number): boolean => !/[0-9A-Za-z]/.test(String.fromCharCode(code));
  const codes = new Array<number>(16);
  for (let byte = 0; byte < 4; byte++) {
    // Four characters, one in each word, share the byte between them.
    const value = ((ALL_ONES - sum) >>> (24 - 8 * byte)) & 0xff;
    const shares = [value % 4, 0, 0, 0].map((rest) => 0x30 + (value >> 2) + rest);
    for (const pair of [0, 2]) {
      while (isPunctuation(shares[pair]) || isPunctuation(shares[pair + 1])) {
        shares[pair]++;
        shares[pair + 1]--;
      }
    }
    // The string begins in the last byte of a word, hence the shift by one.
    shares.forEach((code, word) => (codes[(4 * word + byte + 1) % 16] = code));
  }
  return String.fromCharCode(...codes);
}
