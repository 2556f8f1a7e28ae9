// The sentences on emission models, abundances and starlight.
import type { Radiation } from '../../fields/field.js';
import { formatNumbers } from '../../scene/measures.js';
import { withoutFlags } from './assumed.js';
import { listed, type Evidence } from './evidence.js';
import type { Bibliography, Key } from './references.js';

/** A model that a job used if a field of that name is in it. `settings` are options, and what a paper calls them. */
interface Model {
  readonly field: RegExp;
  readonly sentence?: (evidence: Evidence, bibliography: Bibliography) => string;
  readonly settings?: Readonly<Record<string, string>>;
}

const SYNCHROTRON = /\b(synchrotron\w*|spectral_index|stokes_\w+|polari[sz]\w+)\b/;

const SYNCHROTRON_MODELS = new Map<string, readonly [text: string, key: Key]>([
  ['spectrum', ["integrates over the electrons' spectrum, as in", 'longair2011']],
  ['longair', ['is that of a power law of electrons, after', 'longair2011']],
  ['ginzburg-syrovatskii', ['is that of a power law of electrons, after', 'ginzburg1965']],
  ['hoeft-brueggen', ['follows', 'hoeft2007']],
  [
    'hoeft-brueggen-conserving',
    ['follows an energy-conserving form, far fainter than the published one, of', 'hoeft2007'],
  ],
]);

const ACCELERATIONS = new Map<string, Key[]>([
  ['kang07', ['kang2007']],
  ['kr13', ['kang2013']],
  ['ryu19', ['ryu2019']],
  ['cs14', ['caprioli2014', 'kang2013']],
  ['p16', ['pfrommer2017']],
]);

const SOLAR_SCALES = new Map<string, Key>([
  ['asplund09', 'asplund2009'],
  ['lodders09', 'lodders2009'],
  ['grevesse93', 'grevesse1993'],
  ['anders89', 'anders1989'],
]);

/** The job states its whole model as an assumption, whether the emission is mapped, a weight or part of an expression. */
function synchrotronSentence({ assumptions }: Evidence, bibliography: Bibliography): string {
  const stated = withoutFlags(assumptions.find(({ topic }) => topic === 'synchrotron')?.message ?? '');
  const [, name = '', rest = ''] = /assumes model ([\w-]+), (.*)\.$/s.exec(stated) ?? [];
  const [text, key] = SYNCHROTRON_MODELS.get(name) ?? [];
  if (!key) return '';
  const parameters = rest.replace(/\bacceleration (\w+)(?=,|$)/, (whole, label: string) => {
    const [first, base] = ACCELERATIONS.get(label.toLowerCase()) ?? [];
    if (!first) return whole;
    return `the acceleration efficiency of ${bibliography.named(first)}${base ? `, taken as half that of ${bibliography.named(base)}` : ''}`;
  });
  const obliquity = rest.includes('obliquity')
    ? ''
    : ` The efficiency depends on the shock's obliquity as in ${bibliography.named('pais2018')}.`;
  return `The synchrotron emissivity ${text} ${bibliography.named(key)}, with ${parameters}.${obliquity}`;
}

function thermalSzSentence({ options, provenances, uses }: Evidence, bibliography: Bibliography): string {
  const stated = provenances.some(({ radiation }) => radiation?.model === 'thermal SZ, relativistic');
  const effect = `The thermal Sunyaev–Zel'dovich effect ${bibliography.bracketed('sunyaev1972')}`;
  if (!uses(/\bsz_thermal\b/) || !(stated || options.relativistic))
    return `${effect} was taken in its non-relativistic limit.`;
  const series = `the series of ${bibliography.named('itoh1998')} below about 1 keV`;
  return `${effect} was computed from the scattering integral over relativistic thermal electrons, and from ${series}.`;
}

