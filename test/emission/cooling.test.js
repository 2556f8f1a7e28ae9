import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import t from 'tap';
import { evaluate, extract, Particles, project } from '../../dist/lib/index.js';
import { sphmap } from '../support/command.js';
import { scratch } from '../support/environment.js';
import { close } from '../support/numbers.js';

const PROTON = 1.67262192369e-24;
const PARSEC = (1.495978707e13 * 648000) / Math.PI;
const UNITS = { position: 'pc', mass: 'g', velocity: 'km/s', density: 'g/cm^3', temperature: 'K' };
const KELVINS = [5e3, 1e4, 3e5, 1e8];
const METALS = [0, 0.01, 0.015, 0.02];
/** n_H = 2 cm⁻³, and each particle fills 10⁵⁶ cm³. */
const DENSITY = (2 * PROTON) / 0.76;
const columns = { position: Array(12).fill(0), mass: DENSITY * 1e56, support: 10, density: DENSITY };
const GAS = Particles.from({ ...columns, temperature: KELVINS, metallicity: METALS }, { units: UNITS });
const folder = scratch(t);

let count = 0;
function table(...lines) {
  const path = join(folder, `cooling-${count++}.txt`);
  writeFileSync(path, lines.join('\n'));
  return path;
}

const powers = async (coolingTable, more) =>
  (await evaluate(GAS, 'cooling_power', { coolingTable, unit: 'erg/s', ...more })).values;

t.test('a power law is followed exactly, however its table is written', async (t) => {
  const expected = KELVINS.map((T) => (T < 1e4 ? 0 : 4e56 * 1e-27 * Math.sqrt(T)));
  for (const path of [
    table('1e8 1e-23', '1e4 1e-25', '1e6 1e-24'),
    table('# log_T log_Lambda', '4 -25', '8 -23'),
    table('log10(T),log10(Lambda)', '4,-25', '8,-23'),
    table('T [K],Lambda [W m^3]', '1e4,1e-38', '1e8,1e-36'),
  ]) {
    close(t, await powers(path), expected, { relative: 1e-9 });
  }
  const byElectrons = { coolingDensities: 'electron_density*hydrogen_density' };
  const scaled = expected.map((power) => (power * 1.76) / 2 / 0.76);
  close(t, await powers(table('1e4 1e-25', '1e8 1e-23'), byElectrons), scaled, { relative: 1e-9 });
});

t.test('further columns are fields, and a table with heating is linear', async (t) => {
  const lambda = (logT, Z, logN) => 1e-23 * (logT - 5) * (1 + 50 * Z) * (2 + logN);
  const rows = [4, 6, 8].flatMap((T) =>
    [0.02, 0].flatMap((Z) => [-1, 1].map((n) => [T, Z, n, lambda(T, Z, n)].join())),
  );
  const expected = KELVINS.map((T, i) => (T < 1e4 ? 0 : 4e56 * lambda(Math.log10(T), METALS[i], Math.log10(2))));
  const path = table('log_T,metallicity,log_hydrogen_density [cm^-3],Lambda', ...rows);
  close(t, await powers(path), expected, { relative: 1e-9 });

  const iron = GAS.with({ Fe_fraction: 1e-4 });
  const [dex] = (await evaluate(iron, '[Fe/H]')).values;
  const coolingTable = table('# T [Fe/H] Lambda', '1e3 -2 1e-24', '1e3 0 1e-22', '1e9 -2 1e-24', '1e9 0 1e-22');
  const { values } = await evaluate(iron, 'cooling_power', { coolingTable, unit: 'erg/s' });
  close(t, values[0], 4e56 * 10 ** (dex - 22), { relative: 1e-9 });
});

t.test('a map holds the luminosity, warns of gas beyond the table, and can be made again', async (t) => {
  const coolingTable = table('1e4 1e-23', '1e6 1e-23');
  const said = [];
  const options = { quantity: 'cooling_power', coolingTable, unit: 'erg/s/cm^2', width: 40, pixels: 1, depth: 40 };
  const map = await project(GAS, { ...options, onWarning: (message) => said.push(message) });
  close(t, map.values[0] * (40 * PARSEC) ** 2, 3 * 4e33, { relative: 1e-6 });
  t.match(JSON.stringify(said), /33% of the cooling comes from gas whose temperature is outside/);

  await extract(join(folder, 'gas.hdf5'), GAS);
  const made = await sphmap(folder, 'map', 'gas.hdf5', '-q', 'cooling_power', '--cooling-table', coolingTable, '--pixels', '8', '-o', 'a.fits'); // prettier-ignore
  t.match(made, { code: 0, stderr: /times hydrogen_density\^2 .* not at all below 10000 K/s });
  t.match(await sphmap(folder, 'verify', 'a.fits'), { code: 0 });
});

t.test('a table that cannot be meant is refused', async (t) => {
  for (const [lines, message] of [
    [['4 -25', '8 -23'], /ends below 15 K/],
    [['1e4 -25', '1e8 -23'], /which no gas has/],
    [['# Lambda T', '1e-25 1e4', '1e-23 1e8'], /first column .* is "Lambda"/],
    [['T,Lambda [erg/s]', '1e4,1e-25', '1e8,1e-23'], /cannot be in erg\/s/],
    [['T,Lambda', '1e4,1e-25', '1e6,', '1e8,1e-23'], /Line 3 .* has a gap/],
    [['1e4 1e-25', '1e4 2e-25', '1e8 1e-23'], /one row for each point/],
    [['T,other,L', '1e4,0,1e-25', '1e8,0,1e-25', '1e4,1,1e-25', '1e8,1,1e-25'], /must name fields/],
    [['T,density,L', '1e4,0,1e-25', '1e8,0,1e-25', '1e4,1,1e-25', '1e8,1,1e-25'], /needs the unit of that field/],
  ]) {
    await t.rejects(powers(table(...lines)), { name: 'InputError', message });
  }
});

t.test('the Jeans temperature takes a softening in place of the support', async (t) => {
  const floor = (parsecs) =>
    (((0.6 * PROTON) / 1.380649e-16) * (4 / Math.PI) * 6.6743e-8 * 10 ** (2 / 3) * (parsecs * PARSEC) ** 2 * DENSITY) /
    (5 / 3);
  for (const [jeansLength, parsecs] of [
    [undefined, 10],
    ['0.05 kpc', 50],
    [3, 3],
    ['min(2*support, 15 pc)', 15],
  ]) {
    // prettier-ignore
    const { values } = await evaluate(GAS, 'jeans_temperature', { jeansLength, mu: 0.6 });
    close(t, values[0], floor(parsecs), { relative: 1e-6 });
  }
  await t.rejects(evaluate(GAS, 'jeans_temperature', { jeansLength: '5 Msun' }), /needs a unit of length/);
});
