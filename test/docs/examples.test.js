// Runs the fenced blocks of the manual, each page in a folder of its own and from top to bottom, its Python last.
//   TAP_GREP=/maps.md/ node test/docs/examples.test.js
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse as parseToml } from 'smol-toml';
import t from 'tap';
import { needs, python, ROOT, scratch } from '../support/environment.js';
import { mockSlurm, SLURM_PROGRAMS } from '../support/slurm.js';
import { givenVariables, writeInputs } from './inputs.js';
import { API_PAGE, PAGES } from './pages.js';
import { scriptRunner, stripTypes } from './scripts.js';
import { commandsIn, parse, run } from './shell.js';

/** test/plot/gallery.test.js runs this page. */
const RUN_ELSEWHERE = ['docs/gallery.md'];

const PYTHON = `
import contextlib, io, json, sys, traceback
faults = []
for place, code, runs in json.loads(sys.argv[1]):
    try:
        program = compile(code, place, 'exec')
        with contextlib.redirect_stdout(io.StringIO()):
            if runs: exec(program, {})
        faults.append(None)
    except Exception:
        faults.append(traceback.format_exc())
print(json.dumps(faults))`;

const work = scratch(t);
t.teardown(() => process.chdir(ROOT));
t.match(await writeInputs(join(work, 'inputs')), { code: 0, stdout: /^(wrote .*\n){7}$/ }, 'the models are written');
process.removeAllListeners('warning');

/** What some blocks need beyond npm. The rest of a page may lean on them, so it is all or nothing. */
function programsFor(blocks) {
  const code = blocks.flatMap(({ code, excuse }) => (excuse ? [] : code)).join('\n');
  return [...(/\.mp4\b/.test(code) ? ['ffmpeg'] : []), ...(/sphmap submit|submit\(/.test(code) ? SLURM_PROGRAMS : [])];
}

async function check(t, { language, code, excuse, place }, runScript) {
  if (language === 'sh') {
    for (const words of commandsIn(code)) {
      await t.resolves(async () => (excuse ? parse(words) : run(words)), `${place}: ${words.join(' ')}`);
    }
  } else if (language === 'toml') {
    writeFileSync('page.toml', code);
    await t.resolves(
      async () => (excuse ? parseToml(code) : run(['sphmap', 'run', 'page.toml'])),
      `${place}: a recipe`,
    );
  } else {
    await t.resolves(async () => (excuse ? stripTypes : runScript)({ code, language }), `${place}: a script`);
  }
}

function checkPython(t, blocks) {
  const imports = blocks.flatMap(({ code, excuse }) => (excuse ? [] : [...code.matchAll(/^(?:import|from) (\w+)/gm)]));
  return t.test('Python', needs({ python: [...new Set(['json', ...imports.map(([, name]) => name)])] }), async (t) => {
    const faults = python(PYTHON, JSON.stringify(blocks.map(({ place, code, excuse }) => [place, code, !excuse])));
    blocks.forEach(({ place }, i) => t.equal(faults[i], null, place));
  });
}

for (const [number, page] of [...PAGES, API_PAGE].entries()) {
  const excused = RUN_ELSEWHERE.includes(page.name) ? { excuse: 'run elsewhere' } : {};
  const inLanguages = (...languages) =>
    page.blocks.filter(({ language }) => languages.includes(language)).map((block) => ({ ...block, ...excused }));
  const [blocks, inPython] = [inLanguages('sh', 'js', 'ts', 'toml'), inLanguages('python')];
  if (blocks.length + inPython.length === 0) continue;
  const programs = programsFor(blocks);
  await t.test(page.name, needs({ programs }), async (t) => {
    const folder = join(work, `page-${number}`);
    cpSync(join(work, 'inputs'), folder, { recursive: true });
    process.chdir(folder);
    if (programs.includes('bash')) mockSlurm(t);
    const runScript = scriptRunner(await givenVariables());
    for (const block of blocks) await check(t, block, runScript);
    if (inPython.length > 0) await checkPython(t, inPython);
  });
}
