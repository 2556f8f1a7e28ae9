// Discs in HDF5: the axes at the root, a group for each species and one for the sinks.
import type { Group } from 'h5wasm/node';
import { AXES_OF, type Disc, type DiscArray, type DiscArrays } from '../analysis/disc/disc.js';
import type { Scalar } from '../analysis/table.js';
import { having, isFlag, isNumber, isText, oneOf, optional, type Test } from '../core/checks.js';
import {
  fillHdf5,
  writeAttributes,
  createGroup,
  createDataset,
  type AttributeValues,
  type Attribute,
} from './hdf5-writing.js';
import { readPlane, writePlane, withHdf5, checkOwnFile } from './hdf5.js';
import { isProvenance } from './provenance.js';
import { toRecord, malformedMember, withoutArrays, parseRecord, damagedError } from './record.js';
import type { FormatOptions } from './sink.js';

/** Of this layout. It rises when an older reader would misread it. */
const DISC_VERSION = 1;
const VERSION_ATTRIBUTE = 'sphmap_disc_version';
/** A dataset, since an attribute ends at 64 KiB. */
const RECORD = 'record';
const GROUPS = { maps: '', edgeOn: '/edge_on', profiles: '/profiles' } as const;

/** The arrays of one group of the file. */
interface Section {
  readonly path: string;
  readonly arrays: DiscArrays;
  /** Their axes; none where each has a length of its own. */
  readonly axes: readonly string[];
}

function sectionsOf({ axes, species, sinks }: Disc): Section[] {
  const ofSpecies = Object.entries(species).flatMap(([name, each]) =>
    (['maps', 'profiles', 'edgeOn'] as const).map((kind) => {
      return { path: `/${name}${GROUPS[kind]}`, arrays: each[kind], axes: AXES_OF[kind] };
    }),
  );
  return [{ path: '', arrays: axes, axes: [] }, ...ofSpecies, { path: '/sinks', arrays: sinks, axes: [] }];
}

/** Each under its path in the file. */
export function arraysOfDisc(disc: Disc): { name: string; values: Float64Array; unit: string }[] {
  return sectionsOf(disc).flatMap(({ path, arrays }) => {
    return Object.entries(arrays).map(([name, { values, unit }]) => ({ name: `${path}/${name}`, values, unit }));
  });
}

function shapeIn({ axes }: Disc, section: Section): number[] {
  return section.axes.map((name) => axes[name]?.values.length ?? 0);
}

const byName = (test: Test): Test => {
  return (value) =>
    value instanceof Object && Object.entries(value).every(([name, each]) => /^\w+$/.test(name) && test(each));
};
const isScalar = having({ value: isNumber, unit: isText });

function membersWith(values: Test): Record<string, Test> {
  const areArrays = byName(having({ values, unit: isText, description: isText, signed: optional(isFlag) }));
  return {
    kind: oneOf('disc'),
    axes: areArrays,
    species: byName(
      having({
        scalars: having({ mass: isScalar, total_mass: isScalar }),
        maps: areArrays,
        edgeOn: areArrays,
        profiles: areArrays,
      }),
    ),
    sinks: areArrays,
    time: optional(isScalar),
    massRadius: isScalar,
    parameters: (value) => value instanceof Object,
    provenance: isProvenance,
  };
}

/** What is wrong with a disc that came from a caller or a file, if anything. */
export function faultOfDisc(disc: Disc): string | undefined {
  const areValues: Test = (values) => values instanceof Float64Array;
  const malformed = malformedMember(disc, membersWith(areValues));
  if (malformed) return malformed;
  const { axes, species, sinks } = disc;
  const ragged = ['radius', 'azimuth', 'ring_radius', ...(axes.z ? ['z'] : [])].find((name) => {
    return !axes[name]?.values.length || axes[`${name}_edges`]?.values.length !== axes[name].values.length + 1;
  });
  if (ragged) return `its axis "${ragged}" lacks values, or one more edge than those`;
  if (Object.keys(species).length === 0) return 'it has no species';
  for (const section of sectionsOf(disc).slice(1)) {
    const size =
      section.arrays === sinks ? sinks.number?.values.length : shapeIn(disc, section).reduce((a, b) => a * b);
    const [name, odd] = Object.entries(section.arrays).find(([, { values }]) => values.length !== size) ?? [];
    if (odd) return `${section.path}/${name} has ${odd.values.length} values in place of ${size}`;
  }
  return undefined;
}

