// From the options of --solution to a flow. Numbers are in the system of the file's units of length, mass and velocity.
import { declarePortable } from '../../../threads/portable.js';
import { blaming, UsageError } from '../../core/errors.js';
import { flagName } from '../../core/names.js';
import { adiabaticIndex } from '../../fields/catalogue/thermal.js';
import { Resolver } from '../../fields/resolver.js';
import type { Assumption, Source } from '../../particles/source.js';
import { formatNumbers, unitOfColumn } from '../../scene/measures.js';
import type { Rows } from '../../passes/reading.js';
import type { Sample } from '../../scene/sample.js';
import { GRAVITATIONAL_CONSTANT } from '../../units/constants.js';
import { DIMENSIONS, type Dimension } from '../../units/dimension.js';
import { parseMeasure, type Measure } from '../../units/parse.js';
import { unitInSystem } from '../../units/system.js';
import { explosionFlow } from '../solutions/explosion.js';
import { mirroredFlow, type Flow, type GasState } from '../solutions/flow.js';
import { ENDLESS_INDEX, polytropeFlow, polytropeRadius } from '../solutions/polytrope.js';
import { riemannFlow } from '../solutions/riemann.js';
import { HOLLOW_GAMMA, sedovFlow } from '../solutions/sedov.js';
import type { Fields } from './curves.js';
import type { ParsedScatter, SOLUTION_PARAMETERS } from './options.js';

type Parameter = keyof typeof SOLUTION_PARAMETERS;

const SHAPES = ['', 'planar', 'cylindrical', 'spherical'];

/** The stored number that stands for 1 in the system. A file's columns may each have a unit of their own. */
export function storedPerSystem(source: Source, column: string): number {
  const unit = unitOfColumn(source, column);
  return unitInSystem(source.simulation.units, unit.dimension).to(unit);
}

/** What all solutions take from the snapshot and the options. It notes what had to be assumed. */
export class Setting {
  readonly notes: Assumption[] = [];
  readonly gamma: number;
  /** Of the flow: 1 along x, y or z, 2 along R, and those of the run along r. */
  readonly dimensions: number;
  /** The file's axis along which a planar flow runs, or −1. */
  readonly axis: number;

  constructor(
    readonly fields: Fields,
    readonly options: ParsedScatter,
  ) {
    const { source, context } = fields;
    const along = fields.x.field.name.trim();
    this.axis = ['x', 'y', 'z'].indexOf(along);
    if (this.axis < 0 && along !== 'R' && along !== 'r') this.refuse(`needs --x x, y, z, R or r; got "${along}".`);
    if (source.simulation.cosmology)
      this.refuse('does not hold in an expanding universe. Use --curve or --curve-table.');
    if (options.corotate !== undefined) this.refuse('does not hold in a turning frame. Leave --corotate out.');
    this.dimensions = this.axis >= 0 ? 1 : along === 'R' ? 2 : source.simulation.dimensions;
    const gamma = adiabaticIndex(new Resolver(source, context));
    this.gamma = gamma.factor;
    this.notes.push(...gamma.assumptions);
    if (!(this.gamma > 1)) this.refuse(`needs an adiabatic index above 1, and this run has ${this.gamma}.`);
  }

  refuse(reason: string): never {
    throw new UsageError(`--solution ${this.options.solution} ${reason}`);
  }

  note(topic: string, message: string): void {
    this.notes.push({ topic: `solution-${topic}`, message });
  }

  /** A mass over the run's volume, times a velocity and a length to these powers. */
  densityTimes(velocities = 0, lengths = 0): Dimension {
    return { mass: 1, length: velocities + lengths - this.fields.source.simulation.dimensions, time: -velocities };
  }

  number(measure: Measure, dimension: Dimension, name: Parameter): number {
    const flag = `--${flagName(name)}`;
    const { value, unit } = parseMeasure(measure, flag);
    const system = unitInSystem(this.fields.source.simulation.units, dimension);
    return unit ? value * blaming(flag, () => unit.to(system)) : value;
  }

  positive(name: Exclude<Parameter, 'left' | 'right'>, dimension: Dimension): number | undefined {
    const given = this.options[name];
    const value = given === undefined ? undefined : this.number(given, dimension, name);
    if (value === undefined || value > 0) return value;
    throw new UsageError(`--${flagName(name)} must be above zero; got ${given}.`);
  }

