// A galaxy's starlight in rings.
import { parseOptions, pickOptions } from '../../core/options/table.js';
import { givenBand, givenTable } from '../../emission/stellar/chosen-table.js';
import { UsageError } from '../../core/errors.js';
import { draftScene } from '../../scene/scene.js';
import type { Assumption, Source } from '../../particles/source.js';
import { radii } from '../profiles/radii.js';
import { totalLight } from '../bodies/starlight.js';
import type { Scalar, Table } from '../table.js';
import { componentOf, particlesWithField, optionsWithin, Unavailable, type Galaxy } from './galaxy.js';
import { BANDS, LIGHT, type BandOptions, type LightOptions } from './options.js';
import { RadialTable, radiusUnitOf, rowwise } from './radial.js';

const DEFAULT_BANDS = [
  ['B', 'V', 'I'],
  ['g', 'r', 'i'],
];

/** The bands, and the stars that can shine in them. */
export function chooseBandsAndStars(
  galaxy: Galaxy,
  options: BandOptions,
  notes: Assumption[],
): { bands: string[]; source: Source } {
  if (galaxy.options.sspTable === undefined)
    throw new Unavailable('Light needs a table of stellar populations: --ssp-table.');
  const draft = draftScene(componentOf(galaxy, 'stars'), { ...galaxy.options, bulkVelocity: undefined });
  const all = [...givenTable(draft).bands];
  const sound = all.filter(([name, { fault }]) => !fault && name !== 'bol').map(([name]) => name);
  const usual = DEFAULT_BANDS.find((names) => names.every((name) => sound.includes(name))) ?? sound.slice(0, 3);
  const bands = pickOptions(BANDS, options).bands ?? (usual.length > 0 ? usual : [all[0][0]]);
  for (const band of bands) givenBand(draft, band);
  if (new Set(bands).size < bands.length) throw new UsageError(`--bands names a band twice: ${bands.join()}.`);
  return { bands, source: particlesWithField(galaxy, 'stars', `luminosity_${bands[0]}`, notes) };
}

/** Face-on: the surface brightness in each band and the colours. The scalars are of all the light in the sphere. */
export async function light(galaxy: Galaxy, given: LightOptions = {}): Promise<Table> {
  const options = parseOptions(LIGHT, given);
  const table = new RadialTable(galaxy, options);
  const { bands, source } = chooseBandsAndStars(galaxy, options, table.notes);
  const quantity = bands.map((band) => `luminosity_${band}`);
  // The rings and the sphere hold nearly the same stars, so only one of them warns of those outside the table.
  const quietly = { onWarning: () => undefined };
  const columns = await table.measure(source, 'rings', { quantity, unit: 'mag/arcsec^2', ...quietly });
  bands.forEach((band, i) => table.add(`surface_brightness_${band}`, columns[i]));
  bands.slice(1).forEach((red, i) => {
    const values = rowwise([columns[i].values, columns[i + 1].values], (a, b) => a - b);
    table.add(`colour_${bands[i]}-${red}`, { unit: 'mag', values, description: "Of the ring's summed light" });
  });
  const counts = table.add('count', columns[bands.length]);
  if (counts.every((count) => count === 0)) throw new Unavailable('There are no stars within the radius.');

  const within = optionsWithin(galaxy, source);
  const total = await totalLight(source, { ...within, bands });
  table.notes.push(...(total.provenance.assumptions ?? []));
  const scalars: Record<string, Scalar> = {};
  for (const [band, { luminosity, unit, magnitude }] of Object.entries(total.bands)) {
    scalars[`magnitude_${band}`] = { value: magnitude, unit: 'mag' };
    scalars[`luminosity_${band}`] = { value: luminosity, unit };
    if (!(luminosity > 0)) continue;
    const half = { geometry: 'rings', fractionOf: `luminosity_${band}`, radiusUnit: radiusUnitOf(galaxy) } as const;
    scalars[`half_light_radius_${band}`] = (await radii(source, { ...within, ...half, ...quietly })).scalars.r_50;
  }
  for (const [colour, value] of Object.entries(total.colours)) scalars[`colour_${colour}`] = { value, unit: 'mag' };
  const panels = [
    { y: table.named(/^surface_brightness_/), label: 'surface_brightness', log: false },
    { y: table.named(/^colour_/), label: 'colour', log: false },
  ];
  return table.finish(panels, scalars);
}
