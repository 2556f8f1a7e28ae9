import t from 'tap';
import { Cosmology } from '../../dist/lib/units/cosmology.js';
import { DIMENSIONS } from '../../dist/lib/units/dimension.js';
import { parseMeasure, parseUnit } from '../../dist/lib/units/parse.js';
import { SYMBOLS } from '../../dist/lib/units/symbols.js';
import { customaryUnit, unitInSystem } from '../../dist/lib/units/system.js';
import { Unit } from '../../dist/lib/units/unit.js';
import { needs, python } from '../support/environment.js';
import { close } from '../support/numbers.js';

const ratio = (from, to, expansion) => parseUnit(from).to(parseUnit(to), expansion);
const misuse = (message) => ({ name: 'UsageError', message });
const exact = { relative: 1e-14 };

t.test('the spellings of a unit agree', async (t) => {
  for (const text of [
    'g cm-2',
    'g/cm2',
    'g cm^-2',
    'g*cm**-2',
    'g.cm-2',
    'g cm⁻²',
    'g / (cm cm)',
    'g cm^{-2}',
    'g cm(-2)',
  ]) {
    t.equal(String(parseUnit(text)), 'g/cm^2', text);
  }
  for (const text of ['2e10Msun', '2*10^10 M☉', '2 × 10**10 solMass', '2 1e10 Msun'])
    t.equal(ratio(text, 'Msun'), 2e10, text);
});

t.test('a and h convert only with a cosmology', async (t) => {
  const expansion = { scaleFactor: 0.25, hubble: 0.5 };
  close(t, ratio('cMpc/h', 'kpc', expansion), 500, exact);
  close(t, ratio('a^(1/2) km/s', 'km/s', expansion), 0.5, exact);
  close(t, ratio('cMpc/h', 'ckpc/h'), 1000, exact);
  t.throws(() => ratio('cMpc', 'Mpc'), misuse(/comoving/));
  t.throws(() => ratio('Mpc/h', 'Mpc', { scaleFactor: 1 }), misuse(/Hubble parameter/));
});

t.test('a unit prints as text, as a label and for FITS, and each reads back', async (t) => {
  const unit = parseUnit('pc-2 Msun');
  t.same([String(unit), unit.toLabel(), unit.toFits()], ['Msun/pc^2', 'M☉ pc⁻²', 'solMass pc-2']);
  t.same(
    ['2 g', 'cMpc', 'Mjup'].map((text) => parseUnit(text).toFits()),
    [undefined, undefined, undefined],
  );
  const named = [...SYMBOLS].filter(([, { code }]) => !code).map(([name]) => `${name}^2/s`);
  const units = [...named, '1e10 Msun/h', 'keV cm^(2/3)', '1/s', 'g^(-1/2)', ''].map(parseUnit);
  const printed = (unit) => [String(unit), unit.toLabel(), unit.toFits() ?? String(unit)];
  const ratios = units.flatMap((unit) => printed(unit).map((text) => parseUnit(text).to(unit)));
  close(
    t,
    ratios,
    ratios.map(() => 1),
    exact,
  );
});

t.test('a wrong dimension or a mistyped unit is an error', async (t) => {
  t.throws(() => ratio('Msun/pc^2', 'g/cm^3'), misuse(/mass\/length\^2.*mass\/length\^3/));
  t.throws(() => parseUnit('Msunn'), misuse(/Did you mean "Msun"/));
  t.throws(() => parseUnit('erg/s cm^2'), misuse(/ambiguous/));
  t.throws(() => Unit.code(DIMENSIONS.length).to(parseUnit('kpc')), misuse(/`lengthUnit`/));
  for (const text of ['(g', 'g)', 'g/', 'g^', '0 g', '1e999 g', '-1 g', '1.2.3 kpc', '1 500 kpc', 'constructor']) {
    t.throws(() => parseUnit(text), misuse(/Cannot read the unit/), text);
  }
});

t.test('a measure is a number, bare or with a unit', async (t) => {
  const read = (measure) => Object.values(parseMeasure(measure, '--width')).map(String);
  t.same([4, '-1e3', '4eV', '150 au'].map(read), [
    ['4', 'undefined'],
    ['-1000', 'undefined'],
    ['4', 'eV'],
    ['150', 'au'],
  ]);
  for (const measure of ['', 'kpc', NaN, '1e999', '1.2.3', '1 500 kpc']) {
    t.throws(() => parseMeasure(measure, '--width'), misuse(/`width` must be a finite number/), String(measure));
  }
});

t.test('a system gives every dimension a unit, and its scale a customary one', async (t) => {
  const system = { centimetres: 2, grams: 3, centimetresPerSecond: 5 };
  const sizes = ['time', 'density', 'pressure'].map((name) => unitInSystem(system, DIMENSIONS[name]).inCgs());
  close(t, sizes, [2 / 5, 3 / 8, 75 / 8], exact);
  const column = (length) => String(customaryUnit({ mass: 1, length: -2 }, parseUnit(length)));
  t.same(['Mpc', 'pc', 'au'].map(column), ['Msun/kpc^2', 'Msun/pc^2', 'g/cm^2']);
});

