import { execFileSync } from 'node:child_process';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import t from 'tap';
import { readFigureProvenance, writeFigure } from '../../dist/lib/index.js';
import { boxOf } from '../../dist/lib/plot/labels/formulas.js';
import { printable } from '../../dist/lib/plot/labels/glyphs.js';
import { ACCENTS, SYMBOLS } from '../../dist/lib/plot/labels/tex-symbols.js';
import { texLabel, withoutTex } from '../../dist/lib/plot/labels/tex.js';
import { newCanvas } from '../../dist/lib/plot/surface.js';
import { sphmap } from '../support/command.js';
import { needs, python, ROOT, scratch } from '../support/environment.js';
import { plane } from '../support/maps.js';
import { close } from '../support/numbers.js';
import { decode } from './pictures.js';

const ruler = newCanvas(1, 1).getContext('2d');
const setFormula = (source) => boxOf(ruler, texLabel(`$${source}$`)[1].formula);
const textInPdf = (path) => execFileSync('pdftotext', [path, '-'], { encoding: 'utf8' });

t.test('glyphs lie where matplotlib puts them', needs({ python: ['matplotlib'] }), async (t) => {
  const sources = String.raw`\Sigma_\mathrm{gas}
10^{-8}\,{\rm yr}^{-1}
\log_{10}\rho + \sin(x) - \ln x
v_{\phi}^2 \propto e^{-r^2}
\frac{H}{R} = \nabla\cdot\mathbf{v}
\langle B\rangle \approx 1.5\times\Omega_{\Lambda_0}`.split('\n');
  const theirs = await python(
    `import json, sys, matplotlib.mathtext, matplotlib.font_manager
parser, font = matplotlib.mathtext.MathTextParser('path'), matplotlib.font_manager.FontProperties(size=100)
print(json.dumps([
    [[chr(code), face.style_name, size / 100, x / 100, y / 100] for face, size, code, x, y in parser.parse(f'\${text}$', 72, font).glyphs]
    for text in sys.argv[1:]]))`,
    ...sources,
  );
  const styles = { roman: 'Book', italic: 'Oblique', bold: 'Bold' };
  for (const [i, source] of sources.entries()) {
    const rest = [...theirs[i]];
    const pairs = setFormula(source).pieces.flatMap((piece) => {
      const letters = [...(piece.text ?? '')];
      const found = letters.map(
        (letter) =>
          rest.splice(
            rest.findIndex(([own]) => own === letter),
            1,
          )[0],
      );
      return letters.length > 0 ? [[piece, found[0]]] : [];
    });
    t.same(rest, [], `${source}: the same characters`);
    t.same(
      pairs.map(([{ text, face, size }]) => [text[0], styles[face], size.toFixed(2)]),
      pairs.map(([, [letter, style, size]]) => [letter, style, size.toFixed(2)]),
    );
    // Within an eighth of the font size.
    close(
      t,
      pairs.flatMap(([{ x, y }]) => [x, y]),
      pairs.flatMap(([, glyph]) => glyph.slice(3)),
      { absolute: 0.125 },
      source,
    );
  }
});

