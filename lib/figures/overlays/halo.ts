// What a figure needs to know of the halo at the centre of its map.
import { atHalo, radiiUsedBy, withSizedRadii } from '../../analysis/halo-frame.js';
import { UsageError } from '../../core/errors.js';
import type { OverlayRequest } from './gather.js';
import { recordedViewOptions } from './view.js';

/** The request with the halo that its map records. Radii that only the figure names are measured, and join the record. */
export async function withHaloOfMap(request: OverlayRequest): Promise<OverlayRequest> {
  const { map, source, mapOptions, options, assumptions } = request;
  const { halo, view } = map.provenance;
  const axisUnit = map.kind === 'sky' ? undefined : map.axes[0].unit;
  const missing = radiiUsedBy(options, source).find((name) => name !== axisUnit && !Number(halo?.radii[name]));
  if (!halo && !missing) return request;
  const haloFrame = halo && { ...mapOptions.haloFrame, halo };
  if (!source || !view) {
    if (!missing) return { ...request, mapOptions: withSizedRadii({ ...mapOptions, haloFrame }, halo?.radii) };
    throw new UsageError(
      `The map does not record an ${missing}. To measure it, name the particles with --snapshot, or pass them as source.`,
    );
  }
  // Only the catalogue knows the members, so then the halo is looked up again.
  const { center, centerIsDefault } = recordedViewOptions(map, mapOptions);
  const place = mapOptions.members ? {} : { center, centerIsDefault, halos: undefined };
  const [particles, resolved] = await atHalo(source, { ...mapOptions, ...place, haloFrame }, options);
  assumptions.push(...(resolved.haloFrame?.assumptions ?? []));
  const provenance = { ...map.provenance, halo: resolved.haloFrame?.halo };
  return { ...request, map: missing ? { ...map, provenance } : map, source: particles, mapOptions: resolved };
}
