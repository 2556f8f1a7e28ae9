// Tables of results, logs, lists of IDs, and the tables of the emission models.
import { writeFileSync } from 'node:fs';
import { readIds } from '../../../dist/lib/fields/selection/id-file.js';
import { openSnapshot, Particles, project, readTable, writeTable } from '../../../dist/lib/index.js';
import { pack } from '../../support/snapshots/gadget.js';
import { data, writeHdf5 } from '../../support/snapshots/hdf5.js';
import { evFile } from '../../support/snapshots/logs.js';
import { writeArea } from '../../support/thermal.js';
import { BYTES, cut, loosely } from '../mutations/bytes.js';
import { FITS, record as fitsRecord } from '../mutations/fits.js';
import { HDF5, record as hdf5Record } from '../mutations/hdf5.js';
import { TEXT } from '../mutations/text.js';
import { insist } from '../verdict.js';
import { make } from './outputs.js';
import { POPULATIONS, QUIET, ringText, sampleOf } from './samples.js';

async function tableSamples() {
  const profile = { bins: 3, quantity: 'density,v_r:dispersion', fraction: '0.5' };
  return [
    sampleOf('table.csv', TEXT, await make('profile', 'a.csv', profile)),
    sampleOf('table.csv', TEXT, 'name,"m, all [Msun]",n [1]\n\'=a,1e3,NaN\n"b ""c""",2,-Infinity\n'),
    sampleOf('table.fits', [...loosely(FITS), fitsRecord, fitsRecord], await make('profile', 'a.fits', profile)),
    sampleOf('table.fits', [...loosely(FITS), fitsRecord, fitsRecord], await make('series', 'a.fits', {})),
    sampleOf('table.h5', [...HDF5, hdf5Record], await make('profile', 'a.h5', profile)),
  ];
}

async function useTable({ name }) {
  const table = await readTable(name);
  insist(new Set(table.columns.map(({ values }) => values.length)).size <= 1, 'the columns differ in length');
  await writeTable('again.fits', table);
}

function idSamples() {
  const header = "{'descr': '<i8', 'fortran_order': False, 'shape': (3,), }".padEnd(117) + '\n';
  const npy = Buffer.concat([
    Buffer.from('\x93NUMPY\x01\0', 'latin1'),
    pack('u2', [118]),
    Buffer.from(header),
    pack('u8', [1, 2, 5]),
  ]);
  const texts = [
    '1\n2\n9007199254740993\n',
    '# chosen\n1, 2, 3\n4, 5\n',
    'mass;ParticleIDs\n1,5;"3"\n2,5;4.0\n',
    '# x id\n0.5 1\n0.7 2e0\n',
  ];
  return [
    ...texts.map((text) => sampleOf('ids.txt', TEXT, text)),
    sampleOf('ids.npy', [...TEXT, ...loosely(BYTES), cut], npy),
  ];
}

/** A target whose file serves a map of the ring. */
function modelTarget(type, options, samples) {
  let source;
  return {
    async samples() {
      writeFileSync('ring.csv', ringText(6));
      source = await Particles.load((await openSnapshot('ring.csv')).type(type));
      return samples();
    },
    async use() {
      const { values } = await project(source, { ...QUIET, ...options, pixels: 4, threads: 1 });
      insist(
        values.every((value) => Number.isFinite(value) && value >= 0),
        'the map is negative or not finite',
      );
    },
  };
}

const CMD = `# Photometric system: UBVRI
# Zini MH logAge Umag Bmag Vmag
0.001 -1.2 7.0 1.0 1.5 1.6
0.001 -1.2 10.1 7.0 6.9 6.2
0.02 0.1 7.0 1.1 99.99 1.4
0.02 0.1 10.1 8.0 7.9 7.0
#isochrone terminated
`;
const SPREADSHEET = '# solar_metallicity = 0,019\nlog_age;[M/H];V\n7;-1;1,5\n10,1;-1;6\n7;0,2;1,4\n10,1;0,2;7\n';

