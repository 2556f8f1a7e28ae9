// Any field against the radius.
import { UsageError } from '../../core/errors.js';
import { colourBands } from '../../maps/derived/colour-index.js';
import { warn } from '../../core/warnings.js';
import { parseOptions } from '../../core/options/table.js';
import { describeSource } from '../../particles/read.js';
import type { Source } from '../../particles/source.js';
import { parseUnit } from '../../units/parse.js';
import { accumulate } from '../binning/accumulate.js';
import type { Bins } from '../binning/bins.js';
import { ColumnPlan } from '../binning/columns.js';
import { isSurfaceMagnitude } from '../binning/in-magnitudes.js';
import type { ColumnRequest, PlannedColumn } from '../binning/planned-column.js';
import { atHalo } from '../halo-frame.js';
import type { Table, TableChart, TableColumn } from '../table.js';
import { circularVelocity } from './circular-velocity.js';
import { planColour } from './colours.js';
import { planEdges } from './edges.js';
import { CIRCULAR_VELOCITY, gravitySource } from './gravity.js';
import { PROFILE, type ParsedProfile, type ProfileOptions } from './options.js';
import { planRadii } from './radii.js';
import { quantityNames, columnRequests, SURFACE_DENSITY } from './requests.js';
import { shellSizes } from './shells.js';
import {
  draftRadialFrame,
  formatLength,
  lengthUnitFor,
  type RadialFrame,
  type RadialFrameDraft,
} from './radial-frame.js';

const OWN_COLUMNS = ['r_min', 'r_max', 'r', 'count'];

/** Undefined for the circular velocity, which has a pass of its own. */
function planColumns(
  plan: ColumnPlan,
  requests: readonly ColumnRequest[],
  source: Source,
  options: ParsedProfile,
): (PlannedColumn | undefined)[] {
  return requests.map((request) => {
    if (request.name === CIRCULAR_VELOCITY) return undefined;
    const bands = colourBands(request.quantity, source, options);
    if (bands) return planColour(plan, request, bands);
    const planned = plan.add(request);
    const clashes = OWN_COLUMNS.includes(planned.name);
    return clashes ? plan.add({ ...request, name: `${planned.name}_${planned.statistic}` }) : planned;
  });
}

/** Binds every field, so that a mistake shows before any particle is read. */
function preflight(draft: RadialFrameDraft, requests: readonly ColumnRequest[], options: ParsedProfile): ColumnPlan {
  const plan = new ColumnPlan(draft, { ...options, spread: draft.spread });
  const names = planColumns(plan, requests, draft.source, options).map((planned) => planned?.name ?? CIRCULAR_VELOCITY);
  const twin = names.find((name, i) => names.indexOf(name) < i);
  if (twin !== undefined) throw new UsageError(`-q asks for "${twin}" twice. Name it once.`);
  if (names.includes(SURFACE_DENSITY) && draft.spread === 3) {
    throw new UsageError(`${SURFACE_DENSITY} is the mass per area of rings. Use --geometry rings, or -q density.`);
  }
  const circular = requests.find(({ name }) => name === CIRCULAR_VELOCITY);
  if (circular) gravitySource(draft.source, options, 'The circular velocity');
  else if (options.gravity !== undefined && options.gravity !== 'all' && options.overdensity === undefined) {
    warn(options, `--gravity has no effect without -q ${CIRCULAR_VELOCITY} or --overdensity.`);
  }
  if (circular?.unit !== undefined) parseUnit('km/s').to(parseUnit(circular.unit), draft.source.simulation.cosmology);
  lengthUnitFor(draft.source, options, 0);
  return plan;
}

function radiusColumns({ scene, shells }: RadialFrame, bins: Bins, options: ParsedProfile): TableColumn[] {
  const { unit, factor } = lengthUnitFor(scene.source, options, bins.max);
  // An edge of 30 kpc has been through the file's unit, and must not come back as 30.000000000000004.
  const shown = (radii: Float64Array): Float64Array => {
    return radii.map((stored) => {
      const radius = stored * factor;
      const round = Number((stored * factor).toPrecision(12));
      return Math.abs(radius - round) <= 1e-15 * round ? round : radius;
    });
  };
  const { semiAxes } = shells;
  const shape = semiAxes.every((axis) => axis === 1) ? '' : ` with the axis ratios ${semiAxes.slice(1).join(', ')}`;
  const bin = `${semiAxes.length === 2 ? 'ring' : 'shell'}${shape}`;
  return [
    { name: 'r_min', unit, values: shown(bins.edges.subarray(0, -1)), description: `Inner radius of the ${bin}` },
    { name: 'r_max', unit, values: shown(bins.edges.subarray(1)), description: `Outer radius of the ${bin}` },
    { name: 'r', unit, values: shown(bins.centers()), description: 'Middle of the bin' },
  ];
}

