import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import t from 'tap';
import { Bins } from '../../dist/lib/analysis/binning/bins.js';
import { zeros } from '../../dist/lib/passes/reducer.js';
import { isPortable, pack, partial, remade, unpack } from '../../dist/threads/portable.js';
import { ROOT } from '../support/environment.js';

const travel = (value) => unpack(structuredClone(pack(value)));

t.test('data arrives exactly, and what was one object still is', async (t) => {
  const inner = { numbers: [0, -0, NaN], zero: 0, minusZero: -0, id: 2n ** 63n + 1n, values: Float32Array.of(0.1) };
  const [first, second] = await travel([inner, inner]);
  t.strictSame(first, inner);
  t.ok(Object.is(first.zero, 0) && Object.is(first.minusZero, -0) && Object.is(first.numbers[1], -0));
  t.equal(first, second);
});

t.test('a shared array stays shared, and each thread gets its own copy of any other', async (t) => {
  const shared = new Float64Array(new SharedArrayBuffer(32), 8, 2);
  const packed = pack({ shared, own: new Uint8Array(10_000) });
  const [one, other] = [await unpack(packed), await unpack(packed)];
  one.shared[1] = one.own[1] = 5;
  t.same([shared[1], other.shared[1], other.own[1]], [5, 5, 0]);
});

t.test('declared functions and classes travel, and closures do not', async (t) => {
  t.same((await travel(partial(zeros, 3)))(), new Float64Array(3));
  t.same(await travel(remade(zeros, 2)), new Float64Array(2));
  t.equal((await travel(Bins.spaced(0, 10, 5))).indexOf(4.5), 2);
  class Undeclared extends Bins {}
  for (const value of [
    () => 1,
    partial(() => 1),
    partial(zeros, () => 1),
    new Map(),
    Object.create(Undeclared.prototype),
  ]) {
    t.notOk(isPortable({ deep: [value] }));
  }
});

t.test('each module declares its functions under its own path', async (t) => {
  const paths = ['lib', 'threads'].flatMap((folder) =>
    readdirSync(join(ROOT, folder), { recursive: true }).map((name) => join(folder, name)),
  );
  const declarations = paths
    .filter((path) => path.endsWith('.ts'))
    .flatMap((path) => {
      const found = readFileSync(join(ROOT, path), 'utf8').matchAll(/^declarePortable\('(.*?)'/gm);
      return [...found].map(([, module]) => [`${module}.ts`, path.replaceAll(sep, '/')]);
    });
  t.ok(declarations.length > 30);
  t.same(
    declarations.filter(([declared, path]) => declared !== path),
    [],
  );
});
