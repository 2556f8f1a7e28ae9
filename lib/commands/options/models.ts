// The flags of the emission models, by the heading under which the help lists them.
import * as option from '../../core/options/kinds.js';

const LIGHT = {
  frequency: option.text('As observed: 150GHz, or a wavelength or photon energy such as 21cm'),
  band: option.text('LOW,HIGH as observed: 0.5keV,2keV, or frequencies or wavelengths'),
  redshift: option.number("The source's. Default: the snapshot's, or 0 if it is not cosmological"),
};

const SYNCHROTRON = {
  synchrotronModel: option.choice(
    'spectrum (default), longair, ginzburg-syrovatskii, hoeft-brueggen or hoeft-brueggen-conserving',
    ['spectrum', 'longair', 'ginzburg-syrovatskii', 'hoeft-brueggen', 'hoeft-brueggen-conserving'],
  ),
  mach: option.text("The shock's Mach number: a constant, a column or an expression. Default: the snapshot's"),
  magneticField: option.text("A strength such as 5uG, or Bx,By,Bz; constants or expressions. Default: the snapshot's"),
  obliquity: option.text(
    "Between field and shock normal: 60deg, an expression or none. Default: the snapshot's, else none",
  ),
  fieldGeometry: option.choice('tangled (default) or ordered', ['tangled', 'ordered']),
  acceleration: option.text('kang07, kr13 (default), ryu19, cs14, p16, or an expression for the efficiency', [
    'kang07',
    'kr13',
    'ryu19',
    'cs14',
    'p16',
  ]),
  reacceleration: option.text('The upstream ratio of cosmic-ray to thermal pressure. Default: 0'),
  electronRatio: option.number('The energy of electrons against that of protons. Default: 0.01'),
  electronEnergies: option.text('LOW[,HIGH], as in 10MeV,5TeV. Default: from 1GeV up'),
  electronSpectrum: option.text('The shape of N(E), in energy (GeV) and slope, as in "energy^-slope*exp(-energy/20)"'),
  electronEfficiency: option.number("Hoeft–Brüggen: the electrons' share of the dissipated energy. Default: 0.05"),
  shockThickness: option.text('Hoeft–Brüggen: that of the layer of shocked particles. Default: their support'),
};

const THERMAL = {
  szSignal: option.choice('temperature (ΔT/T, default) or intensity (ΔI/I)', ['temperature', 'intensity']),
  relativistic: option.toggle('Give sz_thermal its relativistic corrections'),
  gaunt: option.choice('The Gaunt factor of bremsstrahlung: born (default) or constant', ['born', 'constant']),
  xrayTable: option.path("An HDF5 table of emissivities with lines, laid out as yt's APEC or Cloudy file"),
  xrayAbundance: option.text("Z/Z☉ for a table: a constant or an expression. Default: the snapshot's"),
  xraySolarMetallicity: option.number('The mass fraction of metals that the table calls solar. Default: 0.01295'),
  excludeStarForming: option.toggle('Leave star-forming gas out of xray and of the X-ray weights'),
  cosmicRayRatio: option.text("Protons' energy over the thermal one: a constant or an expression. Default: 0.01"),
  protonSlope: option.number("The slope of the protons' momenta, between 2 and 3. Default: 2.3"),
};

export const CHEMISTRY = {
  solar: option.text('asplund09 (default), lodders09, grevesse93, anders89, gear, or fractions: H=0.7,Fe=0.0013', [
    'asplund09',
    'lodders09',
    'grevesse93',
    'anders89',
    'gear',
  ]),
  abundanceFloor: option.number("The least abundance, in dex of the Sun's, which stands for none. Default: -4"),
};

export const STARLIGHT = {
  sspTable: option.path("A table of stellar populations: CMD's, or plain columns of age, Z and magnitudes"),
  magnitudeOffset: option.text("Added to the table's magnitudes: one number, or by band as in VIS=0.5"),
  stellarAge: option.text('The age at which stars shine: 5Gyr, or an expression. Default: their own'),
  stellarMetallicity: option.text('Their mass fraction of metals: 0.0134, or an expression. Default: their own'),
};

export const MODEL_OPTIONS = { ...LIGHT, ...SYNCHROTRON, ...THERMAL, ...CHEMISTRY, ...STARLIGHT };

export const MODELS = {
  'Emission models (-q compton_y, sz_thermal, sz_kinetic, xray, synchrotron, gamma_ray, rotation_measure)': LIGHT,
  'Shocks (-q synchrotron, or spectral_index with --frequency LOW,HIGH)': SYNCHROTRON,
  'SZ, X-rays and gamma rays': THERMAL,
  'Abundances (-q [Fe/H], [Mg/Fe], [Z/H], oxygen_abundance)': CHEMISTRY,
  'Starlight (-q luminosity_V with --unit mag/arcsec^2, or B-V)': STARLIGHT,
};