/** "v_R_dispersion" as "dispersion of v_R", so that a figure can set the field's name as it does elsewhere. */
function panelLabel(name: string, quantity: string, statistic: string): string {
  if (name !== `${quantity}_${statistic}`) return name;
  return statistic === 'cumulative' ? `enclosed ${quantity}` : `${statistic} of ${quantity}`;
}

/** The percentiles, the extremes and the mean of a quantity share a panel. What is enclosed belongs to the outer edge. */
function profileChart(
  requests: readonly ColumnRequest[],
  planned: readonly (PlannedColumn | undefined)[],
  bins: Bins,
): TableChart {
  const panels = new Map<string, TableChart['panels'][number]>();
  planned.forEach((column, i) => {
    const { name = CIRCULAR_VELOCITY, statistic = 'cumulative' } = column ?? {};
    const { quantity } = requests[i];
    const key = /^(mean|median|min|max|p)/.test(statistic) ? `${quantity} in ${column?.shown.unit}` : name;
    const y = [...(panels.get(key)?.y ?? []), name];
    const label = y.length > 1 ? quantity : panelLabel(name, quantity, statistic);
    panels.set(key, { y, label, ...(statistic === 'cumulative' && { x: 'r_max' }) });
  });
  return { x: 'r', logX: bins.spacing === 'log', panels: [...panels.values()] };
}

/** A row for each bin: `r_min`, `r_max`, `r`, the quantities, and the `count` of particles. */
export async function profile(particles: Source, given: ProfileOptions = {}): Promise<Table> {
  const [source, parsed] = await atHalo(particles, parseOptions(PROFILE, given));
  const inRings = quantityNames(parsed).includes(SURFACE_DENSITY) || parsed.unit?.some(isSurfaceMagnitude);
  const options: ParsedProfile = inRings ? { geometry: 'rings', ...parsed } : parsed;
  const requests = columnRequests(options);
  const draft = draftRadialFrame(source, options);
  const edges = planEdges(source, options);
  const radii = planRadii(draft, options);
  const frame = await draft.settle([...preflight(draft, requests, options).fields, ...radii.fields], edges.max);
  const bins = await edges.bins(frame);
  frame.checkRoom('The profile', bins.max);

  const plan = new ColumnPlan(frame.scene, { ...options, spread: draft.spread });
  const planned = planColumns(plan, requests, source, options);
  const { counts } = await accumulate(frame.scene.sample, frame.radius, bins, plan.tallies);
  const count = counts.reduce((sum, each) => sum + each);
  for (const message of plan.verdicts(count)) warn(options, message);
  if (count === 0) {
    const range = `${formatLength(source, bins.min)} to ${formatLength(source, bins.max)}`;
    const message = `No particle of ${describeSource(source)} lies ${range} from the centre. Check --center, --radius and --select.`;
    warn(options, { code: 'no-particles', message });
  }

  const sizes = shellSizes(frame.shells, bins.edges);
  const columns = radiusColumns(frame, bins, options);
  for (const [i, each] of planned.entries()) {
    const { column, errors } = each?.finish(sizes) ?? (await circularVelocity(frame, bins, options, requests[i].unit));
    columns.push(column);
    if (!options.errors || !errors) continue;
    columns.push({ ...column, name: `${column.name}_error`, values: errors, description: 'One standard deviation' });
  }
  columns.push({ name: 'count', unit: '', values: counts, description: 'Particles in the bin' });
  const found = await radii.find(frame, edges.max, bins.max);
  const { scalars } = found;
  return {
    kind: 'table',
    columns,
    ...(Object.keys(scalars).length > 0 && { scalars }),
    chart: profileChart(requests, planned, bins),
    provenance: frame.provenance([...plan.fields, ...found.fields], bins),
  };
}
