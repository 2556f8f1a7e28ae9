// What each release corrected. CHANGELOG.md has the same names and sentences.
import type { Correction } from './correction.js';

/** Fields that rest on the temperature, on the magnetic field, and on the age of the universe. */
const HEAT = /temperature|entrop|sound_speed|xray|sz_|compton|spectroscopic|emission|bremsstrahlung|synchrotron/i;
const MAGNETIC = /magnetic|\bB(x|y|z|_\w+|FLD)\b|synchrotron|spectral_index|rotation_measure|alfven|beta/i;
const AGES = /\bage\b|formation_|luminosity_|mag_|colou?r_/;

/** Names of stored columns whose unit or name makes them amounts, or makes them none. */
const STORED_AMOUNT =
  /Luminosit|\bluminosity\b|Compton|Energ|Moment|Volume|Emissi|Photon|Halo|Host|(Birth|Last|Subgrid)\w*Densit|Densit\w+(Birth|Last)/;
const EXPRESSION = /[\w)\]']\s*[-+*/^<>]\s*[\w([']/;
const BEYOND_LCDM = ['w0', 'omegaRadiation', 'neutrinos'] as const;
const ON = /^true$/;
const GIVEN = /./;

/** No record tells whether this one applies: the maps are drawn both ways, and compared. */
export const SHARP_EDGES: Correction = {
  name: 'Sharp edges',
  sentence:
    'Maps, and means above all, were wrong where the rims of dense kernels outweigh the gas around them, as at the ' +
    'surface of a planet, a cold cloud or a disc.',
  affects: [],
};

