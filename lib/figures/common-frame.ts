// One frame for maps whose defaults gave them slightly different ones, so that a grid can share its axes.
import type { AnyMap, GridMap } from '../maps/map.js';
import type { MapPanel } from '../plot/maps/map-spec.js';

/** No map is shown in a frame more than so many times as wide as its own, or loses more than a tenth of its width. */
const WIDEST = 1.5;
const NARROWEST = 0.9;
const SIZES = ['width', 'pixelSize', 'xlim', 'ylim'];

function firstMap(panel: MapPanel): AnyMap {
  return panel.kind === 'map' ? panel.map : panel.maps[0];
}

/** Whether the map's recipe is known to have left all of these options to their defaults. */
function usedDefaults({ provenance: { recipe } }: GridMap, names: readonly string[]): boolean {
  const isOwn = recipe && ['map', 'slice', 'cube'].includes(recipe.command);
  return Boolean(isOwn) && names.every((name) => recipe?.options?.[name] === undefined);
}

/**
 * A frame of the default size holds every kernel, so nothing lies beyond it and it can be widened to hold the others.
 * Frames of a given size about a drifting default centre are cut to the part that they share.
 */
export function inOneFrame(panels: readonly MapPanel[]): readonly MapPanel[] {
  const maps = panels.map(firstMap);
  // A distance makes the axes count from the middle of each frame.
  if (!maps.every((map): map is GridMap => map.kind !== 'sky' && !map.provenance.observation)) return panels;
  const kinds = new Set(maps.map(({ axes }) => String(axes.slice(0, 2).map(({ name, unit }) => [name, unit]))));
  const widens = maps.every((map) => usedDefaults(map, SIZES) && !map.provenance.view?.periodic);
  const narrows = maps.every((map) => usedDefaults(map, ['center', 'xlim', 'ylim']) && !map.provenance.cosmology);
  if (kinds.size > 1 || !(widens || narrows)) return panels;
  const [lowest, highest] = widens ? [Math.min, Math.max] : [Math.max, Math.min];
  const [xlim, ylim] = [0, 1].map((i): [number, number] => [
    lowest(...maps.map(({ axes }) => axes[i].min)),
    highest(...maps.map(({ axes }) => axes[i].max)),
  ]);
  const ratios = maps.flatMap(({ axes }) =>
    [xlim, ylim].map(([min, max], i) => (max - min) / (axes[i].max - axes[i].min)),
  );
  if (ratios.some((ratio) => ratio > WIDEST || ratio < NARROWEST)) return panels;
  return panels.map((panel) => ({ ...panel, xlim, ylim }));
}
