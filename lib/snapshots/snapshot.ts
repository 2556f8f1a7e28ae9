import { basename, resolve } from 'node:path';
import { InputError, UsageError } from '../core/errors.js';
import { combineSources } from '../particles/combined.js';
import { withPaths } from '../particles/paths.js';
import { INSPECT, printTypes } from '../particles/print.js';
import type { Opening, Simulation, Source } from '../particles/source.js';
import { didYouMean } from '../core/suggest.js';
import { constant } from './derived.js';
import type { Contents, RawHeader, StoredType } from './format.js';
import { properUnit, simulationOf } from './simulation.js';
import { StoredSource } from './stored-source.js';
import { watchFiles } from './unchanged.js';

/** Other names of the types, in lower case and without separators. Numbers are GADGET's. */
const SYNONYMS: Readonly<Record<string, readonly string[]>> = {
  gas: ['sph', 'parttype0'],
  dm: ['dark', 'darkmatter', 'halo', 'parttype1'],
  disk: ['disc', 'parttype2'],
  bulge: ['parttype3'],
  stars: ['star', 'stellar', 'parttype4'],
  bh: ['bhs', 'blackhole', 'blackholes', 'bndry', 'parttype5'],
  sinks: ['sink', 'ptmass'],
};

const plain = (name: string): string => name.toLowerCase().replace(/[\s_-]/g, '');

/** Sinks stand for stars and planets. The distance to the next one, as an estimate would give, is no measure of them. */
function asPoints(type: StoredType): StoredType {
  const position = type.derived.find(({ name }) => name === 'position');
  if (!position || type.derived.some(({ name }) => name === 'support')) return type;
  return { ...type, derived: [...type.derived, constant('support', 0, position.unit)] };
}

/** An open snapshot. It holds no file open, so there is nothing to close. */
export class Snapshot {
  /** Such as "swift-hdf5" or "gadget-2". */
  readonly format: string;
  readonly files: readonly string[];
  /** As stored: a time, or a scale factor. */
  readonly time: number | undefined;
  /** As stored, whether or not the run is cosmological. */
  readonly redshift: number | undefined;
  readonly simulation: Simulation;
  /** The types that have live particles of their own. */
  readonly types: string[] = [];
  /** Types that ride on the particles of another, such as one-fluid dust, each with its carrier. */
  readonly carriedTypes = new Map<string, string>();
  /** Types that the file stores among another, as TNG's wind among its stars, each with that type. They may be empty. */
  readonly splitTypes = new Map<string, string>();
  /** @internal */
  readonly opening: Opening;
  private readonly rawHeader: Contents['rawHeader'];
  private readonly sources = new Map<string, Source>();

  /** @internal */
  constructor(contents: Contents, options: object = {}) {
    const { format, files, header, types } = contents;
    this.format = format;
    this.files = files;
    this.rawHeader = contents.rawHeader;
    this.time = header.time;
    this.redshift = header.redshift;
    this.simulation = simulationOf(contents);
    this.opening = { files, options };
    const names = files.map((file) => basename(file));
    const paths = files.map((file) => resolve(file));
    const checkFiles = watchFiles(files);
    for (const [type, stored] of types) {
      if (stored.storedAs !== undefined) this.splitTypes.set(type, stored.storedAs);
      else if (stored.carriedBy === undefined) this.types.push(type);
      else this.carriedTypes.set(type, stored.carriedBy);
      const origin = withPaths({ format, files: names, type, time: header.time }, paths);
      const context = {
        simulation: this.simulation,
        origin,
        siblings: this.sources,
        checkFiles,
        reopen: contents.reopen,
      };
      this.sources.set(
        type,
        new StoredSource(type === 'sinks' ? asPoints(stored) : stored, context, (unit) => properUnit(unit, header)),
      );
    }
  }

  /** The particles of one type, or of several together: `type('gas')`, `type('gas', 'stars')`, `type('gas,stars')`. */
  type(...names: string[]): Source {
    const wanted = names.flatMap((name) => String(name).split(/[,+]/)).filter((name) => name.trim());
    if (wanted.length === 0) throw new UsageError(`--type needs a particle type. ${this.describeTypes()}`);
    const members = [...new Set(wanted.map((name) => this.find(name.trim())))];
    const type = members.map(({ origin }) => origin?.type).join();
    return Object.assign(combineSources(members), { opening: { ...this.opening, type } });
  }

  /** The header as the file holds it, before any convention or override. Each entry is a list, even of one value. */
  async header(): Promise<RawHeader> {
    return structuredClone((await this.rawHeader?.()) ?? {});
  }

  /** @internal */
  [INSPECT](): string {
    const more = this.files.length > 1 ? ` and ${this.files.length - 1} more` : '';
    const time =
      this.simulation.cosmology || this.time === undefined ? '' : `, time ${Number(this.time.toPrecision(6))}`;
    return printTypes(`Snapshot ${basename(this.files[0])}${more} (${this.format})${time}`, this.sources);
  }

  private find(name: string): Source {
    const sources = [...this.sources];
    const found =
      sources.find(([type]) => plain(type) === plain(name)) ??
      sources.find(([type]) => Object.hasOwn(SYNONYMS, type) && SYNONYMS[type].includes(plain(name)));
    if (found) return found[1];
    const advice = didYouMean(name, this.sources.keys()) || (sources.length > 0 ? ' Choose with --type.' : '');
    throw new InputError(`${basename(this.files[0])} has no "${name}" particles. ${this.describeTypes()}${advice}`);
  }

  private describeTypes(): string {
    const counts = [...this.sources].map(([type, { count }]) => `${type} (${count})`);
    return `It has ${counts.join(', ') || 'no particles at all'}.`;
  }
}
