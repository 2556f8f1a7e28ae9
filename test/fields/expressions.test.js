import fc from 'fast-check';
import t from 'tap';
import { SphmapError, UsageError } from '../../dist/lib/core/errors.js';
import { defineField } from '../../dist/lib/fields/define.js';
import { bind, maskOf, sourceOf, topicsOf, valuesOf } from '../support/fields.js';
import { close } from '../support/numbers.js';

const pure = (values) => ({ values, unit: '' });
const numbers = sourceOf({ p: pure([2]), q: pure([3]), w: pure([-4]) });

const gas = sourceOf(
  {
    position: { values: [100, 400, 900].map((x) => [x, 0, 0]), unit: '0.5 kpc' },
    velocity: { values: [1, 2, 3].map((v) => [v, 0, 0]), unit: 'km/s' },
    density: { values: [1, 10, 100], unit: '1e-25 g/cm^3' },
    temperature: [1e4, 4e6, 9e6],
    mass: [1, 2, 3],
    support: [1, 1, 1],
    odd: [5, 6, 7],
  },
  { cosmology: { scaleFactor: 0.35, hubble: 0.7 } },
);

t.test("precedence is a mathematician's", async (t) => {
  const cases = {
    '-p^2': -4,
    '-p**2': -4,
    'q*p^2': 12,
    '2^-1': 0.5,
    'p^-q*p': 0.25,
    'p^q^p': 512,
    'p**q**p': 512,
    'p^-p^2': 1 / 16,
    'p-q-w': 3,
    'w/p/p': -1,
    'p+q*w': -10,
    '(p+q)*w': -20,
    'p - -q': 5,
    '−p + 1e1 + .5': 8.5,
    'sqrt(-w)': 2,
    'sqrt(w^2)': 4,
    'abs(w) + min(p, q, w) + max(p, q)': 3,
    'log10(50*p) + ln(exp(q))': 5,
    'sin(30 deg) + cos(pi*q) + tan(pi/4)': 0.5,
    'atan2(p, -p)/pi + asin(1/p)/pi + acos(1/p)/pi + atan(1)/pi': 1.5,
    'q*(p < q)': 3,
  };
  for (const [text, wanted] of Object.entries(cases)) {
    close(t, valuesOf(numbers, text), wanted, { relative: 1e-14 }, text);
  }
});

t.test('every way of raising to a power agrees with Math.pow', async (t) => {
  const bases = [0, 1e-7, 0.3, 1, 7, 1e7, -2, Infinity];
  const source = sourceOf({ p: pure(bases) });
  for (const exponent of [0, 0.5, 1, 1.5, 2, 3, 7, 33, -1, -2, -0.5, -0.75, 1 / 3, -2 / 3, 5 / 3, 0.37, -1.234]) {
    const found = valuesOf(source, `p^${exponent}`);
    const agrees = (base, i) =>
      Object.is(found[i], base ** exponent) || Math.abs(found[i] / base ** exponent - 1) < 1e-13;
    t.ok(bases.every(agrees), `power ${exponent}`, { found });
  }
});

t.test('random trees, written with the fewest brackets, give their own value', async (t) => {
  const operators = {
    '+': [1, (a, b) => a + b],
    '-': [1, (a, b) => a - b],
    '*': [2, (a, b) => a * b],
    '/': [2, (a, b) => a / b],
    '^': [4, (a, b) => a ** b],
  };
  const bracketed = (tree, least) => (tree.rank < least ? `(${tree.text})` : tree.text);
  const leaves = Object.entries({ p: 2, q: 3, w: -4, 2: 2, 1.5: 1.5 });
  const tame = (value) => Math.abs(value) > 1e-3 && Math.abs(value) < 1e3;
  const { tree } = fc.letrec((tie) => ({
    tree: fc.oneof({ maxDepth: 4 }, tie('leaf'), tie('negated'), tie('binary'), tie('binary')),
    leaf: fc.constantFrom(...leaves).map(([text, value]) => ({ text, value, rank: 5, tame: true })),
    negated: tie('tree').map((a) => ({ text: `-${bracketed(a, 3)}`, value: -a.value, rank: 3, tame: a.tame })),
    binary: fc.tuple(tie('tree'), fc.constantFrom(...Object.keys(operators)), tie('tree')).map(([a, sign, b]) => {
      const [rank, apply] = operators[sign];
      const [left, right] = sign === '^' ? [5, 3] : [rank, rank + 1];
      const value = apply(a.value, b.value);
      // A negative base is real only for an exactly whole exponent, which rounding may spoil.
      const isSafe = tame(value) && (sign !== '^' || a.value > 0 || b.rank === 5);
      return { text: bracketed(a, left) + sign + bracketed(b, right), value, rank, tame: a.tame && b.tame && isSafe };
    }),
  }));
  const agrees = ({ text, value }) => Math.abs(valuesOf(numbers, text)[0] / value - 1) < 1e-9;
  const property = fc.property(
    tree.filter((candidate) => candidate.tame),
    agrees,
  );
  t.doesNotThrow(() => fc.assert(property, { seed: 11, numRuns: 500 }));
});

