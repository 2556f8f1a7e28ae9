// What the fields of thermal gas share.
import { declarePortable, remade } from '../../../threads/portable.js';
import { times } from '../../fields/expressions/arithmetic.js';
import { compared } from '../../fields/expressions/conditions.js';
import type { Scope } from '../../fields/definition.js';
import { loopNode, type Loop } from '../../fields/graph.js';
import { MissingInput, NoEmission } from '../../fields/missing.js';
import { audited, inBaseUnits, nodeOf, pureNumber, termFrom, type Term } from '../../fields/term.js';
import { inCgs } from '../entry.js';
import { given } from '../choices.js';
import { sourceRedshift } from '../light.js';
import type { Band } from '../light-options.js';
import { KELVIN_PER_KEV } from './bremsstrahlung.js';
import { OctaveTable } from './octaves.js';

/** Gas for which a model was not made is reported once it gives this share of the whole. */
const LARGE_SHARE = 0.2;

/** Below this, lines add much to the continuum. */
export const COOL_KEV = 2;

export const EMISSIVITY = 'erg/s/cm^3';

function percent(share: number): string {
  return share < 0.01 ? 'Under 1%' : `${Math.round(100 * share)}%`;
}

export function restBand(scope: Scope, [low, high]: Band): Band {
  const shift = 1 + sourceRedshift(scope);
  return [low * shift, high * shift];
}

export function kelvins(scope: Scope): Term {
  return inCgs(scope.field('temperature'));
}

/** A pure number from a loop that closes over its own data. `label` must tell it from every other of the job. */
export function labelledTerm(label: string, loop: Loop, inputs: readonly Term[]): Term {
  const node = loopNode(loop, inputs.map(nodeOf));
  return termFrom(inputs, { node: { ...node, key: `${label} ${node.key}` }, stored: false });
}

function tabulated(exact: (kelvin: number) => number): Loop {
  const table = new OctaveTable(exact);
  return (out, [kelvin]) => {
    for (let i = 0; i < out.length; i++) out[i] = table.at(kelvin[i]);
  };
}

/** A smooth function of the temperature in K, from a table. */
export function ofTemperature(scope: Scope, label: string, exact: (kelvin: number) => number): Term {
  return labelledTerm(label, remade(tabulated, exact), [kelvins(scope)]);
}

/** With the node that the finished field has, so that an audit draws on its values and does not make them again. */
function finished(term: Term): Term {
  const result = inBaseUnits(term);
  return { ...result, node: nodeOf(result), factor: 1 };
}

/** Says `message` where the gas that meets `condition` gives more than the `least` share of a finished per-volume term. */
export function warnAboutShare(
  scope: Scope,
  term: Term,
  topic: string,
  condition: Term,
  message: (share: string) => string,
  least = LARGE_SHARE,
): Term {
  const amount = times(term, scope.field('volume'));
  return audited(term, {
    topic,
    sums: [amount, times(amount, condition)],
    verdict: ([whole, part]) => (part > least * whole ? message(percent(part / whole)) : undefined),
  });
}

/** Refuses what would be a blank map. `light` completes "emits". */
export function requireEmission(term: Term, light: string): Term {
  const verdict = ([total]: readonly number[], count: number): undefined => {
    if (total !== 0 || count === 0) return;
    throw new NoEmission(
      `None of the ${count} particles in view emits ${light}: they are too cold, neutral or left out. ` +
        'Check --band, --select and the temperature.',
    );
  };
  return audited(term, { topic: `no ${light}`, sums: [term], verdict });
}

export function isCool(scope: Scope): Term {
  return compared(kelvins(scope), '<', pureNumber(COOL_KEV * KELVIN_PER_KEV));
}

/** 1 for gas that counts, 0 for gas that the user has left out. */
export function countedGas(scope: Scope): Term {
  if (!given(scope, 'excludeStarForming')) return pureNumber(1);
  if (scope.has('star_formation_rate')) return compared(scope.column('star_formation_rate'), '<=', pureNumber(0));
  throw new MissingInput(
    'needs a stored star_formation_rate for --exclude-star-forming, and there is none',
    'Leave dense gas out with --select, as in --select "hydrogen_density < 0.1 cm^-3".',
  );
}

/** Finishes an emissivity or weight: leaves star-forming gas out if asked to, and else watches its share. */
export function handleStarFormingGas(scope: Scope, term: Term, name: string): Term {
  const result = finished(times(term, countedGas(scope)));
  if (given(scope, 'excludeStarForming') || !scope.has('star_formation_rate')) return result;
  const forming = compared(scope.column('star_formation_rate'), '>', pureNumber(0));
  return warnAboutShare(scope, result, `star-forming ${name}`, forming, (share) => {
    return (
      `${share} of ${name} comes from star-forming gas, whose temperature may only stand for a pressure. ` +
      '--exclude-star-forming leaves it out.'
    );
  });
}

declarePortable('lib/emission/thermal/terms', { tabulated });
