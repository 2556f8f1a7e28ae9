// The sentences on the curve of a scatter plot, and on how far the particles lie from it.
import { flagName } from '../../core/names.js';
import { listed, measure, type Evidence } from './evidence.js';
import type { Bibliography, Key } from './references.js';

const SOLUTIONS = new Map<unknown, readonly [name: string, Key, ...parameters: string[]]>([
  ['sod', ['a shock tube', 'toro2009', 'left', 'right', 'discontinuity']],
  ['riemann', ['a shock tube', 'toro2009', 'left', 'right', 'discontinuity']],
  ['sedov', ['a point explosion', 'sedov1959', 'blastEnergy', 'ambientDensity']],
  ['polytrope', ['a polytrope', 'chandrasekhar1939']],
]);

function curveText({ options }: Evidence, bibliography: Bibliography): string {
  const solution = SOLUTIONS.get(options.solution);
  if (!solution) return options.curve ? `the curve ${String(options.curve)}` : 'a curve';
  const [name, key, ...parameters] = solution;
  const given = parameters.filter((each) => options[each] !== undefined);
  const values = given.map((each) => `${flagName(each).replace('-', ' ')} ${String(options[each])}`);
  return `the solution for ${name} ${bibliography.bracketed(key)}${given.length > 0 ? `, with ${listed(values)}` : ''}`;
}

export function comparisonSentences(evidence: Evidence, bibliography: Bibliography): string[] {
  const { norms } = evidence.provenance;
  if (!norms) return [];
  const errors = norms.map(({ y, of, l1, unit }) => `${measure(l1, unit)} in ${y}${of ? ` (${of})` : ''}`);
  return [
    `The particles are compared with ${curveText(evidence, bibliography)}.`,
    `Their mean absolute difference from it is ${listed(errors)}.`,
  ];
}