t.test('any jumble of tokens binds or gets a typed error', async (t) => {
  const tokens = `mass density temperature r odd velocity 0 2 1e400 kpc K h G ( ) [ ] [1] , + - * / ^ < == = " and not sqrt( min( log10( . ☉ ²`;
  const token = fc.constantFrom(...tokens.split(' '), ' ');
  const isHandled = (parts) =>
    [valuesOf, maskOf].every((evaluate) => {
      try {
        return evaluate(gas, parts.join('')).length === 3;
      } catch (error) {
        return error instanceof SphmapError;
      }
    });
  t.doesNotThrow(() => fc.assert(fc.property(fc.array(token, { maxLength: 7 }), isHandled), { seed: 5, numRuns: 800 }));
});

t.test('units are carried through and checked', async (t) => {
  const cases = [
    ['density*temperature^0.5', 'g/cm^3*K^0.5', [1e-23, 2e-21, 3e-20]],
    ['log10(density / (1 g/cm^3))', '', [-25, -24, -23]],
    ['density / (1e-25 g cm-3)', '', [1, 10, 100]],
    ['density / 1e-25 g cm⁻³', '', [1, 10, 100]],
    ['x - 50000 pc', 'kpc', [0, 150, 400]],
    ['r/kpc', '', [50, 200, 450]],
    ['x / (100 ckpc/h)', '', [1, 4, 9]],
    ['temperature / 10^4 K', '', [1, 400, 900]],
    ['max(vx, 2000 m/s)', 'km/s', [2, 2, 3]],
    ['2 km/s*mass', 'g km/s', [2, 4, 6]],
    ['vx/c', '', [1, 2, 3].map((v) => v / 299792.458)],
    ['k_B*temperature', 'erg', [1e4, 4e6, 9e6].map((kelvin) => kelvin * 1.380649e-16)],
    ['odd*mass + 1', undefined, [6, 13, 22]],
  ];
  for (const [text, unit, wanted] of cases) {
    close(t, valuesOf(gas, text, unit), wanted, { relative: 1e-13, absolute: unit === 'kpc' ? 1e-12 : 0 }, text);
  }
  t.equal(bind(gas, 'odd*mass').unit, undefined);
  t.same(topicsOf(gas, 'density^gamma'), ['adiabatic-index']);
});

t.test('the kind follows from how an expression scales with the amount of matter', async (t) => {
  const kinds = {
    'per-volume': ['density*temperature^0.5', 'density^2', 'mass/volume', 'mass/support^3', 'electron_density*vx'],
    'per-particle': ['mass*vx', 'density*volume', 'pressure*volume', 'mass + 1 g', 'mass/Msun'],
    intensive: ['density/density', 'log10(mass/Msun)', '2*pressure', 'density/pressure', '1/density', 'Lz/mass', '1'],
  };
  for (const [kind, texts] of Object.entries(kinds))
    for (const text of texts) t.equal(bind(gas, text).kind, kind, text);
  const signed = ['mass*vx', 'vx^2', 'vx*vx', 'abs(vx)', 'r - 1 kpc', 'density'].map((text) => bind(gas, text).signed);
  t.same(signed, [true, false, false, false, true, false]);
});

