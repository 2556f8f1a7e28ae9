// A dusty disc in which a planet has opened a gap and raised two wakes. Lengths are in au and masses in M☉.
import { ParticleCollection, Particles } from 'sphmap';
import { columnsOf, randomFrom } from './random.js';

const [INNER, OUTER] = [7, 175];
const PLANET = { radius: 60, angle: 0.6, mass: 2e-3 };
/** The thickness over the radius. */
const ASPECT = 0.09;
/** Of a circular orbit at 1 au, in km/s. */
const SPEED = 29.78;
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));
const UNITS = { position: 'au', mass: 'Msun', velocity: 'km/s' };

const bell = (offset, width) => Math.exp(-0.5 * (offset / width) ** 2);
const wrapped = (angle) => Math.atan2(Math.sin(angle), Math.cos(angle));

/** How far a place lies from the crest of the wake: a sound wave from the planet, sheared by Keplerian rotation. */
function fromWake(radius, angle) {
  const x = radius / PLANET.radius;
  const lag = ((2 / 3) * x ** 1.5 - Math.log(x) - 2 / 3) / ASPECT;
  return wrapped(angle - PLANET.angle + Math.sign(x - 1) * lag) / Math.hypot(1, (x ** 1.5 - 1) / ASPECT);
}

/** Surface densities, up to a factor. */
function gasAt(radius, angle) {
  const smooth = (Math.exp(-((radius / 125) ** 4)) * (1 - bell(radius - INNER, 4))) / radius;
  const gap = 1 - 0.93 * Math.exp(-(Math.abs((radius - PLANET.radius) / 15) ** 3));
  const wake = bell(fromWake(radius, angle), 0.028) * (0.25 + 1.3 * bell(Math.log(radius / PLANET.radius), 0.55));
  const envelope = 3 * bell(Math.hypot(radius - PLANET.radius, radius * wrapped(angle - PLANET.angle)), 2.2);
  return smooth * (gap + wake * (0.25 + 0.75 * gap) + envelope);
}

/** Grains drift to the pressure maxima at the gap's edges, and gather in a vortex at the outer one. */
function dustAt(radius, angle) {
  const vortex = 1 + 3 * bell(wrapped(angle - 3.3), 0.55);
  return (
    1.5 * bell(radius - 22, 8) * (1 - bell(radius - INNER, 4)) +
    bell(radius - 84, 5) * vortex +
    0.25 * bell(radius - 118, 6)
  );
}

/** Molecular gas, whose speed of sound is ASPECT times that of its orbit. */
const warmth = (radius) => ({ temperature: 2070 / radius, mean_molecular_weight: 2.381 });
const grains = () => ({ grain_size: 1, grain_density: 3 });

function orbiting(radius, angle, height = 0) {
  const [cos, sin, speed] = [Math.cos(angle), Math.sin(angle), SPEED / Math.sqrt(radius)];
  return { position: [radius * cos, radius * sin, height], velocity: [-speed * sin, speed * cos, 0] };
}

/** Particles lie as the seeds of a sunflower do, and carry the pattern in their masses, so there is little noise. */
function layer(count, total, surfaceDensity, aspect, more, units) {
  const { normal } = randomFrom(7);
  const columns = columnsOf(count, (i) => {
    const [radius, angle] = [INNER + ((OUTER - INNER) * (i + 0.5)) / count, i * GOLDEN_ANGLE];
    const area = (2 * Math.PI * radius * (OUTER - INNER)) / count;
    const mass = area * surfaceDensity(radius, angle) + 1e-12;
    return {
      ...orbiting(radius, angle, aspect * radius * normal()),
      mass,
      support: 5 * Math.sqrt(area),
      ...more(radius),
    };
  });
  const sum = columns.mass.reduce((a, b) => a + b);
  const mass = columns.mass.map((share) => (share * total) / sum);
  return Particles.from({ ...columns, mass }, { units: { ...UNITS, ...units } });
}

export function dustyDisc(count) {
  const star = { position: [0, 0, 0], velocity: [0, 0, 0], mass: 1 };
  const planet = { ...orbiting(PLANET.radius, PLANET.angle), mass: PLANET.mass };
  return ParticleCollection.from({
    gas: layer(count, 0.01, gasAt, ASPECT, warmth, { temperature: 'K' }),
    dust: layer(count >> 1, 1e-4, dustAt, ASPECT / 10, grains, { grain_size: 'mm', grain_density: 'g/cm^3' }),
    sinks: Particles.from(
      columnsOf(2, (i) => [star, planet][i]),
      { units: UNITS },
    ),
  });
}
