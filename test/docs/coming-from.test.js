// The pages of docs/coming-from/ name only commands, flags, fields and exports that exist.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { recipeOf } from '../../dist/cli/arguments.js';
import { COMMANDS } from '../../dist/cli/commands.js';
import { parseExpression } from '../../dist/lib/fields/expressions/parse.js';
import { REGISTRY } from '../../dist/lib/fields/registry.js';
import * as sphmap from '../../dist/lib/index.js';
import { flagsOf } from '../../dist/lib/commands/command.js';
import { ROOT } from '../support/environment.js';

const FOLDER = join(ROOT, 'docs', 'coming-from');
const PAGES = readdirSync(FOLDER);
const read = (...parts) => readFileSync(join(...parts), 'utf8');
const codeIn = (text) => [...text.matchAll(/`([^`\n]+)`/g)].map(([, code]) => code);
const isCommandLine = (code) => /^(sphmap |--|-[qo]\b)/.test(code);

/** All code under the headings of our own columns, and the command lines elsewhere. */
function ourCode(page) {
  const found = [];
  let [command, headings] = ['map', undefined];
  for (const line of page.split('\n')) {
    if (line.startsWith('#')) command = /`sphmap (\w+)`/.exec(line)?.[1] ?? 'map';
    const cells = line.split('|');
    headings = line.startsWith('|') ? (headings ?? cells.map((cell) => cell.trim())) : undefined;
    cells.forEach((cell, i) => {
      if (headings?.[i] === 'There') return;
      const ours = ['Here', 'For one particle'].includes(headings?.[i]);
      found.push(...codeIn(cell).flatMap((code) => (ours || isCommandLine(code) ? [{ code, command }] : [])));
    });
  }
  return found;
}

/** Quantities and weights that commands know beside the fields. */
const SPECIAL = ['none', 'emission', 'spectroscopic', 'band', 'enclosed_mass', 'circular_velocity'];
const isField = (name) => REGISTRY.has(name) || ['id', 'velocity', 'velocity_curl'].includes(name);

function namesIn(tree) {
  if (tree.type === 'name') return [tree.name];
  return [tree.operand, tree.left, tree.right, ...(tree.operands ?? [])].filter(Boolean).flatMap(namesIn);
}

function commandLineExists(code, fallback) {
  const words = [...code.matchAll(/"([^"]*)"|\S+/g)].map(([word, quoted]) => quoted ?? word);
  const name = words[0] === 'sphmap' ? words.splice(0, 2)[1] : fallback;
  const command = COMMANDS.find((each) => each.name === name);
  if (!command) return false;
  if (words.length === 1) return /^-[qo]$/.test(words[0]) || flagsOf(command).has(words[0].replace(/^--(no-)?/, ''));
  const { inputs, options } = recipeOf(command, words);
  const expressions = ['quantity', 'weight', 'select', 'contours', 'arrows', 'streamlines', 'midplane', 'x', 'y']
    .flatMap((option) => options[option] ?? [])
    .map((text) => text.replace(/:(mean|dispersion)$/, ''))
    .filter((text) => !SPECIAL.includes(text));
  return inputs.length === 0 && expressions.flatMap((text) => namesIn(parseExpression(text, isField))).every(isField);
}

const { Cosmology, Mesh, NeighbourTree, ParticleCollection, Particles, regions } = sphmap;
const gas = Particles.from({ position: [0, 0, 0], mass: 1, support: 1 });
const collection = ParticleCollection.from({ gas });
const triangle = [0, 0, 1, 0, 0, 1];
const OBJECTS = [
  gas,
  collection,
  collection.all,
  await sphmap.project(gas, { pixels: 4 }),
  Cosmology.prototype,
  NeighbourTree.prototype,
  new Mesh({ positions: [0, 0, 0, 1, 0, 0, 0, 1, 0], faces: [[0, 1, 2]] }),
  regions.polygon(triangle),
  regions.polygon(triangle).bounds,
];

/** Options exist only in the types. */
const SOURCE = readdirSync(join(ROOT, 'lib'), { recursive: true })
  .filter((path) => path.endsWith('.ts'))
  .map((path) => read(ROOT, 'lib', path))
  .join('\n');

/** The columns of results, as their own pages name them, and the words that flags take. */
const WORDS = new Set([
  ...['discs.md', 'galaxies.md'].flatMap((page) => codeIn(read(ROOT, 'docs', page))),
  ...['kernel', 'acceleration', 'type'].flatMap((flag) => {
    return flagsOf(COMMANDS.find(({ name }) => name === 'map'))
      .get(flag)
      .describe.split(/\W+/);
  }),
]);

function exists({ code, command }) {
  if (isCommandLine(code)) return commandLineExists(code, command);
  const [, member] = /^\.(\w+)/.exec(code) ?? [];
  if (member) return OBJECTS.some((object) => member in object);
  const [, option, value] = /^(\w+):(?: ('.*'))?/.exec(code) ?? [];
  if (option) return new RegExp(`\\b${option}\\?:|readonly ${option}:`).test(SOURCE) && SOURCE.includes(value ?? '');
  const exported = code.split('.').reduce((within, name) => within?.[name], sphmap);
  return exported !== undefined || isField(code) || WORDS.has(code);
}

t.test('the index links every page, and every page says what has no counterpart', async (t) => {
  const linked = [...read(FOLDER, 'README.md').matchAll(/\]\((\w+\.md)\)/g)].map(([, page]) => page);
  t.same(['README.md', ...linked].sort(), [...PAGES].sort());
  for (const page of PAGES) t.match(read(FOLDER, page), /\n## No counterpart\n\n\S/, page);
});

for (const page of PAGES) {
  t.test(`${page} names only what exists`, async (t) => {
    const all = ourCode(read(FOLDER, page));
    t.ok(all.length > 5);
    t.same(
      all.filter((each) => !exists(each)).map(({ code }) => code),
      [],
    );
  });
}

t.test('a name that does not exist is found', async (t) => {
  const wrong = ['sphmap render', '--nside', '-q densty*vx', '.spin()', 'regions.torus', 'projct', 'smothing:'];
  for (const code of wrong) t.notOk(exists({ code, command: 'map' }), code);
  t.throws(() => exists({ code: 'sphmap disc --pixels 4', command: 'map' }), /has no flag/);
});
