import { totalmem } from 'node:os';
import { basename } from 'node:path';
import { InputError, ResourceError, UsageError } from '../core/errors.js';
import { parseOptions } from '../core/options/table.js';
import { VERSION } from '../core/version.js';
import type { Assumption, Simulation, Source } from '../particles/source.js';
import { GADGET_UNITS } from '../snapshots/gadget/conventions.js';
import { chooseRows, rankingOf } from './choose.js';
import type { CatalogueContents, Members } from './format.js';
import type { Halo } from './halo.js';
import { HaloList } from './list.js';
import { HALO_CHOICE, HALO_TABLE, type HaloChoice, type HaloTableOptions } from './options.js';
import { boxSide, scaleInSnapshot, statedScale, type Scale } from './scale.js';

/** A `Table` of haloes. A column whose unit is "unknown" is as the file stores it. */
export interface HaloTable {
  readonly kind: 'table';
  readonly columns: readonly { readonly name: string; readonly unit: string; readonly values: Float64Array }[];
  readonly provenance: { readonly software: string };
}

function checkMemory({ count, plural, name }: HaloList, columns: number): void {
  const bytes = count * columns * Float64Array.BYTES_PER_ELEMENT;
  if (bytes < Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2) return;
  throw new ResourceError(
    `${columns} columns of the ${count} ${plural} of ${name} need ${(bytes / 2 ** 30).toFixed(1)} GiB of memory. ` +
      'Ask for less with --columns standard, --top or --halo-select.',
  );
}

/** An open catalogue of haloes. It holds no file open, and reads a column only when that is needed. */
export class HaloCatalogue {
  /** Such as "subfind-hdf5" or "rockstar-binary". */
  readonly format: string;
  readonly files: readonly string[];
  /** Each is undefined where it is not known. */
  readonly redshift: number | undefined;
  readonly hubble: number | undefined;
  private readonly name: string;
  private readonly lists: Readonly<Record<Halo['kind'], HaloList>>;
  /** A batch asks once for each halo. */
  private readonly checked = new WeakMap<Simulation, HaloCatalogue>();

  /** @internal */
  constructor(
    private readonly contents: CatalogueContents,
    private readonly scale: Scale = statedScale(contents.run),
  ) {
    const { format, files, halos, subhalos = halos, run } = contents;
    this.format = format;
    this.files = files;
    this.name = basename(files[0]);
    this.redshift = scale.scaleFactor && run.time === undefined ? 1 / scale.scaleFactor - 1 : undefined;
    this.hubble = scale.hubble;
    this.lists = {
      halo: new HaloList('halo', halos, scale, this.name),
      subhalo: new HaloList('subhalo', subhalos, scale, this.name),
    };
  }

  /** The number of haloes. */
  get count(): number {
    return this.lists.halo.count;
  }

  /** Undefined unless subhaloes have a list of their own, as in Subfind. */
  get subhaloCount(): number | undefined {
    return this.contents.subhalos && this.lists.subhalo.count;
  }

  /** The side of the box in proper kpc, where the catalogue states it. */
  get box(): number | undefined {
    return boxSide(this.contents.run, this.scale, this.name);
  }

  /** @internal */
  get assumptions(): Assumption[] {
    if (this.scale.units !== GADGET_UNITS || !this.format.startsWith('subfind')) return [];
    const message =
      "The catalogue states no units. Took GADGET's kpc/h, 1e10 Msun/h and km/s; --snapshot takes those of the snapshot.";
    return [{ topic: 'units', message }];
  }

  /** By the catalogue's own number. */
  halo(number: number): Halo {
    return this.one(this.lists.halo, number);
  }

  /** Where one list holds haloes and subhaloes, this is the same row as `halo(number)`. */
  subhalo(number: number): Halo {
    return this.one(this.lists.subhalo, number);
  }

  /** In the catalogue's order; with `top`, from the heaviest down. */
  choose(given: HaloChoice = {}): Halo[] {
    const options = parseOptions(HALO_CHOICE, given);
    const list = this.listFor(options);
    return list.halosAt(this.rowsOf(list, options));
  }

  /** The column by which `top` ranks, such as "M200c". */
  ranking(choice: HaloChoice = {}): string | undefined {
    return rankingOf(this.listFor(choice));
  }

  /** The names that `table` and `haloSelect` take. */
  columnNames(choice: HaloChoice = {}): { standard: string[]; own: string[] } {
    const { standard, own } = this.listFor(choice);
    return { standard: standard.map(({ name }) => name), own: own.map(({ name }) => name) };
  }

  /** The standard columns and then the file's own, for the haloes that `choose` gives. */
  table(given: HaloTableOptions = {}): HaloTable {
    const { columns: names = ['all'], ...choice } = parseOptions(HALO_TABLE, given);
    const list = this.listFor(choice);
    const named = names.flatMap((name) => {
      if (name === 'all' || name === 'standard') return [...list.standard, ...(name === 'all' ? list.own : [])];
      const parts = list.own.filter((field) => field.name.startsWith(`${name}[`));
      return parts.length > 0 ? parts : list.field(name);
    });
    const fields = [...new Set(named)];
    const isAll = choice.top === undefined && choice.haloSelect === undefined;
    if (isAll) checkMemory(list, fields.length);
    const values = isAll ? list.read(fields) : list.readInOrder(fields, this.rowsOf(list, choice));
    const columns = fields.map(({ name, unit }, k) => ({
      name,
      unit: unit?.toString() ?? 'unknown',
      values: values[k],
    }));
    return { kind: 'table', columns, provenance: { software: `sphmap ${VERSION}` } };
  }

  /**
   * Refuses particles of another redshift or box. Use the catalogue that this gives: it has the snapshot's a, h and
   * units, and its centres are in the snapshot's coordinates.
   */
  checkAgainst(source: Source): HaloCatalogue {
    if (!source?.simulation) throw new UsageError("Expected particles, such as snapshot.type('gas').");
    const catalogue =
      this.checked.get(source.simulation) ??
      new HaloCatalogue(this.contents, scaleInSnapshot(this.contents.run, this.name, source));
    this.checked.set(source.simulation, catalogue);
    catalogue.checked.set(source.simulation, catalogue);
    return catalogue;
  }

  /** @internal The halo's particles in one type of a snapshot. */
  async membersOf(halo: Halo, source: Source): Promise<Members> {
    if (!this.contents.members) {
      throw new InputError(
        `The catalogue ${this.name} does not tell which particles belong to a halo. Leave out --members, and ` +
          'choose by distance, as with --select "r < 1 R200c".',
      );
    }
    return this.contents.members(halo, this.lists[halo.kind].rowOf(halo.number), source);
  }

  private one(list: HaloList, number: number): Halo {
    const [halo] = list.halosAt([list.rowOf(number)]);
    if (halo.center.every(Number.isFinite)) return halo;
    throw new InputError(`In ${this.name}, ${halo.kind} ${number} has no finite position. Choose another.`);
  }

  private listFor({ subhalos }: HaloChoice): HaloList {
    if (subhalos && !this.contents.subhalos) {
      throw new UsageError(`${this.name} has no separate list of subhaloes. Leave out --subhalos.`);
    }
    return this.lists[(subhalos ?? (this.count === 0 && this.subhaloCount)) ? 'subhalo' : 'halo'];
  }

  private rowsOf(list: HaloList, choice: HaloChoice): number[] {
    const { scaleFactor, hubble } = this.scale;
    return chooseRows(list, choice, scaleFactor ? { scaleFactor, hubble } : undefined);
  }
}
