import js from '@eslint/js';
import globals from 'globals';
import typescript from 'typescript-eslint';

/** A folder of lib/ imports only from those before it. */
const LAYERS = [
  'units',
  'geometry',
  'particles',
  'sph',
  'snapshots',
  'fields',
  'emission',
  'maps',
  'analysis',
  'formats',
  'plot',
  'jobs',
];

const forbidImports = (files, folders) => ({
  files,
  rules: {
    'no-restricted-imports': [
      'error',
      { patterns: [{ regex: `^(\\.\\./)+(${folders.join('|')})/`, message: 'Imports run one way.' }] },
    ],
  },
});

export default typescript.config(
  { ignores: ['dist', 'output'] },
  js.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: { eqeqeq: 'error', 'no-eval': 'error', 'no-new-func': 'error', 'prefer-const': 'error' },
  },
  {
    files: ['**/*.ts'],
    extends: [typescript.configs.strict],
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      // The compiler takes WebAssembly's types from the DOM's, and so would accept `length` or `name` as globals.
      'no-restricted-globals': ['error', ...Object.keys(globals.browser).filter((name) => !(name in globals.node))],
    },
  },
  forbidImports(['threads/**'], ['lib', 'cli']),
  ...LAYERS.map((layer, i) => forbidImports([`lib/${layer}/**`], [...LAYERS.slice(i + 1), 'cli'])),
);
