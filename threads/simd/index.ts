// AssemblyScript. The module has no data and no heap: the caller lays out the shared memory and passes addresses.
export { classify } from './classify';
export { collapse } from './collapse';
export { exponentials, logs } from './elementary';
export { defineAxis, defineGrid, defineLevel } from './grid';
export { placeLines, shareLine } from './lines';
export { clearRows, paint } from './paint';
export { place, placeFactor } from './place';
export { pick, tally } from './rows';
export { addSkyStamp, listSkyStamp } from './sky/add';
export { walkSky } from './sky/cells';
export { blendSkyProfiles, tabulateSkyProfile } from './sky/profile';
