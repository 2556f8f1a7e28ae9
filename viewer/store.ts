// The state of the page: the view that the user wants, and the picture that has arrived. The components only show it.
import type { Options } from '../lib/core/options/table.js';
import type { Progress } from '../lib/core/work.js';
import type { Contents, Picture, Session, View } from '../lib/engine/view-messages.js';
import { cameraOf, isFollowing, NO_DIRECTION, NO_FRAME, optionsFor, panned, type Camera } from './camera.js';
import { Previewer, type Preview } from './previewer.js';
import { ask, ServerStopped } from './server.js';

/** The wheel and the keys have no end, as a drag has. */
const REST_MILLISECONDS = 200;

/** The radius in which a double click looks for particles, as a share of the width. */
const PICK_RADIUS = 0.01;

export interface Shown extends Picture {
  readonly view: View;
  readonly camera: Camera;
  readonly warnings: readonly string[];
}

export interface Fault {
  readonly message: string;
  /** The option that was typed last, where the message then stands. */
  readonly option?: string;
}

function withoutUnset(options: Options): Options {
  return Object.fromEntries(Object.entries(options).filter(([, value]) => value !== undefined && value !== ''));
}

export class Store {
  view: View;
  /** The last true map. It stays until another has arrived. */
  shown?: Shown;
  contents?: Contents;
  /** Where the user has moved since then, and the last preview on the way there. */
  camera?: Camera;
  preview?: Preview;
  /** Set while a true map is made. */
  progress?: Progress;
  fault?: Fault;
  isPlaying = false;

  private readonly listeners = new Set<() => void>();
  private readonly previewer = new Previewer((preview) => {
    if (!this.camera) return;
    this.preview = preview;
    this.announce();
  });
  private mapping = new AbortController();
  private contentsKey?: string;
  private rest?: ReturnType<typeof setTimeout>;

  constructor(readonly session: Session) {
    this.view = this.viewInAddress();
    addEventListener('popstate', () => void this.show(this.viewInAddress(), { history: 'replace' }));
    void this.show(this.view, { history: 'replace' });
  }