t.test('a fault is shown with a mark under its place', async (t) => {
  const cases = [
    ['2*(density + mass)', '   ^^^^^^^^^^^^^^', /Cannot add mass\/length\^3 and mass/],
    ['x - 5', '^^^^^', /Give the number a unit/],
    ['odd + mass', '^^^^^^^^^^', /unknown dimension/],
    ['log10(density)', '^^^^^^^^^^^^^^', /Write log10\(density \/ \(1 g\/cm\^3\)\)/],
    ['mass*densty', '     ^^^^^^', /Did you mean "density"/],
    ['mass*T^2', '     ^', /no field "T"/],
    ['mass/T', '     ^', /no field "T"/],
    ['log(odd)', '^^^', /log10 or ln/],
    ['2*(mass', '  ^', /not closed/],
    ['mass)', '    ^', /never opened/],
    ['mass*', '     ^', /Expected a number/],
    ['2 mass', '  ^^^^', /Write "\*"/],
    ['mass vx', '     ^', /operator is missing/],
    ['5 kcp', '  ^^^', /Did you mean "kpc"/],
    ['mass = 1', '     ^', /"=="/],
    ['2^mass', '  ^^^^', /exponent must be a pure number/],
    ['mass^odd', '^^^^', /base of a varying power/],
    ['sqrt(1, 2)', '^^^^^^^^^^', /takes 1 argument; got 2/],
    ['1 Msun*G', '       ^', /both a unit and a quantity/],
    ['mass/0', '^^^^^^', /not a finite number/],
    ['2*x^20', '  ^^^^', /beyond the range/],
  ];
  for (const [text, mark, message] of cases) {
    const error = t.throws(() => bind(gas, text), { name: 'UsageError', message }, text);
    t.same(error.message.split('\n').slice(1), [`  ${text}`, `  ${mark}`], text);
  }
});

t.test('text is never run, and is limited in size', async (t) => {
  for (const name of ['constructor', '__proto__', 'toString', 'hasOwnProperty']) {
    for (const text of [name, `2*${name}`, `${name}[0]`, `"${name}"`])
      t.throws(() => bind(gas, text), /no field/, text);
    t.throws(() => bind(gas, `${name}(1)`), /no function/);
    t.throws(() => bind(gas, `1 ${name}`), /not a unit/);
  }
  t.throws(() => bind(gas, ' '), UsageError);
  t.throws(() => bind(gas, `${'('.repeat(100)}1${')'.repeat(100)}`), /nests at most/);
  t.throws(() => bind(gas, `${'-'.repeat(1000)}1`), /nests at most/);
  t.throws(() => bind(gas, `${'1+'.repeat(1001)}1`), /at most 2000 characters/);
  t.same(valuesOf(numbers, `${'p+'.repeat(999)}p`), [2000]);
});

t.test('selections compare with units, or in stored units without', async (t) => {
  const cases = {
    'temperature > 1e6 K and r < 300 kpc': [0, 1, 0],
    'temperature>1e6K AND r<0.3Mpc': [0, 1, 0],
    'temperature > 5e6': [0, 0, 1],
    'r < 300': [1, 0, 0],
    'r < 500 ckpc/h': [1, 1, 0],
    '1 < density <= 100': [0, 1, 1],
    '5e-24 g/cm^3 > density > 5e-25 g cm-3': [0, 1, 0],
    'mass == 1 or mass >= 2 and vx != 2': [1, 0, 1],
    'not mass == 1 and not (vx > 2)': [0, 1, 0],
    '-vx < -1.5': [0, 1, 1],
    'electron_density > 0.1/cm^3': [0, 1, 1],
    'electron_density > 0': [1, 1, 1],
    'theta > 89 deg and theta < 1.6': [1, 1, 1],
    'odd > 5': [0, 1, 1],
    '2 < 1': [0, 0, 0],
  };
  for (const [text, wanted] of Object.entries(cases)) t.same(maskOf(gas, text), wanted, text);
  t.same(maskOf(sourceOf({ internal_energy: [1e12, 1e14] }), 'temperature > 1e5'), [0, 1]);
  t.throws(() => maskOf(gas, 'electron_density > 0.1'), /Give the number a unit, as in "0.1 cm\^-3"/);
  t.throws(() => maskOf(gas, 'r < 5 K'), /Cannot compare length and temperature/);
  t.throws(() => maskOf(gas, 'density'), /Expected a condition/);
  t.throws(() => maskOf(gas, 'r < 5 and mass'), /Expected a condition/);
  t.throws(() => maskOf(gas, 'r < 5 && r > 1'), /Write "and"/);
});

