import t from 'tap';
import { explosionFlow } from '../../dist/lib/analysis/solutions/explosion.js';
import { laneEmden, polytropeFlow, polytropeRadius } from '../../dist/lib/analysis/solutions/polytrope.js';
import { riemannFlow, starPressure } from '../../dist/lib/analysis/solutions/riemann.js';
import { sedovEnergy, sedovFlow, sedovShape } from '../../dist/lib/analysis/solutions/sedov.js';
import { needs, python } from '../support/environment.js';
import { close, sum } from '../support/numbers.js';

const gas = (density, velocity, pressure) => ({ density, velocity, pressure });

/** The density, velocity and pressure at a position. */
function at(flow, x) {
  const next = flow.findIndex(({ position }) => position > x);
  const [a, b] = next < 0 ? [flow.at(-1), flow.at(-1)] : [flow[Math.max(0, next - 1)], flow[next]];
  const share = a === b ? 0 : (x - a.position) / (b.position - a.position);
  return ['density', 'velocity', 'pressure'].map((name) => a[name] + share * (b[name] - a[name]));
}

const integral = (flow, of) =>
  sum(flow.slice(1).map((b, i) => ((of(flow[i]) + of(b)) / 2) * (b.position - flow[i].position)));
const energyOf = (gamma) => (each) => each.pressure / (gamma - 1) + (each.density * each.velocity ** 2) / 2;

t.test("the star states are those of Toro's five tests", async (t) => {
  // Pressure, velocity, and the densities left and right of the contact.
  const TESTS = [
    [gas(1, 0, 1), gas(0.125, 0, 0.1), [0.30313, 0.92745, 0.42632, 0.26557]],
    [gas(1, -2, 0.4), gas(1, 2, 0.4), [0.00189, 0, 0.02185, 0.02185]],
    [gas(1, 0, 1000), gas(1, 0, 0.01), [460.894, 19.5975, 0.57506, 5.99924]],
    [gas(1, 0, 0.01), gas(1, 0, 100), [46.095, -6.19633, 5.99242, 0.57511]],
    [gas(5.99924, 19.5975, 460.894), gas(5.99242, -6.19633, 46.095), [1691.64, 8.68975, 14.2823, 31.0426]],
  ];
  for (const [left, right, star] of TESTS) {
    const flow = riemannFlow(left, right, 1.4, 2);
    const [before, after] = [-0.01, 0.01].map((step) => at(flow, 2 * star[1] + step));
    const found = [starPressure(left, right, 1.4), before[1], before[0], after[0]];
    close(t, found, star, { relative: 5e-6, absolute: 5e-6 });
  }
});

t.test('every Riemann problem conserves mass, momentum and energy, with a vacuum or cold gas too', async (t) => {
  const PROBLEMS = [
    [gas(1, 0.75, 1), gas(0.125, 0, 0.1)],
    [gas(1, -5, 0.4), gas(2, 4, 0.4)],
    [gas(1, 0.3, 1), gas(0, 0, 0)],
    [gas(0, 7, 0), gas(1, 0.3, 1)],
    [gas(1, 1, 0), gas(3, -1, 0)],
    [gas(1, -1, 0), gas(3, 1, 0)],
    [gas(1, 1, 2), gas(3, 1, 2)],
  ];
  const gamma = 5 / 3;
  const amounts = [(each) => each.density, (each) => each.density * each.velocity, energyOf(gamma)];
  for (const [left, right] of PROBLEMS) {
    const waves = riemannFlow(left, right, gamma, 0.5);
    const flow = [{ ...waves[0], position: -10 }, ...waves, { ...waves.at(-1), position: 10 }];
    const expected = amounts.map((amount, i) => {
      const flux = (each) => amount(each) * each.velocity + each.pressure * [0, 1, each.velocity][i];
      return 10 * (amount(left) + amount(right)) + 0.5 * (flux(left) - flux(right));
    });
    close(
      t,
      amounts.map((amount) => integral(flow, amount)),
      expected,
      { absolute: 1e-6 },
    );
  }
  const front = (2 * Math.sqrt(gamma)) / (gamma - 1);
  close(t, riemannFlow(gas(1, 0, 1), gas(0, 0, 0), gamma, 1).at(-1).position, front, { relative: 1e-12 }, 'the front');
});

t.test("Sedov's functions and shock radii are those of Kamm & Timmes", async (t) => {
  // Dimensions, the energy, the radius at time 1; and at one λ: f, g and h.
  const ROWS = [
    [1, 2 * 0.0673185, 0.5, 0.805, [0.739, 0.302, 0.5458]],
    [2, 0.311357, 0.75, 0.8094, [0.7226, 0.1415, 0.4545]],
    [3, 0.851072, 1, 0.795, [0.6952, 0.062, 0.4021]],
  ];
  for (const [dimensions, energy, radius, lambda, functions] of ROWS) {
    const flow = sedovFlow({ energy, density: 1, dimensions, gamma: 1.4 }, 1);
    const shock = flow.at(-2);
    // Their energies are low by up to 4 × 10⁻⁴, as the next test shows.
    close(t, [shock.position, shock.density], [radius, 6], { relative: 1.3e-4 });
    const [density, velocity, pressure] = at(flow, lambda * shock.position);
    const found = [velocity / shock.velocity, density / shock.density, pressure / shock.pressure];
    close(t, found, functions, { absolute: 2e-4 }, 'to the four digits of the table and of its λ');
  }
});

