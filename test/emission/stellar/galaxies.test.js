// Real galaxies against NumPy, astropy and SciPy, which read the files for themselves.
import { join } from 'node:path';
import t from 'tap';
import { bindField } from '../../../dist/lib/fields/bind.js';
import { openSnapshot, readMap, totalLight } from '../../../dist/lib/index.js';
import { parseUnit } from '../../../dist/lib/units/parse.js';
import { sphmap } from '../../support/command.js';
import { needs, python, scratch, shared } from '../../support/environment.js';
import { contextWith } from '../../support/fields.js';
import { close, sum } from '../../support/numbers.js';

const REFERENCE = String.raw`
import glob, json, struct, sys
import h5py, numpy as np
from astropy import constants, units as u
from astropy.cosmology import LambdaCDM
from scipy.interpolate import RegularGridInterpolator
root, table = sys.argv[1], np.loadtxt(sys.argv[2])
SUNS = (1.989e43 * u.g).to_value(u.Msun)
def gyr(h, matter, dark, a):
    universe, z = LambdaCDM(100 * h, matter, dark), 1 / np.asarray(a) - 1
    return universe.age(z).value
def ratio(x, hydrogen, weight, sun):
    return np.log10(np.maximum(x / weight / (hydrogen / 1.00794) / 10 ** (sun - 12), 1e-4))
def galaxy(age, z, mass, **more):
    axes = [np.log10(np.unique(table[:, k])) for k in (1, 0)]
    raw = [np.log10(np.maximum(x, 1e-99)) for x in (z, 1e9 * age)]
    at = [np.clip(x, axis[0], axis[-1]) for x, axis in zip(raw, axes)]
    grids = [RegularGridInterpolator(axes, table[:, k].reshape(len(axes[0]), -1)) for k in range(2, 11)]
    magnitudes = [-2.5 * np.log10(np.sum(mass * 10 ** (-0.4 * grid(np.transpose(at))))) for grid in grids]
    fields = {'age': age, 'metallicity': z, **more}
    return {'magnitudes': magnitudes, 'outside': int(np.sum((raw[0] != at[0]) | (raw[1] != at[1]))),
            'fields': {name: values.tolist() for name, values in fields.items()}}
out = {}
for folder, born, initial, metals in [
        ('eagle-cutout', 'StellarFormationTime', 'InitialMass', 'SmoothedMetallicity'),
        ('magneticum-hdf5-cutout', 'StellarFormationTime', 'InitialMass', 'Metallicity'),
        ('tng-cutout-gas-stars', 'GFM_StellarFormationTime', 'GFM_InitialMass', 'GFM_Metallicity'),
        ('swift-colibre-cutout', 'BirthScaleFactors', 'InitialMasses', 'MetalMassFractions')]:
    f = h5py.File(glob.glob(f'{root}/{folder}/*')[0])
    header = lambda *names: float(next(f['Header'].attrs[n][0] for n in names if n in f['Header'].attrs))
    universe = header('HubbleParam'), header('Omega0', 'Omega_m'), header('OmegaLambda', 'Omega_lambda')
    a, mass, z = [f['PartType4'][name][...][f['PartType4'][born][...] > 0] for name in (born, initial, metals)]
    more = {}
    if z.ndim > 1:
        more['[Fe/H]'] = ratio(z[:, 9], mass - z.sum(1), 55.845, 7.5)
        z = z[:, 1:].sum(1) / mass
    suns = 1.98841e43 / 1.989e43 * SUNS if 'colibre' in folder else SUNS / universe[0]
    out[folder] = galaxy(gyr(*universe, header('Time')) - gyr(*universe, a), z, mass * suns, **more)

raw, blocks, at = open(f'{root}/gadget2-info-last-metals-galaxy/snap_200', 'rb').read(), {}, 0
while at < len(raw):
    size, = struct.unpack_from('<i', raw, at + 16)
    blocks[raw[at + 4:at + 8].decode().strip()] = raw[at + 20:at + 20 + size]
    at += size + 24
born, mass, initial, z = [np.frombuffer(blocks[name], '<f4').astype(float) for name in ('AGE', 'MASS', 'IniM', 'Z')]
z = z.reshape(-1, 12)[-len(born):]
out['gadget2-info-last-metals-galaxy'] = galaxy(
    np.maximum(2 - born, 0) * (3.085678e16 * u.s).to_value(u.Gyr), np.delete(z, [0, 6], 1).sum(1) / mass[-len(born):],
    initial * SUNS, **{'[Fe/H]': ratio(z[:, 4], z[:, 6], 55.845, 7.5), '[O/H]': ratio(z[:, 3], z[:, 6], 15.9994, 8.69)})

raw = open(f'{root}/tipsy-std-cosmo/tiny.000832', 'rb').read()
a, _, _, _, _, count = struct.unpack_from('>d5i', raw)
rows = np.frombuffer(raw[-44 * count:], '>f4').reshape(-1, 11).astype(float)
unit = np.sqrt((5e4 * u.kpc) ** 3 / (constants.G * 1.57138e16 * u.Msun))
h = (2.89265 / unit).to_value(u.km / u.s / u.Mpc) / 100
out['tipsy-std-cosmo'] = galaxy(gyr(h, 0.3156, 0.6844, a) - rows[:, 8] * unit.to_value(u.Gyr), rows[:, 7], rows[:, 0] * 1.57138e16)
print(json.dumps(out))
`;

