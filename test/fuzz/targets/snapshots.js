import { readFileSync } from 'node:fs';
import { extract, openSnapshot, project } from '../../../dist/lib/index.js';
import { describeFields, summarise } from '../../../dist/lib/analysis/summary.js';
import { readColumns } from '../../../dist/lib/particles/read.js';
import { infoBlock, motion, writeGadget } from '../../support/snapshots/gadget.js';
import { data, gadgetTree, swiftTree, writeHdf5 } from '../../support/snapshots/hdf5.js';
import { line, writeDump } from '../../support/snapshots/phantom.js';
import { writeAuxiliary, writeTipsy } from '../../support/snapshots/tipsy.js';
import { BYTES, cut, loosely } from '../mutations/bytes.js';
import { HDF5, record } from '../mutations/hdf5.js';
import { RECORDS } from '../mutations/records.js';
import { TEXT } from '../mutations/text.js';
import { insist } from '../verdict.js';
import { fingerprint, QUIET, ringText, sampleOf } from './samples.js';

async function use({ name, options }, dice) {
  const snapshot = await openSnapshot(name, options);
  const summary = await summarise(snapshot, QUIET);
  const found = {
    'the counts': Object.entries(summary.types)
      .map(([type, { count }]) => `${count} ${type}`)
      .join(),
  };
  for (const [member, value] of Object.entries({ ...summary.units, ...summary.cosmology })) {
    insist(value === undefined || Number.isFinite(value), `${member} is ${value}`);
  }
  for (const type of [...snapshot.types, ...snapshot.carriedTypes.keys()]) {
    const source = snapshot.type(type);
    const columns = await readColumns(source, [...source.columns.keys()]);
    for (const [column, values] of Object.entries(columns)) {
      const { components, assumptions } = source.columns.get(column);
      insist(values.length === source.count * components, `${column} has ${values.length} values for ${source.count}`);
      // Only its size tells the precision of a Tipsy file, so a cut can leave a sound one of another.
      const form =
        snapshot.format === 'tipsy'
          ? ` (${components} × ${values.BYTES_PER_ELEMENT}, ${columns.position.BYTES_PER_ELEMENT})`
          : '';
      if (!assumptions?.length) found[`${column} of the ${type}${form}`] = fingerprint(values);
    }
  }
  // The rest takes thrice as long as all reading.
  if (dice?.chance(0.7)) return found;
  await summarise(snapshot, { ...QUIET, stats: true });
  const source = snapshot.type(snapshot.types[0] ?? 'gas');
  if (dice?.chance(0.2)) describeFields(source);
  const map = await project(source, { ...QUIET, pixels: 4, threads: 1 });
  insist(map.values.every(Number.isFinite), 'the map is not finite');
  insist(
    map.axes.every(({ min, max }) => Number.isFinite(max - min) && max > min),
    'the map has no extent',
  );
  return found;
}

/** Files that belong together. The first is the one to open. */
function setOf(mutations, contents = {}, options = {}) {
  const names = [...new Set([...Object.keys(mutations), ...Object.keys(contents)])];
  const files = Object.fromEntries(names.map((name) => [name, Buffer.from(contents[name] ?? readFileSync(name))]));
  return { name: names[0], files, mutations, options };
}

const filled = (count, value) => Array.from({ length: count }, (_, i) => value * (1 + i / 16));
const COSMOLOGICAL = { time: 0.25, redshift: 3, box: 40, omegaMatter: 0.3, omegaLambda: 0.7, hubble: 0.7 };
const GAS_BLOCKS = [
  ['U', filled(4, 50)],
  ['RHO', filled(4, 4)],
  ['HSML', filled(4, 2)],
];

function gadgetSamples() {
  const header = { counts: [4, 3, 0, 0, 2], masses: [0, 2, 0, 0, 0] };
  const blocks = [...motion(9), ['MASS', filled(6, 1)], ...GAS_BLOCKS, ['POT', filled(9, -1)]];
  const labelled = [...blocks, ['BFLD', filled(12, 1e-6)], ['AGE', filled(2, 0.1)], ['Z', filled(6, 0.01)]];
  const info = infoBlock([
    ['POS', 'FLOATN', 3, [0, 1, 4]],
    ['BFLD', 'FLOATN', 3, [0]],
    ['Z', 'FLOAT', 1, [0, 4]],
  ]);
  const singles = [
    [header, blocks, {}],
    [{ ...header, ...COSMOLOGICAL }, blocks, { littleEndian: false, float: 'f8', id: 'u8' }],
    [{ ...header, ...COSMOLOGICAL }, [...labelled, info], { format: 2 }],
    [{ ...header, entropy: 1 }, labelled, { format: 2, littleEndian: false }],
    [{ ...header, gadget4: true }, blocks, { format: 2, id: 'u8' }],
  ].map((each) => sampleOf(writeGadget('snap', ...each), RECORDS));
  const sets = [1, 2].map((format) => {
    const part = { ...header, ...COSMOLOGICAL, totals: [8, 6, 0, 0, 4], files: 2 };
    for (const i of [0, 1]) writeGadget(`snap.${i}`, part, [...motion(9, 1 + 9 * i), ...blocks.slice(3)], { format });
    return setOf({ 'snap.0': RECORDS, 'snap.1': RECORDS });
  });
  return [...singles, ...sets];
}

