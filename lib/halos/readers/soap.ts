// SWIFT's SOAP. One row for each subhalo; only central ones have spherical overdensities, and the others hold zeros there.
import { InputError } from '../../core/errors.js';
import type { StoredUnit } from '../../snapshots/format.js';
import { statedUnit } from '../../snapshots/hdf5/stated-unit.js';
import type { Hdf5File } from '../../snapshots/hdf5/storage/file.js';
import { DIMENSIONS } from '../../units/dimension.js';
import { Unit } from '../../units/unit.js';
import { components, type CatalogueContents, type CatalogueFormat, type HaloColumn } from '../format.js';
import { hdf5Part, withHdf5 } from './hdf5-parts.js';

const CENTRE = 'InputHalos/HaloCentre';
/** The groups that hold a value for each row. */
const PROPERTIES = /^(InputHalos|BoundSubhalo|SO|SOAP|(Ex|In)clusiveSphere|ProjectedAperture)$/;
/** As in "ProjectedAperture/30kpc/projx/StellarMass". */
const DEEPEST = 4;

function unitOf(file: Hdf5File, path: string): StoredUnit | undefined {
  const { cgs, a, h, dimension, current } = statedUnit(file.attributes(path));
  return cgs && dimension && !current ? { fixed: Unit.cgs(dimension).times(cgs), a, h } : undefined;
}

function columnsAt(file: Hdf5File, path: string, rows: number, depth = 1): HaloColumn[] {
  if (file.kind(path) !== 'dataset') {
    return depth < DEEPEST
      ? file.list(path).flatMap((name) => columnsAt(file, `${path}/${name}`, rows, depth + 1))
      : [];
  }
  const dataset = file.dataset(path);
  const isColumn = dataset.isNumeric && dataset.rows === rows;
  return isColumn ? [{ name: path, components: dataset.components, unit: unitOf(file, path) }] : [];
}

/** "200_crit" is "200c", "200_mean" is "200m", and Bryan and Norman's "BN98" is "vir". */
function definitionOf(group: string): string | undefined {
  return group === 'BN98' ? 'vir' : /^\d+_(crit|mean)$/.test(group) ? group.replace(/_(.).*/, '$1') : undefined;
}

function contentsOf(file: Hdf5File): CatalogueContents | undefined {
  if (file.kind(CENTRE) !== 'dataset') return undefined;
  const { rows } = file.dataset(CENTRE);
  const groups = file.list('/').filter((name) => PROPERTIES.test(name));
  const columns = groups.flatMap((group) => columnsAt(file, group, rows));
  const standard = {
    ...components('', CENTRE),
    ...components('v', 'BoundSubhalo/CentreOfMassVelocity'),
    Mbound: 'BoundSubhalo/TotalMass',
    Rhalf: 'BoundSubhalo/HalfMassRadiusTotal',
    ...Object.fromEntries(
      file.list('SO').flatMap((group) => {
        const definition = definitionOf(group);
        if (!definition) return [];
        return [
          [`M${definition}`, `SO/${group}/TotalMass`],
          [`R${definition}`, `SO/${group}/SORadius`],
        ];
      }),
    ),
  };
  const needed = Object.values(standard).flat();
  const bare = columns.find(({ name, unit }) => !unit && needed.includes(name));
  if (bare) throw new InputError(`${bare.name} of ${file.name} states no unit. Give the file as SOAP wrote it.`);
  const header = file.attributes('Header');
  const cosmology = file.attributes('Cosmology');
  const side = header.number('BoxSize');
  const centimetres = file.attributes('Units').number('Unit length in cgs (U_L)');
  const run = {
    scaleFactor: header.number('Scale-factor') ?? cosmology.number('Scale-factor'),
    hubble: cosmology.number('h'),
    box:
      side && centimetres ? { side, unit: { fixed: Unit.cgs(DIMENSIONS.length).times(centimetres), a: 1 } } : undefined,
  };
  const parts = [hdf5Part(file, rows, (name) => name)];
  return { format: 'soap', files: [file.path], run, halos: { columns, parts, standard } };
}

export const soap: CatalogueFormat = {
  title: 'SOAP',
  fileName: /^halo_properties_\d+\.hdf5$/,
  read: (probe) => withHdf5(probe, contentsOf),
};
