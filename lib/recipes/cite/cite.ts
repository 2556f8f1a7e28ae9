// A methods paragraph and its references, from what a result records.
import { InputError, UsageError } from '../../core/errors.js';
import { isProvenance } from '../../formats/provenance.js';
import { toRecord } from '../../formats/record.js';
import type { AnyMap } from '../../maps/map.js';
import { checkedRecipeRecord } from '../../provenance/stored-recipe.js';
import { isStackScatter, type Provenance } from '../../scene/provenance.js';
import { contentOf, type Content } from '../remaking/content.js';
import { assumedSentences } from './assumed.js';
import { comparisonSentences } from './comparison.js';
import { evidenceOf, type Evidence } from './evidence.js';
import { modelSentences } from './models.js';
import { observationSentences } from './observation.js';
import { Bibliography, type Reference } from './references.js';
import { dataSentences, methodSentences, viewSentences } from './scene.js';

/** A methods paragraph, with its references. */
export interface Citation {
  /** One paragraph, or one for each job whose maps the file holds. */
  readonly methods: string;
  /** Those that `methods` cites, in alphabetical order. */
  readonly references: readonly Reference[];
  /** For the author: what the record does not tell. */
  readonly remarks: readonly string[];
}

export type Cited = string | { readonly provenance?: Provenance } | readonly { readonly provenance?: Provenance }[];

function contentAmong(source: Exclude<Cited, string>): Pick<Content, 'provenances' | 'maps'> {
  const results = [source].flat();
  if (results.length === 0 || !results.every((result) => isProvenance(result?.provenance))) {
    throw new UsageError('cite takes the path of an output, or results with a provenance, such as what project gives.');
  }
  const areMaps = results.every((result) => 'values' in result && ('axes' in result || 'nside' in result));
  return {
    provenances: results.map(({ provenance }) => provenance as Provenance),
    maps: areMaps ? (results as AnyMap[]) : undefined,
  };
}

function byJob({ provenances, maps }: Pick<Content, 'provenances' | 'maps'>): Evidence[] {
  const keys = provenances.map(({ software, origin, view, kernel, exact, select, recipe }, i) => {
    const map = maps?.[i];
    const grid = map?.kind === 'sky' ? map.nside : map?.axes.slice(0, 2);
    return toRecord({ software, origin, view, kernel, exact, select, recipe, grid });
  });
  // The scatter of a stack is described with the stack.
  const skipsScatter = !provenances.every(isStackScatter);
  return [...new Set(keys)].map((key) => {
    const own = (_: unknown, i: number): boolean =>
      keys[i] === key && !(skipsScatter && isStackScatter(provenances[i]));
    return evidenceOf(provenances.filter(own), maps?.filter(own) ?? []);
  });
}

function remarksOn({ maps, recorded, provenance, provenances, assumptions, options }: Evidence): string[] {
  const hasTable = options.xrayTable ?? provenances.some(({ radiation }) => radiation?.model.startsWith('table'));
  return [
    maps.length === 0 &&
      'This is not a file of maps, so the paragraph lacks the grid or bins, units and default weights, and the details of all ' +
        'but the first panel or snapshot.',
    !recorded &&
      'There is no recipe, so options such as a given Mach number or solar scale are missing from the paragraph.',
    provenance.recipe?.unrepeatable && `The paragraph may be incomplete, since ${provenance.recipe.unrepeatable}.`,
    hasTable && 'Add the reference of your X-ray table.',
    assumptions.some(({ topic }) => topic.startsWith('opacity at')) && 'Add the reference of your table of opacities.',
    assumptions.some(({ topic }) => topic === 'starlight') && 'Add the reference of your table of stellar populations.',
  ].filter((remark) => typeof remark === 'string');
}

export async function cite(source: Cited): Promise<Citation> {
  const content = typeof source === 'string' ? await contentOf(source) : contentAmong(source);
  const foreign = content.provenances.find(({ software }) => !software.startsWith('sphmap'));
  const name = typeof source === 'string' ? source : 'This result';
  if (foreign) {
    throw new InputError(`${name} comes from another program (${foreign.software}), and has no record of its methods.`);
  }
  for (const { recipe } of content.provenances) if (recipe !== undefined) checkedRecipeRecord(recipe, name);
  const jobs = byJob(content);
  const bibliography = new Bibliography();
  const parts = [
    dataSentences,
    viewSentences,
    methodSentences,
    modelSentences,
    comparisonSentences,
    observationSentences,
    assumedSentences,
  ];
  const paragraphs = jobs.map((evidence) =>
    [...new Set(parts.flatMap((part) => part(evidence, bibliography)))].filter(Boolean).join(' '),
  );
  return {
    methods: paragraphs.join('\n\n'),
    references: bibliography.references,
    remarks: [...new Set(jobs.flatMap(remarksOn))],
  };
}
