import { powerLaw } from '../../fields/expressions/arithmetic.js';
import type { Scope } from '../../fields/definition.js';
import { recedingComponent } from '../../fields/frame.js';
import { scaledBy, type Term } from '../../fields/term.js';
import { modelField } from '../entry.js';
import { sourceRedshift } from '../light.js';
import { magneticVector } from '../radio/magnetic.js';
import { CM2_PER_M2, rotationMeasure } from './rotation.js';

function perLength(scope: Scope): Term {
  const towardsObserver = scaledBy(recedingComponent(scope, magneticVector(scope)), -1);
  const redshift = sourceRedshift(scope);
  const inCgs = (electrons: number, gauss: number): number => rotationMeasure(electrons, gauss, redshift) / CM2_PER_M2;
  return powerLaw(inCgs, [scope.field('electron_density'), towardsObserver], { angle: 1, length: -3 });
}

export const ROTATION_MEASURE = modelField({
  name: 'rotation_measure',
  unit: 'rad/m^2/kpc',
  pathUnit: 'kpc',
  signed: true,
  description: 'Rotation measure per length, positive for a field towards the observer',
  way: perLength,
  radiation: (s) => ({ kind: 'undimmed', redshift: sourceRedshift(s), model: 'rotation measure' }),
});
