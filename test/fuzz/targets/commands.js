// The words of a command line, run as the command runs them.
import { readFileSync } from 'node:fs';
import { recipeOf } from '../../../dist/cli/arguments.js';
import { fields } from '../../../dist/cli/fields.js';
import { info } from '../../../dist/cli/info.js';
import { flagsOf } from '../../../dist/lib/commands/command.js';
import { COMMANDS } from '../../../dist/lib/commands/index.js';
import { execute } from '../../../dist/lib/recipes/job.js';
import { motion, writeGadget } from '../../support/snapshots/gadget.js';
import { NUMBERS, replaceOne, STRING, WORDS } from '../mutations/text.js';
import { make } from './outputs.js';
import { POPULATIONS, ringText, sampleOf } from './samples.js';

const FIGURE = '--size 2in,2in --dpi 40 --font-size 6';

/** After the bar come the words that stay: the command, and the files that it reads and writes. */
export const LINES = [
  '--pixels 4,3 --width 8,6 --depth 4 --center 0,0,0 --normal 1,1,1 --up 0,0,1 --chunk-size 20 | map ring.csv -o a.fits',
  '--pixel-size 2 --xlim -4,4 --ylim -4,4 --euler 0,30,0 --exact -q temperature --shard 1/2 | map ring.csv -o a.h5',
  '--pixels 4 --width 60 --type dm --neighbours 8 --scale-factor 0.5 --hubble 0.7 --omega-matter 0.3 --omega-lambda 0.7 --length-unit 1kpc/h --mass-unit 1e10Msun/h | map box -o a.fits',
  '--pixels 8 -q xray --band 0.5keV,2keV --redshift 0.1 --beam 4kpc,3kpc,30 --noise 1e-9 --seed 1 --sky-position 10,20 --hydrogen-fraction 0.7 --width 8 | map ring.csv -o a.fits',
  '--pixels 4 -q sz_thermal,gamma_ray --frequency 150GHz --relativistic --proton-slope 2.3 --cosmic-ray-ratio 0.01 --band 1GeV,9GeV --distance 9Mpc | map ring.csv -o a.fits',
  '--pixels 4 -q synchrotron --stokes --frequency 1GHz --mach 3 --layers 2 --electron-ratio 0.01 --electron-energies 1GeV,5TeV --reacceleration 0.01 --obliquity 60deg --intensity-cut 1% | map ring.csv -o a.fits',
  `--pixels 4 --width 8 ${FIGURE} --limits 1,9 --scale symlog --linear-width 1 --scale-bar 1kpc --text 0.1,0.9,a --panels-per-row 1 | map ring.csv -o a.png`,
  `--pixels 6 --width 8 ${FIGURE} --contours temperature --levels 1.2e7 --arrows velocity --vector-count 3 --arrow-key 99 --points stars --max-points 9 --outline sphere(2) | map ring.csv -o a.svg`,
  '--pixels 4 --width 8 -q v_phi --pole 0,0,1 --bulk-velocity 1,2,3 --center id:2 | slice ring.csv -o a.vti',
  '--pixels 3,3,2 --width 8,8,4 | cube ring.csv -o a.npy',
  '--pixels 3 --channels 4 --velocity-range -99km/s,99km/s --broadening 28 --dispersion 5km/s --rest-frequency 230GHz --moments --mu 2 | ppv ring.csv -o a.fits',
  '--nside 2 --radius 0.1,50 --center 1,2,3 | sky box -o a.fits',
  '--pixels 6 --levels 3e5 --width 8 | mesh ring.csv -o a.ply',
  `--region sphere(2) --resolution 6 --viewpoint 30,20 ${FIGURE} | mesh -o a.png`,
  '--pixels 4 --width 8 --orbit 90 --zoom 2 --frames 2 --fps 5 --size 2in --dpi 40 | movie ring.csv -o a.gif',
  '--bins 3,4 --xlim 1,1e9 --ylim 1,1e9 -q vx --statistic p90 | phase ring.csv -o a.csv',
  '--bins 3 --radius 0.5,4 --spacing log --geometry ellipsoids --axis-ratios 0.9,0.5 --fraction 0.5 -q v_r:p16 | profile ring.csv -o a.csv',
  '--edges 0,9,18 --overdensity 200c --center 5,10,15 | profile box -o a.fits',
  '-q temperature --center com | series ring.csv -o a.csv',
  '--bins 3,4,3 --radius 1,3 --rings 2 --modes 2 --edge-on-maps --azimuths 2 --zlim -1,1 --mass-radius 2 --center 0,0,0 --central-mass 1e9Msun | disc ring.csv -o a.h5',
  '--bins 3 --radius 5 --time-bins 3 --time-range 0Gyr,9Gyr --abundance-bins 3 --abundance-range -2,1 --young-age 2Gyr --depth 2 --pixels 4 --center 0,0,0 | galaxy ring.csv --figure-format none --ssp-table ssp.txt -o out',
  '--pixels 4 --type stars -q luminosity_V --magnitude-offset 0.5 --stellar-age 5Gyr --stellar-metallicity 0.01 | map ring.csv --ssp-table ssp.txt -o a.fits',
  '--select r<2 --columns id,vx*2 | extract ring.csv -o a.csv',
  '--beam 4kpc --distance 9Mpc --noise 1 | convert map.fits -o a.fits',
  '--width 8 --depth 8 --pixels 4 --parameters Effect_Module=2 | smac box -o a.par',
  '--stats --select sphere(9) --center 1,2,3 | info box',
  '--mu 1 | fields ring.csv',
];