function phantomSamples() {
  const velocity = (count) => ({ vx: filled(count, 1), vy: filled(count, 2), vz: filled(count, 0) });
  const sinks = { ...line(2), m: [1, 0.1], ...velocity(2) };
  const box = { xmin: -8, xmax: 8, ymin: -16, ymax: 16, zmin: -8, zmax: 8 };
  const dust = { ndustsmall: 2, grainsize: [0.1, 1], graindens: [3, 3] };
  return [
    { particles: line(6, velocity(6)), sinks, header: { nptmass: 2, isink: 1, ieos: 6, qfacdisc: 0.25 } },
    {
      particles: line(6, { u: filled(6, 1), iorig: [1, 2, 3, 4, 5, 6] }),
      header: { ieos: 2, gamma: 1.4, ...box },
      littleEndian: false,
      real: 4,
    },
    {
      particles: line(6, { itype: [1, 1, 7, 7, 1, 1] }),
      header: { npartoftype: [4, 0, 0, 0, 0, 0, 2], massoftype: [1, 0, 0, 0, 0, 0, 0.1], ndustlarge: 1 },
      blocks: [4, 2],
      int: 8,
    },
    {
      particles: line(6, { dustfrac: filled(6, 0.01), dustfrac_2: filled(6, 0.02) }),
      header: dust,
      identifier: 'FT:Phantom:2025.0.0: (hydro+1dust): 01/01/2025',
    },
    {
      particles: line(6, { h: [1, 1, -1, 1, 0, 1], apr_level: [1, 1, 1, 2, 2, 1] }),
      magnetic: { Bx: filled(6, 1), By: filled(6, 1), Bz: filled(6, 1) },
      pieceBytes: 120,
    },
  ].map((options) => sampleOf(writeDump('disc_00001', options), RECORDS));
}

const PARAM = `achOutName = run
dKpcUnit = 1000.  # kpc
dMsolUnit = 1.5d13
bComove = 1
bPeriodic = 1
dPeriod = 1
dHubble0 = 2.894
dOmega0 = 0.3
dLambda = 0.7
dConstGamma = 1.6667
dMeanMolWeight = 0.6
bBHSink = 1
`;

function writeRun(options) {
  const particles = (count, more) =>
    filled(count, 0.1).map((x, i) => ({ mass: 1, pos: [x, -x, i / 20], vel: [1, 2, 3], ...more(i) }));
  const gas = particles(4, () => ({ rho: 9000, temp: 1e4, hsmooth: 0.05, metals: 0.01 }));
  const [dark, star] = [particles(3, () => ({ eps: 0.01 })), particles(2, (i) => ({ tform: i - 0.5, eps: 0.01 }))];
  return writeTipsy('run.001', { time: 0.5, gas, dark, star, ...options });
}

function tipsySamples() {
  const plain = [{}, { littleEndian: true }, { doubles: ['pos'] }].map((each) => sampleOf(writeRun(each), BYTES));
  // With four bytes more, a native file without padding is one with it.
  plain.push(sampleOf(writeRun({ littleEndian: true, padded: false }), [...loosely(BYTES), cut]));
  writeRun({});
  writeAuxiliary('run.001.iord', 9, [1, 2, 3, 4, 5, 6, 7, 8, 9], 'Int32');
  writeAuxiliary('run.001.smoothlength', 9, filled(9, 0.1), 'ascii');
  writeAuxiliary('run.001.accg', 9, filled(27, 1), 'Float32');
  writeAuxiliary('run.001.HI', 4, filled(4, 0.5), 'Float64');
  const mutations = {
    'run.001': BYTES,
    'run.001.iord': BYTES,
    'run.001.smoothlength': TEXT,
    'run.001.accg': BYTES,
    'run.001.HI': BYTES,
  };
  const full = setOf(mutations, { 'run.param': PARAM });
  return [...plain, full, full, full];
}

const GADGET_PARAMETERS = `% Units
UnitLength_in_cm  3.085678e24 ; Mpc
UnitMass_in_g 1.989e43
UnitVelocity_in_cm_per_s 1e5
ComovingIntegrationOn 1
PeriodicBoundariesOn 1
Omega0 0.3
OmegaLambda 0.7
HubbleParam 0.7
Hubble 100
`;

