// From the sums over rings to the radial profiles of one species.
import { bindField } from '../../fields/bind.js';
import type { BoundField } from '../../fields/field.js';
import { gravitationalConstant } from '../../fields/catalogue/orbits.js';
import { dot, inAxes, vectorOf } from '../../geometry/vector.js';
import { unitOfColumn } from '../../scene/measures.js';
import { chooseDisplayUnit, type DisplayUnit } from '../../maps/quantities.js';
import type { Scene } from '../../scene/scene.js';
import { Unit } from '../../units/unit.js';
import type { Scalar } from '../table.js';
import type { DiscArray, DiscSpecies } from './disc.js';
import {
  isPartial,
  ringPlane,
  shareOfRing,
  sumRings,
  sumFourierModes,
  type Ring,
  type RingRequest,
  type RingSums,
} from './rings.js';

export interface ProfileRequest extends RingRequest {
  readonly modes: number;
  readonly codeUnits: boolean;
  /** Those of `RING_FIELDS` that the species has. */
  readonly fields: ReadonlyMap<string, BoundField>;
}

/** The fields whose means over a ring the profiles rest on. */
export const RING_FIELDS = [
  ...['eccentricity', 'eccentricity_x', 'eccentricity_y', 'eccentricity_z'],
  ...['sound_speed', 'keplerian_frequency', 'grain_size'],
];

const PURE: DisplayUnit = { unit: '', factor: 1 };
const ANGLE: DisplayUnit = { unit: 'rad', factor: 1 };

/** Slopes are fitted to no more than so many rings on each side. */
const WIDEST_WINDOW = 200;
/** For so many particles, a slope reaches up to this share of the radius. */
const FEWEST_FOR_SLOPE = 1000;
const WIDEST_SHARE = 0.15;

const CENTIMETRE = Unit.cgs({ length: 1 });

type Arrays = Record<string, DiscArray>;

class Profiles {
  private readonly radii: Float64Array;
  private readonly areas: Float64Array;
  private readonly rings: readonly Ring[];
  private readonly windows: readonly number[];

  constructor(
    private readonly scene: Scene,
    private readonly request: ProfileRequest,
    private readonly sums: RingSums,
  ) {
    const { edges } = request.bins;
    this.radii = request.bins.centers();
    this.areas = this.radii.map((_, i) => Math.PI * (edges[i + 1] - edges[i]) * (edges[i + 1] + edges[i]));
    this.rings = sums.rings;
    this.windows = this.rings.map((_, i) => this.windowAt(i));
  }

  /** For a field over a stored length to the power `spread`. */
  private shown(name: string, spread = 0): DisplayUnit {
    const { source, context } = this.scene;
    const field = bindField(source, name, context);
    return chooseDisplayUnit(source, [field], spread, { codeUnits: this.request.codeUnits });
  }

  private array({ unit, factor }: DisplayUnit, description: string, of: (ring: Ring, i: number) => number): DiscArray {
    return { values: Float64Array.from(this.rings, (ring, i) => of(ring, i) * factor), unit, description };
  }

  private mean(name: string, ring: Ring): number {
    return ring.means[[...this.request.fields.keys()].indexOf(name)];
  }

  /**
   * How many rings on each side a slope takes: the neighbours, and all within a scale height, since a disc has no finer
   * structure; and more where those hold few particles. So narrow rings do not add to the noise.
   */
  private windowAt(i: number): number {
    const { radii, rings } = this;
    let reach = 0;
    let count = rings[i].count;
    for (; reach < WIDEST_WINDOW; reach++) {
      const next = [i - reach - 1, i + reach + 1].filter((j) => j >= 0 && j < rings.length);
      const width = Math.max(rings[i].thickness || 0, count < FEWEST_FOR_SLOPE ? WIDEST_SHARE * radii[i] : 0);
      if (reach > 0 && !next.some((j) => Math.abs(radii[j] - radii[i]) <= width)) break;
      for (const j of next) count += rings[j].count;
    }
    return reach;
  }

