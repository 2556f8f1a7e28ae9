import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of lib/ imports only from those before it. */
// prettier-ignore
const LAYERS = [
  'core', 'units', 'geometry', 'particles', 'sph', 'snapshots', 'fields', 'emission', 'passes', 'halos', 'scene', 'maps', 'analysis',
  'formats', 'plot', 'provenance', 'figures', 'output', 'commands', 'recipes',
];

/** `pattern` matches the paths that `files` may not import, at once or on first use. */
function forbidImports(files, pattern) {
  const message = 'Imports run one way.';
  const path = `/${pattern.replaceAll('/', '\\x2F')}/`;
  const lazy = [`ImportExpression[source.value=${path}]`, `TSImportType Literal[value=${path}]`];
  return {
    files,
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: pattern, message }] }],
      'no-restricted-syntax': ['error', ...lazy.map((selector) => ({ selector, message }))],
    },
  };
}

/** Those folders, or the entry point, by a path that first goes up. */
const above = (folders) => `^(\\.\\./)+((${[...folders, 'bench', 'test'].join('|')})/|(index|api|lazy)\\.js)`;

export default typescript.config(
  { ignores: ['dist', 'output'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error', 'prefer-const': 'error' },
  },
  {
    files: ['**/*.ts', '**/*.tsx'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // The compiler takes WebAssembly's types from the DOM's, and so would accept `length` or `name` as globals.
      'no-restricted-globals': ['error', ...Object.keys(globals.browser).filter((name) => !(name in globals.node))],
    },
  },
  { files: ['viewer/**'], rules: { 'no-restricted-globals': 'off' } },
  { files: ['test/viewer/**'], languageOptions: { globals: globals.browser } },
  forbidImports(['threads/**'], above(['lib', 'cli'])),
  ...LAYERS.map((layer, i) => forbidImports([`lib/${layer}/**`], above([...LAYERS.slice(i + 1), 'engine', 'cli']))),
  // The engine makes the public calls, as the command line may not.
  forbidImports(['lib/engine/**'], '^(\\.\\./)+(cli|bench|test)/'),
  forbidImports(['cli/**'], above([])),
);
