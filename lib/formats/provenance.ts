// What the provenance of a result must look like. Whatever reads a member may then trust its type.
import { RADIATION_KINDS } from '../maps/observe/brightness.js';
import {
  having,
  isFlag,
  isNumber,
  isPositive,
  isRecord,
  isText,
  listOf,
  oneOf,
  optional,
  type Test,
} from '../core/checks.js';

const isVector = listOf(isNumber, 3);
const mayBeNumber = optional(isNumber);
const mayBeText = optional(isText);
const isMeasure = having({ value: isNumber, unit: isText });
const isNumbersByName: Test = (value) => isRecord(value) && Object.values(value).every(isNumber);
const BACKGROUND = {
  hubble: mayBeNumber,
  omegaMatter: mayBeNumber,
  omegaLambda: mayBeNumber,
  w0: mayBeNumber,
  wa: mayBeNumber,
  omegaRadiation: mayBeNumber,
  neutrinos: optional(listOf(having({ omega: isNumber, massOverTemperature: isNumber }))),
};

/** A recipe and a part have versions of their own, and are checked where they are used. */
export const isProvenance: Test = having({
  software: isText,
  origin: optional(having({ format: isText, files: listOf(isText), type: isText, changes: optional(listOf(isText)) })),
  imported: optional(
    having({
      snapshot: mayBeNumber,
      center: optional(isVector),
      depth: mayBeNumber,
      virialMass: mayBeNumber,
      virialRadius: mayBeNumber,
    }),
  ),
  particles: mayBeNumber,
  time: optional(isMeasure),
  cosmology: optional(having({ scaleFactor: isPositive, ...BACKGROUND })),
  view: optional(
    having({
      center: isVector,
      right: isVector,
      up: isVector,
      normal: isVector,
      pole: optional(isVector),
      unit: isText,
      cameraDistance: optional(isPositive),
      depth: mayBeNumber,
      core: mayBeNumber,
      centerIsDefault: optional((value) => value === true),
      closeUp: optional(having({ side: isNumber, outside: isNumber })),
      radius: optional(listOf(mayBeNumber)),
      periodic: optional(isFlag),
      wraps: optional(listOf(isFlag)),
    }),
  ),
  frame: optional(
    having({
      sinks: optional(listOf(isNumber)),
      velocity: optional(having({ value: isVector, unit: isText })),
      centralMass: optional(isMeasure),
      corotation: optional(
        having({
          sinks: optional(listOf(isNumber, 2)),
          axes: listOf(isVector, 3),
          angularVelocity: optional(having({ value: isVector, unit: isText })),
        }),
      ),
    }),
  ),
  halo: optional(
    having({
      kind: optional(oneOf('halo', 'subhalo')),
      number: mayBeNumber,
      center: isVector,
      velocity: optional(isVector),
      radii: isNumbersByName,
      masses: isNumbersByName,
      measured: optional(listOf(isText)),
      members: optional(isFlag),
    }),
  ),
  kernel: mayBeText,
  exact: optional(isFlag),
  select: mayBeText,
  radiation: optional(
    having({
      kind: oneOf(...RADIATION_KINDS),
      redshift: isNumber,
      model: isText,
      frequencyHz: optional(isPositive),
      bandKeV: optional(listOf(isNumber, 2)),
      bandFrame: optional(oneOf('source')),
      nhPerCm2: mayBeNumber,
    }),
  ),
  observation: optional(
    having({
      place: optional(
        having({
          redshift: isNumber,
          distanceMpc: isPositive,
          skyPosition: listOf(isNumber, 2),
          cosmology: optional(having(BACKGROUND)),
        }),
      ),
      beam: optional(having({ major: isPositive, minor: isPositive, positionAngle: isNumber })),
      noise: optional(having({ rms: isNumber, seed: isNumber })),
      exposure: optional(having({ seconds: isPositive, seed: mayBeNumber })),
      luminosity: optional(isMeasure),
      integratedY: optional(isMeasure),
    }),
  ),
  derivedFrom: mayBeText,
  modelRedshift: mayBeNumber,
  channel: optional(having({ velocity: isNumber, width: isPositive, unit: isText })),
  species: optional(having({ name: isText, grainSizeCm: optional(listOf(isNumber, 2)) })),
  stack: optional(
    having({
      statistic: oneOf('mean', 'median'),
      count: isPositive,
      halos: listOf(isNumber),
      kind: optional(oneOf('halo', 'subhalo')),
      scaleBy: mayBeText,
      part: optional(oneOf('mean', 'median', 'std', 'p16', 'p84', 'halos')),
      of: mayBeText,
    }),
  ),
  norms: optional(listOf(having({ y: isText, unit: isText, l1: isNumber, l2: isNumber, lInfinity: isNumber }))),
  assumptions: optional(listOf(having({ topic: isText, message: isText }))),
  part: optional(having({ index: isNumber, count: isNumber })),
  isosurface: optional(having({ quantity: isText, levels: listOf(isNumber), unit: isText })),
  region: mayBeText,
});
