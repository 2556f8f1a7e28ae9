// What the viewer's page and its server tell each other. Types only, so that the page can import them.
import type { Form, Options } from '../core/options/table.js';
import type { FieldListing } from '../fields/list.js';
import type { MapFigure } from '../figures/map-figure.js';
import type { Vector } from '../geometry/vector.js';
import type { HaloTable } from '../halos/catalogue.js';
import type { CellPanel } from '../plot/charts/spec.js';
import type { Sphere } from './preview.js';

/** A recipe whose input is one of the snapshots that the viewer was started with. */
export interface View {
  readonly snapshot: number;
  readonly command: 'map' | 'slice';
  readonly options: Options;
}

/** A row of the options of `map`. `call` is the part of a script that takes it. */
export interface Control {
  readonly form: Form;
  readonly describe: string;
  readonly choices?: readonly string[];
  readonly call: 'open' | 'map' | 'overlay' | 'draw';
}

export interface Session {
  /** As they were named at the start. */
  readonly snapshots: readonly string[];
  readonly start: View;
  readonly controls: Readonly<Record<string, Control>>;
}

export interface Contents {
  readonly types: readonly string[];
  readonly type: string;
  readonly fields: readonly FieldListing[];
  readonly sinks: number;
  /** `path` is set if a halo's view must name the catalogue. */
  readonly halos?: { readonly table: HaloTable; readonly count: number; readonly path?: string };
}

export interface Picture {
  readonly figure: MapFigure;
  /** The size of a stored length, in the unit of the maps' axes. */
  readonly perStored: number;
}

/** By the name of each request: what it takes besides the view, and what it gives. */
export interface ViewCalls {
  contents: [undefined, Contents];
  picture: [undefined, Picture];
  preview: [Sphere | undefined, Picture];
  /** From a radius about the line of sight through the centre, to the place of the densest particle there. */
  pick: [number, Vector];
  phase: [{ readonly x: string; readonly y: string }, CellPanel];
  download: ['png' | 'pdf' | 'fits' | 'toml', Uint8Array];
}
