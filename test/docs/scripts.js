// Runs the JavaScript and TypeScript blocks of a page in turn, each as a module of its own.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { transform } from 'esbuild';
import * as sphmap from './library.js';

const LIBRARY = JSON.stringify(new URL('library.js', import.meta.url));

/** A line such as `frame.area; // 15` states its value, to the digits that it shows. */
const STATED =
  /^(?!const |let |await |import |console\.)(\w.*); \/\/ (true|false|-?\d+(?:\.\d+)?|'[^']*')(?=,| |$).*$/gm;
const DECLARED = /^const (\w+|\{[^}]*\}|\[[^\]]*\]) =/gm;

function checkStated(value, stated) {
  const shown = typeof value === 'number' ? value.toFixed(stated.split('.')[1]?.length ?? 0) : String(value);
  assert.equal(shown, stated.replaceAll("'", ''));
}

export const stripTypes = async ({ code, language }) =>
  (await transform(code, { loader: language, tsconfigRaw: { compilerOptions: { verbatimModuleSyntax: true } } })).code;

let modules = 0;

/** A block sees the `given` names and what earlier blocks declared. One without imports also sees the exports. */
export function scriptRunner(given) {
  const known = { ...given };
  return async ({ code, language }) => {
    const names = [...code.matchAll(DECLARED)].flatMap(([, pattern]) => pattern.match(/\w+\b(?!:)/g));
    const checked = code.replace(STATED, (_, value, stated) => `checkStated(${value}, ${JSON.stringify(stated)});`);
    const linked = checked.replaceAll("from 'sphmap'", () => `from ${LIBRARY}`);
    const path = resolve(`.block-${modules++}.mjs`);
    writeFileSync(path, await stripTypes({ code: `${linked}\nexport default { ${names.join()} };`, language }));
    const globals = { ...(/^import .* from 'sphmap'/ms.test(code) ? {} : sphmap), ...known, checkStated };
    const before = { ...console };
    Object.assign(globalThis, globals);
    Object.assign(console, { log() {}, error() {} });
    try {
      Object.assign(known, (await import(pathToFileURL(path))).default);
    } finally {
      Object.assign(console, before);
      for (const name of Object.keys(globals)) delete globalThis[name];
    }
  };
}
