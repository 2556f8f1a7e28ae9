// A disc's profiles as panels. Thin rings are joined, so that lines show the disc and not the noise of its sampling.
import type { Disc, DiscArrays } from '../analysis/disc/disc.js';
import type { LinePanel, Series } from '../plot/charts/spec.js';
import { withoutTex } from '../plot/labels/tex.js';

/** Rings are joined until they hold this many particles on average, or until there would be too few of them. */
const PARTICLES_PER_POINT = 600;
const FEWEST_POINTS = 16;
/** A point with less than this share of the usual number of particles is left out of a line of means. */
const LEAST_SHARE = 0.2;
/** Below these, the direction of a tilt, in degrees, or of an eccentricity is mostly noise. */
const LEAST_TILT = 1;
const LEAST_ECCENTRICITY = 0.003;
const MOST_LINES = 6;
const DEGREES = 180 / Math.PI;

type Vectors = Readonly<Record<'size' | 'angle', number[]>>;

function anglesAbove({ size, angle }: Vectors, least: number): number[] {
  return angle.map((value, i) => (size[i] >= least ? value : NaN));
}

/** The profiles of one species, at the points of its lines. */
class SpeciesProfiles {
  private readonly groups: number[][] = [];
  private readonly areas: Float64Array;
  private readonly fewest: number;
  readonly radii: number[];

  constructor(
    readonly profiles: DiscArrays,
    edges: Float64Array,
  ) {
    const counts = profiles.count.values;
    const perRing = counts.reduce((a, b) => a + b) / counts.filter(Boolean).length;
    const size = Math.max(1, Math.round(Math.min(PARTICLES_PER_POINT / perRing || 1, counts.length / FEWEST_POINTS)));
    counts.forEach((_, ring) => (this.groups[Math.floor(ring / size)] ??= []).push(ring));
    this.fewest = LEAST_SHARE * Math.min(PARTICLES_PER_POINT, size * perRing);
    this.areas = counts.map((_, i) => edges[i + 1] ** 2 - edges[i] ** 2);
    this.radii = this.groups.map((rings) => (edges[rings[0]] + edges[rings[0] + rings.length]) / 2);
  }

  private averaged(valueOf: (ring: number) => number, weights: Float64Array, least: number): number[] {
    return this.groups.map((all) => {
      const rings = all.filter((ring) => Number.isFinite(valueOf(ring)));
      const total = rings.reduce((sum, ring) => sum + weights[ring], 0);
      return total < least ? NaN : rings.reduce((sum, ring) => sum + weights[ring] * valueOf(ring), 0) / total;
    });
  }

  private byParticles(valueOf: (ring: number) => number): number[] {
    return this.averaged(valueOf, this.profiles.count.values, this.fewest);
  }

  mean(key: string): number[] {
    const { values } = this.profiles[key];
    if (!/^(sigma|enclosed_mass|count)/.test(key)) return this.byParticles((i) => values[i]);
    return this.averaged((i) => values[i], this.areas, 0).map((sigma) => sigma || NaN);
  }

  /** The mean of vectors in a plane, whose angle is `turns` times the profile `angle`. */
  vector(size: string, angle: string, turns = 1): Vectors {
    const sizes = this.profiles[size].values;
    const angles = this.profiles[angle].values;
    const [x, y] = [Math.cos, Math.sin].map((part) => this.byParticles((i) => sizes[i] * part(turns * angles[i])));
    return {
      size: x.map((_, i) => Math.hypot(x[i], y[i])),
      angle: x.map((_, i) => (DEGREES * Math.atan2(y[i], x[i])) / turns),
    };
  }

  /** In degrees. */
  pole(): Vectors {
    const tilt = this.profiles.tilt.values;
    const twist = this.profiles.twist.values;
    const [x, y] = [Math.cos, Math.sin].map((part) => this.byParticles((i) => Math.sin(tilt[i]) * part(twist[i])));
    const z = this.byParticles((i) => Math.cos(tilt[i]));
    return {
      size: z.map((_, i) => DEGREES * Math.atan2(Math.hypot(x[i], y[i]), z[i])),
      angle: z.map((_, i) => DEGREES * Math.atan2(y[i], x[i])),
    };
  }
}

interface ProfileStyle {
  readonly label?: string;
  readonly unit?: string;
  readonly log?: boolean;
  /** For an angle, which jumps by whole turns. */
  readonly points?: boolean;
  readonly values?: (joined: SpeciesProfiles) => number[];
}

