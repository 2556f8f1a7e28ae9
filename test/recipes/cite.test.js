import * as fs from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { cite, openSnapshot, Particles, project, runRecipe, writeMap } from '../../dist/lib/index.js';
import { writeCloud } from '../support/snapshots/cloud.js';
import { sphmap } from '../support/command.js';
import { needs, ROOT, scratch, shared } from '../support/environment.js';

const folder = scratch(t);
const at = (name) => join(folder, name);
const SNAPSHOT = writeCloud(at('cloud.hdf5'), { count: 100 });
const RADIO = { quantity: 'synchrotron', frequency: '1.4GHz', mach: 3, magneticField: '1uG,2uG,1uG' };

async function cited(options, { command = 'map', input = SNAPSHOT, output = 'map.fits' } = {}) {
  const grid = { sky: { nside: 4 }, profile: {}, plot: {}, convert: {} }[command] ?? { pixels: 16 };
  const recipe = { command, inputs: [input], outputs: [at(output)], options: { ...grid, ...options } };
  await runRecipe(recipe, { onWarning() {} });
  const citation = await cite(at(output));
  return { ...citation, keys: citation.references.map(({ key }) => key) };
}

function says(t, { methods }, ...phrases) {
  for (const phrase of phrases) t.match(methods, phrase);
  t.notMatch(methods, /undefined|NaN|\[object|(^|\s)--[a-z]/, 'no gap and no flag');
}

t.test('the paragraph states the data, view, method and assumptions, without the snapshot', async (t) => {
  const input = writeCloud(at('gone.hdf5'), { count: 100 });
  const view = { center: [2, 2, 2], width: [3, 1.5], pixels: [32, 16], axis: 'y', depth: 1 };
  await cited({ quantity: 'temperature', select: 'x > 1', ...view }, { input });
  fs.rmSync(input);
  const { code, stdout } = await sphmap(folder, 'cite', 'map.fits');
  t.equal(code, 0);
  says(
    t,
    { methods: stdout },
    /sphmap \d.* a projection of temperature \(the mean weighted by mass, in K\)/,
    '100 gas particles of the snapshot gone.hdf5 (GADGET-style HDF5)',
    '"x > 1"',
    'centred on (2, 2, 2) kpc, and seen from −y with +z up',
    '3 × 1.5 kpc in 32 × 16 pixels',
    'a slab 1 kpc deep',
    'cubic spline kernel (Monaghan & Lattanzio 1985)',
    'hydrogen mass fraction is taken as 0.76.',
    /\n\nReferences\nMonaghan, J. J. & Lattanzio, J. C. 1985, A&A, 149, 135\n$/,
  );
  t.match(
    (await sphmap(folder, 'cite', 'map.fits', '--bibtex')).stdout,
    /^@article\{monaghan1985,\n.*\{A\\&A\}.*\}\n$/s,
  );
});

t.test('the references are those of the kernel and the models that were used, and no others', async (t) => {
  const cubic = 'monaghan1985';
  for (const [options, keys, phrase, more] of [
    [{ kernel: 'wendland4' }, ['dehnen2012', 'wendland1995'], 'Wendland C4'],
    [{ kernel: 'quintic', solar: 'lodders09', acceleration: 'ryu19', mach: 5 }, ['price2012'], /^(?!.*Mach)/],
    [{ type: 'dm', neighbours: 20 }, [cubic], /dark-matter.*the 20 nearest particles/],
    [{}, ['gorski2005', cubic], 'Nside = 4', { command: 'sky' }],
    [{ quantity: 'temperature', weight: 'spectroscopic' }, ['mazzotta2004', cubic], 'ρ² T^(−3/4)'],
    [{ quantity: 'compton_y' }, [cubic, 'sunyaev1972'], 'non-relativistic'],
    [
      { quantity: 'sz_thermal', frequency: '150GHz', relativistic: true },
      ['itoh1998', cubic, 'sunyaev1972'],
      '150 GHz',
    ],
    [{ quantity: 'sz_kinetic', frequency: '150GHz' }, [cubic, 'sunyaev1980'], 'kinetic'],
    [{ quantity: 'xray', band: '0.5keV,2keV', gaunt: 'constant' }, [cubic], /a constant Gaunt.*0.5–2 keV/],
    [{ quantity: 'gamma_ray', protonSlope: 2.5 }, [cubic, 'pfrommer2004'], /0.1–200 GeV.*momenta to 2.5/],
    [RADIO, ['kang2013', 'longair2011', cubic], /tangled field.*ratio 0.01.*1.4 GHz.*Mach number to 3/],
    [{ ...RADIO, acceleration: 'ryu19', obliquity: '60deg' }, ['longair2011', cubic, 'pais2018', 'ryu2019'], '60deg'],
    [{ ...RADIO, acceleration: '0.02' }, ['longair2011', cubic], 'acceleration 0.02'],
    [{ ...RADIO, synchrotronModel: 'hoeft-brueggen' }, ['hoeft2007', cubic], 'efficiency 0.05'],
    [{ ...RADIO, quantity: undefined, stokes: true }, ['kang2013', 'longair2011', cubic], /ordered field.*Faraday/],
    [{ broadening: 28, channels: 8 }, [cubic], /velocity cube.*8 channels.*to 28/, { command: 'ppv' }],
    [{ quantity: 'temperature' }, [], 'a radial profile of temperature', { command: 'profile' }],
    [{}, [cubic], 'an isosurface of density', { command: 'mesh', output: 'mesh.vtp' }],
  ]) {
    const citation = await cited(options, more);
    t.same(citation.keys, keys, JSON.stringify(options));
    says(t, citation, phrase);
  }
});

t.test('the stated accuracy is that of the manual', async (t) => {
  const row = (page, start) => {
    const lines = fs.readFileSync(join(ROOT, 'docs', page), 'utf8').split('\n');
    return lines.find((line) => line.startsWith(start)).match(/[\d.]+%/g);
  };
  const [usual, wendland, cube, exact] = row('maps.md', '| A single particle');
  const [sky, exactSky] = row('sky.md', '| Largest L1 error of a single particle');
  for (const [figure, options, command = 'map'] of [
    [usual, {}],
    [wendland, { kernel: 'wendland2' }],
    [cube, {}, 'cube'],
    [exact, { exact: true }],
    [sky, {}, 'sky'],
    [exactSky, { exact: true }, 'sky'],
  ]) {
    says(t, await cited(options, { command }), ` ${figure}`);
  }
});

t.test('the distance, beam and noise are stated, through a conversion and in a figure too', async (t) => {
  await cited({ ...RADIO, width: 4, pixels: 32 });
  const seen = { distance: '10Mpc', beam: '8arcsec,6arcsec,30', unit: 'mJy/beam', noise: 0.5, seed: 7 };
  const converted = await cited(seen, { command: 'convert', input: at('map.fits'), output: 'seen.fits' });
  says(
    t,
    converted,
    'of 10 Mpc',
    '(8 × 6 arcsec) at a position angle of 30°',
    '0.5 mJy/beam was added (seed 7)',
    'Mach',
  );
  const figure = await cited({}, { command: 'plot', input: at('seen.fits'), output: 'seen.png' });
  says(t, figure, 'a projection of synchrotron', '8 × 6 arcsec');
  t.same(figure.keys, converted.keys);
  t.match(figure.remarks, [/not a file of maps/]);
});

t.test('advice that no flag helps is no sentence for a paper', async (t) => {
  const assumptions = [{ topic: 'planes', message: 'Rings take their plane from their shape. No flag changes this.' }];
  const map = await project(Particles.from({ position: [0, 0, 0], mass: 1, support: 1 }), { pixels: 4 });
  says(t, await cite({ ...map, provenance: { ...map.provenance, assumptions } }), /their shape\.$/);
});

t.test('results in memory can be cited, each job in its own paragraph; other things are refused', async (t) => {
  const own = await project(Particles.from({ position: [0, 0, 0], mass: 1, support: 1 }), { pixels: 8 });
  const stored = await project((await openSnapshot(SNAPSHOT)).type('gas'), { pixels: 8, kernel: 'quartic' });
  says(t, await cite(own), 'a projection of density');
  t.match((await cite(own)).remarks, [/no recipe/]);
  await writeMap(at('both.fits'), [own, stored]);
  t.match((await cite(at('both.fits'))).methods.split('\n\n'), [/cubic/, /quartic/]);
  await t.rejects(cite({}), /results with a provenance/);
  await t.rejects(cite({ ...own, provenance: { software: 'Smac' } }), /another program \(Smac\)/);
  await t.rejects(cite(at('none.fits')), /no such file/);
});

t.test('real stars bring their cosmology, solar scale and table', needs({ shared: true }), async (t) => {
  const input = shared('data', 'public', 'tng-cutout-gas-stars', 'SimSpin_example_IllustrisTNG.hdf5');
  const iron = { type: 'stars', quantity: '[Z/H]' };
  says(t, await cited(iron, { input }), '(AREPO, HDF5) at redshift 0.2977', 'h = 0.6774', 'Asplund et al. (2009)');
  t.same((await cited({ ...iron, solar: 'anders89' }, { input })).keys, ['anders1989', 'monaghan1985']);
  const sspTable = shared('data', 'stellar', 'parsec-ubvrijhk.txt');
  const light = await cited({ type: 'stars', quantity: 'luminosity_V', sspTable, stellarAge: '5Gyr' }, { input });
  says(t, light, 'parsec-ubvrijhk.txt', 'to 5Gyr', 'Willmer (2018)');
  t.match(light.remarks, [/table of stellar populations/]);
});
