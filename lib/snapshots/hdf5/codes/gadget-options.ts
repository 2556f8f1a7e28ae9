// The options and parameters of GADGET's descendants that change the physics.
import type { Assumption, GasModel } from '../../../particles/source.js';
import { GRAVITATIONAL_CONSTANT } from '../../../units/constants.js';
import type { Header } from '../../format.js';
import type { Evidence } from '../evidence.js';
import type { Run } from '../run.js';

const OTHER_EQUATIONS_OF_STATE = [
  'ISOTHERM_EQS',
  'EOS_DEGENERATE',
  'EOS_OPAL',
  'VARIABLE_GAMMA',
  'SPECIAL_RELATIVITY',
  'GENERAL_RELATIVITY',
];

/** Options in /Config that sphmap does not follow, and what it does instead. */
const NOT_FOLLOWED: readonly (readonly [option: RegExp, instead: string])[] = [
  [/^AXISYMMETRY$/, 'its cells are read as those of a flat 2D run, not as rings'],
  [/^(SPECIAL|GENERAL)_RELATIVITY$/, 'all fields are Newtonian'],
  [/^(BOX_SHEARING|SHEARING_BOX)$/, 'periodic copies are not sheared, and --no-periodic leaves them out'],
  [/^(DARKENERGY|EXTERNALHUBBLE|TIMEDEPGRAV)$/, 'ages and distances follow the header, or --w0 and --wa'],
];

export function gadgetGasModel({ config, settings }: Evidence, { cosmological }: Header): GasModel {
  // AREPO has one sound speed for all gas. GADGET-4 has one for each particle.
  const soundSpeed = config.has('ISOTHERM_EQS') && !cosmological && settings.number('IsoSoundSpeed');
  if (soundSpeed) return { equationOfState: { kind: 'polytropic', constant: soundSpeed ** 2 }, adiabaticIndex: 1 };
  const other = OTHER_EQUATIONS_OF_STATE.find((name) => config.has(name));
  if (other) return { equationOfState: { kind: 'unsupported', name: other } };
  return { equationOfState: { kind: 'ideal' }, adiabaticIndex: config.number('GAMMA') };
}

export function totalPressureOf({ config }: Evidence): Run['totalPressure'] {
  if (config.has('COSMIC_RAYS')) return { includes: 'cosmic rays', surely: true };
  return config.has('ENFORCE_JEANS_STABILITY_OF_CELLS') ? { includes: 'a pressure floor', surely: false } : undefined;
}

function gravityNotes({ settings }: Evidence, { units }: Header): Assumption[] {
  const stated = settings.number('GravityConstantInternal') || settings.number('Gravitational_Constant_In_Code_Inits');
  if (!stated || !units) return [];
  const physical = (GRAVITATIONAL_CONSTANT * units.grams) / units.centimetres / units.centimetresPerSecond ** 2;
  if (Math.abs(stated / physical - 1) < 1e-2) return [];
  const message =
    `The run's gravitational constant is ${stated}, but its units imply ${physical.toPrecision(4)}, which sphmap uses; ` +
    `--mass-unit ${((units.grams * stated) / physical).toPrecision(6)} makes them agree.`;
  return [{ topic: 'gravity', message }];
}

/** What the file states and sphmap does not follow. */
export function unsupportedSettings(evidence: Evidence, header: Header): Assumption[] {
  const sentences = NOT_FOLLOWED.flatMap(([option, instead]) => {
    const name = evidence.config.names.find((candidate) => option.test(candidate));
    return name ? [`sphmap does not follow the run's option ${name}: ${instead}.`] : [];
  });
  const notes = gravityNotes(evidence, header);
  if (sentences.length > 0) notes.push({ topic: 'options', message: sentences.join(' ') });
  if (evidence.hasDataset(/^Ascale$/)) {
    const message = 'This is a light cone, but all particles are given one scale factor and not each its own Ascale.';
    notes.push({ topic: 'light cone', message });
  }
  if (header.cosmological && evidence.settings.has('DarkEnergyConstantW')) {
    const message =
      "Dark energy has the file's constant w. GIZMO does not record a table of w, H or G that it may have used " +
      'instead; --w0 and --wa change w.';
    notes.push({ topic: 'dark energy', message });
  }
  return notes;
}
