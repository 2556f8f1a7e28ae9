// The names of exports, flags and options: pinned, documented, and the same wherever an idea appears.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { recipeOf } from '../../dist/cli/arguments.js';
import { COMMANDS } from '../../dist/cli/commands.js';
import { runOf } from '../../dist/cli/run.js';
import { submitOf } from '../../dist/cli/submit.js';
import * as sphmap from '../../dist/lib/index.js';
import { flagsOf } from '../../dist/lib/commands/command.js';
import { optionName } from '../../dist/lib/core/names.js';
import { ROOT } from '../support/environment.js';
import { beyond, pinned } from './pinned.js';

const PINNED = pinned();
const EXPORTS = [...PINNED.keys()].filter((name) => !name.startsWith('sphmap '));
const commandNamed = (name) => COMMANDS.find((command) => command.name === name);

t.test('the commands and their flags are those that were released', async (t) => {
  const wordsOf = ([name, { alias }]) => [`--${name}`, ...(alias ? [`-${alias}`] : [])];
  const found = new Map(COMMANDS.map((command) => [`sphmap ${command.name}`, [...flagsOf(command)].flatMap(wordsOf)]));
  const released = new Map([...PINNED].filter(([name]) => name.startsWith('sphmap ')));
  t.same(beyond(released, found), [], 'none has gone');
  t.same(beyond(found, released), [], 'each new one is entered in surface.txt');
});

t.test('the module has the functions of surface.txt, and nothing that it lacks', async (t) => {
  const found = Object.entries(sphmap).flatMap(([name, value]) => {
    return typeof value === 'function' ? name : Object.keys(value).map((member) => `${name}.${member}`);
  });
  t.same(
    found.filter((name) => !EXPORTS.includes(name)),
    [],
  );
  t.same(
    EXPORTS.filter((name) => /(^|\.)[a-z]\w*$/.test(name) && !found.includes(name)),
    [],
  );
});

