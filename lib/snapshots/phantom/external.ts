// What an external force, by its number `iexternalforce` in externalforces.f90, leaves out of a dump's arrays.
import type { Assumption } from '../../particles/source.js';
import { renamed } from '../derived.js';
import type { StoredType } from '../format.js';
import type { Dump } from './dump.js';

const COROTATING = [2, 16];
const MAGNETIC = 7;

/** By standard column. */
function omissionsOf(force: number): Map<string, string> {
  const omissions = new Map([['potential', 'whose potential is not included']]);
  if (COROTATING.includes(force)) omissions.set('velocity', 'and its velocities are those in the rotating frame');
  if (force === MAGNETIC) omissions.set('magnetic_field', 'whose own magnetic field is not included');
  return omissions;
}

export function withExternalForceNote(type: StoredType, { header }: Dump): StoredType {
  const force = header.number('iexternalforce');
  if (!force) return type;
  const noted = [...omissionsOf(force)].flatMap(([name, omission]) => {
    const column = type.derived.findLast((each) => each.name === name);
    if (!column) return [];
    const message = `The run has an external force (iexternalforce = ${force}), ${omission}; no flag changes this.`;
    const assumptions: Assumption[] = [...(column.assumptions ?? []), { topic: `external ${name}`, message }];
    return { ...renamed(name, column), assumptions };
  });
  return { ...type, derived: [...type.derived, ...noted] };
}