t.test('cosmology has its closed forms', async (t) => {
  const matter = new Cosmology({ hubble: 1, omegaMatter: 1 });
  const hubbleGyr = ratio('Mpc s/km', 'Gyr') / 100;
  close(t, matter.ageGyr(3), hubbleGyr / 12, { relative: 1e-10 });
  close(t, matter.comovingDistanceMpc(3), 2997.92458, { relative: 1e-10 });
  close(t, matter.lookbackTimeGyr(3), (7 * hubbleGyr) / 12, { relative: 1e-10 });
  close(t, matter.scaleFactorAtAgeGyr(hubbleGyr / 12), 0.25, { relative: 1e-10 });
  t.equal(matter.luminosityDistanceMpc(0), 0);
  const concordance = new Cosmology({ hubble: 0.7, omegaMatter: 0.3 });
  close(t, concordance.kpcPerArcsec(0.1), 1.8443, { absolute: 5e-5 });
  close(t, concordance.ageGyr(1), 5.752, { absolute: 5e-4 });
});

t.test('an impossible cosmology is refused', async (t) => {
  t.throws(() => new Cosmology({ hubble: 70, omegaMatter: 0.3 }), misuse(/such as 0.7/));
  t.throws(() => new Cosmology({ hubble: 0.7, omegaMatter: 0.3 }).ageGyr(-1), misuse(/above -1/));
  t.throws(() => new Cosmology({ hubble: 0.7, omegaMatter: 0.1, omegaLambda: 2 }).ageGyr(0), misuse(/big bang/));
  t.throws(
    () => new Cosmology({ hubble: 0.7, omegaMatter: 3, omegaLambda: 0 }).redshiftAtAgeGyr(100),
    misuse(/expansion/),
  );
  t.equal(Cosmology.from({ omegaMatter: 0.3 }), undefined);
});

const ASTROPY = `
import json, sys
from astropy import constants, units as u
from astropy.cosmology import LambdaCDM, wCDM
names, fits, backgrounds, z = json.loads(sys.argv[1])
def gaussian(quantity):
    # astropy's gauss is an SI unit, so count it as a pure number.
    return quantity.to_value(u.G) if quantity.unit.is_equivalent(u.G) else quantity.cgs.value
def named(name):
    other = {'Mjup': u.M_jup, 'Mearth': u.M_earth, 'Rearth': u.R_earth, 'm_p': constants.m_p}
    return 1 * (other[name] if name in other else u.Unit(name))
def table(h, matter, dark):
    # With a negative cosmological constant LambdaCDM's elliptic form misses Hubble's law; wCDM (w = -1) integrates.
    c = (LambdaCDM if dark >= 0 else wCDM)(100 * h, matter, dark, Tcmb0=0)
    columns = [c.H(z), c.critical_density(z), c.age(z), c.comoving_distance(z), c.comoving_transverse_distance(z),
               c.angular_diameter_distance(z), c.luminosity_distance(z), 1 / c.arcsec_per_kpc_proper(z)]
    return [column.value.tolist() for column in columns]
print(json.dumps([[gaussian(named(name)) for name in names], [gaussian(1 * u.Unit(text, format='fits')) for text in fits],
                  [table(*background) for background in backgrounds]]))
`;

t.test('units and cosmology agree with astropy', needs({ python: ['astropy', 'scipy'] }), async (t) => {
  const symbols = [...new Set(SYMBOLS.values())].filter(
    ({ code, a, h, name, dimension }) =>
      !code && !a && !h && !dimension.light && !['beam', 'pixel', 'mag', 'photon', 'count'].includes(name),
  );
  const names = symbols.map(({ name }) => name);
  const compounds = [
    '1e10 Msun/kpc^2',
    'erg/s/cm^2/arcsec^2',
    'keV cm^(2/3)',
    '1e-3/yr',
    'MJy/sr',
    'kpc km/s',
    'g^(-1/2)',
  ];
  const spelt = [...names, ...compounds].map(parseUnit).filter((unit) => unit.toFits() !== undefined);
  const backgrounds = [
    [0.7, 0.3, 0.7],
    [0.6766, 0.3111, 0.6889],
    [0.5, 1, 0],
    [0.7, 0.2, 0],
    [0.7, 0.3, 0.9],
    [0.6, 1.5, -0.1],
  ];
  const redshifts = [1e-4, 0.1, 1, 3, 20, 1000];
  const request = [names, spelt.map((unit) => unit.toFits()), backgrounds, redshifts];
  const [sizes, fitsSizes, tables] = python(ASTROPY, JSON.stringify(request));
  close(
    t,
    names.map((name) => parseUnit(name).inCgs()),
    sizes,
    { relative: 1e-8 },
    'every symbol',
  );
  close(
    t,
    spelt.map((unit) => unit.inCgs()),
    fitsSizes,
    { relative: 1e-8 },
    'every FITS spelling',
  );

  const methods = [
    'hubbleKmPerSecondPerMpc',
    'criticalDensityGramsPerCm3',
    'ageGyr',
    'comovingDistanceMpc',
    'transverseComovingDistanceMpc',
    'angularDiameterDistanceMpc',
    'luminosityDistanceMpc',
    'kpcPerArcsec',
  ];
  backgrounds.forEach(([hubble, omegaMatter, omegaLambda], i) => {
    const cosmology = new Cosmology({ hubble, omegaMatter, omegaLambda });
    methods.forEach((method, m) => {
      close(
        t,
        redshifts.map((z) => cosmology[method](z)),
        tables[i][m],
        { relative: 1e-6 },
        `${method} of ${backgrounds[i]}`,
      );
    });
    const scaleFactors = tables[i][2].map((age) => cosmology.scaleFactorAtAgeGyr(age));
    close(
      t,
      scaleFactors,
      redshifts.map((z) => 1 / (1 + z)),
      { relative: 1e-6 },
      'the scale factor at an age',
    );
  });
});
