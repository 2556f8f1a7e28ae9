// Illustris, TNG and Auriga keep gas that is launched as a wind among their stars until it recouples.
import type { Header, StoredType, TypeName } from '../../format.js';
import { splitRows } from '../../rows.js';

const FORMATION = 'GFM_StellarFormationTime';

/** The type as it is; or for such stars, the true ones and the type "wind". */
export function splitWind(name: TypeName, type: StoredType, { cosmological }: Header): [TypeName, StoredType][] {
  const marked = type.stored.some((column) => column.name === FORMATION && column.components === 1);
  if (name !== 'stars' || !marked) return [[name, type]];
  // Without expansion, 0 is the start of the run, when the stars of the initial conditions are born.
  const [wind, stars] = splitRows(type, FORMATION, (time) => time < 0 || (cosmological && time === 0));
  const message =
    `The type stars leaves out wind particles, whose ${FORMATION} is ${cosmological ? '0 or less' : 'below 0'}; ` +
    '--type wind gives those.';
  const derived = stars.derived.map((column) => {
    const assumptions = [...(column.assumptions ?? []), { topic: 'wind', message }];
    return column.name === 'position' ? { ...column, assumptions } : column;
  });
  return [
    [name, { ...stars, derived }],
    ['wind', { ...wind, storedAs: name }],
  ];
}
