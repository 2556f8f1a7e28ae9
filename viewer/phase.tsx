// A phase diagram, in which a dragged box selects the particles of the map.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { CellPanel } from '../lib/plot/charts/spec.js';
import type { DrawnFrame } from '../lib/plot/plot.js';
import { drawFigure, placeOf, type Drawing, type Place } from './draw.js';
import { Section, TextInput, type StoreProps } from './inputs.js';
import { roundValueAt } from './scale.js';
import { ask } from './server.js';

const ASPECT = 0.85;

/** A smaller box is a click, which takes the last one away. */
const LEAST_SIDE = 0.01;

interface Box {
  readonly from: Place;
  readonly to: Place;
  /** The selection without the box, and with it. */
  readonly before?: string;
  readonly after?: string;
}

function conditionOf(field: string, { range, unit }: DrawnFrame['axes']['x'], ends: number[]): string {
  const isBare = unit === '' || unit === 'unknown' || unit.includes('code_');
  const [low, high] = ends
    .toSorted((a, b) => a - b)
    .map((end) => `${roundValueAt(range, end)}${isBare ? '' : ` ${unit}`}`);
  return `${low} < ${/^\w+$/.test(field) ? field : `(${field})`} < ${high}`;
}

function Diagram({ store }: StoreProps): JSX.Element {
  const hasTemperature = store.contents?.fields.some(({ name }) => name === 'temperature');
  const [axes, setAxes] = useState({ x: 'density', y: hasTemperature ? 'temperature' : 'speed' });
  const [drawing, setDrawing] = useState<Drawing>();
  const [fault, setFault] = useState('');
  const [dragged, setBox] = useState<Box>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const view = store.goodView();
  const { select } = view.options as { select?: string };
  const box =
    dragged && (dragged.after === undefined || dragged.after === store.view.options.select) ? dragged : undefined;
  // The diagram also shows the particles outside its own box.
  const unboxed = dragged?.after !== undefined && dragged.after === select ? dragged.before : select;
  const options = Object.entries({ ...view.options, select: unboxed }).filter(([name]) => {
    return (
      ['open', 'map'].includes(store.session.controls[name].call) && !['quantity', 'width', 'weight'].includes(name)
    );
  });

  useEffect(() => {
    const stop = new AbortController();
    const width = Math.round((canvas.current?.clientWidth ?? 0) * devicePixelRatio);
    ask('phase', { ...view, options: Object.fromEntries(options) }, axes, { signal: stop.signal })
      .then((panel: CellPanel) =>
        drawFigure(
          { panels: [panel] },
          { colormap: 'viridis', colorbar: 'none' },
          [width, Math.round(ASPECT * width)],
          false,
        ),
      )
      .then((made) => (setDrawing(made), setFault('')))
      .catch((error: Error) => stop.signal.aborted || setFault(error.message));
    return () => stop.abort();
  }, [JSON.stringify([view.snapshot, options, axes])]);

  useEffect(() => {
    if (!drawing || !canvas.current) return;
    const { width, height } = drawing.canvas;
    const context = Object.assign(canvas.current, { width, height }).getContext('2d') as CanvasRenderingContext2D;
    context.drawImage(drawing.canvas, 0, 0);
    if (!box) return;
    const { area } = drawing.frames[0];
    const { from, to } = box;
    Object.assign(context, { strokeStyle: '#d9480f', lineWidth: 2 * devicePixelRatio });
    context.strokeRect(
      area.x + from.x * area.width,
      area.y + (1 - from.y) * area.height,
      (to.x - from.x) * area.width,
      (from.y - to.y) * area.height,
    );
  }, [drawing, box]);

  const frames = drawing?.frames ?? [];
  function onPointerDown(event: PointerEvent): void {
    const from = placeOf(event, frames);
    if (!from) return;
    canvas.current?.setPointerCapture(event.pointerId);
    held.current = { from, to: from, before: unboxed };
  }
  const held = useRef<Box | undefined>(undefined);
  function onPointerMove(event: PointerEvent): void {
    const place = placeOf(event, frames, 0);
    if (!held.current || !place) return;
    const [x, y] = [place.x, place.y].map((share) => Math.max(0, Math.min(1, share)));
    held.current = { ...held.current, to: { panel: 0, x, y } };
    setBox({ ...held.current, after: dragged?.after });
  }
  function onPointerUp(): void {
    if (!held.current) return;
    const { from, to, before } = held.current;
    held.current = undefined;
    const isBox = Math.min(Math.abs(to.x - from.x), Math.abs(to.y - from.y)) > LEAST_SIDE;
    const sides = (['x', 'y'] as const).map((side) =>
      conditionOf(axes[side], frames[0].axes[side], [from[side], to[side]]),
    );
    const after = isBox ? [...(before ? [`(${before})`] : []), ...sides].join(' and ') : before;
    setBox(isBox ? { from, to, before, after } : undefined);
    store.change({ select: after }, 'select');
  }

  return (
    <>
      {(['x', 'y'] as const).map((side) => (
        <div class="option">
          <label>
            <span>{side}</span>
            <TextInput
              name={`phase-${side}`}
              list="contours-choices"
              value={axes[side]}
              onCommit={(field) => (setAxes({ ...axes, [side]: field }), setBox(undefined))}
            />
          </label>
        </div>
      ))}
      {fault && (
        <div class="fault" role="alert">
          {fault}
        </div>
      )}
      <canvas
        ref={canvas}
        id="phase"
        aria-label="The phase diagram"
        aria-busy={!drawing}
        {...{ onPointerDown, onPointerMove, onPointerUp }}
      />
      <p>Drag a box to map only those particles. Click to take it away.</p>
    </>
  );
}

export function PhaseSection({ store }: StoreProps): JSX.Element {
  return (
    <Section title="Phase diagram">
      <Diagram store={store} />
    </Section>
  );
}
