// The flags that say how a snapshot is read.
import * as option from '../../core/options/kinds.js';
import { KIND } from './flags.js';

export const SNAPSHOT = {
  lengthUnit: option.text("The file's unit of length, such as Mpc/h"),
  massUnit: option.text('Its unit of mass, such as "1e10 Msun/h"'),
  velocityUnit: option.text('Its unit of velocity, such as km/s'),
  magneticUnit: option.text('Its unit of magnetic field, such as "1e4 G"'),
  unitsPerH: option.toggle('Its units of length and mass are to be divided by h; or --no-units-per-h'),
  boxSize: { ...option.numbers('The side of its box, or three sides, as stored', 1, 3), form: 'numbers' as const },
  cosmological: option.toggle('Lengths are comoving and the time is a scale factor; or --no-cosmological'),
  scaleFactor: option.number('The scale factor a'),
  hubble: option.number('The Hubble parameter h, such as 0.7'),
  omegaMatter: option.number('Ωm'),
  omegaLambda: option.number('ΩΛ'),
  w0: option.number('The equation of state of dark energy today, w₀; default -1'),
  wa: option.number('Its change, as in w = w₀ + wₐ(1 − a); default 0'),
  sampleFraction: option.number("The share of the run's particles in a SWIFT or EAGLE file; 1 leaves masses as stored"),
  estimateSupports: option.toggle('Estimate supports from the neighbours, in place of the stored sizes'),
  parameterFile: option.path("The run's GADGET, GIZMO, AREPO, Gasoline, ChaNGa or Phantom parameter file"),
  blocks: option.texts('The blocks of an unusual GADGET format-1 file in order, such as POS,VEL,ID,MASS,U,RHO,HSML'),
  ...KIND,
};