export const CORRECTIONS_OF_0_2_0: readonly Correction[] = [
  SHARP_EDGES,
  {
    name: 'Amounts',
    sentence:
      'Stored luminosities, energies, momenta and Compton y·area are summed and not averaged, while halo masses and ' +
      'past densities are averaged; --kind declares the kind of a column.',
    affects: [
      { words: STORED_AMOUNT },
      { newNote: /^kind of (?!.*taken to be intensive.*unit is not known)/ },
      { difference: /^Here the weighting of/ },
    ],
  },
  {
    name: 'Weights',
    sentence: "In profile, phase and series, an intensive --weight counts with the particle's volume, as in maps.",
    affects: [{ commands: ['profile', 'phase', 'series'], options: { weight: /^(?!(mass|density|volume|none)$)./ } }],
  },
  {
    name: 'Code units',
    sentence:
      'With --code-units, an expression is the arithmetic on the stored values of its fields, and the derived ' +
      'columns of a CSV cut-out are in code units.',
    affects: [{ newNote: /^code-units:/ }, { options: { codeUnits: ON }, words: EXPRESSION }],
  },
  {
    name: 'Factors of h',
    sentence: 'Where h is not known, units and labels keep it, as in Mpc/h; the values are the same.',
    affects: [{ cosmology: ['keepsHubble'], labels: true }],
  },
  {
    name: 'Factors of a',
    sentence:
      'A cosmological run without units has its lengths as stored, in code_length*a; they were multiplied by a.',
    affects: [{ lengthUnit: /^code_length\*a/ }],
  },
  {
    name: 'Squared velocities',
    sentence: 'A product of velocities, such as v_los^2, is in km²/s² and not in erg/g.',
    affects: [{ words: /(\bv[xyz]|\bv_\w+|speed|velocity)\)?\s*[*^]/, without: ['unit', 'codeUnits'], labels: true }],
  },
  {
    name: 'Column labels',
    sentence: 'A figure calls a projected density, such as electron_density, a column.',
    affects: [{ words: /\w_density|Densit|\brho\b|density\s*[*^]|\*\s*density/, labels: true }],
  },
  {
    name: 'Coordinates in overlays',
    sentence:
      "Without --center, the closer view and the overlays of a figure count x, y, z and regions from the file's " +
      'origin, as its map does; they counted them from the centre.',
    affects: [
      {
        commands: ['map', 'slice', 'sky', 'ppv', 'movie', 'plot'],
        without: ['center'],
        words: /\b[xyz]\b|(sphere|box|cuboid|cylinder|ellipsoid|polygon)\(/,
        labels: true,
      },
    ],
  },
  {
    name: 'Oxygen in rings',
    sentence: 'In galaxy, the oxygen abundance of a ring no longer includes the abundance floor.',
    affects: [{ commands: ['galaxy'], lostNote: /--abundance-floor/ }],
  },
  {
    name: 'SIMBA',
    sentence:
      "SIMBA's snapshots are read as GIZMO's, with their own hydrogen and helium, and with Grackle the free " +
      'electrons are counted from its species; temperatures change by up to 14%.',
    affects: [
      { format: /gizmo/, newNote: /^ionisation: .*SIMBA/ },
      { format: /gizmo/, lostNote: /^The hydrogen mass fraction is taken/ },
    ],
  },
  {
    name: 'Molecular gas',
    sentence: "GIZMO's MolecularMassFraction counts in the mean molecular weight, and so in derived temperatures.",
    affects: [{ newNote: /^molecules:/ }],
  },
  {
    name: 'Magnetic unit',
    sentence: "GIZMO's magnetic field follows the unit in --parameter-file, or the code's default of √(4π) G.",
    affects: [
      { format: /gizmo|gadget/, words: MAGNETIC, options: { parameterFile: GIVEN } },
      { newNote: /^magnetic field: .*√/ },
    ],
  },
  {
    name: 'Cosmic-ray pressure',
    sentence: 'Where the stored Pressure includes cosmic rays, pressure is now that of the thermal gas alone.',
    affects: [{ format: /gizmo|arepo/, words: /pressure|entropic_function|sound_speed|beta/ }],
  },
  {
    name: 'Tracers in Metallicity',
    sentence: "Columns of GIZMO's Metallicity that hold tracers are no longer read as elements.",
    affects: [{ format: /gizmo/, refusal: /_fraction|_mass|\[\w+\/\w+\]|oxygen/ }],
  },
  {
    name: 'Walls',
    sentence:
      'The box of AREPO and GADGET-4 repeats only along the axes without walls, whatever PeriodicBoundariesOn says.',
    affects: [{ newNote: /^walls:/ }, { format: /arepo/, changes: 'periodic' }],
  },
  {
    name: 'Trimmed headers',
    sentence:
      'An HDF5 header without Redshift or Time is read as cosmological where its other entries show that, and a ' +
      'missing Ωm or ΩΛ makes the universe flat.',
    affects: [{ newNote: /^(cosmology|curvature|epoch): The header states no/ }],
  },
  {
    name: 'Dark energy',
    sentence:
      "A run's dark energy, radiation and massive neutrinos count in critical densities, ages, distances and the " +
      'Hubble flow; --w0 and --wa override the first.',
    affects: [
      { cosmology: BEYOND_LCDM, commands: ['galaxy', 'series', 'movie'] },
      { cosmology: BEYOND_LCDM, words: AGES },
      { cosmology: BEYOND_LCDM, options: { overdensity: GIVEN } },
      { cosmology: BEYOND_LCDM, options: { redshift: GIVEN } },
      { cosmology: BEYOND_LCDM, options: { hubbleFlow: ON } },
      { cosmology: BEYOND_LCDM, lostNote: /dark energy/ },
    ],
  },
  {
    name: 'Sub-sampled snapshots',
    sentence:
      'A sub-sampled SWIFT or EAGLE snapshot stands for its whole run, by SubSampleFractions or SamplingRate; ' +
      '--sample-fraction 1 gives the old numbers.',
    affects: [{ newNote: /^subsample:/ }],
  },
  {
    name: 'Other equations of state',
    sentence:
      'Temperatures and sound speeds that are not stored are refused where the matter is not an ideal gas, as in ' +
      "SWIFT's planets; they were computed as if it were.",
    affects: [{ refusal: /depends on the run's equation of state/ }],
  },
  {
    name: 'Electron densities',
    sentence: "SWIFT's ElectronNumberDensities count also where no element fractions are stored.",
    affects: [{ format: /^swift/, lostNote: /fully ionised/ }],
  },
  {
    name: 'Velocities in cut-outs',
    sentence: 'In extract, the columns vx, vy and vz have the bulk velocity taken off also where the file stores them.',
    affects: [{ commands: ['extract'], format: /^(phantom|text)/, options: { columns: /\bv[xyz]\b/ } }],
  },
  {
    name: "GEAR's solar scale",
    sentence: "--solar gear takes the file's own SolarAbundances.",
    affects: [{ format: /gear|swift/, options: { solar: /^gear$/i } }],
  },
  {
    name: "Phantom's temperatures",
    sentence: 'Temperatures that a Phantom dump does not store are 0.72% lower, since Phantom uses the gas constant.',
    affects: [
      { format: /phantom/, words: HEAT },
      { format: /phantom/, options: { broadening: GIVEN } },
      { format: /phantom/, commands: ['phase'], without: ['y'] },
    ],
  },
  {
    name: 'Tipsy gas',
    sentence:
      "A Gasoline or ChaNGa run without cooling has the code's default mean molecular weight of 1, and iGasModel = 1 " +
      'is isothermal.',
    affects: [
      { format: /tipsy/, newNote: /^mu:/ },
      { format: /tipsy/, words: /pressure|sound_speed|internal_energy|entrop/ },
    ],
  },
  {
    name: 'Constant potentials',
    sentence:
      'A Tipsy phi that is the same for all particles is no longer taken as their potential, and --center potential ' +
      'computes one wherever the stored values are all the same.',
    affects: [{ format: /tipsy/, words: /potential|total_energy/ }, { newNote: /^tree-potential:/ }],
  },
  {
    name: 'Far from the box',
    sentence:
      'Particles that lie far outside their periodic box are no longer folded into it, unless you give --periodic.',
    affects: [{ newNote: /^periodicity: .*far outside the periodic box.*not periodic/ }],
  },
  {
    name: 'The target of a movie',
    sentence: 'A movie with --center id:N keeps to one type of particle, and stops at a dump without IDs.',
    affects: [
      { commands: ['movie'], options: { center: /^id:/ } },
      { commands: ['movie'], options: { center: /^id:/ }, refusal: /\bIDs?\b/ },
    ],
  },
  {
    name: 'Text tables',
    sentence:
      'The header 0,1,2 of pandas is no longer a particle, names and units in comments are read, and a table whose ' +
      'first row is damaged or whose columns are unclear is refused.',
    affects: [
      { format: /^text$/, lostNote: /^The table (has no header|gives no unit)/ },
      { format: /^text$/, newNote: /^columns: Line \d+ only numbers/ },
      { refusal: /^(From line|Line) \d+ o[fn]|Rockstar|Consistent Trees|\.ev\b/ },
    ],
  },
  {
    name: 'Acceleration in Hoeft–Brüggen',
    sentence: "A run of Hoeft–Brüggen's models follows --acceleration; it warned that the flag had no effect.",
    affects: [{ options: { synchrotronModel: /^hoeft/, acceleration: /./ } }],
  },
  {
    name: 'Gaps in HDF5 files',
    sentence: 'A short file of external raw storage, or a gap in a growing dataset, is an error; it was read as zeros.',
    affects: [{ refusal: /raw files? |never written/ }],
  },
  {
    name: 'Rounding on the sky',
    sentence:
      "A particle's shape on the sky is evaluated in float32, so pixels change by up to about 10⁻⁵ of the peak; totals " +
      'and the stated accuracy are the same.',
    // It is within the stated accuracy, and so explains no larger difference.
    affects: [],
  },
  {
    name: 'Rounding of kernel sums',
    sentence:
      'Estimated densities, values at points and the maps of a disc are summed in an order that does not depend on ' +
      'the other particles, so their last digits change.',
    affects: [],
  },
  {
    name: 'Rounding of long sums',
    sentence:
      'In a snapshot of over 262,144 particles, the sums of centres, profiles and other tables are added up block by ' +
      'block, so their last digits change.',
    affects: [],
  },
];
