// A phase diagram, in which a dragged box selects the particles of the map.
import type { JSX } from 'preact';
import { useEffect, useRef, useState } from 'preact/hooks';
import type { View } from '../lib/engine/view-messages.js';
import type { DrawnFrame } from '../lib/plot/plot.js';
import { drawFigure, placeOf, type Drawing, type Place } from './draw.js';
import { Section, TextInput, type StoreProps } from './inputs.js';
import { NO_FRAME } from './moves.js';
import { roundValueAt } from './scale.js';
import { ask } from './server.js';
import { partOf, withOptions } from './views.js';

const SIDES = ['x', 'y'] as const;
const ASPECT = 0.85;
const LOOK = { colormap: 'viridis', colorbar: 'none' };

/** A smaller box is a click, which takes the last one away. */
const LEAST_SIDE = 0.01;

/** A change of these needs no new diagram. */
const OF_THE_MAP = { ...NO_FRAME, quantity: undefined, width: undefined, weight: undefined, pixels: undefined };

type Fields = Readonly<Record<(typeof SIDES)[number], string>>;

interface Box {
  readonly from: Place;
  readonly to: Place;
}

/** A box that has been added to the view's selection. */
interface AppliedBox extends Box {
  readonly before?: string;
  readonly after: string;
}

function conditionOf(field: string, { range, unit }: DrawnFrame['axes']['x'], ends: number[]): string {
  const isBare = unit === '' || unit === 'unknown' || unit.includes('code_');
  const [low, high] = ends
    .toSorted((a, b) => a - b)
    .map((end) => `${roundValueAt(range, end)}${isBare ? '' : ` ${unit}`}`);
  return `${low} < ${/^\w+$/.test(field) ? field : `(${field})`} < ${high}`;
}

function applyBox({ from, to }: Box, fields: Fields, frame: DrawnFrame, before?: string): AppliedBox | undefined {
  if (SIDES.some((side) => Math.abs(to[side] - from[side]) < LEAST_SIDE)) return undefined;
  const conditions = SIDES.map((side) => conditionOf(fields[side], frame.axes[side], [from[side], to[side]]));
  if (before) conditions.unshift(`(${before})`);
  return { from, to, before, after: conditions.join(' and ') };
}

async function drawDiagram(view: View, fields: Fields, cssWidth: number, signal: AbortSignal): Promise<Drawing> {
  const panel = await ask('phase', view, fields, { signal });
  const width = Math.round(cssWidth * devicePixelRatio);
  return drawFigure({ panels: [panel] }, LOOK, [width, Math.round(ASPECT * width)], false);
}

function paint(canvas: HTMLCanvasElement, drawing: Drawing, box: Box | undefined): void {
  canvas.width = drawing.canvas.width;
  canvas.height = drawing.canvas.height;
  const context = canvas.getContext('2d') as CanvasRenderingContext2D;
  context.drawImage(drawing.canvas, 0, 0);
  if (!box) return;
  const { x, y, width, height } = drawing.frames[0].area;
  const { from, to } = box;
  context.strokeStyle = '#d9480f';
  context.lineWidth = 2 * devicePixelRatio;
  context.strokeRect(x + from.x * width, y + (1 - from.y) * height, (to.x - from.x) * width, (from.y - to.y) * height);
}

function Diagram({ store }: StoreProps): JSX.Element {
  const hasTemperature = store.contents?.fields.some(({ name }) => name === 'temperature');
  const [fields, setFields] = useState<Fields>({ x: 'density', y: hasTemperature ? 'temperature' : 'speed' });
  /** With the fields that it shows, which are not those above if they were refused. */
  const [drawing, setDrawing] = useState<Drawing & { fields: Fields }>();
  const [fault, setFault] = useState('');
  const [dragged, setDragged] = useState<Box>();
  const [applied, setApplied] = useState<AppliedBox>();
  const canvas = useRef<HTMLCanvasElement>(null);
  const start = useRef<Place | undefined>(undefined);
  const frames = drawing?.frames ?? [];

  const mapped = partOf(store.goodView(), store.session, 'open', 'map');
  const select = mapped.options.select as string | undefined;
  // The diagram also shows the particles outside its own box.
  const unboxed = applied && [select, store.view.options.select].includes(applied.after) ? applied.before : select;
  const view = withOptions(mapped, { ...OF_THE_MAP, select: unboxed });
  const box = dragged ?? (applied?.after === store.view.options.select ? applied : undefined);

  useEffect(() => {
    const stop = new AbortController();
    drawDiagram(view, fields, canvas.current?.clientWidth ?? 0, stop.signal)
      .then((made) => {
        setDrawing({ ...made, fields });
        setFault('');
      })
      .catch((error: Error) => stop.signal.aborted || setFault(error.message));
    return () => stop.abort();
  }, [JSON.stringify([view, fields])]);

  useEffect(() => {
    if (drawing && canvas.current) paint(canvas.current, drawing, box);
  }, [drawing, box]);

  function boxUpTo(event: PointerEvent): Box | undefined {
    const place = placeOf(event, frames, 0);
    if (!start.current || !place) return undefined;
    const [x, y] = SIDES.map((side) => Math.max(0, Math.min(1, place[side])));
    return { from: start.current, to: { panel: 0, x, y } };
  }

  function onPointerDown(event: PointerEvent): void {
    start.current = placeOf(event, frames);
    if (start.current) canvas.current?.setPointerCapture(event.pointerId);
  }

  function onPointerUp(event: PointerEvent): void {
    const ended = boxUpTo(event);
    start.current = undefined;
    setDragged(undefined);
    if (!ended || !drawing) return;
    const next = applyBox(ended, drawing.fields, frames[0], unboxed);
    // The last box stays known until the map has lost it, or the diagram would be made of its particles meanwhile.
    if (next) setApplied(next);
    store.change({ select: next?.after ?? unboxed }, 'select');
  }

  function choose(side: keyof Fields, field: string): void {
    setFields({ ...fields, [side]: field });
    setApplied(undefined);
  }

  return (
    <>
      {SIDES.map((side) => (
        <div class="option">
          <label>
            <span>{side}</span>
            <TextInput
              name={`phase-${side}`}
              list="contours-choices"
              value={fields[side]}
              onCommit={(field) => choose(side, field)}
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
        onPointerDown={onPointerDown}
        onPointerMove={(event) => setDragged(boxUpTo(event))}
        onPointerUp={onPointerUp}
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