t.test("the energy of a blast is that of ExactPack's quadrature", async (t) => {
  // Its planar blast runs one way only.
  for (const [gamma, ...expected] of [
    [1.4, 2 * 0.53874279, 0.98407402, 0.85107185],
    [5 / 3, 2 * 0.30146762, 0.56428344, 0.49359015],
  ]) {
    close(
      t,
      [1, 2, 3].map((dimensions) => sedovEnergy(sedovShape(dimensions, gamma), dimensions, gamma)),
      expected,
      { relative: 1e-6 },
    );
  }
});

t.test('a blast holds the mass that it has swept up, also where its exponents are singular', async (t) => {
  for (const dimensions of [1, 2, 3]) {
    for (const gamma of [1.1, 5 / 3, 2, 3]) {
      const shape = sedovShape(dimensions, gamma);
      const mass = integral(shape, ({ density, position }) => density * position ** (dimensions - 1));
      close(t, mass, 1 / dimensions, { relative: 1e-5 }, `${dimensions}, ${gamma}`);
    }
  }
});

t.test('the zeros of Lane and Emden are the closed and the tabulated ones', async (t) => {
  // The index, ξ₁ and −ξ²θ′ there.
  const ZEROS = [
    [0, Math.sqrt(6), 2 * Math.sqrt(6)],
    [1, Math.PI, Math.PI],
    [1.5, 3.65375, 2.71406],
    [2, 4.35287, 2.41105],
    [3, 6.89685, 2.01824],
    [4, 14.97155, 1.79723],
  ];
  for (const [index, ...expected] of ZEROS) {
    const { xi, slope } = laneEmden(index).at(-1);
    close(t, [xi, -xi * xi * slope], expected, { absolute: index <= 1 ? 1e-9 : 5e-6 }, `n = ${index}`);
  }
  const star = { index: 1, mass: 3, gravity: 5 };
  const [density, , pressure] = at(polytropeFlow({ ...star, radius: 2 }), 1);
  const expected = (((Math.PI * 3) / (4 * 8)) * 2) / Math.PI;
  const constant = (2 * 5 * 4) / Math.PI;
  close(t, [density, pressure], [expected, constant * expected ** 2], { relative: 1e-6 }, 'sin ξ / ξ');
  close(t, polytropeRadius(star, constant), 2, { relative: 1e-9 });
});

const EXPLOSION = { inside: gas(1, 0, 1), outside: gas(0.125, 0, 0.1), radius: 0.4, gamma: 1.4 };
const PLACES = Array.from({ length: 400 }, (_, i) => (i + 0.5) / 400);
const meanGap = (flow, other, part) =>
  sum(PLACES.map((x, i) => Math.abs(at(flow, x)[part] - other(x, i)[part]))) / PLACES.length;

t.test('the radial integration gives the exact solution in a plane', async (t) => {
  for (const [inside, time] of [
    [gas(1, 0, 1), 0.2],
    [gas(1, 0, 1000), 0.007],
  ]) {
    const flow = explosionFlow({ ...EXPLOSION, inside, dimensions: 1 }, time);
    const exact = riemannFlow(inside, EXPLOSION.outside, 1.4, time);
    t.ok(meanGap(flow, (x) => at(exact, x - 0.4), 0) < 1e-3);
    t.ok(meanGap(flow, (x) => at(exact, x - 0.4), 2) < 1e-3 * inside.pressure);
  }
});

const EULERIAN = `
import json, sys, numpy as np
n, g, d = 1200, 1.4, int(sys.argv[1])
edges = np.linspace(0, 1, n + 1); r = (edges[1:] + edges[:-1]) / 2
area, volume = edges ** (d - 1), np.diff(edges ** d) / d
U = np.where(r < 0.4, [[1], [0], [1 / (g - 1)]], [[0.125], [0], [0.1 / (g - 1)]])
def state(U): return np.array([U[0], U[1] / U[0], (g - 1) * (U[2] - U[1] ** 2 / U[0] / 2)])
def sides(W):
    V = np.array([W[0], W[0] * W[1], W[2] / (g - 1) + W[0] * W[1] ** 2 / 2])
    return V, V * W[1] + [0 * W[2], W[2], W[2] * W[1]], abs(W[1]) + np.sqrt(g * W[2] / W[0])
def rate(U):
    W = np.pad(state(U), ((0, 0), (2, 2)), 'symmetric'); W[1, :2] *= -1
    D = np.diff(W); a, b = D[:, :-1], D[:, 1:]
    s = (a * b > 0) * np.sign(a) * np.minimum(np.minimum(abs(a), abs(b)), abs(a + b) / 4)
    (L, FL, cl), (R, FR, cr) = sides((W[:, 1:-1] + s)[:, :-1]), sides((W[:, 1:-1] - s)[:, 1:])
    change = -np.diff(area * (FL + FR - np.maximum(cl, cr) * (R - L)) / 2)
    change[1] += W[2, 2:-2] * np.diff(area)
    return change / volume
for _ in range(1000): U = U + 2e-4 * rate(U + 1e-4 * rate(U))
print(json.dumps(state(U)[:, 1::3].T.tolist()))`;

t.test('on a circle and a sphere it agrees with a fixed grid in NumPy', needs({ python: ['numpy'] }), async (t) => {
  for (const dimensions of [2, 3]) {
    const expected = python(EULERIAN, dimensions);
    const flow = explosionFlow({ ...EXPLOSION, dimensions }, 0.2);
    const gaps = [0, 1, 2].map((part) => meanGap(flow, (_, i) => expected[i], part));
    close(t, gaps, [0, 0, 0], { absolute: 2e-3 }, `mean differences ${gaps}`);
  }
});
