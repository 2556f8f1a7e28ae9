// The tables of a figure that a script describes. They check each member alone. Checks that compare members, such as
// the lengths of arrays, are made where the panel is drawn, because the commands' own figures need them too.
import { isRecord, isWhole } from '../core/checks.js';
import { UsageError } from '../core/errors.js';
import * as option from '../core/options/kinds.js';
import { only, parseOptions, type Option, type OptionTable, type TableOf } from '../core/options/table.js';
import { checked, checkedLater } from '../units/option-kinds.js';
import type {
  CellPanel,
  ChartAxis,
  DotPanel,
  DotSet,
  LinePanel,
  Marker,
  PointCloud,
  Series,
  SolidPanel,
} from './charts/spec.js';
import type { ColourImagePanel, MapAnnotations, SingleMapPanel } from './maps/map-spec.js';
import { COLOUR_SCALE } from './options.js';
import { ARROW_KEY, checkLevels, OVERLAY_COLOUR, VECTOR_COUNT } from './overlays/spec.js';
import type { Contours, Flow, Note, Outline, Overlay, Points, ScaleBar } from './overlays/spec.js';
import { FIGURE, POINT_SIZE } from './page.js';
import type { Figure, Panel } from './spec.js';
import { labelOption } from './labels/tex.js';

const MOST_SERIES = 1000;

const TEXT = option.text('');
const LABEL = labelOption('');
const TOGGLE = option.toggle('');
/** An array, a map or another member that is checked where it is drawn. */
const DATA = checkedLater<never>();

/** An object with the members of a table. Null counts as absent, since JSON has no undefined. */
function objectOf<Part>(table: TableOf<Part>): Option<Part> {
  return option.custom('script', '', (given, flag) => {
    if (!isRecord(given)) throw new UsageError(`${flag} needs an object; got ${String(given)}.`);
    const members = Object.entries(given).filter(([, value]) => value !== null);
    return parseOptions(table as OptionTable, Object.fromEntries(members)) as Part;
  });
}

/** An object whose member `kind` chooses its table. */
function oneOfKinds<Part extends { kind: string }>(
  what: string,
  tables: Record<Part['kind'], OptionTable>,
): Option<Part> {
  return option.custom('script', '', (given, flag) => {
    const { kind } = Object(given) as { kind: Part['kind'] };
    if (Object.hasOwn(tables, kind))
      return objectOf<object>({ kind: TEXT, ...tables[kind] }).parse(given, flag) as Part;
    throw new UsageError(`There is no kind of ${what} "${kind}". Use one of ${Object.keys(tables).join(', ')}.`);
  });
}

function listOf<Item>(item: Option<Item>, most = Infinity): Option<Item[]> {
  return option.custom('script', '', (given, flag) => {
    if (Array.isArray(given) && given.length <= most) return given.map((each) => item.parse(each, flag));
    throw new UsageError(`${flag} must be a list of ${most < Infinity ? `at most ${most} ` : ''}objects.`);
  });
}

type TableOfKind<Part> = TableOf<Omit<Part, 'kind'>>;

const MARK = { color: OVERLAY_COLOUR, label: LABEL };
const FLOW = { ...MARK, maps: DATA, count: VECTOR_COUNT, key: ARROW_KEY } satisfies TableOfKind<Flow>;

const OVERLAY = oneOfKinds<Overlay>('overlay', {
  contours: { ...MARK, map: DATA, levels: checked<readonly number[]>('', checkLevels) } satisfies TableOfKind<Contours>,
  arrows: FLOW,
  streamlines: FLOW,
  points: {
    ...MARK,
    x: DATA,
    y: DATA,
    marker: option.choice('', ['dot', 'circle', 'star']),
  } satisfies TableOfKind<Points>,
  outline: { ...MARK, lines: DATA } satisfies TableOfKind<Outline>,
  'scale-bar': { color: OVERLAY_COLOUR, length: DATA } satisfies TableOfKind<ScaleBar>,
  text: { color: OVERLAY_COLOUR, text: LABEL, x: DATA, y: DATA } satisfies TableOfKind<Note>,
});

