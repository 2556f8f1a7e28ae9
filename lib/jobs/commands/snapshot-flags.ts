// The flags that say how a snapshot is read.
import { flag, type Flags } from './flags.js';

export const SNAPSHOT: Flags = {
  'length-unit': flag('text', "The file's unit of length, such as Mpc/h"),
  'mass-unit': flag('text', 'Its unit of mass, such as "1e10 Msun/h"'),
  'velocity-unit': flag('text', 'Its unit of velocity, such as km/s'),
  cosmological: flag('nothing', 'Lengths are comoving and the time is a scale factor; or --no-cosmological'),
  'scale-factor': flag('number', 'The scale factor a'),
  hubble: flag('number', 'The Hubble parameter h, such as 0.7'),
  'omega-matter': flag('number', 'Ωm'),
  'omega-lambda': flag('number', 'ΩΛ'),
  'parameter-file': flag('path', "The run's GADGET, Gasoline, ChaNGa or Phantom parameter file"),
  blocks: flag('texts', 'The blocks of an unusual GADGET format-1 file in order, such as POS,VEL,ID,MASS,U,RHO,HSML'),
};