function xraySentence({ options, provenances }: Evidence, bibliography: Bibliography): string {
  const stated = provenances
    .map(({ radiation }) => radiation?.model)
    .find((model) => /^(table|bremsstrahlung)/.test(model ?? ''));
  const asked = options.xrayTable
    ? `table ${options.xrayTable}`
    : `bremsstrahlung, ${options.gaunt ?? 'born'} Gaunt factor`;
  const model = (stated ?? asked + (options.excludeStarForming ? ', without star-forming gas' : ''))
    .replace(/, through .*$/, '')
    .replace(/^table (.*?)(, metallicity|$)/, 'interpolated in the table $1$2')
    .replace(/, metallicity as stored, over ([\d.]+)/, ', at the stored metallicity with Z☉ = $1')
    .replace(/^bremsstrahlung, (\w+)/, (_, gaunt: string) => {
      return `that of thermal bremsstrahlung without lines, with ${/born/i.test(gaunt) ? "the Born approximation's" : 'a constant'}`;
    });
  const column = provenances.find(({ radiation }) => radiation?.nhPerCm2)?.radiation?.nhPerCm2;
  const nh = column ? `${formatNumbers(column)} cm^-2` : parseFloat(String(options.nh)) > 0 && options.nh;
  const arf = /, through (.*)$/.exec(stated ?? '')?.[1] ?? (stated ? undefined : options.arf);
  return [
    `The X-ray emissivity is ${model}.`,
    nh &&
      `It was absorbed by a Galactic column of N_H = ${nh}, with the cross-sections of ${bibliography.named('morrison1983')}.`,
    arf && `The photons were folded with the effective area in ${arf}, without a redistribution matrix.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function solarSentence({ options, assumptions }: Evidence, bibliography: Bibliography): string {
  const scale = options.solar ?? (assumptions.some(({ topic }) => topic === 'solar') ? 'asplund09' : undefined);
  if (scale === undefined) return '';
  const key = SOLAR_SCALES.get(String(scale).toLowerCase());
  const own = String(scale).includes('=') ? `the mass fractions ${scale}` : "GEAR's";
  return `Solar abundances are ${key ? `those of ${bibliography.named(key)}` : own}.`;
}

/** The assumptions state the choices. These are their sources. */
function hydrogenSentence({ assumptions, uses }: Evidence, bibliography: Bibliography): string {
  const stated = assumptions.map(({ message }) => message).join(' ');
  const law = /H₂\/HI is \(P\/(\d+)/.exec(stated)?.[1];
  return [
    stated.includes("Rahmati's fit") && `The self-shielding of hydrogen follows ${bibliography.named('rahmati2013')}.`,
    stated.includes('cold phase of') && `Star-forming gas has the two phases of ${bibliography.named('springel2003')}.`,
    law &&
      `The molecular fraction follows the pressure law of ${bibliography.named(law === '17000' ? 'leroy2008' : 'blitz2006')}.`,
    uses(/\bhi_21cm\b/) && "The 21 cm line is optically thin, and any velocities are those of the source's frame.",
  ]
    .filter(Boolean)
    .join(' ');
}

const MODELS: readonly Model[] = [
  { field: /\b(HI_\w+|H2_(density|mass)|neutral_fraction|hi_21cm)\b/, sentence: hydrogenSentence },
  {
    field: /\b(convergence|einstein_area)\b/,
    sentence: () => 'The convergence is the projected mass per proper area over the critical density.',
  },
  {
    field: /\bshear(_[12])?\b/,
    sentence: ({ assumptions }, b) =>
      assumptions.some(({ topic }) => topic === 'shear')
        ? `The shear follows from the convergence by Fourier transforms ${b.bracketed('kaiser1993')}.`
        : '',
  },
  {
    field: /\bdust_(continuum|luminosity)\b/,
    sentence: () =>
      'Dust emits thermally, with the emissivity 4πκρB(T) for its absorption opacity κ and the Planck function B.',
    settings: { dustTemperature: 'the temperature of the dust' },
  },
  {
    field: /\b(dust_(continuum|luminosity)|optical_depth|absorbing_area)\b/,
    settings: {
      opacity: 'the opacity',
      dustToGas: 'the ratio of dust to gas',
      bandWavelengths: "the bands' wavelengths",
    },
  },
  { field: /\b(compton_y|sz_thermal)\b/, sentence: thermalSzSentence },
  {
    field: /\bsz_kinetic\b/,
    sentence: (_, b) => `The kinetic Sunyaev–Zel'dovich effect ${b.bracketed('sunyaev1980')} is of first order in v/c.`,
  },
  { field: /\bxray(_photons)?\b/, sentence: xraySentence },
  {
    field: /\bspectroscopic\w*/,
    sentence: (_, b) => `The spectroscopic-like weight is ρ² T^(−3/4) ${b.bracketed('mazzotta2004')}.`,
  },
  {
    field: /\bgamma_ray\w*/,
    sentence: (_, b) => `Gamma rays from the decay of neutral pions follow ${b.named('pfrommer2004')}.`,
    settings: { protonSlope: "the slope of the protons' momenta", cosmicRayRatio: 'their energy over the thermal one' },
  },
  {
    field: SYNCHROTRON,
    sentence: synchrotronSentence,
    settings: {
      mach: 'the Mach number',
      magneticField: 'the magnetic field',
      obliquity: 'the obliquity',
      shockThickness: "the shock's thickness",
      electronSpectrum: "the electrons' spectrum",
    },
  },
  { field: /\brotation_measure\b/, settings: { magneticField: 'the magnetic field' } },
  {
    field: /\[\w+\/\w+\]|\b(metallicity_solar|oxygen_abundance\w*)\b/,
    sentence: solarSentence,
    settings: { abundanceFloor: "the least abundance, in dex of the Sun's," },
  },
  {
    field: /\b(luminosity|magnitude|colour)_\w+|(^| )[A-Z]\w*-[A-Z]\w*( |$)/,
    settings: {
      stellarAge: 'the age of the stars',
      stellarMetallicity: 'their metallicity',
      magnitudeOffset: 'the offset of the magnitudes',
    },
  },
];