t.test('docs/library.md names each export, and its links lead somewhere', async (t) => {
  const page = readFileSync(join(ROOT, 'docs', 'library.md'), 'utf8');
  const sections = page.split(/^##+ /m);
  const isNamed = (name) => {
    const [own, namespace] = name.split('.').reverse();
    const text = namespace ? sections.find((section) => section.startsWith(`\`${namespace}\``)) : page;
    return new RegExp(`\`(new )?${own}[\`(.]`).test(text);
  };
  t.same(
    EXPORTS.filter((name) => !isNamed(name)),
    [],
  );
  const anchorOf = (heading) =>
    heading
      .toLowerCase()
      .replace(/^#+ |[^\p{L}\d -]/gu, '')
      .replaceAll(' ', '-');
  const isBroken = ([, file, anchor]) => {
    const path = join(ROOT, 'docs', file || 'library.md');
    if (!existsSync(path)) return true;
    return (
      anchor &&
      !readFileSync(path, 'utf8')
        .match(/^#+ .*/gm)
        .map(anchorOf)
        .includes(anchor)
    );
  };
  t.same([...page.matchAll(/\]\(([^)#]*)(?:#([^)]*))?\)/g)].filter(isBroken).map(String), []);
});

const MAP = ['OpenOptions', 'WriteMapOptions', 'MapFigureOptions'];
const TABLE = ['OpenOptions', 'WriteTableOptions'];
const GALAXY = ['Locate', 'Rings', 'Distribution', 'Evolution', 'Summary'].map((name) => `galaxy.${name}Options`);

/** The options of the calls that do each command's work, and then its flags that choose among calls or print. */
const CALLS = {
  info: [['OpenOptions', 'SummaryOptions']],
  fields: [['OpenOptions', 'DescribeFieldsOptions'], 'type', 'all'],
  halos: [['OpenOptions', 'HaloTableOptions'], 'snapshot'],
  index: [['IndexOptions']],
  map: [[...MAP, 'SpeciesOptions', 'StokesOptions', 'AbsorptionOptions'], 'type', 'each', 'shard', 'closer-view'],
  slice: [[...MAP, 'SpeciesOptions', 'StokesOptions'], 'type', 'each', 'shard', 'closer-view'],
  cube: [[...MAP, 'GridOptions', 'StokesOptions'], 'type', 'each', 'shard'],
  ppv: [[...MAP, 'PpvOptions'], 'type', 'each', 'channel-maps', 'spectrum'],
  sky: [[...MAP, 'SkyOptions', 'StokesOptions'], 'type', 'each', 'shard'],
  mesh: [['OpenOptions', 'IsosurfaceOptions', 'TessellateOptions', 'DrawOptions', 'SolidPanel'], 'type', 'region'],
  plot: [[...MAP, 'GridOptions', 'TableFigureOptions'], 'snapshot', 'channel-maps', 'spectrum'],
  movie: [['MovieOptions']],
  phase: [['OpenOptions', 'PhaseOptions', 'DrawOptions'], 'type'],
  scatter: [['OpenOptions', 'ScatterOptions', 'WriteScatterOptions'], 'type', 'each'],
  profile: [[...TABLE, 'ProfileOptions'], 'type', 'each'],
  series: [[...TABLE, 'SeriesOptions']],
  totals: [[...TABLE, 'HaloTotalsOptions'], 'center'],
  disc: [['OpenOptions', 'DiscOptions', 'WriteDiscOptions'], 'series'],
  galaxy: [[...TABLE, ...GALAXY], 'only', 'table-format', 'figure-format', 'figure-style', 'pixels', 'refine'],
  extract: [['OpenOptions', 'ExtractOptions']],
  convert: [['ObserveOptions', 'WriteMapOptions'], 'quantity'],
  smac: [['OpenOptions', 'SmacOptions']],
  merge: [['WriteMapOptions'], 'threads'],
  run: [['RunOptions'], 'threads', 'chunk-size'],
  submit: [['SubmitOptions']],
  verify: [['VerifyOptions']],
  cite: [[], 'bibtex'],
  view: [[...MAP, 'GridOptions', 'StokesOptions', 'AbsorptionOptions'], 'type', 'port', 'open', 'memory'],
  python: [[]],
  serve: [[]],
  completion: [[]],
};

t.test('a flag is the option of the same name in camel case', async (t) => {
  for (const command of COMMANDS) {
    const [types, ...own] = CALLS[command.name];
    const options = types.flatMap((type) => PINNED.get(type));
    const common = ['output', 'quiet', 'json', 'save-recipe', 'dry-run', 'hash'];
    // A script runs a job for many haloes as a recipe.
    const ofBatch = Object.keys(command.flags['Many haloes'] ?? {});
    const flags = [...flagsOf(command).keys()].filter(
      (name) => !common.includes(name) && !ofBatch.includes(optionName(name)),
    );
    t.same(flags.filter((name) => !options.includes(optionName(name))).sort(), own.sort(), command.name);
  }
});

t.test('a flag has one short form and one kind of value, but where a command takes only one of a list', async (t) => {
  const all = COMMANDS.flatMap((command) => [...flagsOf(command)]);
  const varying = (trait) => {
    const differs = ([name, flag]) => all.some(([other, its]) => other === name && its[trait] !== flag[trait]);
    return [...new Set(all.filter(differs).map(([name]) => name))].sort();
  };
  t.same([varying('alias'), varying('joiner')], [[], []]);
  t.same(varying('form'), ['bins', 'pixels', 'quantity', 'snapshot', 'statistic', 'unit', 'y']);
  for (const command of COMMANDS) {
    const names = Object.values(command.flags).flatMap(Object.keys);
    t.equal(new Set(names).size, names.length, `${command.name} lists each flag once`);
  }
});

t.test('what reads particles takes the same flags for files and threads', async (t) => {
  for (const command of COMMANDS.filter(
    ({ name, files }) => files.includes('SNAPSHOT') && !['fields', 'index'].includes(name),
  )) {
    const wanted = ['length-unit', 'parameter-file', 'center', 'axis', 'periodic', 'kernel', 'threads', 'quiet'];
    t.same(
      wanted.filter((name) => !flagsOf(command).has(name)),
      [],
      command.name,
    );
  }
});

t.test('each help has examples that parse, and names only flags that exist', async (t) => {
  const known = new Set(COMMANDS.flatMap((command) => [...flagsOf(command).keys()]));
  const overriding = { run: runOf(commandNamed('map')), submit: submitOf(commandNamed('map')) };
  for (const command of COMMANDS) {
    t.ok(command.examples.length > 0, command.name);
    for (const [line] of command.examples) {
      const words = /sphmap ((?:"[^"]*"|[^">)])*)/.exec(line)[1].match(/"[^"]*"|\S+/g);
      const [name, ...rest] = words.map((word) => word.replaceAll('"', ''));
      const { inputs } = recipeOf(overriding[name] ?? command, rest);
      const isWhole =
        inputs.length === 1 || (inputs.length === 0 ? /^(\[|$)/.test(command.files) : command.files.includes('...'));
      t.ok(name === command.name && isWhole, line);
    }
    const named = [...flagsOf(command).values()].flatMap(({ describe }) => [
      ...describe.matchAll(/--(?:no-)?([\w-]+)/g),
    ]);
    t.same(
      named.map(([, name]) => name).filter((name) => !known.has(name)),
      [],
    );
  }
});

t.test('lists and conditions that are given twice add up', async (t) => {
  const words = ['--type', 'gas', '--type', 'stars', '--select', 'x > 1 or y > 1', '--select', 'z > 1'];
  t.same(recipeOf(commandNamed('map'), [...words, '--width', '1', '--width', '2']).options, {
    type: 'gas,stars',
    select: '(x > 1 or y > 1) and (z > 1)',
    width: '2',
  });
});
