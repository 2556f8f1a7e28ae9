// The flags of the emission models, by the heading under which the help lists them.
import { flag, offering, type Flags } from './flags.js';

const LIGHT: Flags = {
  frequency: flag('text', 'As observed: 150GHz, or a wavelength or photon energy such as 21cm'),
  band: flag('text', 'LOW,HIGH as observed: 0.5keV,2keV, or frequencies or wavelengths'),
  redshift: flag('number', "The source's. Default: the snapshot's, or 0 if it is not cosmological"),
};

const SYNCHROTRON: Flags = {
  'synchrotron-model': offering(
    'spectrum longair ginzburg-syrovatskii hoeft-brueggen hoeft-brueggen-conserving',
    flag('text', 'spectrum (default), longair, ginzburg-syrovatskii, hoeft-brueggen or hoeft-brueggen-conserving'),
  ),
  mach: flag('text', "The shock's Mach number: a constant, a column or an expression. Default: the snapshot's"),
  'magnetic-field': flag(
    'text',
    "A strength such as 5uG, or Bx,By,Bz; constants or expressions. Default: the snapshot's",
  ),
  obliquity: flag(
    'text',
    "Between field and shock normal: 60deg, an expression or none. Default: the snapshot's, else none",
  ),
  'field-geometry': offering('tangled ordered', flag('text', 'tangled (default) or ordered')),
  acceleration: offering(
    'kang07 kr13 ryu19 cs14 p16',
    flag('text', 'kang07, kr13 (default), ryu19, cs14, p16, or an expression for the efficiency'),
  ),
  reacceleration: flag('text', 'The upstream ratio of cosmic-ray to thermal pressure. Default: 0'),
  'electron-ratio': flag('number', 'The energy of electrons against that of protons. Default: 0.01'),
  'electron-energies': flag('text', 'LOW[,HIGH], as in 10MeV,5TeV. Default: from 1GeV up'),
  'electron-spectrum': flag(
    'text',
    'The shape of N(E), in energy (GeV) and slope, as in "energy^-slope*exp(-energy/20)"',
  ),
  'electron-efficiency': flag('number', "Hoeft–Brüggen: the electrons' share of the dissipated energy. Default: 0.05"),
  'shock-thickness': flag('text', 'Hoeft–Brüggen: that of the layer of shocked particles. Default: their support'),
};

const THERMAL: Flags = {
  'sz-signal': offering('temperature intensity', flag('text', 'temperature (ΔT/T, default) or intensity (ΔI/I)')),
  relativistic: flag('nothing', 'Give sz_thermal its relativistic corrections'),
  gaunt: offering('born constant', flag('text', 'The Gaunt factor of bremsstrahlung: born (default) or constant')),
  'xray-table': flag('path', "An HDF5 table of emissivities with lines, laid out as yt's APEC or Cloudy file"),
  'xray-abundance': flag('text', "Z/Z☉ for a table: a constant or an expression. Default: the snapshot's"),
  'xray-solar-metallicity': flag('number', 'The mass fraction of metals that the table calls solar. Default: 0.01295'),
  'exclude-star-forming': flag('nothing', 'Leave star-forming gas out of xray and of the X-ray weights'),
  'cosmic-ray-ratio': flag('text', "Protons' energy over the thermal one: a constant or an expression. Default: 0.01"),
  'proton-slope': flag('number', "The slope of the protons' momenta, between 2 and 3. Default: 2.3"),
};

export const CHEMISTRY: Flags = {
  solar: offering(
    'asplund09 lodders09 grevesse93 anders89 gear',
    flag('text', 'asplund09 (default), lodders09, grevesse93, anders89, gear, or fractions: H=0.7,Fe=0.0013'),
  ),
  'abundance-floor': flag('number', "The least abundance, in dex of the Sun's, which stands for none. Default: -4"),
};

export const STARLIGHT: Flags = {
  'ssp-table': flag('path', "A table of stellar populations: CMD's, or plain columns of age, Z and magnitudes"),
  'magnitude-offset': flag('text', "Added to the table's magnitudes: one number, or by band as in VIS=0.5"),
  'stellar-age': flag('text', 'The age at which stars shine: 5Gyr, or an expression. Default: their own'),
  'stellar-metallicity': flag('text', 'Their mass fraction of metals: 0.0134, or an expression. Default: their own'),
};

export const MODELS: Readonly<Record<string, Flags>> = {
  'Emission models (-q compton_y, sz_thermal, sz_kinetic, xray, synchrotron, gamma_ray, rotation_measure)': LIGHT,
  'Shocks (-q synchrotron, or spectral_index with --frequency LOW,HIGH)': SYNCHROTRON,
  'SZ, X-rays and gamma rays': THERMAL,
  'Abundances (-q [Fe/H], [Mg/Fe], [Z/H], oxygen_abundance)': CHEMISTRY,
  'Starlight (-q luminosity_V with --unit mag/arcsec^2, or B-V)': STARLIGHT,
};