t.test('the font has every symbol, and the manual names only known commands', async (t) => {
  const all = [...SYMBOLS.values(), ...ACCENTS.values()].join('');
  t.equal(printable(all), all);
  const [, section] = readFileSync(join(ROOT, 'docs', 'figures.md'), 'utf8').split(/## Labels and TeX|## Overlays/);
  const commands = section.match(/\\[A-Za-z]+/g).filter((name) => !['\\left', '\\right'].includes(name));
  t.ok(commands.length > 80);
  t.doesNotThrow(() => commands.forEach((name) => setFormula(`${name}{a}{b}`)));
});

t.test('dollar signs stay text unless they make pairs', async (t) => {
  for (const [text, shown] of [
    ['costs $5', 'costs $5'],
    ['$1, $2 and $\\alpha', '$1, $2 and $\\alpha'],
    ['\\$5 or \\$6', '$5 or $6'],
    ['$$', '$$'],
    ['a_b^c \\alpha {x}', 'a_b^c \\alpha {x}'],
    [withoutTex('$\\no$ \\$ $'), '$\\no$ \\$ $'],
  ]) {
    const label = texLabel(text);
    t.same([label.map((run) => run.text).join(''), label.some(({ formula }) => formula)], [shown, false], text);
  }
});

t.test('a mistake is refused by name, before any file is read', async (t) => {
  for (const [source, message] of [
    ['\\alpa', /\\alpa is not known\. Did you mean "\\alpha"/],
    ['\\constructor', /\\constructor is not known/],
    ['x^', /\^ lacks its argument/],
    ['\\frac{a}', /\\frac lacks its argument/],
    ['{a', /closing } is missing/],
    ['a}', /} closes nothing/],
    ['a_1_2', /_ twice/],
    ['\\left( a', /closing \\right is missing/],
    ['{'.repeat(5000), /over 500 characters/],
  ]) {
    t.throws(() => setFormula(source), message);
  }
  const folder = scratch(t);
  for (const flag of ['--title', '--label', '--xlabel', '--ylabel', '--panel-title', '--text']) {
    const { code, stderr } = await sphmap(folder, 'map', 'absent', flag, '0,0,$\\foo$', '-o', 'a.png');
    t.ok(code !== 0 && stderr.includes(`${flag}: in $\\foo$`), flag);
  }
  const figure = { panels: [{ kind: 'map', map: plane(), overlays: [{ kind: 'text', x: 0, y: 0, text: '$\\foo$' }] }] };
  await t.rejects(writeFigure(join(folder, 'a.png'), figure), /\\foo is not known/);
  t.notOk(existsSync(join(folder, 'a.png')));
});

t.test('a tall or long formula has room in every place', async (t) => {
  const path = join(scratch(t), 'a.png');
  const tall = '$\\sqrt{\\frac{\\frac{A^2}{g}}{\\frac{B}{y_p}}}$';
  const panel = { kind: 'map', map: plane(), title: tall, xlabel: tall, ylabel: tall, label: tall };
  for (const title of [tall, undefined, `$${'x+'.repeat(100)}y$`]) {
    await writeFigure(path, { panels: [panel], title }, { dpi: 200 });
    t.ok((await decode(path)).unclipped);
  }
});

t.test(
  'a PDF holds formulas as text, and names from files as they are',
  needs({ programs: ['pdftotext'] }),
  async (t) => {
    const folder = scratch(t);
    writeFileSync(join(folder, '$\\a$.csv'), 'x,$\\b$\n1,2\n2,3\n');
    copyFileSync(join(folder, '$\\a$.csv'), join(folder, 'c.csv'));
    await sphmap(folder, 'plot', '$\\a$.csv', 'c.csv', '--xlabel', '$\\Omega\\beta$', '-o', 'a.pdf');
    const text = textInPdf(join(folder, 'a.pdf'));
    for (const part of ['$\\a$', '$\\b$', 'Ωβ']) t.ok(text.includes(part), part);

    // Release 0.1.0 printed dollar signs.
    copyFileSync(join(ROOT, 'test', 'stored', '0.1.0', 'clump.csv'), join(folder, 'clump.csv'));
    const recipe = readFileSync(join(ROOT, 'test', 'stored', '0.1.0', 'edge.toml'), 'utf8');
    writeFileSync(
      join(folder, 'old.toml'),
      recipe.replace('[options]', () => "[options]\ntitle = '$5 \\or $6'"),
    );
    await sphmap(folder, 'run', 'old.toml', '-o', 'old.pdf');
    t.match(textInPdf(join(folder, 'old.pdf')), '$5 \\or $6');
    t.match(await readFigureProvenance(join(folder, 'old.pdf')), { recipe: { options: { figureStyle: '0.1.0' } } });
  },
);

t.test('colours, ranges, ticks and titles need nothing of Node', async (t) => {
  const names = ['colours', 'ranges', 'scales', 'labels/ticks', 'labels/titles', 'labels/tex', 'labels/tex-layout'];
  const entryPoints = names.map((name) => join(ROOT, 'dist', 'lib', 'plot', `${name}.js`));
  const options = { entryPoints, bundle: true, platform: 'browser', write: false, outdir: 'none', logLevel: 'silent' };
  for (const { text, path } of (await build(options)).outputFiles) t.notMatch(text, /\b(Buffer|process)\./, path);
});
