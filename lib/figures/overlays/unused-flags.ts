// A model's flag that only an overlay uses is unused in the map itself, but not in the job.
import { attempt } from '../../core/errors.js';
import { filterWarnings } from '../../core/warnings.js';
import { ModelChoices } from '../../emission/choices.js';
import { bindField, bindSelection } from '../../fields/bind.js';
import type { GridOptions } from '../../maps/options.js';
import type { Source } from '../../particles/source.js';
import { draftScene } from '../../scene/scene.js';
import type { PanelOptions } from '../options.js';

/** The options, which no longer warn of the flags that the overlays' fields use. It reads no particle. */
export function allowingForOverlays<Options extends GridOptions>(
  source: Source,
  options: Options,
  { contours, pointSelect }: PanelOptions,
): Options {
  const given = new ModelChoices(options).idleFlags();
  if (given.length === 0 || (typeof contours !== 'string' && pointSelect === undefined)) return options;
  const models = new ModelChoices(options);
  const expressions = [[contours, bindField] as const, [pointSelect, bindSelection] as const];
  // An overlay may be of another type. What cannot be bound to any is reported when the overlay is made.
  for (const type of [source, ...(source.siblings?.().values() ?? [])]) {
    for (const [text, bind] of expressions) {
      attempt(() => {
        const draft = draftScene(type, { ...options, select: undefined });
        if (typeof text === 'string') bind(draft.source, text, { ...draft.context, models });
      });
    }
  }
  const used = given.filter((flag) => !models.idleFlags().includes(flag));
  return { ...options, onWarning: filterWarnings(options, ({ flag = '' }) => used.includes(flag)) };
}
