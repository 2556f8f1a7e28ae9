import fc from 'fast-check';
import t from 'tap';
import { exponentialsOf, logsOf } from '../../dist/threads/elementary.js';
import { BufferPool } from '../../dist/threads/buffer-pool.js';

const SPECIAL = [0, -0, -1, 1, NaN, Infinity, -Infinity, 5e-324, 1e-310, 1.7e308, 709.7, 710, -708, -745, -746];

function agrees(ours, reference, values) {
  const out = new Float64Array(values.length);
  ours(out, Float64Array.from(values));
  return values.every((value, i) => {
    const expected = reference(value);
    return Object.is(out[i], expected) || Math.abs(out[i] - expected) <= Math.max(7e-16 * Math.abs(expected), 5e-324);
  });
}

t.test('logarithms and exponentials agree with Math to three units in the last place', async (t) => {
  for (const [ours, reference, range] of [
    [logsOf, Math.log, {}],
    [exponentialsOf, Math.exp, { min: -800, max: 800 }],
  ]) {
    const sweep = Array.from({ length: 20_001 }, (_, i) => (i - 1e4) * 7.3e-4);
    t.ok(agrees(ours, reference, [...SPECIAL, ...sweep]));
    const property = fc.property(fc.array(fc.double(range)), (values) => agrees(ours, reference, values));
    t.equal(fc.check(property, { seed: 5, numRuns: 500 }).counterexample, null);
  }
});

t.test('a lent array is lent again only once it has been recalled', async (t) => {
  const [first, second, third] = [new BufferPool(), new BufferPool(), new BufferPool()];
  const { buffer } = first.lend(Float64Array, 100);
  const other = first.lend(Float64Array, 10).buffer;
  t.not(other, buffer);
  t.not(second.lend(Float64Array, 100).buffer, buffer);
  first.recall();
  first.recall();
  const again = new Set([1, 2].map(() => second.lend(Float64Array, 100).buffer));
  t.ok(again.has(buffer) && again.has(other));
  t.notOk(again.has(third.lend(Float64Array, 100).buffer));
});