  /** For each ring, dy/dx of a line through those about it, by their masses. */
  private slopes(xOf: (ring: Ring) => number, yOf: (ring: Ring) => number): number[] {
    const [xs, ys, masses] = [xOf, yOf, ({ mass }: Ring) => mass].map((of) => Float64Array.from(this.rings, of));
    return this.windows.map((reach, i) => {
      let weight = 0;
      let x = 0;
      let y = 0;
      let xx = 0;
      let xy = 0;
      let points = 0;
      for (let j = Math.max(0, i - reach); j < Math.min(xs.length, i + reach + 1); j++) {
        const dx = xs[j] - xs[i], dy = ys[j] - ys[i]; // prettier-ignore
        if (Number.isNaN(dx + dy)) continue;
        weight += masses[j];
        x += masses[j] * dx;
        y += masses[j] * dy;
        xx += masses[j] * dx * dx;
        xy += masses[j] * dx * dy;
        points++;
      }
      return points > 1 ? (weight * xy - x * y) / (weight * xx - x * x) : NaN;
    });
  }

  masses(): Arrays {
    const { sums, areas } = this;
    const { sector } = this.request;
    const sigma = this.shown('mass', 2);
    let enclosed = sums.inside;
    return {
      sigma: this.array(
        sigma,
        'Mass per area, by cylindrical radius',
        (_, i) => sums.byCylinder[i] / areas[i] / shareOfRing(sector),
      ),
      sigma_spherical: this.array(
        sigma,
        'Mass per area, by spherical radius',
        ({ pole }, i) => sums.bySphere[i] / areas[i] / shareOfRing(sector, pole),
      ),
      enclosed_mass: this.array(this.shown('mass'), 'Mass within the outer edge', ({ mass }) => (enclosed += mass)),
      count: this.array(PURE, 'Particles in the ring', ({ count }) => count),
    };
  }

  shape(): Arrays {
    const { radii } = this;
    const bends = [0, 1, 2].map((axis) =>
      this.slopes(
        ({ radius }) => radius,
        ({ pole }) => pole[axis],
      ),
    );
    return {
      scale_height: this.array(this.shown('r'), "Dispersion of heights above the ring's plane", (r) => r.thickness),
      aspect_ratio: this.array(PURE, 'Scale height over radius', ({ thickness }, i) => thickness / radii[i]),
      tilt: this.array(ANGLE, "Of the ring's pole from z", ({ pole: [x, y, z] }) => Math.atan2(Math.hypot(x, y), z)),
      twist: this.array(ANGLE, "Azimuth of the ring's pole", ({ pole: [x, y] }) => Math.atan2(y, x)),
      warp: this.array(
        PURE,
        'Warp amplitude, R |dl/dR|',
        ({ radius }, i) => radius * Math.hypot(...bends.map((bend) => bend[i])),
      ),
    };
  }

  orbits(): Arrays {
    if (!this.request.fields.has('eccentricity')) return {};
    const inPlane = (ring: Ring): number[] => {
      const mean = vectorOf((axis) => this.mean(`eccentricity_${'xyz'[axis]}`, ring));
      const vector = vectorOf((axis) => dot(inAxes(this.scene.basis[axis], this.scene.context.axes), mean));
      return ringPlane(ring.pole).map((direction) => dot(direction, vector));
    };
    const vectors = this.rings.map(inPlane);
    return {
      eccentricity: this.array(PURE, 'Length of the mean eccentricity vector', (_, i) => Math.hypot(...vectors[i])),
      periapsis: this.array(ANGLE, 'Its azimuth', (_, i) => Math.atan2(vectors[i][1], vectors[i][0])),
      mean_eccentricity: this.array(PURE, "Mean of the particles' own", (ring) => this.mean('eccentricity', ring)),
    };
  }

  /** κ² = 2Ω² d ln(R²Ω)/d ln R. NaN where the rotation is unstable. */
  private kappas(): number[] {
    const indices = this.slopes(
      ({ radius }) => Math.log(radius),
      ({ omega, radius }) => Math.log(omega * radius ** 2),
    );
    return this.rings.map(({ omega }, i) => omega * Math.sqrt(2 * indices[i]));
  }

  rotation(): Arrays {
    if (!this.scene.source.columns.has('velocity')) return {};
    const frequency = this.shown('vx', 1);
    const kappas = this.kappas();
    return {
      omega: this.array(frequency, 'Angular speed', ({ omega }) => omega),
      kappa: this.array(frequency, 'Epicyclic frequency, from the slope of omega', (_, i) => kappas[i]),
    };
  }

