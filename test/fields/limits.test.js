// The box that a selection gives to the reader. Expected boxes are worked by hand.
import { join } from 'node:path';
import t from 'tap';
import { bindSelection } from '../../dist/lib/fields/bind.js';
import { writeMesh, Mesh } from '../../dist/lib/index.js';
import { pack, unpack } from '../../dist/threads/portable.js';
import { scratch } from '../support/environment.js';
import { contextWith, sourceOf } from '../support/fields.js';
import { seeded } from '../support/numbers.js';

const random = seeded(2);
const points = Array.from({ length: 4000 }, () => [0, 1, 2].map(() => 100 * random()));
const source = sourceOf({
  position: { values: points, unit: 'cm' },
  mass: { values: points.map(([x]) => x), unit: 'g' },
});

const CENTRED = { center: [2, 50, 97], centerGiven: true };
const PERIODIC = { periods: [100, 100, 100] };
const TILTED = { polarAxes: [[1, 0, 0], [0, 0.6, -0.8], [0, 0.8, 0.6]] }; // prettier-ignore

function edgesOf(text, choices) {
  const { within } = bindSelection(source, text, contextWith(choices));
  return within?.min.map((min, axis) => (min === -Infinity ? 'all' : `${min} ${min + within.size[axis]}`)).join(', ');
}

t.test('shapes and limits on coordinates give their box', async (t) => {
  const cases = [
    ['sphere(10, 20, 30, 5)', {}, '5 15, 15 25, 25 35'],
    ['circle(5) and mass > 1', CENTRED, '-3 7, 45 55, all'],
    ['r < 0.25 m', CENTRED, '-23 27, 25 75, 72 122'],
    ['2 < r <= 4', CENTRED, '-2 6, 46 54, 93 101'],
    ['R < 4 and abs(z) < 1', CENTRED, '-2 6, 46 54, 96 98'],
    ['R < 4', { ...CENTRED, ...TILTED }, '-2 6, all, all'],
    ['x > 10 and y > 0 and 20 >= x', {}, '10 20, all, all'],
    ['-8 < -2*x < 4', { ...CENTRED, ...PERIODIC }, '0 6, all, all'],
    ['cube(2) or 5 < x < 6', {}, '-1 6, all, all'],
    ['cube(10) and x > 1', {}, '1 5, -5 5, -5 5'],
    ['cube(10) and x > 96', PERIODIC, '-5 5, -5 5, -5 5'],
    ['x < 1 and x > 2', {}, '0 0, 0 0, 0 0'],
  ];
  for (const [text, choices, expected] of cases) t.equal(edgesOf(text, choices), expected, text);
  const open = [
    'r > 4',
    'not r < 4',
    'r < 4 or mass > 1',
    'x < 1',
    'x < y',
    'x + y < 1',
    'r != 4',
    '(r < 4) < 1',
    'abs(x) > 1',
  ];
  for (const text of open) t.equal(edgesOf(text, CENTRED), undefined, text);
});

t.test('no selected particle lies outside the box and its periodic copies', async (t) => {
  const atoms = [
    'r < 30',
    'R < 20',
    'abs(x) < 15',
    'z > 10',
    'z < 35',
    '-20 < y < 30',
    'x > 80',
    'sphere(90, 5, 5, 30)',
    'cube(50)',
    'not cube(20)',
    'mass > 50',
  ];
  const pick = (list) => list[Math.floor(list.length * random())];
  const tree = (depth) =>
    depth ? `(${tree(depth - 1)} ${pick(['and', 'and', 'or'])} ${tree(depth - 1)})` : pick(atoms);
  const lost = [];
  let checked = 0;
  for (let trial = 0; trial < 300; trial++) {
    const context = contextWith({
      ...pick([{}, CENTRED, { center: [50, 50, 50] }]),
      ...pick([{}, PERIODIC]),
      ...pick([{}, TILTED]),
    });
    const text = tree(1 + (trial % 2));
    const { within, evaluate, columns } = bindSelection(source, text, context);
    const isInside = (x, axis) =>
      within.size[axis] === Infinity ||
      [-2, -1, 0, 1, 2].some((copy) => {
        const offset = x + copy * context.periods[axis] - within.min[axis];
        return offset >= 0 && offset <= within.size[axis];
      });
    const mask = evaluate(source.chunkOf(columns));
    const selected = within ? points.filter((_, i) => mask[i]) : [];
    checked += selected.length;
    if (!selected.every((point) => point.every(isInside))) lost.push(text);
  }
  t.same(lost, []);
  t.ok(checked > 10_000, `${checked} were checked`);
});

t.test('every kind of region can be sent to a thread', async (t) => {
  const path = join(scratch(t), 'corner.ply');
  const positions = [0, 0, 0, 60, 0, 0, 0, 60, 0, 0, 0, 60];
  await writeMesh(path, new Mesh({ positions, faces: [0, 2, 1, 0, 1, 3, 0, 3, 2, 1, 2, 3], unit: 'cm' }));
  const texts = [
    'sphere(30) or shell(40, 45) and not cube(60)',
    'region(ellipsoid(30, q=0.5, euler=[10, 20, 30]) or cylinder(10, 50) and not cube(10))',
    'translate(extrude(polygon(0, 0, 40, 0, 0, 40), 0, 30), 5, 5, 5)',
    `mesh('${path}')`,
  ];
  for (const text of texts) {
    const { evaluate, columns } = bindSelection(source, text, contextWith({ ...CENTRED, ...PERIODIC }));
    const mask = evaluate(source.chunkOf(columns));
    const copy = await unpack(pack(evaluate));
    t.ok(mask.includes(1) && Buffer.compare(copy(source.chunkOf(columns)), mask) === 0, text);
  }
});
