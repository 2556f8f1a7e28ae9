// A Python script: NumPy reads the public galaxies for itself, and is told only the frame and the radius.
export const REFERENCE = String.raw`
import glob, json, struct, sys
import h5py, numpy as np
from astropy import constants, units as u
root, table, frames = sys.argv[1], np.loadtxt(sys.argv[2]), json.loads(sys.argv[3])
SUNS, GYR = (1.989e43 * u.g).to_value(u.Msun), (3.085678e16 * u.s).to_value(u.Gyr)
G = constants.G.to_value(u.kpc * (u.km / u.s) ** 2 / u.Msun)
def gyr(h, matter, dark, a):
    x, w = np.polynomial.legendre.leggauss(32)
    root = np.sqrt(np.asarray(a, float))[..., None] * (x + 1) / 2
    slope = 2 * root ** 2 / np.sqrt(matter + (1 - matter - dark) * root ** 2 + dark * root ** 6)
    return slope @ w * np.sqrt(a) / 2 * (u.Mpc / (100 * h * u.km / u.s)).to_value(u.Gyr)
def hdf5(folder, kpc=1, born=None, initial=None, metals=None):
    f = h5py.File(glob.glob(f'{root}/{folder}/*')[0])
    header = lambda *names: float(next(np.ravel(f['Header'].attrs[n])[0] for n in names if n in f['Header'].attrs))
    def part(k, keep=slice(None)):
        g = f[f'PartType{k}']
        get = lambda *names: next((g[n][...].astype(float)[keep] for n in names if n in g), None)
        x, m = get('Coordinates'), get('Masses', 'Mass')
        m = np.full(len(x), f['Header'].attrs['MassTable'][k]) if m is None else m
        return dict(x=x, v=get('Velocities', 'Velocity'), m=m * suns, get=get)
    if born is None:
        suns = SUNS
        stars = [part(k) for k in (2, 3, 4)]
        return dict(kpc=1, speed=1, gas=part(0), stars={key: np.concatenate([s[key] for s in stars]) for key in 'xvm'})
    universe, a = (header('HubbleParam'), header('Omega0', 'Omega_m'), header('OmegaLambda', 'Omega_lambda')), header('Time')
    h = 1 if 'colibre' in folder else universe[0]
    suns = 1e10 if 'colibre' in folder else SUNS / h
    s = part(4, f['PartType4'][born][...] > 0)
    first, z = s['get'](initial), s['get'](metals)
    s.update(t=gyr(*universe, s['get'](born)), first=first * suns, z=z if z.ndim == 1 else z[:, 1:].sum(1) / first)
    return dict(kpc=kpc * a / h, speed=a ** 0.5, now=gyr(*universe, a), gas=part(0), stars=s)
def gadget():
    raw, blocks, at = open(f'{root}/gadget2-info-last-metals-galaxy/snap_200', 'rb').read(), {}, 0
    while at < len(raw):
        size, = struct.unpack_from('<i', raw, at + 16)
        blocks[raw[at + 4:at + 8].decode().strip()] = raw[at + 20:at + 20 + size]
        at += size + 24
    b = lambda name, width=1: np.frombuffer(blocks[name], '<f4').astype(float).reshape(-1, width).squeeze()
    g, s, z = slice(len(b('U'))), slice(-len(b('AGE')), None), b('Z', 12)
    gas, stars = [dict(x=b('POS', 3)[k], v=b('VEL', 3)[k], m=b('MASS')[k] * SUNS) for k in (g, s)]
    kelvin = 2 / 3 * b('U') * 1e10 * (constants.m_p / constants.k_B).cgs.value / (0.76 + 0.06 + 0.76 * b('NE'))
    gas.update(cold=(kelvin < 3e4) | (b('SFR') > 0), molecular=np.maximum(b('FMOL'), 0), O=z[g, 3], H=z[g, 6])
    stars.update(t=b('AGE') * GYR, first=b('IniM') * SUNS, z=np.delete(z[s], [0, 6], 1).sum(1) / b('MASS')[s])
    return dict(kpc=1, speed=1, now=2 * GYR, gas=gas, stars=stars)
def tipsy():
    raw = open(f'{root}/tipsy-std-cosmo/tiny.000832', 'rb').read()
    a, _, _, count, _, formed = struct.unpack_from('>d5i', raw)
    rows = [np.frombuffer(part, '>f4').reshape(-1, n).astype(float) for part, n in ((raw[32:32 + 48 * count], 12), (raw[-44 * formed:], 11))]
    gas, stars = [dict(x=r[:, 1:4], v=r[:, 4:7], m=r[:, 0] * 1.57138e16) for r in rows]
    unit = np.sqrt((5e4 * u.kpc) ** 3 / (constants.G * 1.57138e16 * u.Msun))
    stars.update(t=rows[1][:, 8] * unit.to_value(u.Gyr), first=stars['m'], z=rows[1][:, 7])
    now = gyr((2.89265 / unit).to_value(u.km / u.s / u.Mpc) / 100, 0.3156, 0.6844, a)
    return dict(kpc=5e4 * a, speed=a * (5e4 * u.kpc / unit).to_value(u.km / u.s), now=now, gas=gas, stars=stars, box=1)
def light(s, now, band):
    axes = [np.log10(np.unique(table[:, k])) for k in (1, 0)]
    at = [np.clip(np.log10(np.maximum(x, 1e-99)), axis[0], axis[-1]) for x, axis in zip((s['z'], 1e9 * (now - s['t'])), axes)]
    rows = zip(np.eye(len(axes[0])), table[:, band].reshape(len(axes[0]), -1))
    return s['first'] * 10 ** (-0.4 * sum(np.interp(at[0], axes[0], hat) * np.interp(at[1], axes[1], row) for hat, row in rows))
def measure(data, center, radius, normal, velocity):
    s, g, R, out = data['stars'], data['gas'], radius * data['kpc'], {}
    for p in (s, g):
        d = p['x'] - center
        p['d'] = (d - np.round(d) if 'box' in data else d) * data['kpc']
        p['r'], height = np.linalg.norm(p['d'], axis=1), p['d'] @ normal
        p['R'] = np.where(abs(height) <= R, np.sqrt(np.maximum(p['r'] ** 2 - height ** 2, 0)), 2 * R)
    edges, inside = np.linspace(0, R, 9), s['r'] <= R
    add = lambda p, by, weights: np.histogram(p[by], edges, weights=weights)[0]
    area = np.pi * np.diff(edges ** 2) * 1e6
    for name, p in (('stars', s), ('gas', g)):
        mass = add(p, 'r', p['m'])
        out[f'density_{name}'] = mass / (4 / 3 * np.pi * np.diff(edges ** 3))
        out[f'circular_velocity_{name}'] = np.sqrt(G * mass.cumsum() / edges[1:])
        out[f'surface_density_{name}'] = add(p, 'R', p['m']) / area
    order = np.argsort(s['r'][inside])
    half = s['r'][inside][order][np.searchsorted(s['m'][inside][order].cumsum(), s['m'][inside].sum() / 2 * (1 - 1e-12))]
    out['half_mass_radius_stars'] = half
    turning = np.cross(s['d'], s['v'] - velocity) @ normal / s['R'] * data['speed']
    out['v_phi_stars'] = add(s, 'R', s['m'] * turning) / add(s, 'R', s['m'])
    core = s['r'] < min(2 * half, R)
    spin = s['m'][core] @ np.cross(s['d'][core], s['v'][core] - np.average(s['v'][core], 0, s['m'][core]))
    out['alignment'] = spin @ normal / np.linalg.norm(spin)
    if 't' in s:
        now, first = data['now'], s['first'] * inside
        out['sfr'] = np.histogram(np.minimum(s['t'], now), 8, (0, now), weights=first)[0] / (now / 8 * 1e9)
        out['metallicity_solar_stars'] = add(s, 'r', s['m'] * s['z']) / add(s, 'r', s['m']) / 0.0134
        out['cumulative'] = [s['m'][inside & (s['z'] < 0.0134 * k / 4)].sum() / s['m'][inside].sum() for k in range(1, 9)]
        out['sfr_density'] = add(s, 'R', s['first'] * (now - s['t'] < 0.1)) / 1e8 / area * 1e6
        B, V = light(s, now, 4), light(s, now, 5)
        out['magnitude_V'] = -2.5 * np.log10(V[inside].sum())
        out['surface_brightness_V'] = 5 * np.log10(648000 / np.pi / 10) - 2.5 * np.log10(add(s, 'R', V) / area)
        out['colour_B-V'] = -2.5 * np.log10(add(s, 'R', B) / add(s, 'R', V))
    if 'cold' in g:
        cold = out['surface_density_cold_gas'] = add(g, 'R', g['m'] * g['cold']) / area
        out['surface_density_molecular_gas'] = add(g, 'R', g['m'] * g['molecular']) / area
        out['oxygen_abundance_by_mass'] = 12 + np.log10(add(g, 'R', g['O']) / add(g, 'R', g['H']))
        fit, covariance = np.polyfit(np.log10(cold), np.log10(out['sfr_density']), 1, cov=True)
        out['fit'] = [*fit, *np.sqrt(np.diag(covariance))]
    return {name: np.nan_to_num(np.ravel(values), nan=-99, posinf=-99).tolist() for name, values in out.items()}
READERS = {
    'eagle-cutout': lambda f: hdf5(f, 1e3, 'StellarFormationTime', 'InitialMass', 'SmoothedMetallicity'),
    'magneticum-hdf5-cutout': lambda f: hdf5(f, 1, 'StellarFormationTime', 'InitialMass', 'Metallicity'),
    'tng-cutout-gas-stars': lambda f: hdf5(f, 1, 'GFM_StellarFormationTime', 'GFM_InitialMass', 'GFM_Metallicity'),
    'swift-colibre-cutout': lambda f: hdf5(f, 1e3, 'BirthScaleFactors', 'InitialMasses', 'MetalMassFractions'),
    'arepo-hdf5-merger': hdf5, 'gadget2-info-last-metals-galaxy': lambda f: gadget(), 'tipsy-std-cosmo': lambda f: tipsy()}
np.seterr(all='ignore')
print(json.dumps({folder: measure(READERS[folder](folder), *map(np.array, frame)) for folder, frame in frames.items()}))
`;
