// The public `emission` namespace: the models as plain functions of numbers.
export type { Radiation } from '../fields/field.js';
export { readOpacityTable, tableOpacity, type OpacityTable } from './dust/opacity-table.js';
export { planckIntensity, planckTemperature, rayleighJeansTemperature, slabIntensity } from './dust/planck.js';
export { coldPhaseFraction, hiEmissivity, molecularRatio, neutralFraction } from './hydrogen/formulas.js';
export { criticalSurfaceDensity } from './lensing/critical-density.js';
export {
  accelerationEfficiency,
  cosmicRayEnergyRatio,
  obliquityFactor,
  type Acceleration,
  type AccelerationModel,
  type ShockConditions,
} from './radio/acceleration.js';
export {
  hoeftBrueggenConservingPower,
  hoeftBrueggenPower,
  hoeftBrueggenPsi,
  type RadioShock,
} from './radio/hoeft-brueggen.js';
export { synchrotronKernel, type Geometry } from './radio/kernels.js';
export {
  compressionRatio,
  cosmicRayPressureFraction,
  dissipatedShare,
  electronSlope,
  pressureJump,
  thermalisedShare,
} from './radio/shock.js';
export {
  ginzburgSyrovatskiiPerSteradian,
  longairEmissivity,
  powerLawElectrons,
  synchrotronEmissivity,
  type Electrons,
  type EnergyRange,
  type PowerLaw,
} from './radio/synchrotron.js';
export { bremsstrahlung } from './thermal/bremsstrahlung.js';
export {
  pionEmissivity,
  pionFlux,
  pionLuminosity,
  pionPhotonRate,
  pionSource,
  type HadronicGas,
} from './thermal/pion.js';
export { absorptionCrossSection, foldSpectrum, type EffectiveArea, type Reception } from './thermal/passband.js';
export { readEffectiveArea } from './thermal/read-area.js';
export { readXrayTable } from './thermal/read-table.js';
export { rotationMeasure } from './thermal/rotation.js';
export { comptonY, kineticSz, szIntensityRatio, thermalSz } from './thermal/sz.js';
export { bandFraction, emissionWeight, spectroscopicWeight } from './thermal/weights.js';
export { tableEmissivity, type XrayTable } from './thermal/xray-table.js';
export { faradayAngle, faradayRotate, polarisationDegrees, polarisedFraction } from './polarisation.js';
