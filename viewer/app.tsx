// The arrangement of the page.
import type { JSX } from 'preact';
import { useEffect, useReducer, useRef, useState } from 'preact/hooks';
import { ColourSection } from './colours.js';
import type { Drawing } from './draw.js';
import { HaloSection } from './halos.js';
import type { StoreProps } from './inputs.js';
import { Help } from './keys.js';
import { Leave } from './leave.js';
import { PhaseSection } from './phase.js';
import { FlagsSection, FrameSection, Notes, QuantitySection } from './sections.js';
import { Stage, type DragMode } from './stage.js';

const DIRECTIONS = {
  x: { axis: 'x' },
  y: { axis: 'y' },
  z: { axis: 'z' },
  'Face-on': { faceOn: true },
  'Edge-on': { edgeOn: true },
};

type Choice = readonly [label: string, isChosen: boolean, choose: () => void];

function Buttons({ name, choices }: { name: string; choices: readonly Choice[] }): JSX.Element {
  return (
    <div class="group" role="group" aria-label={name}>
      {choices.map(([label, isChosen, choose]) => (
        <button aria-pressed={isChosen} onClick={choose}>
          {label}
        </button>
      ))}
    </div>
  );
}

function Timeline({ store }: StoreProps): JSX.Element | null {
  const { length } = store.session.snapshots;
  if (length === 1) return null;
  return (
    <div class="bar timeline">
      <button onClick={() => store.togglePlay()}>{store.isPlaying ? 'Pause' : 'Play'}</button>
      <input
        type="range"
        aria-label="Snapshot"
        max={length - 1}
        value={store.view.snapshot}
        onInput={({ currentTarget }) => store.goTo(currentTarget.valueAsNumber)}
      />
      <span class="muted">
        {store.view.snapshot + 1} of {length}
      </span>
    </div>
  );
}

/** A fault that no visible control shows. */
function Banner({ store }: StoreProps): JSX.Element | null {
  const { fault } = store;
  if (!fault || (fault.option && document.getElementsByName(fault.option).length > 0)) return null;
  return (
    <div class="banner" role="alert">
      <span>{fault.message}</span>
      <button onClick={() => store.dismiss()}>Close</button>
    </div>
  );
}

export function App({ store }: StoreProps): JSX.Element {
  const [, refresh] = useReducer((count: number) => count + 1, 0);
  const [mode, setMode] = useState<DragMode>('pan');
  const [drawing, setDrawing] = useState<Drawing>();
  const dialog = useRef<HTMLDialogElement>(null);
  const { options, command } = store.view;
  const path = store.session.snapshots[store.goodView().snapshot];
  const name = path.split(/[/\\]/).findLast(Boolean);
  useEffect(() => {
    // The first picture may have come before this.
    refresh(undefined);
    return store.subscribe(() => refresh(undefined));
  }, [store]);
  useEffect(() => void (document.title = `${name} · sphmap`), [name]);

  const directions = Object.entries(DIRECTIONS).map(([label, rule]): Choice => {
    return [
      label,
      Object.entries(rule).every(([option, value]) => options[option] === value),
      () => store.lookAlong(rule),
    ];
  });
  return (
    <>
      <header class="bar">
        <h1 title={path}>
          <b>sphmap</b> {name}
        </h1>
        <span class="gap" />
        <Buttons
          name="Kind"
          choices={[
            ['Projection', command === 'map', () => store.setCommand('map')],
            ['Slice', command === 'slice', () => store.setCommand('slice')],
          ]}
        />
        <Buttons name="Direction" choices={directions} />
        <Buttons
          name="Dragging"
          choices={[
            ['Pan', mode === 'pan', () => setMode('pan')],
            ['Rotate', mode === 'rotate', () => setMode('rotate')],
          ]}
        />
        <button onClick={() => store.reset()}>Reset</button>
        <button aria-label="Help" onClick={() => dialog.current?.showModal()}>
          ?
        </button>
      </header>
      <main>
        <Banner store={store} />
        <Stage store={store} mode={mode} drawing={drawing} onDrawn={setDrawing} />
        <Timeline store={store} />
        <Leave store={store} />
      </main>
      <aside>
        <QuantitySection store={store} />
        <HaloSection store={store} />
        <ColourSection store={store} colours={drawing?.frames[0]?.colours} />
        <FrameSection store={store} />
        <PhaseSection store={store} />
        <FlagsSection store={store} />
        <Notes store={store} />
      </aside>
      <Help dialog={dialog} />
    </>
  );
}
