// Mutations of the attributes and datasets of an HDF5 file, which leave it sound HDF5.
import { readFileSync, rmSync, writeFileSync } from 'node:fs';
import { loadHdf5 } from '../../../dist/lib/snapshots/hdf5/storage/file.js';
import { REALS } from './bytes.js';
import { isJson, mutateJson } from './json.js';
import { STRING, WORDS } from './text.js';

const h5wasm = await loadHdf5();
const TYPES = [Int8Array, Int32Array, Uint32Array, Float32Array, Float64Array];

/** Every group, dataset and attribute, with those that hold it first. */
function itemsIn(group, path = '') {
  const attributes = Object.entries(group.attrs).map(([name, { value, shape, dtype }]) => {
    return { kind: 'attribute', path, name, value, shape, dtype: typeof value === 'number' ? dtype : undefined };
  });
  const members = (group.keys?.() ?? []).flatMap((name) => {
    const member = group.get(name);
    const own = member.keys ? { kind: 'group' } : { kind: 'dataset', value: member.value, shape: member.shape };
    return [{ ...own, path, name }, ...itemsIn(member, `${path}/${name}`)];
  });
  return [...attributes, ...members];
}

function write(items, file) {
  const made = new Map([['', file]]);
  for (const { kind, path, name, value, shape, dtype } of items) {
    const [holder, place] = [made.get(path), `${path}${kind === 'attribute' ? '@' : '/'}${name}`];
    if (!holder || made.has(place) || (kind !== 'attribute' && !holder.keys)) continue;
    if (kind === 'attribute') made.set(place, holder.create_attribute(name, value, shape, dtype));
    else
      made.set(
        place,
        kind === 'group' ? holder.create_group(name) : holder.create_dataset({ name, data: value, shape }),
      );
  }
}

function within(path, mode, use) {
  const file = new h5wasm.File(path, mode);
  try {
    return use(file);
  } finally {
    file.close();
  }
}

const known = new WeakMap();

const onItem =
  (change, isWanted = ({ kind }) => kind !== 'group') =>
  (bytes, dice) => {
    const path = `${process.cwd()}/mutated.h5`;
    if (!known.has(bytes)) {
      writeFileSync(path, bytes);
      known.set(bytes, within(path, 'r', itemsIn));
    }
    const all = known.get(bytes);
    const old = dice.pick(all.filter(isWanted));
    const items = all.flatMap((item) => (item === old ? change(item, dice, all) : item));
    within(path, 'w', (file) => write(items, file));
    const mutated = readFileSync(path);
    rmSync(path);
    known.set(mutated, items);
    return mutated;
  };

const numbers = (item, value, shape) => ({ ...item, value, shape, dtype: undefined });
const text = (item, value) => ({ ...item, value: value.replaceAll('\0', ''), shape: [], dtype: undefined });
const lengthOf = ({ value }) => (typeof value === 'object' ? value.length : 1);
const isNumeric = ({ value }) => typeof value === 'number' || ArrayBuffer.isView(value);

const value = onItem((item, dice) => {
  const values = Float64Array.from(item.value.length === undefined ? [item.value] : item.value, Number);
  values[dice.below(values.length)] = dice.pick([...REALS, 2, 3, 2 ** 31]);
  return numbers(item, values, item.shape);
}, isNumeric);

const shape = onItem((item, dice) => {
  const sides = dice.pick([
    [],
    [1],
    [2],
    [0],
    [7],
    [lengthOf(item) + 1],
    [lengthOf(item), 2],
    [1, 3],
    [1, 0],
    [2, 2, 2],
  ]);
  const length = sides.reduce((a, b) => a * b, 1);
  return length === 0 && item.kind === 'attribute'
    ? []
    : numbers(item, new (dice.pick(TYPES))(length).fill(dice.pick([0, 1, -1, 3])), sides);
});

const word = onItem((item, dice) =>
  text(item, typeof item.value === 'string' ? dice.pick(STRING)(item.value, dice) : dice.pick(WORDS)),
);
const loss = onItem(() => [], Boolean);
const name = onItem(
  (item, dice, all) => ({ ...item, name: dice.pick([dice.pick(WORDS.slice(0, 7)), dice.pick(all).name]) }),
  Boolean,
);

export const record = onItem(
  (item, dice) => text(item, mutateJson(item.value, dice)),
  (item) => typeof item.value === 'string' && isJson(item.value),
);

export const HDF5 = [value, value, value, shape, shape, word, loss, name];
