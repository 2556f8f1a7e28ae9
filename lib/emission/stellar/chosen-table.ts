// The table of stellar populations that a job was given.
import type { Scope } from '../../fields/definition.js';
import { MissingInput } from '../../fields/missing.js';
import { choicesOf, given } from '../choices.js';
import { bandOf, type PhotometricBand, type PopulationTable } from './population.js';
import { parseMagnitudeOffset } from './starlight-options.js';

type ContextHolder = Pick<Scope, 'context'>;

export function givenTable(scope: ContextHolder): PopulationTable {
  const table = choicesOf(scope)?.populationTable();
  if (table) return table;
  throw new MissingInput(
    'needs --ssp-table',
    'Give a table of stellar populations, such as the single-burst ones from http://stev.oapd.inaf.it/cmd.',
  );
}

/** A band of the table, with the user's offset. */
export function givenBand(scope: ContextHolder, name: string): PhotometricBand {
  const table = givenTable(scope);
  const band = bandOf(table, name);
  const offsets = parseMagnitudeOffset(given(scope, 'magnitudeOffset') ?? 0, '--magnitude-offset');
  if (typeof offsets !== 'number') for (const other of offsets.keys()) bandOf(table, other);
  const offset = typeof offsets === 'number' ? offsets : (offsets.get(name) ?? 0);
  return { ...band, magnitudes: band.magnitudes.map((magnitude) => magnitude + offset) };
}