  /** For a flow of ideal gas. */
  elapsedTime(): number {
    const { simulation, origin } = this.fields.source;
    const { seconds, units, gas } = simulation;
    if (gas.equationOfState.kind !== 'ideal')
      this.refuse('is for an ideal gas, and this run has another equation of state.');
    const own = units && seconds !== undefined ? seconds / unitInSystem(units, DIMENSIONS.time).inCgs() : origin?.time;
    const given = this.positive('solutionTime', DIMENSIONS.time);
    const time = given ?? own;
    if (!(time !== undefined && time > 0)) {
      this.refuse(`needs a time above zero, and the snapshot has ${own ?? 'none'}. Give --solution-time.`);
    }
    this.note(
      'time',
      `The solution is ${SHAPES[this.dimensions]}, with γ = ${formatNumbers(this.gamma)}, at ` +
        `${given ? `the time ${formatNumbers(time)}` : "the snapshot's time"}. ` +
        'Change these with --x, --adiabatic-index and --solution-time.',
    );
    return time;
  }

  /** The coordinate from which a planar flow starts, unless one is given. */
  middle(): number {
    const { center, centerGiven, periods } = this.fields.context;
    return !centerGiven && periods[this.axis] > 0
      ? center[this.axis] / storedPerSystem(this.fields.source, 'position')
      : 0;
  }
}

function shifted(flow: Flow, start: number): Flow {
  return flow.map((point) => ({ ...point, position: start + point.position }));
}

function stateOf(setting: Setting, side: 'left' | 'right', usual: readonly number[]): GasState {
  const { solution, [side]: given } = setting.options;
  if (!given && solution !== 'sod') setting.refuse(`needs --${side} DENSITY,VELOCITY,PRESSURE.`);
  if (!given)
    setting.note(side, `The ${side} state is Sod's: density, velocity and pressure ${usual.join(', ')} (--${side}).`);
  const dimensions = [setting.densityTimes(), DIMENSIONS.velocity, setting.densityTimes(2)];
  const [density, velocity, pressure] = (given ?? usual).map((each, i) => setting.number(each, dimensions[i], side));
  if (density >= 0 && pressure >= 0 && (density > 0 || pressure === 0)) return { density, velocity, pressure };
  throw new UsageError(
    `--${side} has the density ${density} and the pressure ${pressure}. Neither can be negative, and a vacuum has no pressure.`,
  );
}

function shockTube(setting: Setting): () => Flow {
  const { gamma, dimensions, options, fields } = setting;
  const left = stateOf(setting, 'left', [1, 0, 1]);
  const right = stateOf(setting, 'right', [0.125, 0, 0.1]);
  if (left.density + right.density === 0) setting.refuse('needs gas, but --left and --right are both a vacuum.');
  const time = setting.elapsedTime();
  if (dimensions === 1) {
    const { discontinuity = setting.middle() } = options;
    const start = setting.number(discontinuity, DIMENSIONS.length, 'discontinuity');
    if (options.discontinuity === undefined) {
      setting.note('start', `The two states met at ${formatNumbers(start)}, in the file's units (--discontinuity).`);
    }
    if (fields.context.periods[setting.axis] > 0) {
      setting.note(
        'edges',
        'The solution has no waves from the edges of the periodic box. Leave those out with --xlim.',
      );
    }
    return () => shifted(riemannFlow(left, right, gamma, time), start);
  }
  const radius = setting.positive('discontinuity', DIMENSIONS.length);
  if (!radius) return setting.refuse('along a radius needs --discontinuity, the radius at which the two states met.');
  if (!(left.pressure > 0 && right.pressure > 0) || left.velocity !== 0 || right.velocity !== 0) {
    setting.refuse('along a radius needs gas at rest, with a pressure above zero, in --left and in --right.');
  }
  setting.note('radial', 'A radial shock tube has no closed solution, so the curve is integrated in one dimension.');
  return () => explosionFlow({ inside: left, outside: right, radius, dimensions, gamma }, time);
}