  subscribe(listener: () => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** An undefined value removes its option. `option` names the control that a fault belongs to. */
  change(options: Options, option?: string, command = this.view.command): void {
    void this.show({ ...this.view, command, options: withoutUnset({ ...this.view.options, ...options }) }, { option });
  }

  /** Changes colours while a slider is dragged, without an entry in the history. */
  tryColours(options: Options): void {
    this.view = { ...this.view, options: { ...this.view.options, ...options } };
    this.announce();
  }

  lookAlong(direction: Options): void {
    this.change({ ...NO_DIRECTION, ...direction });
  }

  reset(): void {
    const { options } = this.session.start;
    const names = [...Object.keys({ ...NO_DIRECTION, ...NO_FRAME }), 'center', 'halos', 'width', 'depth', 'pixels'];
    this.change(Object.fromEntries([...names, 'bulkVelocity', 'centralMass'].map((name) => [name, options[name]])));
  }

  setCommand(command: View['command']): void {
    this.change(command === 'slice' ? { depth: undefined, zlim: undefined } : {}, undefined, command);
  }

  /** Until `settle`, the page shows previews. With `settlesItself`, that follows a short rest. */
  move(change: (camera: Camera) => Camera, settlesItself = false): void {
    if (!this.shown) return;
    this.mapping.abort();
    clearTimeout(this.rest);
    this.progress = undefined;
    this.isPlaying = false;
    this.camera = change(this.camera ?? this.shown.camera);
    this.previewer.draw(this.shown, this.camera);
    if (settlesItself) this.rest = setTimeout(() => this.settle(), REST_MILLISECONDS);
    this.announce();
  }

  settle(): void {
    if (!this.shown || !this.camera) return;
    const view = this.goodView();
    void this.show(
      { ...view, options: withoutUnset(optionsFor(view.options, this.shown, this.camera)) },
      {},
      this.camera,
    );
  }

  /** `x` and `y` count from the middle of the frame. A slice is centred within its plane. */
  async centerOn(x: number, y: number): Promise<void> {
    if (!this.shown) return;
    const view = this.goodView();
    const camera = panned(this.camera ?? this.shown.camera, x, y);
    const options = optionsFor(view.options, this.shown, camera, true);
    const along = {
      ...view,
      options: { ...options, ...NO_DIRECTION, normal: camera.normal.join(), corotate: undefined },
    };
    try {
      const center = view.command === 'slice' ? camera.center : await ask('pick', along, PICK_RADIUS * camera.width);
      this.move(() => ({ ...camera, center }));
      this.settle();
    } catch (error) {
      this.report(error);
    }
  }

  /** A centre or width that was found for one snapshot is kept, so that the frame does not jump. */
  goTo(snapshot: number): Promise<void> {
    const { options } = this.view;
    const fixed = this.shown ? optionsFor(options, this.shown, this.shown.camera) : {};
    const center = options.center ?? (isFollowing(options) ? undefined : fixed.center);
    const hasFrame = ['width', 'xlim', 'ylim', 'pixelSize'].some((name) => name in options);
    const kept = withoutUnset({ ...options, center, ...(!hasFrame && { width: fixed.width }) });
    return this.show({ ...this.view, snapshot, options: kept }, { history: this.isPlaying ? 'replace' : 'push' });
  }

  step(by: number): Promise<void> {
    const { length } = this.session.snapshots;
    return this.goTo((this.view.snapshot + by + length) % length);
  }

  async togglePlay(): Promise<void> {
    this.isPlaying = !this.isPlaying && this.session.snapshots.length > 1;
    this.announce();
    const turn = ++this.turns;
    while (this.isPlaying && turn === this.turns) {
      await Promise.all([this.step(1), new Promise((resolve) => setTimeout(resolve, REST_MILLISECONDS))]);
      // The user must have time to read of a snapshot that failed.
      if (this.fault) this.isPlaying = false;
    }
    this.announce();
  }

  private turns = 0;

  /** The view of the picture, with the colours that have been chosen since. */
  goodView(): View {
    const { shown, view, session } = this;
    if (!shown) return view;
    const entriesOf = ({ options }: View, isDrawn: boolean): [string, unknown][] =>
      Object.entries(options).filter(([name]) => (session.controls[name]?.call === 'draw') === isDrawn);
    return { ...shown.view, options: Object.fromEntries([...entriesOf(shown.view, false), ...entriesOf(view, true)]) };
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

  /** What the server's answer depends on. The page applies colours itself. */
  private keyOf({ snapshot, command, options }: View, ...calls: string[]): string {
    const entries = Object.entries(options).filter(([name]) => calls.includes(this.session.controls[name]?.call));
    return JSON.stringify([snapshot, calls.length > 1 && command, entries.sort()]);
  }

  private viewInAddress(): View {
    try {
      const view = JSON.parse(decodeURIComponent(location.hash.slice(1))) as View;
      const options = Object.entries(view.options).filter(([name]) => Object.hasOwn(this.session.controls, name));
      if (view.snapshot in this.session.snapshots && ['map', 'slice'].includes(view.command)) {
        return { snapshot: Number(view.snapshot), command: view.command, options: Object.fromEntries(options) };
      }
    } catch {
      // An address without a view, or with a damaged one, shows the first.
    }
    return this.session.start;
  }

  private async show(
    view: View,
    how: { option?: string; history?: 'push' | 'replace' },
    camera?: Camera,
  ): Promise<void> {
    this.mapping.abort();
    clearTimeout(this.rest);
    const { signal } = (this.mapping = new AbortController());
    const keyOf = (each: View): string => this.keyOf(each, 'open', 'map', 'overlay');
    const before = this.fault;
    const isMapped = this.shown && keyOf(this.shown.view) === keyOf(view);
    Object.assign(this, {
      view,
      camera,
      fault: undefined,
      progress: isMapped ? undefined : { stage: 'mapping', fraction: 0 },
    });
    if (!camera) this.preview = undefined;
    this.announce();
    try {
      if (!isMapped) await this.makeMap(view, signal);
      const address = `#${encodeURIComponent(JSON.stringify(this.view))}`;
      if (address !== location.hash)
        history[how.history === 'replace' ? 'replaceState' : 'pushState'](null, '', address);
    } catch (error) {
      // What was typed stays, to be corrected or completed. What a button or a move asked for is dropped.
      const option = before?.message === (error as Error).message ? before.option : how.option;
      if (!option && !signal.aborted) this.view = { ...this.goodView(), snapshot: view.snapshot };
      this.report(error, option);
    }
    if (signal.aborted) return;
    this.progress = this.camera = this.preview = undefined;
    this.announce();
    if (this.shown && !this.isPlaying && !this.fault) this.previewer.prepare(this.shown);
    await this.listContents(view);
  }

  private async makeMap(view: View, signal: AbortSignal): Promise<void> {
    const warnings: string[] = [];
    const picture = await ask('picture', view, undefined, {
      signal,
      onWarning: (message) => warnings.push(message),
      onProgress: (progress) => {
        this.progress = progress;
        this.announce();
      },
    });
    this.shown = { ...picture, view, camera: cameraOf(picture), warnings: [...new Set(warnings)] };
  }

  private async listContents(view: View): Promise<void> {
    const key = this.keyOf(view, 'open');
    if (key === this.contentsKey || this.isPlaying) return;
    this.contentsKey = key;
    const options = Object.entries(view.options).filter(([name]) => this.session.controls[name]?.call === 'open');
    try {
      const contents = await ask('contents', { ...view, options: Object.fromEntries(options) }, undefined);
      if (key === this.contentsKey) this.contents = contents;
      this.announce();
    } catch (error) {
      this.contentsKey = undefined;
      if (!this.fault) this.report(error);
    }
  }
}
