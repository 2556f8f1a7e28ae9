import t from 'tap';
import * as sphmap from '../../dist/lib/index.js';

const particles = sphmap.Particles.from({ position: [0, 0, 0], mass: 1, support: 1 });

t.test('each kind of error has a code', async (t) => {
  const names = ['SphmapError', 'UsageError', 'InputError', 'OutputError', 'ResourceError'];
  t.same(
    names.map((name) => new sphmap[name]().code),
    ['ERR_SPHMAP', 'ERR_SPHMAP_USAGE', 'ERR_SPHMAP_INPUT', 'ERR_SPHMAP_OUTPUT', 'ERR_SPHMAP_RESOURCE'],
  );
  await t.rejects(sphmap.openSnapshot('no such file'), { code: 'ERR_SPHMAP_INPUT' });
});

t.test('a script is told options, and its own words stay as they are', async (t) => {
  await t.rejects(sphmap.project(particles, { exact: 'false' }), {
    code: 'ERR_SPHMAP_USAGE',
    message: /^`exact` must be true or false/,
  });
  await t.rejects(sphmap.project(particles, { pixelSize: -1 }), { message: /^`pixelSize` / });
  await t.rejects(sphmap.project(particles, { axis: 'a --b' }), { message: /^`axis` .*got "a --b"/ });
  t.equal(
    new sphmap.UsageError('Give --no-periodic, or -q (--w0).').message,
    'Give `periodic: false`, or `quantity` (`w0`).',
  );
});

t.test('a warning to a script names options too, and is its only argument', async (t) => {
  const calls = [];
  await sphmap.project(particles, { pixels: 4, electronEfficiency: 0.1, onWarning: (...given) => calls.push(given) });
  t.same(calls, [["`electronEfficiency` has no effect: none of this job's fields uses it."]]);
});
