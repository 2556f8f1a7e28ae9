import fc from 'fast-check';
import t from 'tap';
import { Bins } from '../../dist/lib/analysis/binning/bins.js';
import { statistics } from '../../dist/lib/index.js';
import { needs, python } from '../support/environment.js';
import { close, seeded } from '../support/numbers.js';

const { fitLine, percentiles, roundWithError, smoothInWindows } = statistics;

t.test('a value falls in the bin that the edges give it, on and beside each edge', async (t) => {
  const sizes = fc.double({ min: -12, max: 12, noNaN: true }).map((power) => 10 ** power);
  const kinds = fc.constantFrom('linear', 'log', 'given');
  const agrees = (min, ratio, count, kind) => {
    const spaced = Bins.spaced(min, min * (1.01 + ratio), count, kind === 'linear' ? kind : 'log');
    const bins = kind === 'given' ? Bins.fromEdges(spaced.edges) : spaced;
    const values = [...bins.edges].flatMap((edge) => [
      edge,
      edge * (1 - 2 ** -52),
      edge * (1 + 2 ** -52),
      edge * 1.003,
    ]);
    return values.every(
      (x) => bins.indexOf(x) === (x === bins.max ? count - 1 : bins.edges.findLastIndex((e) => e <= x)),
    );
  };
  t.doesNotThrow(() =>
    fc.assert(fc.property(sizes, sizes, fc.integer({ min: 1, max: 200 }), kinds, agrees), { seed: 1 }),
  );
  t.same(
    [NaN, -Infinity, Infinity].map((x) => Bins.spaced(-1, 1, 4).indexOf(x)),
    [-1, -1, 4],
  );
  t.throws(() => Bins.spaced(0, 1, 2.5), /whole number/);
  t.throws(() => Bins.spaced(0, 1, 2, 'log'), /above zero/);
  t.throws(() => Bins.spaced(1, 1 + 1e-15, 100), /too narrow/);
  t.throws(() => Bins.fromEdges([0, 2, 2]), /each above the last/);
});

t.test("rounding gives GADGETPlotting's examples, and keeps the zeros that count", async (t) => {
  for (const [value, error, ...wanted] of [
    [69.42069, 0.038796, 69.42, 0.04, '69.42 ± 0.04'],
    [69.42069, 0.018796, 69.421, 0.019, '69.421 ± 0.019'],
    [69.42069, 0, 69.42069, 0, '69.42069 ± 0'],
    [69.42069, 73.4, 0, 70, '0 ± 70'],
    [1.4, 0.096, 1.4, 0.1, '1.40 ± 0.10'],
    [-1.005, 0.1, -1.01, 0.1, '-1.01 ± 0.10'],
    [12345, 149, 12350, 150, '12350 ± 150'],
    [1.2345e10, 3.6e8, 1.23e10, 4e8, '(1.23 ± 0.04)e10'],
  ]) {
    t.strictSame(Object.values(roundWithError(value, error)), wanted);
  }
  t.equal(roundWithError(69.42069, 73.4, { keepSmall: true }).text, '70 ± 70');
  t.throws(() => roundWithError(1, -1), { name: 'UsageError' });
});

t.test('windows hold the means of their points, and an empty one is NaN', async (t) => {
  const linear = smoothInWindows([0, 1, 2, 7, 9, 3], [10, 20, 30, 1, 2, NaN], 3);
  t.strictSame(
    [linear.x, linear.y, linear.count].map((list) => [...list]),
    [
      [1, NaN, 8],
      [20, NaN, 1.5],
      [3, 0, 2],
    ],
  );
  const log = smoothInWindows([0, 1, 5, 20, 100], [9, 1, 3, 5, 7], 2, { log: true });
  t.strictSame([...log.x, ...log.y], [3, 60, 2, 6]);
  t.throws(() => smoothInWindows([1, 2], [1], 2), /x has 2, y has 1/);
});

t.test('percentiles stand at the middle of each weight', async (t) => {
  t.same(percentiles([4, 1, 3, 2], [0, 50, 100]), [1, 2.5, 4]);
  // 10, 20 and 30 stand at 10%, 40% and 80%.
  close(t, percentiles([30, 10, 20, NaN], [10, 25, 50, 80], [2, 1, 2, 0]), [10, 15, 22.5, 30], { relative: 1e-15 });
  t.ok(Number.isNaN(percentiles([], [50])[0]));
  t.throws(() => percentiles([1], [101]), /0 to 100/);
  t.throws(() => percentiles([1, 2], [50], [1, -1]), /index 1/);
});

t.test('a fit with under five usable points is refused', async (t) => {
  const x = [1, 2, 3, 4, 5];
  t.match(fitLine(x, [3, 5, 7, 9, 11]), { slope: 2, intercept: 1, slopeError: 0, points: 5 });
  t.throws(() => fitLine(x, [3, 5, 7, 9, -Infinity]), { name: 'InputError', message: /only 4 of 5/ });
  t.throws(() => fitLine([1, 1, 1, 1, 1], x), /all lie at x = 1/);
  t.throws(() => fitLine(x, x, { errors: [1, 1, 0, 1, 1] }), /index 2/);
});

t.test('fits and percentiles agree with NumPy', needs({ python: ['numpy'] }), async (t) => {
  const random = seeded(3);
  const [x, noise, errors] = [0, 0, 0.5].map((least) => Array.from({ length: 30 }, () => least + random()));
  const y = x.map((each, i) => 1.4 * each - 4 + noise[i]);
  const script = `
import json, sys, numpy as np
x, y, e = map(np.array, json.loads(sys.argv[1]))
fits = [np.polyfit(x, y, 1, w=w, cov=cov) for w, cov in [(None, True), (1 / e, True), (1 / e, 'unscaled')]]
print(json.dumps([[[*p, c[0, 0] ** .5, c[1, 1] ** .5, c[0, 1]] for p, c in fits], list(np.percentile(y, [1, 16, 50, 84], method='hazen'))]))`;
  const [fits, hazen] = python(script, JSON.stringify([x, y, errors]));
  [{}, { weights: errors.map((error) => error ** -2) }, { errors }].forEach((options, i) => {
    const { slope, intercept, slopeError, interceptError, covariance } = fitLine(x, y, options);
    close(t, [slope, intercept, slopeError, interceptError, covariance], fits[i], { relative: 1e-10 });
  });
  close(t, percentiles(y, [1, 16, 50, 84]), hazen, { relative: 1e-13 });
});
