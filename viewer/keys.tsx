// The keyboard's shortcuts, and the help that lists them.
import type { JSX, Ref } from 'preact';
import { panned, turned, zoomed } from './camera.js';
import type { Store } from './store.js';

/** A step as a share of the frame, as an angle, and as a factor of the width. */
const STEP = { pan: 0.1, turn: Math.PI / 24, zoom: 1.25 };

const ARROWS: Record<string, [x: number, y: number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowUp: [0, 1],
  ArrowDown: [0, -1],
};

function moveByArrow(store: Store, { key, shiftKey }: KeyboardEvent): void {
  const [x, y] = ARROWS[key];
  store.move(
    (camera) => (shiftKey ? turned(camera, x * STEP.turn, y * STEP.turn) : panned(camera, x * STEP.pan, y * STEP.pan)),
    true,
  );
}

type Shortcut = readonly [
  shown: string,
  meaning: string,
  keys?: readonly string[],
  act?: (store: Store, event: KeyboardEvent) => unknown,
];

const SHORTCUTS: readonly Shortcut[] = [
  ['Drag', 'Pan'],
  ['Shift-drag, right-drag', 'Rotate about the centre'],
  ['Wheel, pinch', 'Zoom at the pointer, or at the sink, particle or halo that is followed'],
  ['Double-click', 'Centre on the densest particle under the pointer'],
  ['Arrows', 'Pan; with Shift, rotate', Object.keys(ARROWS), moveByArrow],
  [
    '+  −',
    'Zoom',
    ['+', '=', '-'],
    (store, { key }) => store.move((camera) => zoomed(camera, STEP.zoom ** (key === '-' ? 1 : -1)), true),
  ],
  ['x  y  z', 'Look along that axis', ['x', 'y', 'z'], (store, { key }) => store.lookAlong({ axis: key })],
  [
    'f  e',
    'Face-on, edge-on',
    ['f', 'e'],
    (store, { key }) => store.lookAlong({ [key === 'f' ? 'faceOn' : 'edgeOn']: true }),
  ],
  ['s', 'Projection or slice', ['s'], (store) => store.setCommand(store.view.command === 'map' ? 'slice' : 'map')],
  ['r', 'Back to the first frame', ['r'], (store) => store.reset()],
  [',  .', 'The previous or next snapshot', [',', '.'], (store, { key }) => store.step(key === '.' ? 1 : -1)],
  ['p', 'Play or pause', ['p'], (store) => store.togglePlay()],
  ['?', 'This help', ['?'], () => document.querySelector('dialog')?.showModal()],
];

export function listenToKeys(store: Store): void {
  addEventListener('keydown', (event) => {
    const isTyping = (event.target as Element).closest('input, select, dialog, pre');
    if (isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    const [, , , act] = SHORTCUTS.find(([, , keys]) => keys?.includes(event.key)) ?? [];
    if (!act) return;
    event.preventDefault();
    act(store, event);
  });
}

export function Help({ dialog }: { dialog: Ref<HTMLDialogElement> }): JSX.Element {
  return (
    <dialog ref={dialog} aria-label="Help">
      <form method="dialog">
        <h2>Mouse and keys</h2>
        <dl>
          {SHORTCUTS.map(([shown, meaning]) => (
            <>
              <dt>{shown}</dt>
              <dd>{meaning}</dd>
            </>
          ))}
        </dl>
        <p>The address holds the view, so the browser's back button and bookmarks work.</p>
        <button>Close</button>
      </form>
    </dialog>
  );
}
