import t from 'tap';
import { smacParameters } from '../../dist/lib/formats/smac/parameters.js';
import { axis } from '../support/maps.js';
import { close, seeded } from '../support/numbers.js';

const VIEW = {
  center: [10, 20, 30],
  right: [1, 0, 0],
  up: [0, 1, 0],
  normal: [0, 0, 1],
  depth: 3,
  periodic: true,
  unit: 'Mpc',
};
const JOB = {
  view: VIEW,
  axes: [axis('x', 64, 9, 11, 'Mpc'), axis('y', 64, 19, 21, 'Mpc')],
  snapshot: 'run/snap_010',
  output: 'map',
};
const COSMOLOGY = { scaleFactor: 0.25, hubble: 0.7, omegaMatter: 0.31, omegaLambda: 0.69 };

function parsed(dialect, job) {
  const lines = smacParameters(dialect, job).trim().split('\n').slice(1);
  const pairs = lines.map((line) => line.split(dialect === 'smac1' ? / = ?/ : ' '));
  return Object.fromEntries(pairs.map(([name, value]) => [name, Number.isNaN(Number(value)) ? value : Number(value)]));
}

const turned = ([right, up]) => ({
  ...JOB,
  view: { ...VIEW, right, up },
  axes: ['u', 'v'].map((name) => axis(name, 64, -1, 1, 'Mpc')),
});
const anglesOf = (found) => [0, 1, 2].map((i) => (found[`Euler_Angle_${i}`] * Math.PI) / 180);

/** The product of right-handed turns, each [axis, radians]. */
function rotation(...turns) {
  const turn = (vector, [about, angle]) => {
    const [a, b, out] = [(about + 1) % 3, (about + 2) % 3, [...vector]];
    out[a] = vector[a] * Math.cos(angle) + vector[b] * Math.sin(angle);
    out[b] = vector[b] * Math.cos(angle) - vector[a] * Math.sin(angle);
    return out;
  };
  return [
    [1, 0, 0],
    [0, 1, 0],
    [0, 0, 1],
  ].map((row) => turns.reduce(turn, row));
}

t.test('Smac 1 gets proper sizes in kpc, and the centre as stored', async (t) => {
  const view = { ...VIEW, right: [0, 1, 0], up: [0, 0, 1], normal: [1, 0, 0] };
  const axes = [axis('y', 64, 20, 22, 'Mpc'), axis('z', 64, 29, 31, 'Mpc')];
  const found = parsed('smac1', {
    ...JOB,
    view,
    axes,
    cosmology: COSMOLOGY,
    kernel: 'quintic',
    parameters: { OUTPUT_MAP: 7 },
  });
  t.has(found, {
    SNAP_FILE: 'run/snap_010',
    PREFIX_OUT: 'map',
    PROJECT: 3,
    IMG_SIZE: 64,
    IMG_XY_UNITS: 2,
    KERNEL_TYPE: 1,
  });
  t.has(found, { PERIODIC: 1, HUBBLE: 0.7, OMEGA: 0.31, OUTPUT_MAP: 7, IMG_XY_SIZE: 2000, IMG_Z_SIZE: 3000 });
  close(t, [found.CENTER_X, found.CENTER_Y, found.CENTER_Z], [28000, 58800, 84000], { relative: 1e-6 });
  t.equal(parsed('smac1', JOB).PROJECT, 1);
  t.equal(
    parsed(
      'smac1',
      turned([
        [1, 0, 0],
        [0, 0, 1],
      ]),
    ).PROJECT,
    2,
  );
});

t.test('P-Smac2 gets every length as stored', async (t) => {
  const found = parsed('smac2', { ...JOB, cosmology: COSMOLOGY });
  t.has(found, { Input_File: 'run/snap_010', Output_File: 'map', XYPix: 64, Cosmology: 2, Use_Barycenter: 0 });
  close(t, [found.Center_X, found.Center_Z, found.XYSize, found.ZDepth], [28000, 84000, 5600, 8400], {
    relative: 1e-6,
  });
  t.same(anglesOf(found), [0, 0, 0]);
  const axes = ['u', 'v'].map((name) => axis(name, 8, 0, 2, 'code_length'));
  const stored = parsed('smac2', { ...JOB, view: { ...VIEW, unit: 'code_length' }, axes });
  t.has(stored, { Center_X: 11, Center_Y: 21, Center_Z: 30, XYSize: 2, Cosmology: 0 });
});

t.test("P-Smac2's angles turn the file's axes into the view's", async (t) => {
  const random = seeded(2);
  const euler = ([psi, theta, phi]) => rotation([2, psi], [1, theta], [2, phi]);
  for (const theta of [0, Math.PI, Math.PI / 2, ...Array.from({ length: 8 }, () => 3 * random())]) {
    const basis = euler([6 * random(), theta, 6 * random()]);
    const found = parsed('smac2', { ...turned(basis), yawPitchRoll: false });
    close(t, euler(anglesOf(found)).flat(), basis.flat(), { absolute: 1e-9 });
  }
  const aircraft = ([psi, theta, phi]) => rotation([0, -psi], [1, -theta], [2, -phi]);
  for (const basis of [
    [
      [0, 1, 0],
      [0, 0, 1],
    ],
    [
      [1, 0, 0],
      [0, 0, 1],
    ],
    [
      [0, 0, 1],
      [1, 0, 0],
    ],
  ]) {
    const found = parsed('smac2', { ...turned(basis), yawPitchRoll: true });
    close(t, aircraft(anglesOf(found)).slice(0, 2).flat(), basis.flat(), { absolute: 1e-9 });
  }
});

t.test('a view that Smac cannot express is refused', async (t) => {
  const tilted = turned(rotation([2, 0.3], [1, 0.9]));
  const cases = [
    ['smac1', tilted, /only along the file's axes/],
    ['smac1', { ...JOB, kernel: 'wendland2' }, /lacks the kernel wendland2/],
    ['smac2', tilted, /must say which/],
    ['smac2', { ...tilted, yawPitchRoll: true }, /cannot turn to this view/],
    ['smac2', { ...JOB, cosmology: { ...COSMOLOGY, hubble: 0.68 } }, /this run has 0\.68/],
    ['smac2', { ...JOB, axes: [JOB.axes[0], axis('y', 64, 0, 1, 'Mpc')] }, /not square/],
    ['smac2', { ...JOB, axes: [...JOB.axes, JOB.axes[0]] }, /this map has 3/],
    ['smac2', { ...JOB, view: { ...VIEW, depth: undefined } }, /`depth`/],
    ['smac2', { ...JOB, snapshot: 'my run/snap' }, /must be one word/],
    ['smac2', { ...JOB, parameters: { Effect_Modul: 2 } }, /Did you mean "Effect_Module"/],
    ['smac3', JOB, /smac1 or smac2/],
  ];
  for (const [dialect, job, message] of cases)
    t.throws(() => smacParameters(dialect, job), { name: 'UsageError', message });
});