function withUnits(scalars: Readonly<Record<string, Scalar | undefined>>): AttributeValues {
  const pairs = Object.entries(scalars).flatMap(([name, scalar]): [string, Attribute | undefined][] => [
    [name, scalar?.value],
    [`${name}_unit`, scalar?.unit],
  ]);
  return Object.fromEntries(pairs);
}

/** All but the values. Arrays and species keep their order, which `toRecord` would sort. */
function discRecord(disc: Disc): string {
  const described = { ...disc, provenance: JSON.parse(toRecord(disc.provenance)) as unknown };
  return JSON.stringify(described, withoutArrays);
}

/** For people and other programs. The record has all of it, and the rest of the provenance. */
function writeDiscMetadata(root: Group, disc: Disc): void {
  const { software, origin, view, assumptions = [] } = disc.provenance;
  writeAttributes(root, {
    [VERSION_ATTRIBUTE]: { int: DISC_VERSION },
    software,
    snapshot: origin?.files[0],
    species: Object.keys(disc.species),
    ...withUnits({ time: disc.time, mass_radius: disc.massRadius }),
    center: view?.center,
    center_unit: view?.unit,
    x_axis: view?.right,
    y_axis: view?.up,
    z_axis: view?.normal,
    assumptions: assumptions.map(({ message }) => message),
  });
  createGroup(root, 'parameters', disc.parameters);
  for (const [name, { scalars }] of Object.entries(disc.species)) createGroup(root, name, withUnits(scalars));
  const description = 'Everything but the values, with the provenance, as JSON';
  createDataset(root, { name: RECORD, data: [discRecord(disc)], shape: [1], dtype: 'S' }, { unit: '', description });
}

export function writeHdf5Disc(path: string, disc: Disc, { signal }: FormatOptions): Promise<void> {
  return fillHdf5(path, async (root) => {
    writeDiscMetadata(root, disc);
    for (const section of sectionsOf(disc)) {
      const names = Object.keys(section.arrays);
      if (names.length === 0) continue;
      const group = section.path ? ((root.get(section.path) as Group | null) ?? createGroup(root, section.path)) : root;
      if (section.path) writeAttributes(group, { columns: names });
      for (const [name, array] of Object.entries(section.arrays)) {
        const shape = section.axes.length > 0 ? shapeIn(disc, section) : [array.values.length];
        const dataset = await writePlane(group, name, array, shape, { signal });
        writeAttributes(dataset, { description: array.description, quantity: array.quantity, axes: section.axes });
      }
    }
  });
}

const MOST_AXIS_VALUES = 2 ** 24;

/** The disc of an HDF5 file that `writeDisc` or `sphmap disc` wrote, whole. */
export function readDisc(path: string): Promise<Disc> {
  return withHdf5(path, async (file) => {
    checkOwnFile(file, VERSION_ATTRIBUTE, 'disc', DISC_VERSION, '"sphmap disc" makes one of a snapshot.');
    const disc = parseRecord(file.values(`/${RECORD}`)[0]) as Disc;
    const malformed = disc ? malformedMember(disc, membersWith(oneOf(undefined))) : 'its record is not JSON';
    if (malformed) throw damagedError(`The disc in ${file.name}`, malformed);
    // The axes come first, and give the shapes of the rest.
    for (const section of sectionsOf(disc)) {
      for (const [name, array] of Object.entries(section.arrays)) {
        const place = `${section.path}/${name}`;
        const shape =
          section.axes.length > 0 ? shapeIn(disc, section) : [Math.min(MOST_AXIS_VALUES, file.dataset(place).rows)];
        Object.assign<DiscArray, object>(array, { values: await readPlane(file, place, shape) });
      }
    }
    const fault = faultOfDisc(disc);
    if (fault) throw damagedError(`The disc in ${file.name}`, fault);
    return disc;
  });
}
