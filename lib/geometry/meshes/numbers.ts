/** A list of numbers that grows, outside the JavaScript heap. */
export class NumberList {
  length = 0;
  private store = new Float64Array(64);

  push(value: number): void {
    if (this.length === this.store.length) {
      const larger = new Float64Array(2 * this.length);
      larger.set(this.store);
      this.store = larger;
    }
    this.store[this.length++] = value;
  }

  at(index: number): number {
    return this.store[index];
  }

  toArray(): Float64Array {
    return this.store.slice(0, this.length);
  }
}
