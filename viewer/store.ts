// The state of the page: the view that the user wants, and the picture that has arrived. The components only show it.
import type { Options } from '../lib/core/options/table.js';
import type { Progress } from '../lib/core/work.js';
import type { Contents, Session, View } from '../lib/engine/view-messages.js';
import { cameraOf, isFollowing, panned, type Camera } from './camera.js';
import { movedTo, NO_DIRECTION, NO_FRAME, type Shown } from './moves.js';
import { Previewer, type Preview } from './previewer.js';
import { ask, ServerStopped } from './server.js';
import { haveOneMap, partOf, putInAddress, viewInAddress, withOptions } from './views.js';

/** The wheel and the keys have no end, as a drag has. */
const REST_MILLISECONDS = 200;

/** The radius in which a double click looks for particles, as a share of the width. */
const PICK_RADIUS = 0.01;

/** The options that moves and the list of haloes set. */
const OF_THE_FRAME = [
  ...Object.keys({ ...NO_DIRECTION, ...NO_FRAME }),
  ...['center', 'halos', 'members', 'width', 'depth', 'pixels', 'bulkVelocity', 'centralMass'],
];

export interface Fault {
  readonly message: string;
  /** The option that was typed last, where the message then stands. */
  readonly option?: string;
}

interface Move {
  /** The view at its start, with any change whose map had not yet arrived. */
  readonly from: View;
  readonly camera: Camera;
}

interface Showing {
  /** The control that a fault belongs to. */
  readonly option?: string;
  /** It makes no entry in the history. */
  readonly replaces?: boolean;
  /** A move led to it, whose preview stays meanwhile. */
  readonly isOfMove?: boolean;
}

export class Store {
  view: View;
  /** The last true map. It stays until another has arrived. */
  shown?: Shown;
  contents?: Contents;
  /** The last one on the way to `camera`. */
  preview?: Preview;
  /** Set while a true map is made. */
  progress?: Progress;
  fault?: Fault;

  private moving?: Move;
  private playing?: symbol;
  private mapping = new AbortController();
  private contentsKey?: string;
  private rest?: ReturnType<typeof setTimeout>;
  private readonly listeners = new Set<() => void>();
  private readonly previewer = new Previewer((preview) => {
    if (!this.moving) return;
    this.preview = preview;
    this.announce();
  });

  constructor(readonly session: Session) {
    this.view = viewInAddress(session);
    addEventListener('popstate', () => void this.show(viewInAddress(session), { replaces: true }));
    void this.show(this.view, { replaces: true });
  }

  /** Where the user has moved since the last true map. */
  get camera(): Camera | undefined {
    return this.moving?.camera;
  }

