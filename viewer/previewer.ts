// Asks for previews while the user moves: one at a time, and always of the newest place.
import type { Sphere } from '../lib/engine/preview.js';
import type { Picture, View } from '../lib/engine/view-messages.js';
import { distance, optionsFor, type Camera } from './camera.js';
import { oneAtATime } from './draw.js';
import { ask } from './server.js';

const PIXELS = 256;

/** In widths of the frame: the radius of a new close sample, and the largest that is still of use. */
const RADII = { fresh: 2, largest: 6 };

export interface Preview extends Picture {
  readonly camera: Camera;
}

type Shown = Preview & { readonly view: View };

function holds({ center, radius }: Sphere, camera: Camera): boolean {
  return distance(center, camera.center) + Math.hypot(camera.width, camera.height) / 2 < radius;
}

function previewOf(shown: Shown, camera: Camera, pixels: number): View {
  const options = optionsFor(shown.view.options, shown, camera, true);
  const sides = [pixels, Math.max(1, Math.round((pixels * camera.height) / camera.width))];
  return { ...shown.view, options: { ...options, pixels: sides.join(), scaleBar: undefined, axisUnit: undefined } };
}

export class Previewer {
  private wanted?: readonly [Shown, Camera];
  /** The sphere of the close sample that the server has ready. */
  private near?: Sphere;
  private preparing = new AbortController();

  constructor(private readonly onPreview: (preview: Preview) => void) {}

  draw(shown: Shown, camera: Camera): void {
    this.wanted = [shown, camera];
    this.askInTurn();
  }

  /** Has the server read its samples before the next move: one of all particles, and one about the frame. */
  prepare(shown: Shown): void {
    this.preparing.abort();
    const { signal } = (this.preparing = new AbortController());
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
    const [shown, camera] = this.wanted as readonly [Shown, Camera];
    const near = this.near && holds(this.near, camera) ? this.near : undefined;
    const picture = await ask('preview', previewOf(shown, camera, PIXELS), near).catch(() => undefined);
    if (picture) this.onPreview({ ...picture, camera });
  });
}
