// The picture, and what a pointer does to it.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import { isFollowing, mapOf, panned, turned, zoomed } from './camera.js';
import { placeOf, type Drawing, type Place } from './draw.js';
import type { Shown } from './moves.js';
import { Painter } from './painter.js';
import { formatNumber, roundValueAt } from './scale.js';
import type { Store } from './store.js';

export type DragMode = 'pan' | 'rotate';

/** A click may slip by this share of the frame, and still be no drag. */
const LEAST_DRAG = 0.004;

/** In e-folds of the width: for a pixel of the wheel, and of a touchpad's pinch. */
const ZOOM_RATES = { wheel: 0.002, pinch: 0.01 };
const PIXELS_PER_LINE = 30;

function describePlace(shown: Shown, { frames }: Drawing, { panel, x, y }: Place): string {
  const { axes, values, unit } = mapOf(shown, panel);
  const value = values[Math.floor(y * axes[1].pixels) * axes[0].pixels + Math.floor(x * axes[0].pixels)];
  const drawn = frames[panel].axes;
  const at = [roundValueAt(drawn.x.range, drawn.x.reversed ? 1 - x : x), roundValueAt(drawn.y.range, y)];
  return `${Number.isNaN(value) ? 'no value' : `${formatNumber(value)} ${unit}`}  at  ${at.join(', ')} ${drawn.x.unit}`;
}

function describeWork({ camera, preview, progress, shown }: Store): string {
  const work =
    progress && `${progress.stage}${progress.fraction > 0 ? ` ${Math.round(100 * progress.fraction)}%` : '…'}`;
  return [camera && (preview ? 'Preview from a sample' : 'Preview'), work || (!shown && 'no picture')]
    .filter(Boolean)
    .join(' · ');
}

interface StageProps {
  readonly store: Store;
  readonly mode: DragMode;
  readonly drawing: Drawing | undefined;
  readonly onDrawn: (drawing: Drawing) => void;
}

export function Stage({ store, mode, drawing, onDrawn }: StageProps): JSX.Element {
  const canvas = useRef<HTMLCanvasElement>(null);
  const pointers = useRef(new Map<number, Place>()).current;
  const isDragging = useRef(false);
  const [pointed, setPointed] = useState<Place>();
  const frames = drawing?.frames ?? [];

  useEffect(() => {
    const painter = new Painter(canvas.current as HTMLCanvasElement, store, onDrawn);
    new ResizeObserver(painter.update).observe(canvas.current as HTMLCanvasElement);
    document.fonts.addEventListener('loadingdone', painter.update);
    return store.subscribe(painter.update);
  }, [store]);

  function zoomAt(place: Place, factor: number, settlesItself: boolean): void {
    const [x, y] = isFollowing(store.goodView().options) ? [0, 0] : [place.x - 0.5, place.y - 0.5];
    store.move((camera) => zoomed(camera, factor, x, y), settlesItself);
  }

  function onPointerDown(event: PointerEvent): void {
    const place = placeOf(event, frames, [...pointers.values()][0]?.panel);
    if (!place) return;
    canvas.current?.setPointerCapture(event.pointerId);
    pointers.set(event.pointerId, place);
  }

  function onPointerMove(event: PointerEvent): void {
    const last = pointers.get(event.pointerId);
    const place = placeOf(event, frames, last?.panel);
    if (!last || !place) return setPointed(place);
    const [dx, dy] = [place.x - last.x, place.y - last.y];
    isDragging.current ||= Math.hypot(dx, dy) > LEAST_DRAG;
    if (!isDragging.current) return;
    pointers.set(event.pointerId, place);
    const other = [...pointers.values()].find((each) => each !== place);
    const apart = ({ x, y }: Place): number => Math.hypot(x - (other?.x ?? 0), y - (other?.y ?? 0)) || 1e-3;
    const rotates = (mode === 'rotate') !== (event.shiftKey || event.buttons === 2);
    if (other) zoomAt(other, apart(last) / apart(place), false);
    else store.move((camera) => (rotates ? turned(camera, Math.PI * dx, Math.PI * dy) : panned(camera, -dx, -dy)));
  }

  function onPointerUp(event: PointerEvent): void {
    pointers.delete(event.pointerId);
    if (pointers.size > 0 || !isDragging.current) return;
    isDragging.current = false;
    setPointed(placeOf(event, frames));
    store.settle();
  }

  function onWheel(event: WheelEvent): void {
    const place = placeOf(event, frames);
    if (!place) return;
    event.preventDefault();
    const pixels = event.deltaY * (event.deltaMode === WheelEvent.DOM_DELTA_PIXEL ? 1 : PIXELS_PER_LINE);
    zoomAt(place, Math.exp(Math.max(-1, Math.min(1, pixels * ZOOM_RATES[event.ctrlKey ? 'pinch' : 'wheel']))), true);
  }

  function onDblClick(event: MouseEvent): void {
    const place = placeOf(event, frames);
    if (place) void store.centerOn(place.x - 0.5, place.y - 0.5);
  }

  const { shown, camera } = store;
  const work = describeWork(store);
  const isReadable =
    shown && drawing && pointed && !camera && pointed.panel < Math.min(shown.figure.panels.length, frames.length);
  return (
    <div class="stage" style={{ '--panels': shown?.figure.panels.length ?? 1 }}>
      <canvas
        ref={canvas}
        id="picture"
        class={mode}
        role="img"
        aria-label="The map"
        aria-busy={Boolean(work)}
        {...{ onPointerDown, onPointerMove, onPointerUp, onWheel, onDblClick }}
        onPointerCancel={onPointerUp}
        onPointerLeave={() => setPointed(undefined)}
        onContextMenu={(event) => event.preventDefault()}
      />
      <div class="status" role="status" hidden={!work}>
        {work}
      </div>
      <output id="readout">{isReadable ? describePlace(shown, drawing, pointed) : ''}</output>
    </div>
  );
}