  get isPlaying(): boolean {
    return this.playing !== undefined;
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** An undefined value removes its option. `option` names the control that a fault belongs to. */
  change(options: Options, option?: string, command = this.view.command): void {
    void this.show(withOptions({ ...this.movedView(), command }, options), { option });
  }

  /** Changes colours while a slider is dragged, without an entry in the history. */
  tryColours(options: Options): void {
    this.view = withOptions(this.view, options);
    this.announce();
  }

  lookAlong(direction: Options): void {
    this.change({ ...NO_DIRECTION, ...direction });
  }

  reset(): void {
    const { options } = this.session.start;
    const frame = Object.fromEntries(OF_THE_FRAME.map((name) => [name, options[name]]));
    this.setCommand(this.view.command, frame);
  }

  setCommand(command: View['command'], options: Options = {}): void {
    this.change({ ...options, ...(command === 'slice' && { depth: undefined, zlim: undefined }) }, undefined, command);
  }

  /** Until `settle`, the page shows previews. With `settlesItself`, that follows a short rest. */
  move(change: (camera: Camera) => Camera, settlesItself = false): void {
    if (!this.shown) return;
    const from = this.moving?.from ?? (this.progress ? this.view : this.goodView());
    this.moving = { from, camera: change(this.camera ?? this.shown.camera) };
    this.cancel();
    this.playing = undefined;
    this.previewer.draw(this.shown, this.moving.camera);
    if (settlesItself) this.rest = setTimeout(() => this.settle(), REST_MILLISECONDS);
    this.announce();
  }

  settle(): void {
    if (this.moving && !this.progress) void this.show(this.movedView(), { isOfMove: true });
  }

  /** `x` and `y` count from the middle of the frame. A slice is centred within its plane. */
  async centerOn(x: number, y: number): Promise<void> {
    const { shown } = this;
    if (!shown) return;
    const camera = { ...panned(this.camera ?? shown.camera, x, y), isFree: true };
    const along = withOptions(movedTo(shown.view, shown, camera), {
      ...NO_DIRECTION,
      normal: camera.normal.join(),
      corotate: undefined,
    });
    // Whatever the user does next cancels the search.
    this.settle();
    const { signal } = this.mapping;
    try {
      const isSlice = along.command === 'slice';
      const center = isSlice ? camera.center : await ask('pick', along, PICK_RADIUS * camera.width, { signal });
      this.move(() => ({ ...camera, center }));
      this.settle();
    } catch (error) {
      this.report(error);
    }
  }

  /** A centre or width that was found for one snapshot is kept, so that the frame does not jump. */
  goTo(snapshot: number): Promise<void> {
    const view = this.movedView();
    const { options } = view;
    const found = this.shown ? movedTo(view, this.shown, this.shown.camera).options : {};
    const hasFrame = ['width', 'xlim', 'ylim', 'pixelSize'].some((name) => name in options);
    const kept = withOptions(view, {
      ...(!options.center && !isFollowing(options) && { center: found.center }),
      ...(!hasFrame && { width: found.width }),
    });
    return this.show({ ...kept, snapshot }, { replaces: this.isPlaying });
  }

  step(by: number): Promise<void> {
    const { length } = this.session.snapshots;
    return this.goTo((this.view.snapshot + by + length) % length);
  }

  async togglePlay(): Promise<void> {
    const own = Symbol();
    this.playing = this.isPlaying || this.session.snapshots.length === 1 ? undefined : own;
    this.announce();
    while (this.playing === own) {
      await Promise.all([this.step(1), new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS))]);
      // The user must have time to read of a snapshot that failed.
      if (this.fault) this.playing = undefined;
    }
    this.announce();
    if (!this.progress) await this.prepare();
  }

  /** The view of the picture, with the colours that have been chosen since. */
  goodView(): View {
    const { shown, view, session } = this;
    if (!shown) return view;
    return withOptions(partOf(shown.view, session, 'open', 'map', 'overlay'), partOf(view, session, 'draw').options);
  }

  report(error: unknown, option?: string): void {
    if (error instanceof DOMException && error.name === 'AbortError') return;
    this.fault = { message: (error as Error).message, option: error instanceof ServerStopped ? undefined : option };
    this.announce();
  }

  dismiss(): void {
    this.fault = undefined;
    this.announce();
  }

  private announce(): void {
    for (const listener of this.listeners) listener();
  }

  /** The view that the user wants, even in the middle of a move. */
  private movedView(): View {
    const { shown, moving } = this;
    return shown && moving ? movedTo(moving.from, shown, moving.camera) : this.view;
  }

  /** Ends the work for the last view, in the page and in the server. */
  private cancel(): void {
    this.mapping.abort();
    this.mapping = new AbortController();
    this.progress = undefined;
    clearTimeout(this.rest);
  }

  private endMove(): void {
    this.moving = undefined;
    this.preview = undefined;
    this.previewer.stopDrawing();
  }

  private async show(view: View, { option, replaces = false, isOfMove }: Showing): Promise<void> {
    this.cancel();
    const { signal } = this.mapping;
    const before = this.fault;
    this.view = view;
    this.fault = undefined;
    if (!isOfMove) this.endMove();
    try {
      if (!this.shown || !haveOneMap(this.shown.view, view, this.session)) await this.makeMap(view, signal);
      putInAddress(this.view, replaces);
    } catch (error) {
      if (signal.aborted) return;
      // What was typed stays, to be corrected or completed. What a button or a move asked for is dropped.
      const typed = before?.message === (error as Error).message ? before.option : option;
      if (!typed) this.view = { ...this.goodView(), snapshot: view.snapshot };
      this.report(error, typed);
    }
    this.progress = undefined;
    this.endMove();
    this.announce();
    await this.prepare();
  }

  private async makeMap(view: View, signal: AbortSignal): Promise<void> {
    const warnings = new Set<string>();
    const onProgress = (progress: Progress): void => {
      if (signal.aborted) return;
      this.progress = progress;
      this.announce();
    };
    this.previewer.stopPreparing();
    onProgress({ stage: 'mapping', fraction: 0 });
    const picture = await ask('picture', view, undefined, {
      signal,
      onProgress,
      onWarning: (message) => warnings.add(message),
    });
    this.shown = { ...picture, view, camera: cameraOf(picture), warnings: [...warnings] };
  }

  /** Asks for what the next action may need: samples for previews, and the lists of fields and haloes. */
  private async prepare(): Promise<void> {
    if (this.isPlaying) return;
    if (this.shown && !this.fault) this.previewer.prepare(this.shown);
    const view = partOf({ ...this.view, command: 'map' }, this.session, 'open');
    const key = JSON.stringify(view);
    if (key === this.contentsKey) return;
    this.contentsKey = key;
    try {
      const contents = await ask('contents', view, undefined);
      if (key === this.contentsKey) this.contents = contents;
      this.announce();
    } catch (error) {
      this.contentsKey = undefined;
      if (!this.fault) this.report(error);
    }
  }
}
