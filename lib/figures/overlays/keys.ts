// The levels of contours and the scale of arrows, which a grid or a movie holds throughout.
import type { MapPanel } from '../../plot/maps/map-spec.js';
import type { Overlay } from '../../plot/overlays/spec.js';

export interface OverlayKeys {
  levels?: readonly number[];
  arrowKey?: number;
}

/** Those that the panel would choose for itself. */
export async function chooseOverlayKeys({ overlays = [] }: MapPanel): Promise<OverlayKeys> {
  const keys: OverlayKeys = {};
  for (const overlay of overlays) {
    if (overlay.kind === 'contours' && overlay.levels === undefined) {
      const levels = (await import('../../plot/overlays/contours.js')).defaultLevels(overlay.map);
      if (levels.length > 0) keys.levels = levels;
    }
    if (overlay.kind === 'arrows' && overlay.key === undefined) {
      const key = await (await import('../../plot/overlays/flow.js')).defaultArrowKey(overlay);
      if (key > 0) keys.arrowKey = key;
    }
  }
  return keys;
}

export function withKeys(panel: MapPanel, { levels, arrowKey }: OverlayKeys): MapPanel {
  function keyed(overlay: Overlay): Overlay {
    if (overlay.kind === 'contours') return { ...overlay, levels: overlay.levels ?? levels };
    return overlay.kind === 'arrows' ? { ...overlay, key: overlay.key ?? arrowKey } : overlay;
  }
  return { ...panel, overlays: panel.overlays?.map(keyed) };
}