  /** Q = c κ/(π G Σ) */
  stability(): Arrays {
    const { source } = this.scene;
    const [speed, keplerian] = ['sound_speed', 'keplerian_frequency'].map((name) => this.request.fields.get(name));
    if (!speed?.unit) return {};
    const sound = this.array(this.shown('sound_speed'), 'Mean sound speed', (ring) => this.mean('sound_speed', ring));
    if (!keplerian && !source.columns.has('velocity')) return { sound_speed: sound };
    const length = unitOfColumn(source, 'position');
    const G = gravitationalConstant({ source });
    const frequency = keplerian?.unit ?? unitOfColumn(source, 'velocity').over(length);
    const pull = unitOfColumn(source, 'mass').over(length.pow(2)).times(G.unit ?? 1); // prettier-ignore
    const factor = speed.unit.times(frequency).over(pull).to(Unit.one) / (Math.PI * G.factor);
    const description = `Toomre's Q, with ${keplerian ? 'the Keplerian frequency for ' : ''}kappa`;
    const kappas = keplerian ? this.rings.map((ring) => this.mean('keplerian_frequency', ring)) : this.kappas();
    const q = this.array({ unit: '', factor }, description, (ring, i) => {
      const share = shareOfRing(this.request.sector, this.request.spherical ? ring.pole : undefined);
      return (this.mean('sound_speed', ring) * kappas[i] * this.areas[i] * share) / ring.mass;
    });
    return { sound_speed: sound, toomre_q: q };
  }

  waves(sums: Float64Array): Arrays {
    const { modes } = this.request;
    const arrays: Arrays = {};
    for (let m = 1; m <= modes; m++) {
      const part = (i: number, which: number): number => sums[2 * (modes * i + m - 1) + which] / this.rings[i].mass;
      const size = `|mean of exp(${m} i phi)|`;
      const crest = `Azimuth of a crest of m = ${m}`;
      arrays[`amplitude_${m}`] = this.array(PURE, size, (_, i) => Math.hypot(part(i, 0), part(i, 1)));
      arrays[`phase_${m}`] = this.array(ANGLE, crest, (_, i) => Math.atan2(part(i, 1), part(i, 0)) / m);
    }
    return arrays;
  }

  scalars(): Record<string, Scalar> {
    const { unit, factor } = this.shown('mass');
    const { within, total, count } = this.sums;
    const scalars = { mass: { value: within * factor, unit }, total_mass: { value: total * factor, unit } };
    return { ...scalars, particles: { value: count, unit: '' }, ...this.grains() };
  }

  /** The mean by mass over all rings. */
  private grains(): Record<string, Scalar> {
    const { source } = this.scene;
    const field = this.request.fields.get('grain_size');
    const held = this.rings.filter(({ mass }) => mass > 0);
    if (!field || held.length === 0) return {};
    const total = (of: (ring: Ring) => number): number => held.reduce((sum, ring) => sum + ring.mass * of(ring), 0);
    const size = total((ring) => this.mean('grain_size', ring)) / total(() => 1);
    const { unit, factor } = chooseDisplayUnit(
      source,
      [field],
      0,
      { codeUnits: this.request.codeUnits },
      undefined,
      CENTIMETRE,
    );
    return { grain_size: { value: size * factor, unit } };
  }
}

export async function makeProfiles(
  scene: Scene,
  given: ProfileRequest,
): Promise<Pick<DiscSpecies, 'profiles' | 'scalars'> & { rings: readonly Ring[] }> {
  const request = isPartial(given.sector) ? { ...given, modes: 0 } : given;
  const sums = await sumRings(scene, request, [...request.fields.values()]);
  const waves = await sumFourierModes(scene, request, sums.rings, request.modes);
  const made = new Profiles(scene, request, sums);
  const parts = [made.masses(), made.shape(), made.orbits(), made.rotation(), made.stability(), made.waves(waves)];
  return { profiles: Object.assign({}, ...parts) as Arrays, scalars: made.scalars(), rings: sums.rings };
}
