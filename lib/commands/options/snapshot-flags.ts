// The flags that say how a snapshot is read.
import { flag, KIND, type Flags } from './flags.js';

export const SNAPSHOT: Flags = {
  'length-unit': flag('text', "The file's unit of length, such as Mpc/h"),
  'mass-unit': flag('text', 'Its unit of mass, such as "1e10 Msun/h"'),
  'velocity-unit': flag('text', 'Its unit of velocity, such as km/s'),
  'magnetic-unit': flag('text', 'Its unit of magnetic field, such as "1e4 G"'),
  'units-per-h': flag('nothing', 'Its units of length and mass are to be divided by h; or --no-units-per-h'),
  'box-size': flag('numbers', 'The side of its box, or three sides, as stored'),
  cosmological: flag('nothing', 'Lengths are comoving and the time is a scale factor; or --no-cosmological'),
  'scale-factor': flag('number', 'The scale factor a'),
  hubble: flag('number', 'The Hubble parameter h, such as 0.7'),
  'omega-matter': flag('number', 'Ωm'),
  'omega-lambda': flag('number', 'ΩΛ'),
  w0: flag('number', 'The equation of state of dark energy today, w₀; default -1'),
  wa: flag('number', 'Its change, as in w = w₀ + wₐ(1 − a); default 0'),
  'sample-fraction': flag(
    'number',
    "The share of the run's particles in a SWIFT or EAGLE file; 1 leaves masses as stored",
  ),
  'estimate-supports': flag('nothing', 'Estimate supports from the neighbours, in place of the stored sizes'),
  'parameter-file': flag('path', "The run's GADGET, GIZMO, AREPO, Gasoline, ChaNGa or Phantom parameter file"),
  blocks: flag('texts', 'The blocks of an unusual GADGET format-1 file in order, such as POS,VEL,ID,MASS,U,RHO,HSML'),
  ...KIND,
};
