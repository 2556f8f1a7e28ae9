// Asks for previews while the user moves: one at a time, and always of the newest place.
import type { Sphere } from '../lib/engine/preview.js';
import type { Picture, View } from '../lib/engine/view-messages.js';
import { isRadiusName } from '../lib/units/halo-radii.js';
import { distance, mapOf, type Camera } from './camera.js';
import { oneAtATime } from './draw.js';
import { haloRadiusOf, movedTo, type Shown } from './moves.js';
import { ask } from './server.js';
import { withOptions } from './views.js';

const PIXELS = 256;

/** In widths of the frame: the radius of a new close sample, and the largest that is still of use. */
const RADII = { fresh: 2, largest: 6 };

export interface Preview extends Picture {
  readonly camera: Camera;
}

function holds({ center, radius }: Sphere, camera: Camera): boolean {
  return distance(center, camera.center) + Math.hypot(camera.width, camera.height) / 2 < radius;
}

/** Noise, counts and fluxes per pixel would have other values in larger pixels. */
function pixelsFor(shown: Shown): number {
  const { unit, axes, provenance } = mapOf(shown);
  return unit.endsWith('/pixel') || provenance.observation?.noise ? axes[0].pixels : PIXELS;
}

/** Its centre is a point, so that no frame has to search for one. The server remembers where a halo is. */
function previewOf(shown: Shown, camera: Camera, pixels: number): View {
  const isFree = camera.isFree || !haloRadiusOf(shown);
  const view = movedTo(shown.view, shown, { ...camera, isFree });
  const axisUnit = isFree && isRadiusName(String(view.options.axisUnit)) ? undefined : view.options.axisUnit;
  const sides = [pixels, Math.max(1, Math.round((pixels * camera.height) / camera.width))];
  return withOptions(view, { pixels: sides.join(), scaleBar: undefined, axisUnit });
}

export class Previewer {
  private wanted?: readonly [Shown, Camera];
  /** The sphere of the close sample that the server has ready. */
  private near?: Sphere;
  private preparing = new AbortController();
  private drawing = new AbortController();

  constructor(private readonly onPreview: (preview: Preview) => void) {}

  draw(shown: Shown, camera: Camera): void {
    this.wanted = [shown, camera];
    this.askInTurn();
  }

  stopDrawing(): void {
    this.wanted = undefined;
    this.drawing.abort();
    this.drawing = new AbortController();
  }

  stopPreparing(): void {
    this.preparing.abort();
    this.preparing = new AbortController();
  }

  /** Has the server read its samples before the next move: one of all particles, and one about the frame. */
  prepare(shown: Shown): void {
    this.stopPreparing();
    const { signal } = this.preparing;
    const { camera } = shown;
    const isOfUse = this.near && holds(this.near, camera) && this.near.radius < RADII.largest * camera.width;
    const near = isOfUse
      ? this.near
      : { center: camera.center, radius: RADII.fresh * Math.max(camera.width, camera.height) };
    const view = previewOf(shown, camera, 8);
    this.near = undefined;
    ask('preview', view, undefined, { signal })
      .then(() => ask('preview', view, near, { signal }))
      .then(() => (this.near = near))
      .catch(() => undefined);
  }

  // Whatever fails in a preview fails in the true map too, which reports it.
  private readonly askInTurn = oneAtATime(async () => {
    if (!this.wanted) return;
    const [shown, camera] = this.wanted;
    const { signal } = this.drawing;
    const near = this.near && holds(this.near, camera) ? this.near : undefined;
    const picture = await ask('preview', previewOf(shown, camera, pixelsFor(shown)), near, { signal }).catch(
      () => undefined,
    );
    if (picture) this.onPreview({ ...picture, camera });
  });
}
