// --subfind-supports. In AREPO's subfind_density.c, SubfindHsml is the radius that holds DesNumNgb particles of the
// types that FoF links first, and the cubic spline that gives SubfindDensity reaches zero there. So it is a support.
import { InputError } from '../../core/errors.js';
import type { Assumption } from '../../particles/source.js';
import { multiplied, sizeOf } from '../derived.js';
import type { Contents, Header, StoredType } from '../format.js';
import { allColumns, mapTypes } from './contents.js';

const RADIUS = 'SubfindHsml';

const NOTE: Assumption = {
  topic: 'subfind-supports',
  message:
    `The supports of types that store no other are their ${RADIUS}: the radius that holds the run's number of ` +
    'nearest dark matter particles (64 in IllustrisTNG), also around stars. Leave out --subfind-supports to ' +
    "estimate them from each type's own particles.",
};

function withRadius(type: StoredType, header: Header): StoredType {
  const columns = new Map([...type.stored, ...type.derived].map((column) => [column.name, column]));
  const radius = columns.get(RADIUS);
  const position = columns.get('position');
  if (!radius || !position || columns.has('support')) return type;
  // NaN where the file states no unit for it; AREPO then means that of the positions.
  const ratio = sizeOf(radius, header) / sizeOf(position, header);
  const support = multiplied('support', { ...radius, unit: position.unit }, Math.abs(ratio - 1) > 1e-6 ? ratio : 1);
  const assumptions = [...(position.assumptions ?? []), NOTE];
  return { ...type, derived: [...type.derived, { ...support, assumptions }] };
}

export function withSubfindSupports(contents: Contents): Contents {
  if (!allColumns(contents).some(({ name }) => name === RADIUS)) {
    throw new InputError(`--subfind-supports needs ${RADIUS}, which this snapshot does not store. Leave the flag out.`);
  }
  return mapTypes(contents, (type) => withRadius(type, contents.header));
}
