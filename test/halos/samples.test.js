// The commands that combine haloes, on the benchmark's box: a beta model whose haloes differ only in scale.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { columnOf, haloTotals, openSnapshot, randomView, readMap, readMaps, readTable } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { needs, python, ROOT, scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';

const PYTHON = needs({ python: ['numpy', 'h5py', 'astropy'] });
const folder = scratch(t);
const at = (name) => join(folder, name);
const written = (pattern) => readdirSync(folder).filter((name) => pattern.test(name));
const run = (line) => sphmap(folder, ...line.split(' '));

/** Runs a script that has `halobox` and works in the folder. */
function inBox(script) {
  const start = `import json, os, sys, h5py, numpy as np
from pathlib import Path
from astropy import constants as c, units as u
from astropy.io import fits
sys.dont_write_bytecode = True
sys.path.insert(0, sys.argv[1])
os.chdir(sys.argv[2])
import halobox as b
`;
  return python(start + script, join(ROOT, 'bench', 'python'), folder);
}

async function succeeds(t, line) {
  const outcome = await run(line);
  t.equal(outcome.code, 0, `${line}${outcome.code === 0 ? '' : `: ${outcome.stderr}`}`);
  return outcome;
}

async function verifies(t, name) {
  t.match(await run(`verify ${name}`), { code: 0, stdout: /identical/ }, `${name} is made again`);
}

// Only the haloes' gas matters here, so a box a quarter as wide gives them many particles at little cost.
if (!PYTHON.skip)
  inBox(`b.BOX, b.HALOES, b.MASS, b.R500 = 5e4, 6, b.MASS[:6], b.R500[:6]\nb.write(30000, Path('.'))\nprint(0)`);

const FRAME = 'snapdir_067 --top 4 --width 6R500c --depth 6R500c --pixels 12 -q compton_y,temperature';

t.test("a stack of maps is NumPy's of the single outputs, and is made again", PYTHON, async (t) => {
  await succeeds(t, `map ${FRAME} -o one.fits`);
  await succeeds(t, `map ${FRAME} --stack mean -o mean.fits -o mean.png --dpi 40 --circles R500c`);
  const { stderr } = await succeeds(t, `map ${FRAME} --stack median -o median.fits`);
  t.notMatch(stderr, /wrote the index/, 'the index of the first batch serves the later ones');
  t.same(written(/^me/), ['mean.fits', 'mean.png', 'median.fits'], 'the haloes get no files');
  const errors = inBox(`errors = {}
for name in ('COMPTON_Y', 'TEMPERATURE'):
    a = np.array([fits.getdata(f'one_halo{n}.fits', name) for n in range(4)])
    p = np.nanpercentile(a, [50, 16, 84], axis=0, method='hazen')
    wanted = {('mean', ''): np.nanmean(a, 0), ('mean', '_STD'): np.nanstd(a, 0, ddof=1), ('mean', '_HALOS'): np.isfinite(a).sum(0),
              ('median', ''): p[0], ('median', '_P16'): p[1], ('median', '_P84'): p[2]}
    for (file, part), values in wanted.items():
        found = fits.getdata(f'{file}.fits', name + part)
        errors[f'{file} {name}{part}'] = float(np.abs(np.nan_to_num(found, nan=-1) - np.nan_to_num(values, nan=-1)).max() / np.nanmax(values))
print(json.dumps(errors))`);
  for (const [name, error] of Object.entries(errors)) t.ok(error < 1e-13, name);
  const stack = await readMap(at('mean.fits'));
  t.match(stack, { axes: [{ min: -3, max: 3, unit: 'R500c' }], provenance: { stack: { halos: [0, 1, 2, 3] } } });
  for (const name of ['mean.fits', 'mean.png']) await verifies(t, name);
  await succeeds(t, 'plot median.fits -o again.png --dpi 30');
});

t.test('stacked profiles follow the beta model', PYTHON, async (t) => {
  const line =
    'profile snapdir_067 --top 5 --radius 0,2R500c --bins 4 -q density,internal_energy:median --unit Msun/kpc^3,km^2/s^2';
  await succeeds(t, `${line} --stack median -o p.h5 -o p.pdf`);
  const { density, energy } = inBox(`edges = np.linspace(0, 2, 5)
mean = b.BARYONS * b.MASS[0] * 1e10 / b.HUBBLE / (4 / 3 * np.pi * (b.R500[0] * b.A / b.HUBBLE) ** 3)
grid = np.linspace(0, 2, 4001)
x = np.interp((b.enclosed(edges[1:]) + b.enclosed(edges[:-1])) / 2, b.enclosed(grid), grid)
print(json.dumps({'density': (mean * np.diff(b.enclosed(edges)) / np.diff(edges ** 3)).tolist(),
                  'energy': (1.5e6 * (b.MASS[2] / b.MASS[0]) ** (2 / 3) / (1 + x ** 2) ** 0.7).tolist()}))`);
  const table = await readTable(at('p.h5'));
  t.same([...columnOf(table, 'r_max')], [0.5, 1, 1.5, 2]);
  columnOf(table, 'count').forEach((count, bin) => {
    // Three standard errors of a median, which are 1.25 times those of a mean.
    close(t, columnOf(table, 'density')[bin], density[bin], { relative: 3.75 / Math.sqrt(count) }, `density ${bin}`);
    close(t, columnOf(table, 'internal_energy_median')[bin], energy[bin], { relative: 0.02 }, `energy ${bin}`);
  });
  await verifies(t, 'p.pdf');
});

