import type { Command } from '../lib/commands/command.js';
import { JSON_OUTPUT, QUIET } from '../lib/commands/flags.js';
import * as option from '../lib/core/options/kinds.js';

const FORM = { bibtex: option.toggle('Print only the references, as BibTeX'), ...JSON_OUTPUT };

export const cite: Command = {
  name: 'cite',
  files: 'OUTPUT',
  describe: 'Print a methods paragraph for an output, and the references for its kernel and models',
  examples: [
    ['sphmap cite map.fits', 'A draft for the paper'],
    ['sphmap cite map.fits --bibtex >> paper.bib', 'Its references'],
  ],
  flags: { Report: { ...FORM, ...QUIET } },
  async run(job) {
    const citation = await (await import('../lib/recipes/cite/cite.js')).cite(job.inputs[0]);
    const { methods, references, remarks } = citation;
    const { bibtex, json } = job.options(FORM);
    if (json) return job.print(JSON.stringify(citation, undefined, 2));
    const list = references.length > 0 ? ['', 'References', ...references.map(({ text }) => text)] : [];
    job.print(bibtex ? references.map((reference) => reference.bibtex).join('\n\n') : [methods, ...list].join('\n'));
    for (const remark of remarks) job.note(remark);
  },
};
