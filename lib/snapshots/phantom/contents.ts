// From a dump, binary or HDF5, to what every reader gives.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { DIMENSIONS } from '../../units/dimension.js';
import type { UnitSystem } from '../../units/system.js';
import type { Contents, Header, RawHeader, ReadOptions } from '../format.js';
import { phantomBox } from './box.js';
import type { Dump, Table } from './dump.js';
import { withExternalForceNote } from './external.js';
import { phantomGasModel, inputFileOf } from './gas.js';
import { kernelOf, SUPPORT_RATIOS } from './kernel.js';
import { particleTypes } from './particles.js';
import { readSinks, sinkType } from './sinks.js';

const UNKNOWN_UNITS: Assumption = {
  topic: 'units',
  message:
    'The dump has no valid udist, umass and utime, so results are in code units. ' +
    '--length-unit, --mass-unit and --velocity-unit state them.',
};

function checkComplete({ name, header, particles, sinks }: Dump): void {
  const require = (table: Table, whose: string, names: readonly string[]): void => {
    const missing = names.filter((array) => table.blocks.length > 0 && !table.arrays.has(array));
    if (missing.length === 0) return;
    throw new InputError(`${name} lacks ${missing.join(', ')} for its ${whose}. Write the dump again.`);
  };
  require(particles, 'particles', ['x', 'y', 'z', 'h']);
  require(sinks, 'sinks', ['x', 'y', 'z', 'm']);
  const hfact = header.number('hfact');
  if (particles.blocks.length === 0 || (hfact !== undefined && hfact > 0 && hfact < Infinity)) return;
  throw new InputError(
    `The header of ${name} gives hfact as ${hfact ?? '(none)'}; densities need one above zero. Write the dump again.`,
  );
}

function unitsOf({ header }: Dump): UnitSystem | undefined {
  const sizes = ['udist', 'umass', 'utime'].map((tag) => header.number(tag) ?? NaN);
  if (!sizes.every((size) => size > 0 && size < Infinity)) return undefined;
  const [centimetres, grams, seconds] = sizes;
  return { centimetres, grams, centimetresPerSecond: centimetres / seconds };
}

export function contentsOf(dump: Dump, options: ReadOptions): Contents {
  checkComplete(dump);
  const input = inputFileOf(dump, options);
  const sinks = readSinks(dump.sinks);
  const gas = phantomGasModel(dump, sinks, input);
  const { kernel, assumption } = kernelOf(dump);

  const types = particleTypes(dump, SUPPORT_RATIOS[kernel], gas.columns, options);
  const liveSinks = sinkType(dump.sinks, sinks);
  if (liveSinks) types.set('sinks', liveSinks);

  for (const [name, type] of types) types.set(name, withExternalForceNote(type, dump));

  const units = unitsOf(dump);
  const { box, periodic, assumptions } = phantomBox(dump);
  const header: Header = {
    time: dump.header.number('time'),
    timeUnit: { dimension: DIMENSIONS.time },
    redshift: undefined,
    cosmological: false,
    cosmology: {},
    units,
    box,
    periodic,
    dimensions: 3,
    kernel,
    supportRatios: SUPPORT_RATIOS,
    gas: gas.model,
    assumptions: [assumption, ...assumptions, ...(units ? [] : [UNKNOWN_UNITS])],
  };
  const rawHeader = async (): Promise<RawHeader> => ({
    fileident: [dump.identifier],
    ...Object.fromEntries(dump.header),
  });
  return { format: dump.format, files: [dump.path, ...(input ? [input.path] : [])], header, rawHeader, types };
}