const sspTable = shared('data/stellar/parsec-ubvrijhk.txt');
const NEEDS = needs({ shared: true, python: ['h5py', 'astropy', 'scipy'] });

t.test('ages, abundances and magnitudes of the public galaxies', NEEDS, async (t) => {
  const galaxies = python(REFERENCE, shared('data/public'), sspTable);
  for (const [folder, { magnitudes, outside, fields }] of Object.entries(galaxies)) {
    const stars = (await openSnapshot(shared('data/public', folder))).type('stars');
    for (const [name, expected] of Object.entries(fields)) {
      const field = bindField(stars, name, contextWith());
      const [values, factor] = [[], field.unit.to(parseUnit(name === 'age' ? 'Gyr' : ''))];
      for await (const chunk of stars.chunks(field.columns)) values.push(...field.evaluate(chunk));
      close(
        t,
        values.map((value) => value * factor),
        expected,
        { relative: 1e-6, absolute: 1e-7 },
        `${folder} ${name}`,
      );
    }
    const light = await totalLight(stars, { sspTable, onWarning: () => undefined });
    close(
      t,
      Object.values(light.bands).map(({ magnitude }) => magnitude),
      magnitudes,
      { absolute: 1e-5 },
      `${folder} light`,
    );
    t.equal(light.outside.count, outside);
  }

  const out = join(scratch(t), 'v.fits');
  const flags = `--type stars -q luminosity_V --unit mag/arcsec^2 --width 1Mpc --pixels 50 --ssp-table`.split(' ');
  const { code, stderr } = await sphmap(
    '.',
    'map',
    shared('data/public/tng-cutout-gas-stars'),
    ...flags,
    sspTable,
    '-o',
    out,
  );
  t.equal(code, 0);
  for (const said of [/leaves out wind/, /159 of the 1996 particles lie outside/, /that at rest; --redshift 0.29/])
    t.match(stderr, said);
  const { values } = await readMap(out);
  const squareArcseconds = ((2e4 / 10) * (648000 / Math.PI)) ** 2;
  const total =
    -2.5 * Math.log10(sum(values.filter(Number.isFinite).map((mu) => squareArcseconds * 10 ** (-0.4 * mu))));
  close(t, total, galaxies['tng-cutout-gas-stars'].magnitudes[3], { absolute: 1e-5 }, 'the map holds the same light');
});