const PHANTOM_PARAMETERS = `# options controlling equation of state
   ieos =  3  ! eqn of state
     mu =  2.381
  hfact =  1.2
      X =  0.74
dumpfile = disc_00001
`;

function parameterSamples() {
  const header = { counts: [4], masses: [1], ...COSMOLOGICAL };
  return [
    [writeGadget('snap', header, [...motion(4), ...GAS_BLOCKS]), 'param.txt', GADGET_PARAMETERS],
    [writeRun({}), 'run.param', PARAM],
    [writeDump('disc_00001', { particles: line(4) }), 'disc.in', PHANTOM_PARAMETERS],
  ].map(([name, parameterFile, text]) => ({
    ...sampleOf(parameterFile, TEXT, text, { [name]: readFileSync(name) }),
    ...{ name, options: { parameterFile } },
  }));
}

const TABLES = [
  ringText(6),
  '0 0 0 1 1\n1 2 3 1 1.5\n-1 0.5 2 2 1\n',
  'A title\n\nx;y;z;Masse;hsml;"a note"\nkpc;kpc;kpc;Msun;kpc;-\n0,5;1.234,5;0;1;2;"a;b"\r\n1,5;2;3;1;2;c\n',
  '# x/ckpc/h\ty/ckpc/h\tm\th\trho\tid\n1.5D+03\t2\t1\t1\t1.5-100\t9007199254740993\n% skipped\n4\t5\t1\t1\t2\t7\n',
  `# snap_000: Output file created by SPLASH
# time:             time unit ( yr)
#   2.0000000E+00   1.0000000E+00
#
# npart:          gas         sink
#                   2            1
# units:
#  1.0000000E+00  1.0000000E+00  1.0000000E+00  1.0000000E+00  1.0000000E+00  1.0000000E+00
#  [au]           [au]           [au]           [g]            [au]           [g/cm^3]
#
# x [au]   y [au]   z [au]   particle mass [g]   h [au]   density [g/cm^3]   itype
 1.0E+00  2.0E+00  3.0E+00  1.0E+20  1.0E+00  1.0E-15  1
 2.0E+00  1.0E+00  0.0E+00  1.0E+20  1.0E+00  1.0E-15  1
 0.0E+00  0.0E+00  0.0E+00  1.0E+33  1.0E+00  0.0E+00  2
`,
];

async function hdf5Samples() {
  const counts = { NumPart_ThisFile: Int32Array.of(1, 0), NumPart_Total: Uint32Array.of(1, 0), MassTable: [0, 0] };
  const units = { UnitLength_in_cm: 3.085678e21, UnitMass_in_g: 1.989e43, UnitVelocity_in_cm_per_s: 1e5 };
  const scaled = {
    attributes: {
      a_scaling: -3,
      h_scaling: 2,
      to_cgs: 6.77e-22,
      length_scaling: -3,
      mass_scaling: 1,
      velocity_scaling: 0,
    },
  };
  const trees = [
    gadgetTree({
      header: { ...counts, ...units },
      gas: { ParticleIDs: Uint32Array.of(7), Density: data([1], scaled) },
    }),
    gadgetTree({
      Parameters: { attributes: { ...units, ComovingIntegrationOn: 1 } },
      Config: { attributes: { VORONOI: 'on' } },
    }),
    swiftTree({ header: counts, scheme: { 'Adiabatic index': 5 / 3, 'Kernel gamma': 1.936492 } }),
  ];
  const samples = trees.map((tree) => sampleOf(writeHdf5('snap.hdf5', tree), HDF5));
  await extract('cut.hdf5', await openSnapshot('snap.hdf5'), QUIET);
  return [...samples, sampleOf('cut.hdf5', [...HDF5, record, record, record])];
}

function hdf5ByteSamples() {
  const trees = [gadgetTree(), swiftTree({ gas: { Masses: data([1], { chunks: 1 }) } })];
  const mutations = [...loosely(BYTES), cut];
  return trees.flatMap((tree) =>
    [true, false].map((oldest) => sampleOf(writeHdf5('snap.hdf5', tree, { oldest }), mutations)),
  );
}

export const TARGETS = {
  gadget: { samples: gadgetSamples, use },
  phantom: { samples: phantomSamples, use },
  tipsy: { samples: tipsySamples, use },
  parameters: { samples: parameterSamples, use },
  text: { samples: () => TABLES.map((text) => sampleOf('table.txt', TEXT, text)), use },
  hdf5: { samples: hdf5Samples, use },
  'hdf5-bytes': { samples: hdf5ByteSamples, use },
};
