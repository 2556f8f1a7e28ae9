// What a user's compiler sees, against surface.txt. It reads the .d.ts files, so it needs a full build.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import ts from 'typescript';
import { ROOT } from '../support/environment.js';
import { beyond, pinned } from './pinned.js';
import * as types from './surface.js';

t.test('the exports and their members are those that were released', async (t) => {
  const released = new Map([...pinned()].filter(([name]) => !name.startsWith('sphmap ')));
  t.same(beyond(released, types.surface()), [], 'none has gone');
  t.same(beyond(types.surface(), released), [], 'each new one is entered in surface.txt');
});

t.test('the types compile for a strict user with only those of Node', async (t) => {
  t.same(types.compilerErrors(), []);
  t.same(types.foreignImports(), []);
});

t.test('the compiler infers the types that types.fixture.ts expects', async (t) => {
  const fixture = join(ROOT, 'test', 'interface', 'types.fixture.ts');
  const program = ts.createProgram([fixture], {
    strict: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    types: [],
  });
  const errors = program.getSemanticDiagnostics(program.getSourceFile(fixture)).map(({ file, start, messageText }) => {
    const { line } = file.getLineAndCharacterOfPosition(start);
    return `line ${line + 1}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`;
  });
  t.same(errors, []);
});

t.test('each export is documented, and whatever a function takes or gives can be named', async (t) => {
  t.same(types.undocumented(), []);
  t.same(types.unnameable(), []);
});

t.test('options.test.js tries every call that takes options', async (t) => {
  const tried = readFileSync(join(ROOT, 'test', 'interface', 'options.test.js'), 'utf8');
  // The options of an error are the language's own.
  const untried = types
    .takersOfOptions()
    .filter((name) => !name.endsWith('Error'))
    .filter((name) => !new RegExp(`\\b${/\w+$/.exec(name)}\\b`).test(tried));
  t.same(untried, []);
});
