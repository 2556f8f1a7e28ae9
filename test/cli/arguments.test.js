// How the words of a command line become a recipe, and how the terminal shows messages.
import t from 'tap';
import { firstFile, recipeOf } from '../../dist/cli/arguments.js';
import { COMMANDS } from '../../dist/cli/commands.js';
import { helpFor } from '../../dist/cli/help.js';
import { Terminal } from '../../dist/cli/terminal.js';
import { runRecipe, submit, verify } from '../../dist/lib/index.js';

const named = (name) => COMMANDS.find((command) => command.name === name);
const parse = (line) => recipeOf(named('map'), line.split(' '));

t.test('values may begin with a minus sign, follow an equals sign, and stay text', async (t) => {
  const cases = {
    '--center -1,2,3': { center: '-1,2,3' },
    '--center=-1,2,3': { center: '-1,2,3' },
    '--title 1e3': { title: '1e3' },
    '--title=--exact': { title: '--exact' },
    '--title="a=b"': { title: '"a=b"' },
    '--no-periodic --exact': { periodic: false, exact: true },
    '--face-on --no-face-on': { faceOn: false },
    '--title a --title 007': { title: '007' },
    '--select -z>0 --select x>1': { select: '(-z>0) and (x>1)' },
    '-q a,b --quantity min(c,d)': { quantity: ['a', 'b', 'min(c,d)'] },
  };
  for (const [line, options] of Object.entries(cases)) t.strictSame(parse(line).options, options, line);
});

t.test('files keep their spelling, and all words after -- are files', async (t) => {
  const { inputs, outputs } = parse('010 --exact true -o a.fits -o=b.png -- -o --width');
  t.strictSame(inputs, ['010', 'true', '-o', '--width']);
  t.strictSame(outputs, ['a.fits', 'b.png']);
  t.equal(firstFile(COMMANDS, ['--pixels', '4', '--force', 'job.toml']), 'job.toml');
});

t.test('a misused flag is named, with the remedy', async (t) => {
  const cases = {
    '--exact=true': /--exact takes no value\. Write --exact or --no-exact/,
    '--no-exact=1': /--no-exact takes no value/,
    '--no-width': /has no flag --no-width/,
    '--width': /--width needs a value/,
    '--width=': /--width needs a value/,
    '--width --exact': /--width needs a value/,
    '-o': /-o needs a value/,
    '--cmap gray': /Did you mean "--colormap"/,
    '--__proto__ x': /has no flag --__proto__/,
    '--width 300 au': /as in --width 300au/,
  };
  for (const [line, shellMessage] of Object.entries(cases)) t.throws(() => parse(line), { shellMessage }, line);
});

t.test('the help spells flags with dashes, and names defaults', async (t) => {
  t.match(helpFor(named('sky')), /--ordering .*Default: ring/);
  t.match(helpFor(named('map')), /--face-on /);
});

t.test('assumptions stand once under a heading, apart from warnings', async (t) => {
  const writes = t.capture(process.stderr, 'write');
  const terminal = new Terminal(new AbortController().signal);
  terminal.onWarning('Empty.');
  for (const message of ['Gas.', 'Empty.', 'Cubic.', 'Gas.']) terminal.onAssumption(message);
  terminal.note('wrote a.fits');
  Object.assign(new Terminal(terminal.signal), { quiet: true }).onAssumption('Quiet.');
  const text = writes.args().join('');
  t.equal(text, 'sphmap: warning: Empty.\nsphmap: assumed:\n  - Gas.\n  - Cubic.\nsphmap: wrote a.fits\n');
});

t.test('the calls on recipes refuse a value of the wrong type, and a dry run a wrong value', async (t) => {
  await t.rejects(runRecipe('job.toml', { force: 'false' }), /force.* must be true or false/);
  await t.rejects(submit('job.toml', { dryRun: 'no' }), /must be true or false/);
  await t.rejects(verify('map.fits', { onNote: true }), /must be a function/);
  const options = { axis: 'w', dryRun: true, saveRecipe: `${t.testdir()}/job.toml` };
  await t.rejects(runRecipe({ command: 'map', inputs: ['a'], outputs: ['a.fits'], options }), /axis.* must be one of/);
});