const ANNOTATIONS = {
  title: LABEL,
  xlabel: LABEL,
  ylabel: LABEL,
  axisUnit: TEXT,
  relativeAxes: TOGGLE,
  xlim: DATA,
  ylim: DATA,
  showTime: TOGGLE,
  showBeam: TOGGLE,
  showKey: TOGGLE,
  overlays: listOf(OVERLAY),
} satisfies TableOf<MapAnnotations>;

const AXIS = {
  label: LABEL,
  unit: TEXT,
  scale: option.choice('', ['linear', 'log']),
  limits: option.fromScript<[number, number]>('two different finite numbers', (given) => {
    return Array.isArray(given) && given.length === 2 && given.every(Number.isFinite) && given[0] !== given[1];
  }),
  reversed: TOGGLE,
} satisfies TableOf<ChartAxis>;

const SERIES = objectOf<Series>({
  x: DATA,
  y: DATA,
  label: LABEL,
  style: option.choice('', ['line', 'dashed', 'dotted', 'steps', 'points']),
  color: option.fromScript('a whole number, or a colour such as "#0072b2"', (given) => {
    return typeof given === 'string' ? /^#([\da-f]{3}){1,2}$/i.test(given) : isWhole(given);
  }),
  xError: DATA,
  yError: DATA,
  band: DATA,
});

const CURVES = {
  title: LABEL,
  epoch: DATA,
  series: listOf(SERIES, MOST_SERIES),
  markers: listOf(objectOf<Marker>({ x: DATA, y: DATA, label: LABEL }), MOST_SERIES),
};

const CELL_AXIS = objectOf<CellPanel['x']>({ ...AXIS, edges: DATA });
const CELLS = {
  ...CURVES,
  ...COLOUR_SCALE,
  x: CELL_AXIS,
  y: CELL_AXIS,
  values: DATA,
  label: LABEL,
  unit: TEXT,
  signed: TOGGLE,
} satisfies TableOfKind<CellPanel>;

const PANEL = oneOfKinds<Panel>('panel', {
  map: {
    ...ANNOTATIONS,
    ...COLOUR_SCALE,
    map: DATA,
    label: LABEL,
    alone: TOGGLE,
  } satisfies TableOfKind<SingleMapPanel>,
  rgb: {
    ...ANNOTATIONS,
    ...only(COLOUR_SCALE, 'limits', 'linearWidth'),
    maps: DATA,
  } satisfies TableOfKind<ColourImagePanel>,
  lines: { ...CURVES, x: objectOf<ChartAxis>(AXIS), y: objectOf<ChartAxis>(AXIS) } satisfies TableOfKind<LinePanel>,
  dots: {
    ...CURVES,
    ...COLOUR_SCALE,
    x: objectOf<ChartAxis>(AXIS),
    y: objectOf<ChartAxis>(AXIS),
    dots: listOf(objectOf<DotSet>({ x: DATA, y: DATA, values: DATA, label: TEXT }), MOST_SERIES),
    color: objectOf<NonNullable<DotPanel['color']>>({ label: TEXT, unit: TEXT, signed: TOGGLE }),
    markerSize: POINT_SIZE,
    low: TOGGLE,
  } satisfies TableOfKind<DotPanel>,
  cells: CELLS,
  polar: CELLS,
  '3d': {
    ...only(CURVES, 'title', 'epoch'),
    ...COLOUR_SCALE,
    mesh: DATA,
    points: objectOf<PointCloud>({ positions: DATA, unit: TEXT, color: DATA, size: POINT_SIZE }),
    colorBy: TEXT,
    viewpoint: DATA,
    axes: DATA,
  } satisfies TableOfKind<SolidPanel>,
});

const WHOLE_FIGURE = objectOf<Figure>({
  ...only(FIGURE, 'panelsPerRow', 'title', 'colorbar', 'shareAxes'),
  panels: listOf(option.custom('script', '', (given, flag) => (given ? PANEL.parse(given, flag) : null))),
  provenance: DATA,
});

export function parseFigure(figure: Figure): Figure {
  return WHOLE_FIGURE.parse(figure, 'writeFigure');
}
