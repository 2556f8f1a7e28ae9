// The gas and each kind of dust, mapped on one grid.
import { columnRanges } from '../analysis/column-ranges.js';
import { listSpecies, type Species } from '../analysis/disc/species.js';
import { atHalo } from '../analysis/halo-frame.js';
import { InputError } from '../core/errors.js';
import type { AnyMap, GridMap } from '../maps/map.js';
import type { GridOptions } from '../maps/options.js';
import { distinct, type Source } from '../particles/source.js';
import type { Provenance } from '../scene/provenance.js';
import { draftScene } from '../scene/scene.js';
import type { Snapshot } from '../snapshots/snapshot.js';
import { mapFigure, type MapFigure } from './map-figure.js';
import type { PanelOptions } from './options.js';
import { sameGridOptions } from './overlays/view.js';

/** Maps with what they were made from, as their overlays need it. */
export interface MapSet {
  readonly source: Source;
  readonly mapOptions: GridOptions;
  maps: readonly AnyMap[];
}

async function describeSpecies(
  { name, source, select }: Species,
  options: GridOptions,
): Promise<Provenance['species']> {
  const unit = source.columns.get('grain_size')?.unit;
  if (name === 'gas' || !unit?.isPhysical) return { name };
  const { signal, threads, chunkSize } = options;
  const { sample } = await draftScene(source, { select, signal, threads, chunkSize }).settle([], Infinity, {
    supports: false,
  });
  const { min = [], max = [] } = (await columnRanges(sample, ['grain_size'])).grain_size ?? {};
  const [least, most] = [min[0], max[0]].map((size) => Number(size) * unit.inCgs());
  return most > 0 ? { name, grainSizeCm: [least, most] } : { name };
}

/** The first species sets the centre, the view and the frame. `names` may be "all". */
export async function mapEachSpecies(
  snapshot: Snapshot,
  names: readonly string[],
  given: GridOptions,
  make: (source: Source, options: GridOptions) => Promise<AnyMap | AnyMap[]>,
): Promise<MapSet[]> {
  const isAll = names.join() === 'all';
  const all = await listSpecies(snapshot, { type: isAll ? undefined : names, signal: given.signal });
  if (isAll && all.every(({ name }) => name === 'gas')) {
    throw new InputError(
      `${snapshot.files[0]} has no dust. Name other types, as in --species gas,stars, or leave it out.`,
    );
  }
  const sets: MapSet[] = [];
  for (const each of all) {
    const [first] = sets;
    const framed = first && {
      width: undefined,
      pixelSize: undefined,
      ...sameGridOptions(first.maps[0], first.mapOptions),
    };
    const select = each.select && given.select ? `(${given.select}) and ${each.select}` : (each.select ?? given.select);
    const [source, mapOptions] = await atHalo(each.source, { ...given, ...framed, select });
    const species = await describeSpecies(each, given);
    const made = [await make(source, mapOptions)].flat() as GridMap[];
    // The frame came back through a change of units, which may have rounded its last bits.
    const { axes } = (first?.maps[0] as GridMap | undefined) ?? made[0];
    const maps = made.map((map) => ({ ...map, axes, provenance: { ...map.provenance, species } }));
    sets.push({ source, mapOptions, maps });
  }
  return sets;
}

/** A column for each species, with overlays from its own particles, and a row for each quantity. */
export async function speciesFigure(sets: readonly MapSet[], options: PanelOptions): Promise<MapFigure> {
  const figures: MapFigure[] = [];
  for (const { maps, ...particles } of sets) figures.push(await mapFigure(maps, { ...options, ...particles }));
  const [{ panels, provenance }] = figures;
  const assumptions = distinct(figures.flatMap((figure) => figure.provenance?.assumptions ?? []));
  return {
    panels: panels.flatMap((_, row) => figures.map((figure) => figure.panels[row])),
    panelsPerRow: panels.length > 1 ? sets.length : undefined,
    provenance: provenance && { ...provenance, assumptions },
  };
}
