// Mutations of any file. A mutation takes a Buffer and the dice, and gives a new Buffer.

const INTEGERS = [0, 1, 2, 3, 7, 8, 64, 255, 256, 65535, 2 ** 24, 2 ** 30, 2 ** 31 - 1, 2 ** 31, -1, -2, -8];
const LONGS = [0n, -1n, 2n ** 31n, 2n ** 32n, 2n ** 32n + 3n, 2n ** 53n + 1n, 2n ** 63n - 1n, 2n ** 63n];
export const REALS = [0, -0, 1, -1, 0.5, NaN, Infinity, -Infinity, 5e-324, 1e-300, 1e-38, 1e15, 3e38, 1e300, -1e300];

/** Headers lie at the start, and deserve more than their share. */
export const placeIn = ({ length }, dice) => dice.below(dice.chance(0.5) ? Math.min(length, 320) : length);

export const spliced = (bytes, from, to, ...parts) =>
  Buffer.concat([bytes.subarray(0, from), ...parts, bytes.subarray(to)]);

/** Marks a mutation that adds or loses bytes, after which a file of fixed layout must not read as other data. */
export const shifting = (mutation) => Object.assign(mutation, { shifts: true });

/** Writes an extreme or a slightly wrong number over the bytes at `at`, in either byte order. */
export function withNumber(bytes, at, dice) {
  const copy = Buffer.concat([bytes], Math.max(bytes.length, at + 8));
  const view = new DataView(copy.buffer, copy.byteOffset + at, 8);
  const little = dice.chance(0.6);
  dice.pick([
    () => view.setUint32(0, dice.pick(INTEGERS), little),
    () => view.setUint32(0, view.getUint32(0, little) + dice.pick([-8, -4, -1, 1, 4, 8]), little),
    () => view.setBigUint64(0, dice.pick(LONGS), little),
    () => view.setFloat32(0, dice.pick(REALS), little),
    () => view.setFloat64(0, dice.pick(REALS), little),
  ])();
  return copy.subarray(0, bytes.length);
}

function number(bytes, dice) {
  return withNumber(bytes, placeIn(bytes, dice) & ~3, dice);
}

function bit(bytes, dice) {
  const copy = Buffer.from(bytes);
  copy[placeIn(bytes, dice)] ^= 1 << dice.below(8);
  return copy;
}

/** As a copy leaves a file that it had sized and not yet filled. */
function zeros(bytes, dice) {
  const from = dice.below(bytes.length);
  return Buffer.from(bytes).fill(0, from, dice.chance(0.5) ? bytes.length : Math.min(bytes.length, from + 64));
}

export const cut = shifting((bytes, dice) =>
  bytes.subarray(0, dice.chance(0.3) ? Math.max(0, bytes.length - 1 - dice.below(16)) : placeIn(bytes, dice)),
);

const gap = shifting((bytes, dice) => {
  const from = placeIn(bytes, dice);
  return spliced(bytes, from, from + dice.pick([1, 2, 4, 8, 12, 80]));
});

const echo = shifting((bytes, dice) => {
  const from = placeIn(bytes, dice);
  return spliced(bytes, from, from, bytes.subarray(from, from + dice.pick([1, 4, 8, 36, 256])));
});

export const BYTES = [number, number, number, bit, zeros, cut, gap, echo];

/** For files in which a shift can leave another sound file: text, and whatever has its own offsets. */
export const loosely = (mutations) => mutations.map((mutation) => (bytes, dice) => mutation(bytes, dice));
