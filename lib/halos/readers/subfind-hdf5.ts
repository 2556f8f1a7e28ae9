// Subfind and FoF in HDF5, as AREPO, IllustrisTNG and GADGET-4 write them.
import { InputError } from '../../core/errors.js';
import type { StoredUnit } from '../../snapshots/format.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { filesOfSet } from '../../snapshots/locate.js';
import { probeFile } from '../../snapshots/probe.js';
import { DIMENSIONS } from '../../units/dimension.js';
import {
  components,
  type CatalogueContents,
  type CatalogueFormat,
  type StatedRun,
  type StoredList,
} from '../format.js';
import { hdf5Part, withHdf5 } from './hdf5-parts.js';
import { orderedMembers } from './subfind-order.js';
import { columnBy, type UnitRules } from './units.js';

export const LENGTH: StoredUnit = { dimension: DIMENSIONS.length, a: 1, h: -1 };
export const MASS: StoredUnit = { dimension: DIMENSIONS.mass, h: -1 };
export const SPEED: StoredUnit = { dimension: DIMENSIONS.velocity };

const UNITS: UnitRules = [
  [/^(Group|Subhalo)(Pos|CM)$|^Group_R_|^Subhalo(HalfmassRad(Type)?|VmaxRad|StellarPhotometricsRad)$/, LENGTH],
  [/^Group_M(assType)?_|^(Group|Subhalo)(BH|Wind|StellarPhotometrics)?Mass(In(Half|Max)?Rad)?(Type)?$/, MASS],
  // A group's velocity is stored times a, and a subhalo's as it is.
  [/^GroupVel$/, { ...SPEED, a: -1 }],
  [/^Subhalo(Vel|VelDisp|Vmax)$/, SPEED],
  [/^(Group|Subhalo)SFR/, 'Msun/yr'],
  [/Len(Type)?(_|$)|Nsubs$|FirstSub$|Nr$|Parent(Rank)?$|RankInGr$|Offset|IDMostbound$|Flag$|Metal|Frac/, ''],
];

const OVERDENSITIES = { '200c': 'Crit200', '500c': 'Crit500', '200m': 'Mean200', vir: 'TopHat200' };

const LISTS = {
  Group: {
    counts: ['Ngroups'],
    standard: {
      ...components('', 'GroupPos'),
      ...components('v', 'GroupVel'),
      ...Object.fromEntries(
        Object.entries(OVERDENSITIES).flatMap(([ours, theirs]) => [
          [`M${ours}`, `Group_M_${theirs}`],
          [`R${ours}`, `Group_R_${theirs}`],
        ]),
      ),
      Mfof: 'GroupMass',
    },
  },
  Subhalo: {
    counts: ['Nsubgroups', 'Nsubhalos'],
    standard: {
      ...components('', 'SubhaloPos'),
      ...components('v', 'SubhaloVel'),
      Mbound: 'SubhaloMass',
      Rhalf: 'SubhaloHalfmassRad',
    },
  },
};

type ListName = keyof typeof LISTS;

/** A stored time is the scale factor if it agrees with the redshift. */
export function epochOf(time: number | undefined, redshift: number | undefined, isComoving?: boolean): StatedRun {
  if (time === undefined) return redshift === undefined ? {} : { scaleFactor: 1 / (1 + redshift) };
  return (isComoving ?? (redshift === undefined || Math.abs(time * (1 + redshift) - 1) < 1e-3))
    ? { scaleFactor: time }
    : { time };
}

function runOf(file: Hdf5File): StatedRun {
  const number = (name: string): number | undefined =>
    file.attributes('Header').number(name) ?? file.attributes('Parameters').number(name);
  const comoving = number('ComovingIntegrationOn');
  const side = number('BoxSize');
  const centimetres = number('UnitLength_in_cm');
  const grams = number('UnitMass_in_g');
  const centimetresPerSecond = number('UnitVelocity_in_cm_per_s');
  return {
    ...epochOf(number('Time'), number('Redshift'), comoving === undefined ? undefined : comoving !== 0),
    hubble: number('HubbleParam') === 0 ? 1 : number('HubbleParam'),
    box: side ? { side, unit: LENGTH } : undefined,
    units: centimetres && grams && centimetresPerSecond ? { centimetres, grams, centimetresPerSecond } : undefined,
  };
}

function statedCount(file: Hdf5File, list: ListName, which: 'ThisFile' | 'Total'): number | undefined {
  return file.attributes('Header').number(...LISTS[list].counts.map((count) => `${count}_${which}`));
}

/** What one file holds of a list. A file without any rows has no datasets either. */
function shareOf(file: Hdf5File, list: ListName): Pick<StoredList, 'columns' | 'parts'> {
  const pathOf = (name: string): string => `${list}/${name}`;
  const hasRows = file.kind(pathOf(`${list}Pos`)) ?? statedCount(file, list, 'ThisFile');
  const rows = hasRows ? file.dataset(pathOf(`${list}Pos`)).rows : 0;
  const columns = (): StoredList['columns'] =>
    file
      .list(list)
      .filter((name) => file.kind(pathOf(name)) === 'dataset' && file.dataset(pathOf(name)).isNumeric)
      .map((name) => columnBy(UNITS, name, file.dataset(pathOf(name)).components));
  return {
    parts: rows > 0 ? [hdf5Part(file, rows, pathOf)] : [],
    get columns() {
      return columns();
    },
  };
}

async function contentsOf(given: Hdf5File): Promise<CatalogueContents | undefined> {
  const isSubfind = given.kind('Group/GroupPos') ?? given.kind('Subhalo/SubhaloPos');
  if (!isSubfind && statedCount(given, 'Group', 'Total') === undefined) return undefined;
  const files = filesOfSet(given.path, given.attributes('Header').number('NumFiles') ?? 1, 'catalogue');
  const run = runOf(given);
  const lists: Record<ListName, StoredList> = {
    Group: { columns: [], parts: [], standard: LISTS.Group.standard },
    Subhalo: { columns: [], parts: [], standard: LISTS.Subhalo.standard },
  };
  const names = ['Group', 'Subhalo'] as const;
  for (const path of files) {
    const isRead = await withHdf5(probeFile(path), (file) => {
      if (file.attributes('Header').number('Time') !== given.attributes('Header').number('Time')) {
        throw new InputError(`${file.name} is of another time than ${given.name}. Copy the files of one catalogue.`);
      }
      for (const name of names) {
        const { columns, parts, standard } = lists[name];
        const share = shareOf(file, name);
        lists[name] = {
          columns: parts.length > 0 ? columns : share.columns,
          parts: [...parts, ...share.parts],
          standard,
        };
      }
      return true;
    });
    if (!isRead) throw new InputError(`${path} lacks the signature of HDF5, so it is damaged. Copy the file again.`);
  }
  for (const name of names) {
    const found = lists[name].parts.reduce((sum, { rows }) => sum + rows, 0);
    const total = statedCount(given, name, 'Total') ?? found;
    if (found === total) continue;
    throw new InputError(
      `${given.name} says that ${name} has ${total} rows, but its files hold ${found}. Copy all parts of the catalogue.`,
    );
  }
  const { Group: halos, Subhalo: subhalos } = lists;
  return { format: 'subfind-hdf5', files, run, halos, subhalos, members: orderedMembers(halos, subhalos, given.name) };
}

export const subfindHdf5: CatalogueFormat = {
  title: 'Subfind in HDF5',
  fileName: /^((fof_subhalo|fof)_tab|groups)_\d+(\.\d+)?\.(hdf5|h5)$/,
  read: (probe) => withHdf5(probe, contentsOf),
};
