// Does a recorded job again, as the release that recorded it did, and keeps what that tells about the old result.
import { join } from 'node:path';
import { optionsOf, type Command, type Reporter } from '../../commands/command.js';
import { commandNamed } from '../../commands/index.js';
import { givenOptions, type Options } from '../../core/options/table.js';
import { warn } from '../../core/warnings.js';
import { isFigure } from '../../output/registry.js';
import type { Correction } from '../../provenance/releases/correction.js';
import { SHARP_EDGES } from '../../provenance/releases/corrections.js';
import {
  correctionsSince,
  defaultsOf,
  describeCorrection,
  describeDefaults,
  earlierRelease,
  type JobFacts,
} from '../../provenance/releases/index.js';
import type { Release } from '../../provenance/releases/table.js';
import type { Provenance } from '../../scene/provenance.js';
import { execute } from '../job.js';
import type { Recipe } from '../recipe.js';
import type { Movement } from './accuracy.js';
import { compareDrawings } from './drawings.js';
import { silentReporter, withScratch } from './scratch.js';

export interface ReplayOptions {
  /** Takes today's defaults where the old ones draw a wrong map. */
  readonly corrects: boolean;
  /** A map that was merged is made in as many parts again, so that its sums are the same to the bit. */
  readonly parts?: number;
  readonly notesPlaces?: boolean;
}

export class Replay {
  /** Set if it is an earlier one. */
  readonly release: Release | undefined;
  /** How today's drawing moves the maps. */
  movements: readonly Movement[] = [];
  /** The old defaults that the job is given. */
  oldDefaults: Options = {};
  private readonly command: Command;
  private readonly results: Provenance[] = [];

  constructor(
    private readonly recipe: Recipe,
    version: string | undefined,
    private readonly options: ReplayOptions,
  ) {
    this.release = earlierRelease(version);
    this.command = commandNamed(recipe.command, 'the recipe');
  }

  /** Whether the old defaults draw every map within the accuracy that their release stated. */
  get isAccurate(): boolean {
    return this.movements.every(({ isAccurate }) => isAccurate);
  }

  /** Gives the values of the omitted options. */
  async run(reporter: Reporter): Promise<Options> {
    const { recipe, release } = this;
    const defaults = defaultsOf(release, optionsOf(this.command), recipe.options);
    if (recipe.options.dryRun) {
      // A saved option would hold without the check below.
      const flags = describeDefaults(defaults);
      if (flags) reporter.note(`The recipe takes today's defaults. sphmap ${release?.version} drew as with ${flags}.`);
    } else if (release?.accuracy) {
      this.movements = await compareDrawings(recipe, defaults, release.accuracy, reporter);
      if (this.isAccurate || !this.options.corrects) this.oldDefaults = defaults;
    }
    return this.runWith({}, reporter);
  }

  /** Only for a job that may draw, so that the recipe in a file of data stays as it was. */
  private figureDefaults(): Options {
    const draws = this.command.name === 'movie' || this.command.writesFolder || this.recipe.outputs.some(isFigure);
    return draws ? givenOptions(optionsOf(this.command), this.release?.figureDefaults ?? {}) : {};
  }

  /** After `run`: once more, with further options. */
  async runWith(more: Options, reporter: Reporter): Promise<Options> {
    const { parts, notesPlaces = false } = this.options;
    const recipe = {
      ...this.recipe,
      options: { ...this.figureDefaults(), ...this.oldDefaults, ...more, ...this.recipe.options },
    };
    const onResult = (provenance: Provenance): void => void (this.release && this.results.push(provenance));
    if (parts === undefined) return execute(this.command, recipe, reporter, { notesPlaces, onResult });
    return withScratch(async (scratch) => {
      const folder = scratch();
      const inputs = Array.from({ length: parts }, (_, i) => join(folder, `${i + 1}.fits`));
      for (const [i, path] of inputs.entries()) {
        const part = { ...recipe, outputs: [path], options: { ...recipe.options, shard: `${i + 1}/${parts}` } };
        await execute(this.command, part, silentReporter(reporter), { notesPlaces, onResult });
      }
      const sum = { command: 'merge', inputs, outputs: recipe.outputs, options: { threads: recipe.options.threads } };
      return execute(commandNamed(sum.command, 'the recipe'), sum, reporter, { notesPlaces });
    });
  }

  /** The corrections of physics, units and labels that can change this job, given what else is `known` of it. */
  corrections(known: Partial<JobFacts>): Correction[] {
    const { command, options } = this.recipe;
    return correctionsSince(this.release, { command, options, after: this.results, ...known });
  }

  /** After `run`: says which defaults were taken, where that matters. */
  reportDefaults(reporter: Reporter): void {
    const name = `sphmap ${this.release?.version}`;
    const flags = describeDefaults(defaultsOf(this.release, optionsOf(this.command), this.recipe.options));
    if (!this.isAccurate && this.options.corrects) {
      const wrong = this.movements.flatMap(({ isAccurate, sentence }) => (isAccurate ? [] : sentence));
      warn(
        reporter,
        `${name} drew this wrongly, so it is drawn as today; ${flags} gives the old result. ${wrong[0]} ` +
          describeCorrection(SHARP_EDGES),
      );
    } else if (this.movements.length > 0) {
      reporter.note(`Drawn as ${name} did, with ${flags}.`);
    }
  }
}
