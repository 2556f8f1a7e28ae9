// Units, expressions and conditions.
import { readFileSync, writeFileSync } from 'node:fs';
import { evaluate, openSnapshot, Particles, select } from '../../../dist/lib/index.js';
import { parseMeasure, parseUnit } from '../../../dist/lib/units/parse.js';
import { layOutFormula } from '../../../dist/lib/plot/labels/tex-layout.js';
import { texLabel } from '../../../dist/lib/plot/labels/tex.js';
import { onText, replaceOne, STRING } from '../mutations/text.js';
import { insist } from '../verdict.js';
import { QUIET, ringText, sampleOf } from './samples.js';

const UNITS = [
  'Msun/pc^2',
  '1e10 Msun/h',
  'ckpc/h',
  'erg s-1 cm**-2 Hz^(-1)',
  'g^0.5/(cm^(1/2)*s)',
  'mJy/beam',
  '10**-3 solMass.pc-2',
  'code_mass/code_length^3',
  'keV cm²',
  'mag/arcsec^2',
];

const QUANTITIES = [
  'density^2*temperature^0.5',
  'log10(density / (1e-24 g/cm^3)) + atan2(y, x) - min(1, abs(vx/(10 km/s)))',
  '-sqrt(G*mass/r)**-1.5 * (temperature > 10^6 K)',
  'k_B*temperature/m_p + v_r^2',
  'electron_density*sphere(2 kpc)',
];

const CONDITIONS = [
  'temperature > 1e6 K and 0.1 kpc < r <= 5 kpc or not id in [3, 17, 9007199254740993]',
  'sphere([1, 2, 0] kpc, 3 kpc) and not cylinder(1, 2, normal=[0, 1, 1])',
  'rotate(extrude(polygon(0, 0, 3, 0, 3, 3, 0, 2), -1, 1), angle=30 deg, axis=[1, 0, 0], about=[0, 1, 0])',
  'translate(region(box(-1, -1, -inf, 2, 2, 2) or homoeoid(1, 2, q=0.8, s=0.5, constant_volume=true)), 1, 0, 0)',
  'ellipsoid(3, 2, 1, euler=[0, 30, 0], center=[0, 0, 0]) or annulus(1, 2, q=0.8) or cube(2, matrix=[0,1,0,-1,0,0,0,0,1])',
  "id not in 'ids.txt' and ids(1, 2, 4) or mass == 1e6",
];

/** Puts in a piece of another sample, which blind changes would seldom spell. */
function grafts(texts) {
  const pieces = texts.flatMap((text) => [
    ...text.match(/\w+|[<>=!*]+|\S/g),
    ...(text.match(/\w+\([^()]*\)|\[.*?\]|\w+=[\w.]+/g) ?? []),
  ]);
  const graft = (text, dice) =>
    replaceOne(text, /[\w.]+|[^\w\s]/g, dice, (found) => dice.pick(['', '', `${found} `]) + dice.pick(pieces));
  return [...STRING, ...Array(6).fill(graft)].map(onText);
}

function useUnit({ name }) {
  const text = readFileSync(name, 'utf8');
  const unit = /^\S+ M/.test(text) ? parseMeasure(text, '--width').unit : parseUnit(text);
  if (!unit) return;
  const again = parseUnit(String(unit));
  if (!unit.isPhysical) return;
  const ratio = unit.to(again, { scaleFactor: 0.5, hubble: 0.7 });
  insist(Math.abs(ratio - 1) < 1e-9, `the unit is ${ratio} times its own spelling`);
}

const sources = [];

async function expressionSamples() {
  writeFileSync('ring.csv', ringText(6));
  sources.push(await Particles.load((await openSnapshot('ring.csv')).type('gas')));
  const mutations = grafts([...QUANTITIES, ...CONDITIONS]);
  return [...QUANTITIES, ...CONDITIONS].map((text) => ({
    ...sampleOf('expression', mutations, text, { 'ids.txt': Buffer.from('1\n5\n') }),
    apply: CONDITIONS.includes(text) ? select : evaluate,
  }));
}

const LABELS = String.raw`$\Sigma_{\rm gas}$ [M$_\odot$ pc$^{-2}$], \$5
$\frac{\partial\rho}{\partial t} + \sqrt[3]{x_i^2}\,\log_{10} T$
$\left(\hat{v}\cdot\vec B\right)^{1/2} \mathcal{M} \mathrm{km\,s^{-1}} \text{ at } f'$`.split('\n');

function useLabel({ name }) {
  const ruler = (text) => ({ width: text.length / 2, ascent: 0.7, descent: 0.2, middle: text.length / 4 });
  for (const { formula } of texLabel(readFileSync(name, 'utf8')).filter((run) => run.formula)) {
    const { width, ascent, descent, pieces } = layOutFormula(formula, ruler);
    insist([width, ascent, descent, ...pieces.flatMap(({ x, y }) => [x, y])].every(Number.isFinite), 'it has no size');
    insist(
      pieces.every((piece) => !('text' in piece) || typeof piece.text === 'string'),
      'a glyph is no text',
    );
  }
}

export const TARGETS = {
  tex: { samples: () => LABELS.map((text) => sampleOf('label', grafts(LABELS), text)), use: useLabel },
  units: { samples: () => UNITS.map((text) => sampleOf('unit', grafts(UNITS), text)), use: useUnit },
  expressions: {
    samples: expressionSamples,
    use: async ({ name, apply }) => void (await apply(sources[0], readFileSync(name, 'utf8'), QUIET)),
  },
};