const commandNamed = (name) => [...COMMANDS, info, fields].find((command) => command.name === name);

/** Flags that name files stay out: a mutated path may lead anywhere. */
function flagsToTry({ name }) {
  const flags = [...flagsOf(commandNamed(name))];
  return flags.filter(([flag, { form }]) => flag !== 'output' && !/path|destination/.test(form));
}

function mutationsFor(command) {
  const onWords = (change) => (bytes, dice) => Buffer.from(JSON.stringify(change(JSON.parse(bytes), dice)));
  const onValue = (change) =>
    onWords((words, dice) => {
      const at = dice.pick(words.flatMap((word, i) => (/^-(-|q)/.test(word) ? [] : i)));
      return at === undefined ? words : words.with(at, change(words[at], dice));
    });
  const number = onValue((word, dice) =>
    replaceOne(word, /-?\d[\d.]*(e-?\d+)?/g, dice, () => dice.pick(NUMBERS.slice(0, 22))),
  );
  const string = onValue((word, dice) => dice.pick(STRING.slice(0, 9))(word, dice));
  const further = onWords((words, dice) => {
    const [flag, { form }] = dice.pick(flagsToTry({ name: command }));
    const value = dice.pick([dice.pick(NUMBERS), dice.pick(WORDS), dice.pick(words)]);
    return [...words, ...(form === 'switch' ? [`--${dice.pick(['', 'no-'])}${flag}`] : [`--${flag}=${value}`])];
  });
  return [number, number, number, number, string, further, further];
}

export async function inputs() {
  const header = {
    counts: [4, 12],
    masses: [1, 2],
    time: 0.5,
    redshift: 1,
    box: 50,
    omegaMatter: 0.3,
    omegaLambda: 0.7,
    hubble: 0.7,
  };
  writeGadget('box', header, [...motion(16), ...['U', 'RHO', 'HSML'].map((label) => [label, [5, 5, 5, 5]])], {
    format: 2,
  });
  const map = await make('map', 'map.fits', { pixels: '8', width: '8', threads: 1 });
  return { box: readFileSync('box'), 'map.fits': map, 'ring.csv': ringText(), 'ssp.txt': POPULATIONS };
}

async function samples() {
  const files = await inputs();
  return LINES.map((line) => {
    const [words, [command, ...fixed]] = line.split(' | ').map((part) => part.split(' '));
    const needed = Object.fromEntries(Object.entries(files).filter(([name]) => fixed.includes(name)));
    return { ...sampleOf('words.json', mutationsFor(command), JSON.stringify(words), needed), command, fixed };
  });
}

async function use({ name, command, fixed }) {
  const silent = () => undefined;
  const recipe = recipeOf(commandNamed(command), [...fixed, ...JSON.parse(readFileSync(name, 'utf8'))]);
  await execute(commandNamed(command), recipe, { note: silent, print: silent, onWarning: silent });
}

export const TARGETS = { words: { samples, use, megabytes: 1024 } };