const STYLES: Readonly<Record<string, ProfileStyle>> = {
  sigma: { label: 'Σ', log: true },
  sigma_spherical: { label: 'Σ', log: true },
  enclosed_mass: { log: true },
  scale_height: { label: 'H' },
  aspect_ratio: { label: 'H/R' },
  tilt: { unit: 'deg', values: (joined) => joined.pole().size },
  twist: { unit: 'deg', points: true, values: (joined) => anglesAbove(joined.pole(), LEAST_TILT) },
  warp: { label: 'warp amplitude ψ' },
  eccentricity: { values: (joined) => joined.vector('eccentricity', 'periapsis').size },
  periapsis: {
    unit: 'deg',
    points: true,
    values: (joined) => anglesAbove(joined.vector('eccentricity', 'periapsis'), LEAST_ECCENTRICITY),
  },
  toomre_q: { label: 'Toomre Q', log: true },
  omega: { label: 'Ω', log: true },
  kappa: { label: 'κ', log: true },
};

const USUAL = ['sigma', 'aspect_ratio', 'amplitude', 'eccentricity', 'periapsis', 'toomre_q'];
const SUBSTITUTES = ['enclosed_mass', 'scale_height', 'omega', 'sigma_spherical'];
const IF_TILTED = ['tilt', 'twist', 'warp'];

/** Which species a panel shows beside the first: each size of grain, or the dust as a whole, or none. */
function isShown(key: string, species: string): boolean {
  return /^sigma|mass$|height$|ratio$/.test(key) || (['tilt', 'eccentricity'].includes(key) && !/_\d+$/.test(species));
}

/** Below a crowded logarithmic panel's lines, there must be room for their legend. */
function limitsWithLegendRoom(series: readonly Series[]): [number, number] | undefined {
  const values = series.flatMap(({ y }) => Array.from(y)).filter((value) => value > 0);
  const [least, most] = [Math.min, Math.max].map((pick) => values.reduce((a, b) => pick(a, b), values[0]));
  return series.length > 2 && least < most ? [least * (least / most) ** 0.4, 2 * most] : undefined;
}

interface ProfilePanels {
  readonly panels: Map<string, () => LinePanel>;
  readonly usual: readonly string[];
  readonly isTilted: boolean;
}

export function profilePanels({ axes, species }: Disc): ProfilePanels {
  const { values: edges, unit: length } = axes.ring_radius_edges;
  const all = Object.entries(species).map(([name, { profiles }]) => ({
    name,
    joined: new SpeciesProfiles(profiles, edges),
  }));
  const [{ joined: lead }] = all;
  const panel = (series: Series[], label: string, unit: string, log = false): LinePanel => ({
    kind: 'lines',
    series,
    x: { label: 'R', unit: length, limits: [edges[0], edges[edges.length - 1]] },
    y: {
      limits: log ? limitsWithLegendRoom(series) : undefined,
      label,
      unit,
      scale: log && series.some(({ y }) => Array.from(y).some((value) => value > 0)) ? 'log' : 'linear',
    },
  });

  const panels = new Map<string, () => LinePanel>();
  for (const [key, { unit: own }] of Object.entries(lead.profiles).filter(([name]) => !/_\d+$/.test(name))) {
    const {
      label = key,
      unit = own,
      log,
      points,
      values = (joined: SpeciesProfiles) => joined.mean(key),
    } = STYLES[key] ?? {};
    const shown = all.filter(({ name, joined }, i) => key in joined.profiles && (i === 0 || isShown(key, name)));
    const series = (): Series[] =>
      shown.slice(0, MOST_LINES).map(({ name, joined }, i) => ({
        x: joined.radii,
        y: values(joined),
        color: all.findIndex((each) => each.name === name),
        style: points || joined.radii.length < 2 ? 'points' : i > 0 ? 'dashed' : 'line',
        ...(shown.length > 1 && { label: withoutTex(name.replaceAll('_', ' ')) }),
      }));
    panels.set(key, () => panel(series(), label, unit, log));
  }
  const modes = Array.from({ length: MOST_LINES }, (_, i) => i + 1).filter((m) => `amplitude_${m}` in lead.profiles);
  for (const key of modes.length > 0 ? ['amplitude', 'phase'] : []) {
    const series = (m: number): Series => ({
      x: lead.radii,
      y: lead.vector(`amplitude_${m}`, `phase_${m}`, m)[key === 'phase' ? 'angle' : 'size'],
      label: `m = ${m}`,
      style: key === 'phase' ? 'points' : 'line',
    });
    panels.set(key, () => panel(modes.map(series), `Fourier ${key}`, key === 'phase' ? 'deg' : ''));
  }
  const isTilted = lead.pole().size.some((tilt) => Math.min(tilt, 180 - tilt) > 2 * LEAST_TILT);
  const hasLines = (key: string): boolean => {
    const { series = [] } = panels.get(key)?.() ?? {};
    return series.some(({ y }) => Array.from(y).some(Number.isFinite));
  };
  const usual = [...USUAL, ...SUBSTITUTES].filter((key) => key === 'sigma' || hasLines(key)).slice(0, USUAL.length);
  return { panels, usual: [...usual, ...(isTilted ? IF_TILTED.filter(hasLines) : [])], isTilted };
}
