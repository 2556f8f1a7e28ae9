// Which panels share a colour scale.
import { chooseColours, type ColourScale } from './colours.js';
import { colourChoices, hasFirstStyle, type ColourChoice } from './options.js';
import type { DrawOptions } from './page.js';
import type { Colouring, Plot } from './plot.js';
import type { Label } from './labels/runs.js';

export interface SharedScale {
  readonly colours: ColourScale;
  readonly name: Label;
  readonly unit: string;
  /** Places in the grid, row by row. */
  readonly members: readonly number[];
}

const plainText = (label: Label): string => label.map(({ text }) => text).join('');

/** The names of the colourings, each once. */
function jointName(colourings: readonly Colouring[]): Label {
  const names = [...new Map(colourings.map(({ name }) => [plainText(name), name])).values()];
  return names.flatMap((name, i) => (i > 0 ? [{ text: ', ' }, ...name] : name));
}

export function shareScales(plots: readonly (Plot | null)[], options: DrawOptions): SharedScale[] {
  const coloured = plots.flatMap((plot, place) => (plot?.colouring ? { place, colouring: plot.colouring } : []));
  const quantityOf = ({ name, unit }: Colouring): string =>
    JSON.stringify([options.colorbar === 'shared' ? '' : plainText(name), unit]);
  const quantities = [...new Set(coloured.map(({ colouring }) => quantityOf(colouring)))];
  const choices = colourChoices(options, quantities.length || undefined);
  const groups = new Map<string, { choice: ColourChoice; members: typeof coloured }>();
  for (const member of coloured) {
    const quantity = quantities.indexOf(quantityOf(member.colouring));
    const choice = { ...choices[quantity], ...colourChoices(member.colouring.options, 1)[0] };
    const alone = options.colorbar === 'separate' || (member.colouring.alone && options.colorbar !== 'shared');
    const key = JSON.stringify([quantity, choice, alone ? member.place : -1]);
    groups.set(key, { choice, members: [...(groups.get(key)?.members ?? []), member] });
  }
  return [...groups.values()].map(({ choice, members }) => {
    const colourings = members.map(({ colouring }) => colouring);
    const shown = { ...colourings[0], signed: colourings.some(({ signed }) => signed) };
    const planes = colourings.map(({ values }) => values);
    const colours = chooseColours(shown, planes, { ...choice, asChart: hasFirstStyle(options) });
    return { colours, name: jointName(colourings), unit: shown.unit, members: members.map(({ place }) => place) };
  });
}