t.test('totals are the sums over the particles in a sphere or a cylinder', PYTHON, async (t) => {
  await succeeds(t, 'totals snapdir_067 --top 2 -o sphere.csv -o sphere.fits');
  const cylinder = '--aperture 0.15R500c,R500c --aperture-shape cylinder --depth 4R500c --axis x';
  await succeeds(t, `map snapdir_067 --top 2 --width 1Mpc --pixels 4 -o small.fits --totals cylinder.fits ${cylinder}`);
  const expected =
    inBox(`read = lambda name: np.concatenate([h5py.File(f'snapdir_067/snap_067.{i}.hdf5')['PartType0/' + name][:] for i in range(4)]).astype(float)
kpc, Msun = 3.085678e21 * u.cm * b.A / b.HUBBLE, 1.989e43 * u.g / b.HUBBLE
m, rho, ne = read('Masses') * Msun, read('Density'), read('ElectronAbundance')
kT = (2 / 3 * read('InternalEnergy') * (u.km / u.s) ** 2 * 4 / (1 + 3 * 0.76 + 4 * 0.76 * ne) * c.m_p).to_value(u.keV)
y = (c.sigma_T / (c.m_e * c.c ** 2) * 0.76 * ne * m / c.m_p * kT * u.keV).to_value(u.Mpc ** 2)
d = (read('Coordinates') - h5py.File('groups_067/fof_subhalo_tab_067.0.hdf5')['Group/GroupPos'][1] + 2.5e4) % 5e4 - 2.5e4
x = d / b.R500[1]
R = np.hypot(x[:, 1], x[:, 2])
w = m.value * rho * kT ** -0.75 * (kT > 0.5)
sums = lambda k: [y[k].sum(), (w * kT)[k].sum() / w[k].sum(), m[k].sum().to_value(u.Msun), int(k.sum()), (b.R500[1] * kpc).to_value(u.kpc)]
print(json.dumps([sums(np.linalg.norm(x, axis=1) < 1), sums((R > 0.15) & (R < 1) & (np.abs(x[:, 0]) < 2))]))`);
  for (const [i, name] of ['sphere.csv', 'cylinder.fits'].entries()) {
    const table = await readTable(at(name));
    t.same([...columnOf(table, 'halo')], [0, 1]);
    [['Y500', 'Y'][i], 'T_sl', 'M_gas', 'count', 'R500c'].forEach((column, k) => {
      close(t, columnOf(table, column)[1], expected[i][k], { relative: 1e-6 }, `${column} across the edge, in ${name}`);
    });
  }
  await succeeds(t, 'series snapdir_067 --type gas --center halo:1 --select r<R500c -q xray -o xray.csv');
  const gas = (await openSnapshot(at('snapdir_067'))).type('gas');
  const table = await haloTotals(gas, { top: 2 });
  t.same(table.columns, (await readTable(at('sphere.fits'))).columns, 'the library gives the same');
  close(t, columnOf(table, 'L_X')[1], columnOf(await readTable(at('xray.csv')), 'xray')[0], { relative: 1e-12 });
  for (const name of ['sphere.fits', 'cylinder.fits']) await verifies(t, name);
});

t.test('a random view is the single command with its normal and up, and a sheet names each', PYTHON, async (t) => {
  const frame = 'map snapdir_067 --width 2R500c --depth 2R500c --pixels 6';
  await succeeds(t, `${frame} --top 2 --random-views 2 --view-seed 5 -o v.fits --contact-sheet sheet.svg`);
  t.same(written(/^v_/), ['v_halo0_view0.fits', 'v_halo0_view1.fits', 'v_halo1_view0.fits', 'v_halo1_view1.fits']);
  const { normal, up } = randomView(5, 1, 1);
  await succeeds(t, `${frame} --center halo:1 --normal=${normal} --up=${up} -o single.fits`);
  t.ok(readFileSync(at('single.fits')).equals(readFileSync(at('v_halo1_view1.fits'))), 'the same bytes');
  await verifies(t, 'sheet.svg');
  await succeeds(t, `${frame} --top 2 --random-views 3 --stack mean -o views.h5`);
  const [mean, , count] = await readMaps(at('views.h5'));
  t.same([mean.provenance.stack.halos, count.values[0]], [[0, 0, 0, 1, 1, 1], 6]);
});

t.test('what cannot be combined is refused, and nothing is written', PYTHON, async (t) => {
  const map = 'map snapdir_067 --pixels 4 -o no.fits';
  const cases = {
    [`${map} --width 1Mpc --stack mean`]: /Choose the haloes/,
    [`${map} --width 1Mpc --random-views 2`]: /Choose the haloes/,
    [`${map} --top 2 --stack mean`]: /needs a --width/,
    [`${map} --top 2 --width 4R500c,2Mpc --pixels 4,4 --stack mean`]: /Cannot stack halo 1/,
    [`${map} --top 2 --width 1Mpc --stack mean --noise 1`]: /--noise/,
    [`${map} --top 2 --width 1Mpc --stack mean -o no.png --arrows velocity`]: /--arrows/,
    [`${map} --top 2 --width 1Mpc --random-views 2 --axis x`]: /--random-views and --axis/,
    [`${map} --top 2 --width 1Mpc --random-views 51 --contact-sheet no.png`]: /at most 100 panels/,
    [`${map} --top 2 --width 1Mpc --totals no.vti`]: /A table cannot be written/,
    'profile snapdir_067 --top 2 --radius 100kpc,3R500c --stack mean -o no.csv': /Cannot stack halo 1/,
  };
  for (const [line, stderr] of Object.entries(cases)) t.match(await run(line), { code: 2, stderr }, line);
  t.notOk(['no.fits', 'no.png', 'no.csv'].some((name) => existsSync(at(name))));
});
