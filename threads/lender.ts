// Shared arrays that a pass uses again and again, since the first touch of fresh memory costs more than most fields.
import { sharedArray } from './shared.js';

/** Arrays that no pass holds are kept this long for the next. */
const SPARE_MILLISECONDS = 10_000;

let spares: Float64Array[] = [];
let expiry: NodeJS.Timeout | undefined;

/** An array that is lent in one turn holds through the next, and is then lent again. Its content is arbitrary. */
export class Lender {
  private current: Float64Array[] = [];
  private previous: Float64Array[] = [];
  private free: Float64Array[] = spares.splice(0);

  readonly lend = (length: number): Float64Array => {
    const fitting = this.free.findIndex((array) => array.length >= length && array.length <= 4 * length + 2 ** 18);
    const array = fitting < 0 ? this.roomFor(length) : this.free.splice(fitting, 1)[0];
    this.current.push(array);
    return array.subarray(0, length);
  };

  turn(): void {
    this.free.push(...this.previous);
    [this.previous, this.current] = [this.current, []];
  }

  /** Call it once no thread reads any of the arrays. */
  close(): void {
    spares = [...this.free.splice(0), ...this.previous.splice(0), ...this.current.splice(0)];
    clearTimeout(expiry);
    expiry = setTimeout(() => spares.splice(0), SPARE_MILLISECONDS).unref();
  }

  /** Takes the place of one that did not fit, so that chunks of many sizes cannot pile arrays up. */
  private roomFor(length: number): Float64Array {
    this.free.shift();
    return sharedArray(Float64Array, 2 ** Math.ceil(Math.log2(Math.max(length, 1))));
  }
}