t.test('stored numbers compare at their own precision', async (t) => {
  const big = 2n ** 63n;
  const source = sourceOf({
    id: BigUint64Array.of(big, big + 1n, big + 2n),
    parent: BigUint64Array.of(big + 1n, big + 1n, 7n),
    offset: BigInt64Array.of(-(2n ** 60n) - 1n, -(2n ** 60n), -1n),
    mass: Float32Array.of(0.1, 0, NaN),
  });
  const cases = {
    [`id == ${big + 1n}`]: [0, 1, 0],
    [`${big} < id`]: [0, 1, 1],
    [`id == ${big} or id == ${big + 2n}`]: [1, 0, 1],
    'id >= parent': [0, 1, 1],
    [`offset != -${2n ** 60n + 1n}`]: [0, 1, 1],
    'offset > -1.5': [0, 0, 1],
    'mass == 0.1': [1, 0, 0],
    'mass < 1e-60': [0, 1, 0],
  };
  for (const [text, wanted] of Object.entries(cases)) t.same(maskOf(source, text), wanted, text);
});

t.test("a user's field gets its inputs in the units that it asks for", async (t) => {
  let calls = 0;
  const definition = {
    name: 'glow',
    unit: 'W/m^3',
    kind: 'per-volume',
    needs: { density: '1e-22 kg/m^3', temperature: 'K' },
    compute({ density, temperature }, count) {
      calls++;
      for (let i = 0; i < count; i++) temperature[i] = density[i] * Math.sqrt(temperature[i]);
      return temperature;
    },
  };
  defineField(definition);
  const chunk = gas.chunkOf(['density', 'temperature']);
  const [glow, doubled] = [bind(gas, 'glow'), bind(gas, '2*glow')];
  close(t, doubled.evaluate(chunk), [2e3, 4e5, 6e6], { relative: 1e-13 });
  close(t, glow.evaluate(chunk), [1e3, 2e5, 3e6], { relative: 1e-13 });
  t.equal(calls, 1, 'once for both fields');
  t.same([...chunk.columns.temperature], [1e4, 4e6, 9e6], 'the chunk is unchanged');
  t.same([glow.kind, doubled.kind, String(glow.preferredUnit)], ['per-volume', 'per-volume', 'W/m^3']);
  t.same(maskOf(gas, 'glow > 1000 W/m^3'), [0, 1, 1]);

  defineField({ ...definition, compute: () => [1, 1, 1] });
  close(t, bind(gas, 'glow').evaluate(chunk), [10, 10, 10], { relative: 1e-14 }, 'a new definition replaces the old');

  const faults = [
    [{ name: 'density' }, /built in/],
    [{ name: 'a b' }, /only letters/],
    [{ kind: 'extensive' }, /`kind` must be one of/],
    [{ needs: ['density'] }, /each input with its unit/],
    [{ needs: { density: 'K' } }, /wants density in "K"/],
    [{ needs: { speed: 'km/s', Bx: 'G' } }, /needs Bx, which needs magnetic_field/],
    [{ needs: { glow: 'W/m^3' } }, /needs itself/],
    [{ compute: () => [1] }, /array of 3 numbers; got 1/],
    [{ compute: () => [1, '2', 3] }, /value 1 is not one/],
  ];
  for (const [change, message] of faults) {
    t.throws(() => (defineField({ ...definition, ...change }), valuesOf(gas, 'glow')), message);
  }
});

t.test('fields of one chunk share their results, but not with another chunk', async (t) => {
  const source = sourceOf({ internal_energy: [1e12, 2e12] });
  const chunk = source.chunkOf(['internal_energy']);
  const values = bind(source, 'temperature', { mu: 1 }).evaluate(chunk);
  t.equal(bind(source, 'temperature', { mu: 1 }).evaluate(chunk), values);
  const half = [values[0] / 2, values[1] / 2];
  close(t, bind(source, 'temperature/2', { mu: 1 }).evaluate(chunk), half, { relative: 1e-15 });
  close(t, bind(source, 'temperature', { mu: 0.5 }).evaluate(chunk), half, { relative: 1e-15 });
  const other = { start: 2, count: 1, columns: { internal_energy: Float64Array.of(5e11) } };
  close(t, bind(source, 'temperature', { mu: 1 }).evaluate(other), half[0], { relative: 1e-15 });
});

t.test('the usual names of other programs point to ours, alone and in an expression', async (t) => {
  const ours = {
    rho: 'density',
    hsml: 'support',
    smoothing_length: 'support',
    cs: 'sound_speed',
    nH: 'hydrogen_density',
  };
  for (const [usual, field] of Object.entries(ours)) {
    for (const text of [usual, `mass / ${usual}^2`]) {
      t.throws(() => bind(gas, text), { message: new RegExp(`Did you mean "${field}"`) }, text);
    }
  }
});