const FIELD_OF_TOPIC = new Map(
  Object.entries({ absorption: 'optical_depth', solar: 'metallicity_solar', synchrotron: 'synchrotron' }),
);

/** These hold whatever the quantity. */
const SETTINGS = {
  hydrogenFraction: "hydrogen's share of the mass",
  mu: 'the mean molecular weight',
  jeansLength: 'the resolution of the Jeans floor',
  adiabaticIndex: 'the adiabatic index',
  lengthUnit: "the snapshot's unit of length",
  massUnit: 'its unit of mass',
  velocityUnit: 'its unit of velocity',
  broadening: "the emitter's mass, in proton masses,",
  dispersion: 'a further velocity dispersion',
  restFrequency: "the line's frequency",
  intensityCut: 'the least intensity for ratios',
};

function lightText({ frequencyHz, bandKeV, bandFrame, redshift, kind }: Radiation): string | undefined {
  const [size, unit] = Number(bandKeV?.[0]) >= 1e3 ? [1e6, 'GeV'] : [1, 'keV'];
  const [frame, shift] = bandFrame === 'source' ? ['rest-frame', 1 + redshift] : ['observed', 1];
  const band =
    bandKeV && `the ${frame} band ${bandKeV.map((edge) => formatNumbers((edge * shift) / size)).join('–')} ${unit}`;
  const light = band ?? (frequencyHz && `an observed frequency of ${formatNumbers(frequencyHz / 1e9)} GHz`);
  const isShifted = redshift > 1e-6 && !kind.startsWith('sz') && kind !== 'lensing';
  const parts = [
    light || (kind === 'energy' && 'all energies'),
    isShifted && `a source at redshift ${formatNumbers(redshift)}`,
  ];
  return parts.some(Boolean) ? `${parts.filter(Boolean).join(' and ')}` : undefined;
}

export function modelSentences(given: Evidence, bibliography: Bibliography): string[] {
  // A figure of a script, or of --stokes, names no quantity.
  const implied = given.assumptions.map(({ topic }) => FIELD_OF_TOPIC.get(topic)).join(' ');
  const evidence: Evidence = { ...given, uses: (field) => given.uses(field) || field.test(implied) };
  const { options, provenances, maps } = evidence;
  const used = MODELS.filter(({ field }) => evidence.uses(field));
  const settings = Object.entries(Object.assign({}, ...used.map((model) => model.settings), SETTINGS) as object)
    .filter(([name]) => options[name] !== undefined)
    .map(([name, words]) => `${words} to ${options[name]}`);
  const lights = new Map<string, string[]>();
  provenances.forEach(({ radiation }, i) => {
    const light = radiation && lightText(radiation);
    if (light) lights.set(light, [...(lights.get(light) ?? []), ...(maps.length > 1 ? [maps[i].quantity] : [])]);
  });
  const units = [...maps.map(({ unit }) => unit), options.unit].join();
  return [
    ...used.map(({ sentence }) => sentence?.(evidence, bibliography) ?? ''),
    ...[...lights].map(([light, names]) => `We evaluated ${listed(names) || 'the model'} for ${light}.`),
    settings.length > 0 ? `We set ${listed(settings)}.` : '',
    options.surface === true
      ? `A value on the τ = 1 surface is the mean along the ray with the weight exp(−τ) dτ, as in ${bibliography.named('price2007')}.`
      : '',
    options.hubbleFlow ? 'Velocities include the Hubble flow.' : '',
    options.stokes && options.faraday === false ? 'Faraday rotation was left out.' : '',
    /Lsun_(?!bol)/.test(units) ? `Solar luminosities in a band follow ${bibliography.named('willmer2018')}.` : '',
  ];
}
