// The Sun's mass fractions, as a run with GEAR's chemistry states them.
import type { Evidence } from '../evidence.js';

export function solarAbundancesOf({ file }: Evidence): Record<string, number> | undefined {
  const attributes = file.attributes('SubgridScheme/SolarAbundances');
  const entries = attributes.names.map((name) => [name, attributes.number(name) ?? NaN] as const);
  const usable = entries.filter(([, fraction]) => fraction > 0 && fraction < 1);
  return usable.length > 0 ? Object.fromEntries(usable) : undefined;
}
