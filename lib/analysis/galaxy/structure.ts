// Where a galaxy's mass and metals lie, and how it turns.
import { parseOptions } from '../../core/options/table.js';
import type { Table } from '../table.js';
import { coldGasNote, particlesWithField, ifAvailable, omissionNote, requireUnits, type Galaxy } from './galaxy.js';
import { SHELL_BINS, SLAB, type ShellOptions, type SlabOptions } from './options.js';
import { RadialTable, rowwise } from './radial.js';
import type { NumericColumn } from './radial.js';

/** Of columns in one unit: their sum, or with `power` 2 the root of the sum of their squares. */
function sumColumns(parts: readonly NumericColumn[], power = 1): NumericColumn {
  const add = (...row: number[]): number => row.reduce((sum, value) => sum + value ** power, 0) ** (1 / power);
  return {
    ...parts[0],
    values: rowwise(
      parts.map(({ values }) => values),
      add,
    ),
  };
}

/** In spherical shells: the density and enclosed mass of each component and of all, and the metallicities. */
export async function profiles(galaxy: Galaxy, given: ShellOptions = {}): Promise<Table> {
  const options = parseOptions(SHELL_BINS, given);
  const table = new RadialTable(galaxy, options);
  const quantity = ['mass:density', 'enclosed_mass'];
  const measured = new Map<string, NumericColumn[]>();
  for (const [name, source] of galaxy.components) {
    const units = [...measured.values()]
      .at(0)
      ?.slice(0, 2)
      .map(({ unit }) => unit);
    measured.set(name, await table.measure(source, 'shells', { quantity, unit: units }));
  }
  for (const [i, kind] of ['density', 'enclosed_mass'].entries()) {
    for (const [name, columns] of measured) table.add(`${kind}_${name}`, columns[i]);
    table.add(`${kind}_total`, sumColumns([...measured.values()].map((columns) => columns[i])));
  }
  for (const name of ['stars', 'gas']) {
    await ifAvailable(`the metallicity of the ${name}`, table.notes, async () => {
      const source = particlesWithField(galaxy, name, 'metallicity_solar', table.notes);
      const [mean] = await table.measure(source, 'shells', { quantity: 'metallicity_solar' });
      table.add(`metallicity_solar_${name}`, mean);
    });
  }
  for (const [name, columns] of measured) table.add(`count_${name}`, columns[2]);
  return table.finish([
    { y: table.named(/^density_/), label: 'density', log: true },
    { y: table.named(/^enclosed_mass_/), label: 'enclosed_mass', x: 'r_max', log: true },
    { y: table.named(/^metallicity_/), label: 'metallicity_solar' },
  ]);
}

/** The circular velocity √(G M(< r) / r) of each component and of all; in rings, how the stars and cold gas do turn. */
export async function rotationCurve(galaxy: Galaxy, given: SlabOptions = {}): Promise<Table> {
  const options = parseOptions(SLAB, given);
  const table = new RadialTable(galaxy, options);
  const parts: NumericColumn[] = [];
  for (const [name, source] of galaxy.components) {
    requireUnits(source);
    // What a selection leaves out still pulls.
    const request = { quantity: 'circular_velocity', unit: 'km/s', select: undefined };
    const [speed] = await table.measure(source, 'shells', request);
    table.add(`circular_velocity_${name}`, speed);
    parts.push(speed);
  }
  table.add('circular_velocity_total', sumColumns(parts, 2));
  const selected = galaxy.select === undefined ? '' : ', whatever --select chooses';
  const message = `Circular velocities are those of spheres, for the mass of ${[...galaxy.components.keys()].join(', ')}${selected}.`;
  table.notes.push({ topic: 'circular velocity', message });
  if (!galaxy.components.has('dm'))
    table.notes.push(omissionNote('the dark matter of the rotation curve', 'There is no dark matter.'));

  for (const name of ['stars', 'gas'].filter((each) => galaxy.components.has(each))) {
    await ifAvailable(`the rotation of the ${name}`, table.notes, async () => {
      const source = particlesWithField(galaxy, name, 'v_phi', table.notes);
      const cold = name === 'gas' ? galaxy.coldGas : undefined;
      if (cold !== undefined) table.notes.push(coldGasNote(galaxy));
      const request = { quantity: ['v_phi', 'v_R:dispersion', 'v_pole:dispersion'], unit: 'km/s' };
      const columns = await table.measure(source, 'rings', request, cold);
      const suffix = cold === undefined ? name : 'cold_gas';
      ['v_phi', 'sigma_R', 'sigma_z'].forEach((kind, i) => table.add(`${kind}_${suffix}`, columns[i]));
    });
  }
  return table.finish([
    { y: table.named(/^circular_/), label: 'circular_velocity', x: 'r_max', log: false },
    { y: table.named(/^v_phi_/), label: 'v_phi', log: false },
    { y: table.named(/^sigma_/), label: 'sigma', log: false },
  ]);
}
