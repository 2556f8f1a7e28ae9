// Along which axes a run repeats, by the options with which AREPO or GADGET-4 was built.
import type { Header } from '../../format.js';
import type { Evidence } from '../evidence.js';
import { replaceAssumption } from '../run.js';

/** `hasWall` tells of each axis whether the box ends there. The others repeat. */
export function withWalls(header: Header, hasWall: (axis: number) => boolean): Header {
  const { box, dimensions } = header;
  const [x, y, z] = [0, 1, 2].map((axis) => axis < dimensions && hasWall(axis));
  const names = [...'xyz'].filter((_, axis) => [x, y, z][axis]);
  if (!box || names.length === 0) return header;
  const message =
    `The run's box ends at walls along ${names.join(', ')}. Kernels are not mirrored there, so a map is somewhat low ` +
    'next to them.';
  const noted = replaceAssumption(header, 'walls', message);
  // Without any axis that repeats, --periodic is left to mean all of them.
  return names.length === dimensions ? { ...noted, periodic: false } : { ...noted, box: { ...box, walls: [x, y, z] } };
}

/** AREPO's mesh repeats along each axis without REFLECTIVE_. PeriodicBoundariesOn is about gravity and what is no gas. */
export function withArepoBoundaries(header: Header, { file, config, facts, groups }: Evidence): Header {
  if (!header.box) return header;
  if (file.kind('Config') !== 'group') {
    if (facts.periodic === undefined || header.cosmological) return header;
    const [state, flag] = header.periodic ? ['periodic', '--no-periodic'] : ['not periodic', '--periodic'];
    const message =
      `The file has no /Config to tell whether the mesh has walls, so the box is taken to be ${state}, as its gravity ` +
      `is; ${flag} changes that.`;
    return replaceAssumption(header, 'periodicity', message);
  }
  const mesh = withWalls(replaceAssumption({ ...header, periodic: true }, 'periodicity'), (axis) => {
    return config.has(`REFLECTIVE_${'XYZ'[axis]}`);
  });
  const isGravityOpen = facts.periodic === false || config.has('GRAVITY_NOT_PERIODIC');
  if (!mesh.periodic || !isGravityOpen || groups.every(({ type }) => type === 0)) return mesh;
  const message =
    'The mesh of this run is periodic, but its gravity and its other particles are not, so the box is taken to be not ' +
    'periodic; --periodic changes that.';
  return replaceAssumption({ ...mesh, periodic: false }, 'periodicity', message);
}
