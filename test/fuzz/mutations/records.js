// Mutations of Fortran's records, as GADGET, Phantom and Smac write them. The markers stay a pair.
import { BYTES, shifting, spliced, withNumber } from './bytes.js';
import { WORDS } from './text.js';

function recordsIn(bytes, read) {
  const records = [];
  for (let from = 0, to; from + 8 <= bytes.length; from = to) {
    to = from + 8 + Math.abs(bytes[read](from));
    if (to > bytes.length) break;
    records.push({ from, to, write: read.replace('read', 'write'), data: bytes.subarray(from + 4, to - 4) });
  }
  return records;
}

const onRecord = (change) => (bytes, dice) => {
  const [little, big] = ['readInt32LE', 'readInt32BE'].map((read) => recordsIn(bytes, read));
  const records = little.length >= big.length ? little : big;
  return records.length === 0 ? bytes : change(bytes, dice.pick(records), dice, records);
};

function withData(bytes, { from, to, write }, data, length = data.length) {
  const marker = Buffer.alloc(4);
  marker[write](length);
  return spliced(bytes, from, to, marker, data, marker);
}

const value = onRecord((bytes, { from, data }, dice) =>
  withNumber(bytes, from + 4 + (dice.below(data.length) & ~3), dice),
);

const markers = onRecord((bytes, record, dice) =>
  withData(bytes, record, record.data, dice.pick([0, -1, 4, 2 ** 31 - 1, -(2 ** 31), -record.data.length])),
);

const label = onRecord((bytes, { from, data }, dice, records) => {
  const [copy, at] = [Buffer.from(bytes), 16 * dice.below(data.length / 16)];
  const other = dice.chance(0.5) ? dice.pick(records).data.toString('latin1', 0, 16) : dice.pick(WORDS).padEnd(16);
  copy.write(other.slice(0, data.length === 8 ? 4 : data.length - at), from + 4 + at, 'latin1');
  return copy;
});

const resize = onRecord((bytes, record, dice) => {
  const { length } = record.data;
  const wanted = dice.pick([0, length >> 1, length - 4, length - 12, length + 4, 2 * length, 3 * length]);
  return withData(bytes, record, Buffer.concat([record.data, record.data], Math.max(0, wanted)));
});

const cutBetween = shifting(onRecord((bytes, { from }, dice) => bytes.subarray(0, from + dice.pick([0, 0, 0, 4]))));
const drop = onRecord((bytes, { from, to }, dice, records) =>
  spliced(bytes, from, dice.chance(0.5) ? to : (records.find((next) => next.from === to)?.to ?? to)),
);
const foreign = onRecord((bytes, { from, to }, dice, records) => {
  const other = dice.pick(records);
  return spliced(bytes, from, dice.pick([from, to]), bytes.subarray(other.from, other.to));
});

export const RECORDS = [...BYTES, value, value, value, value, markers, label, label, resize, cutBetween, drop, foreign];
