/** A typed array that is filled from the front, for when its length is not known beforehand. */
export class Growing<T extends Uint8Array | Int32Array | Float64Array> {
  length = 0;
  values: T;

  constructor(private readonly type: new (length: number) => T) {
    this.values = new type(0);
  }

  /** Adds `count` entries to `values`, which may be replaced, and returns the index of the first. */
  extend(count: number): number {
    const first = this.length;
    this.length += count;
    if (this.length > this.values.length) {
      const larger = new this.type(Math.max(this.length, 2 * first));
      larger.set(this.values);
      this.values = larger;
    }
    return first;
  }

  finish(): T {
    return this.values.subarray(0, this.length) as T;
  }
}