function xraySamples() {
  const grid = () => data(Array(9).fill(1e-23), { width: 3 });
  const table = { log_T: [6, 7, 9], E: [0.1, 1, 2, 10], emissivity_primordial: grid(), emissivity_metals: grid() };
  return [sampleOf(writeHdf5('xray.h5', table), HDF5)];
}

const OPACITIES = [
  '# DSHARP\nwavelength[micron] kappa_abs[cm^2/g] kappa_sca[cm^2/g]\n1 5e3 4e3\n100 20 30\n1e4 0.1 2\n',
  '# RADMC-3D\n2\n3\n1 5e3 4e3\n100 20 30\n1e4 0.1 2\n',
  'lambda [cm];albedo;K_abs [m^2/kg]\n1;0,5;0,01\n0,01;0,25;2\n',
];

const COOLING = [
  'T [K],Lambda [erg cm^3/s]\n1e4,1e-24\n1e6,1e-22\n1e9,3e-23\n',
  '# log_T metallicity log_Lambda\n4 0 -24\n9 0 -23\n4 0.02 -23\n9 0.02 -22.5\n',
];

const SWIFT_LOG = `# Global statistics file
# (0)  Step
#      Unit = dimensionless
# (1)  Time
#      Unit = 3.155760e+18 s
# (2)  Scale factor
#      Unit = dimensionless
# (3)  Kinetic energy
#      Unit = 1.989000e+53 erg
#   Step    Time    a    Kin. Energy
  3 0.02 0.5 7.25e+01
  4 0.03 0.6 8.25e+01
`;

/** A code may be writing its log as it is read, so a last row that is cut short must be left out. */
function logSamples() {
  const energies = [0, 1, 2].map((time) => `${time} 3 -7 11 1 -3 5 2 -4 6 10.5 20.5\n`).join('');
  const ev = evFile(['time', 'ekin', 'rho max'], [0, 1, 2].map((time) => [time, 2 + time, 3e-9])); // prettier-ignore
  return Object.entries({ 'disc01.ev': ev, 'statistics.txt': SWIFT_LOG, 'energy.txt': energies }).map(([name, text]) =>
    sampleOf(name, [...TEXT, cut, cut, cut], text),
  );
}

async function useLog({ name }) {
  const { columns } = await readTable(name, QUIET);
  insist(new Set(columns.map(({ values }) => values.length)).size <= 1, 'the columns differ in length');
  const cells = columns.flatMap(({ name, values }) => Array.from(values, (value, row) => [`${name} ${row}`, value]));
  return Object.fromEntries(cells);
}

const textSamples = (name, texts) => () => texts.map((text) => sampleOf(name, TEXT, text));
const DUST = { quantity: 'dust_continuum', frequency: '230GHz', opacity: 'kappa.txt', layers: 2 };

export const TARGETS = {
  logs: { samples: logSamples, use: useLog },
  'opacity-table': modelTarget('gas', DUST, textSamples('kappa.txt', OPACITIES)),
  'cooling-table': modelTarget(
    'gas',
    { quantity: 'cooling_power', coolingTable: 'cooling.txt' },
    textSamples('cooling.txt', COOLING),
  ),
  tables: { samples: tableSamples, use: useTable },
  ids: { samples: idSamples, use: ({ name }) => ({ 'the number of IDs': readIds(name).size }) },
  'stellar-table': modelTarget('stars', { quantity: 'luminosity_V', sspTable: 'ssp.txt' }, () =>
    [POPULATIONS, CMD, SPREADSHEET].map((text) => sampleOf('ssp.txt', TEXT, text)),
  ),
  'xray-table': modelTarget('gas', { quantity: 'xray', band: '0.5keV,2keV', xrayTable: 'xray.h5' }, xraySamples),
  'effective-area': modelTarget('gas', { quantity: 'xray', band: '0.5keV,2keV', arf: 'area.arf' }, async () => [
    sampleOf(await writeArea('area.arf', { lows: [0.1, 1, 3], highs: [1, 2, 9], areas: [5, 80, 9] }), loosely(FITS)),
  ]),
};
