// Subfind and FoF in HDF5, as AREPO, IllustrisTNG and GADGET-4 write them.
import { InputError } from '../../core/errors.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { filesOfSet } from '../../snapshots/locate.js';
import { probeFile } from '../../snapshots/probe.js';
import {
  components,
  type CatalogueContents,
  type CatalogueFormat,
  type StatedRun,
  type StoredList,
} from '../format.js';
import { hdf5Part, withHdf5 } from './hdf5-parts.js';
import { checkTotal, epochOf, LENGTH, MASS, SPEED } from './subfind.js';
import { orderedMembers } from './subfind-order.js';
import { columnBy, type UnitRules } from './units.js';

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

/** The list with the rows of one more file. A file without any rows has no datasets either. */
function withRowsOf(file: Hdf5File, name: ListName, list: StoredList): StoredList {
  const pathOf = (column: string): string => `${name}/${column}`;
  const hasRows = statedCount(file, name, 'ThisFile') ?? file.kind(pathOf(`${name}Pos`));
  const rows = hasRows ? file.dataset(pathOf(`${name}Pos`)).rows : 0;
  if (rows === 0) return list;
  const parts = [...list.parts, hdf5Part(file, rows, pathOf)];
  if (list.parts.length > 0) return { ...list, parts };
  const columns = file
    .list(name)
    .filter((column) => file.kind(pathOf(column)) === 'dataset' && file.dataset(pathOf(column)).isNumeric)
    .map((column) => columnBy(UNITS, column, file.dataset(pathOf(column)).components));
  return { ...list, columns, parts };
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
      for (const name of names) lists[name] = withRowsOf(file, name, lists[name]);
      return true;
    });
    if (!isRead) throw new InputError(`${path} lacks the signature of HDF5, so it is damaged. Copy the file again.`);
  }
  for (const name of names)
    checkTotal(lists[name], statedCount(given, name, 'Total'), `${name.toLowerCase()}s`, given.name);
  const { Group: halos, Subhalo: subhalos } = lists;
  return { format: 'subfind-hdf5', files, run, halos, subhalos, members: orderedMembers(halos, subhalos, given.name) };
}

export const subfindHdf5: CatalogueFormat = {
  title: 'Subfind in HDF5',
  fileName: /^((fof_subhalo|fof)_tab|groups)_\d+(\.\d+)?\.(hdf5|h5)$/,
  read: (probe) => withHdf5(probe, contentsOf),
};