function blast(setting: Setting): () => Flow {
  const { gamma, dimensions } = setting;
  if (dimensions === 3 && gamma >= HOLLOW_GAMMA) {
    setting.refuse(`needs an --adiabatic-index below ${HOLLOW_GAMMA} in three dimensions; got ${gamma}.`);
  }
  const orOne = (name: 'blastEnergy' | 'ambientDensity', dimension: Dimension): number => {
    const given = setting.positive(name, dimension);
    const flag = flagName(name);
    if (!given) setting.note(flag, `The ${flag.replace('-', ' ')} is taken as 1, in the file's units (--${flag}).`);
    return given ?? 1;
  };
  const energy = orOne('blastEnergy', setting.densityTimes(2, dimensions));
  const density = orOne('ambientDensity', setting.densityTimes());
  const time = setting.elapsedTime();
  const start = setting.middle();
  if (dimensions === 1) setting.note('start', `The blast runs both ways from ${formatNumbers(start)} (--center).`);
  return () => {
    const flow = sedovFlow({ energy, density, dimensions, gamma }, time);
    return dimensions === 1 ? shifted([...mirroredFlow(flow), ...flow], start) : flow;
  };
}

function addMasses(sums: Float64Array, { count, columns: [masses] }: Rows): void {
  for (let row = 0; row < count; row++) sums[0] += masses[row];
}

async function massOf(sample: Sample): Promise<number> {
  const [stored] = await sample.sum('adding up the mass', [sample.stored('mass')], 1, addMasses);
  return stored / storedPerSystem(sample.source, 'mass');
}

function star(setting: Setting): (sample: Sample) => Promise<Flow> {
  const { gamma, options, fields } = setting;
  const { units, gas } = fields.source.simulation;
  if (setting.dimensions !== 3) setting.refuse('is a sphere, so it needs --x r and a run in three dimensions.');
  const own = 1 / (gamma - 1);
  const { polytropicIndex: index = own } = options;
  if (index >= ENDLESS_INDEX - 1e-9) setting.refuse(`has no surface for γ = ${gamma}. Give --polytropic-index.`);
  const givenMass = setting.positive('starMass', DIMENSIONS.mass);
  const givenRadius = setting.positive('starRadius', DIMENSIONS.length);
  const law = gas.equationOfState;
  const constant = law.kind === 'polytropic' && Math.abs(index - own) < 1e-6 ? law.constant : 0;
  if (!givenRadius && (!(constant > 0) || Math.abs(index - 3) < 1e-3)) {
    setting.refuse('needs --star-radius, since this run has no polytropic constant that fixes it.');
  }
  const gravity = units ? GRAVITATIONAL_CONSTANT / unitInSystem(units, { mass: -1, length: 3, time: -2 }).inCgs() : 1;
  return async (sample) => {
    const mass = givenMass ?? (await massOf(sample));
    const radius = givenRadius ?? polytropeRadius({ index, mass, gravity }, constant);
    setting.note(
      'star',
      `The polytrope has the index ${formatNumbers(index)}, the mass ${formatNumbers(mass)} and the radius ` +
        `${formatNumbers(radius)}, in the file's units${units ? '' : ' with G = 1'}. ` +
        'Change these with --polytropic-index, --star-mass and --star-radius.',
    );
    return polytropeFlow({ index, mass, radius, gravity });
  };
}

interface Problem {
  readonly label: string;
  readonly parameters: readonly Parameter[];
  /** Checks the parameters, and gives the function that does the work. */
  plan(setting: Setting): (sample: Sample) => Flow | Promise<Flow>;
}

const OF_A_TUBE = ['solutionTime', 'left', 'right', 'discontinuity'] as const;

export const PROBLEMS: Readonly<Record<NonNullable<ParsedScatter['solution']>, Problem>> = {
  sod: { label: 'Sod', parameters: OF_A_TUBE, plan: shockTube },
  riemann: { label: 'Riemann', parameters: OF_A_TUBE, plan: shockTube },
  sedov: { label: 'Sedov', parameters: ['solutionTime', 'blastEnergy', 'ambientDensity'], plan: blast },
  polytrope: { label: 'polytrope', parameters: ['polytropicIndex', 'starMass', 'starRadius'], plan: star },
};

declarePortable('lib/analysis/scatter/problems', { addMasses });
