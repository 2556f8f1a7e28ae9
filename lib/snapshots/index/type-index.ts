// One particle type with its index.
import type { Box, Vector } from '../../geometry/vector.js';
import type { Outline, RowRange } from '../../particles/outline.js';
import type { Header, Part, RowRanges, StoredType } from '../format.js';
import { UnusableIndex, type IndexedType, type IndexFile } from './file.js';
import { RUN_ROWS, Runs, runsIn } from './runs.js';
import { hasColumn, scanBlock } from './scan.js';

/** The runs of each part, from those of all. */
export function runsByPart(all: Runs, parts: readonly number[]): Runs[] {
  let first = 0;
  return parts.map((rows) => all.slice((first += runsIn(rows)) - runsIn(rows), runsIn(rows)));
}

/** Copies count even where the run is not periodic, since --periodic can still make it so. */
export const periodsOf = ({ box }: Header): Vector => box?.size ?? [0, 0, 0];

/** A run in two dimensions takes no notice of z. */
function inDimensions(box: Box, { dimensions }: Header): Box {
  return dimensions === 3 ? box : { min: box.min, size: [box.size[0], box.size[1], Infinity] };
}

/** Options such as --blocks change what the same bytes mean. One run, read again, shows that. */
function checkFirstRun(type: StoredType, parts: readonly Runs[]): void {
  for (const [i, runs] of parts.entries()) {
    const [first] = runs.rowsWhere(type.parts[i].rows, () => true);
    if (!first) continue;
    const [start, end] = first;
    const found = new Runs(scanBlock({ type }, [i, start, Math.min(end, start + RUN_ROWS)]).words);
    if (found.startsAs(runs.slice(start / RUN_ROWS, 1), hasColumn(type, 'support'))) return;
    throw new UnusableIndex('was made with options that give other positions or supports');
  }
}

/** Reads its records when they are first needed. If they turn out to be unusable, the type does without them. */
class TypeIndex {
  private loaded: { readonly runs: readonly Runs[] | undefined } | undefined;

  constructor(
    private readonly type: StoredType,
    private readonly header: Header,
    private readonly file: IndexFile,
    private readonly entry: IndexedType,
    private readonly onUnusable: (problem: UnusableIndex) => void,
  ) {}

  rowsWithin(part: number, box: Box, supportScale: number): RowRanges {
    const { type, header } = this;
    const { rows, rowsWithin } = type.parts[part];
    const runs = supportScale === 0 || hasColumn(type, 'support') ? this.runs?.[part] : undefined;
    if (!runs) return rowsWithin?.(box, supportScale) ?? [[0, rows]];
    return runs.rowsWithin(rows, inDimensions(box, header), periodsOf(header), supportScale);
  }

  outline(): Outline | undefined {
    const { sample } = this.entry;
    const parts = sample && this.runs;
    const positions = parts && this.unlessUnusable(() => this.file.section(sample));
    if (!positions) return undefined;
    const count = parts.reduce((sum, runs) => sum + runs.count, 0);
    const starts = new Float64Array(count + 1);
    const bounds = new Float64Array(6 * count);
    let filled = 0;
    for (const runs of parts) {
      for (let run = 0; run < runs.count; run++) {
        if (runs.live(run) === 0) continue;
        bounds.set(runs.bounds(run), 6 * filled);
        starts[filled + 1] = starts[filled] + runs.live(run);
        filled++;
      }
    }
    return {
      starts: starts.subarray(0, filled + 1),
      bounds: bounds.subarray(0, 6 * filled),
      sample: new Float64Array(positions),
    };
  }

  rowsOfLive(wanted: readonly RowRange[]): RowRanges[] {
    let before = 0;
    let next = 0;
    return (this.runs as readonly Runs[]).map((runs, part) =>
      runs.rowsWhere(this.type.parts[part].rows, (run) => {
        while (next < wanted.length && wanted[next][1] <= before) next++;
        before += runs.live(run);
        return next < wanted.length && wanted[next][0] < before;
      }),
    );
  }

  private get runs(): readonly Runs[] | undefined {
    const load = (): Runs[] => {
      const parts = runsByPart(new Runs(new Uint32Array(this.file.section(this.entry.runs))), this.entry.parts);
      checkFirstRun(this.type, parts);
      return parts;
    };
    return (this.loaded ??= { runs: this.unlessUnusable(load) }).runs;
  }

  private unlessUnusable<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      if (!(error instanceof UnusableIndex)) throw error;
      this.onUnusable(error);
      return undefined;
    }
  }
}

export function withTypeIndex(...given: ConstructorParameters<typeof TypeIndex>): StoredType {
  const [type, , , { live }] = given;
  const index = new TypeIndex(...given);
  return {
    ...type,
    parts: type.parts.map((part, i): Part => ({
      ...part,
      rowsWithin: (box, scale) => index.rowsWithin(i, box, scale),
    })),
    countLive: type.countLive && (() => live),
    outline: () => index.outline(),
    rowsOfLive: (wanted) => index.rowsOfLive(wanted),
  };
}
