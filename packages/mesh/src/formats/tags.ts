import { Growing } from "../core/growing";

/** An engine's maps hold no more. */
const MOST_IN_MAP = 2 ** 23;

/** From the numbers that a file gives its nodes or cells, which may have gaps, to indices. */
export class Tags {
  // The index plus one. Tags too large for an array of the file's size go in the maps.
  private readonly low = new Growing(Int32Array);
  private readonly high = [new Map<number, number>()];

  private count = 0;
  private greatest = 0;

  constructor(private readonly firstHigh: number) {}

  /** For each of the lower tags its index plus one, or 0. */
  get direct(): Int32Array {
    return this.low.values;
  }

  get hasGaps(): boolean {
    return this.greatest > this.count;
  }

  /** Returns false if the tag is taken, or is negative. */
  add(tag: number, index: number): boolean {
    const { low, high } = this;
    if (tag < 0 || this.indexOf(tag) >= 0) return false;
    this.count++;
    this.greatest = Math.max(this.greatest, tag);
    if (tag >= this.firstHigh) {
      if (high[0].size === MOST_IN_MAP) high.unshift(new Map());
      high[0].set(tag, index);
    } else {
      if (tag >= low.length) low.extend(tag + 1 - low.length);
      low.values[tag] = index + 1;
    }
    return true;
  }

  /** -1 if there is none. */
  indexOf(tag: number): number {
    if (tag >>> 0 === tag && tag < this.low.length) return this.low.values[tag] - 1;
    for (const map of this.high) {
      const index = map.get(tag);
      if (index !== undefined) return index;
    }
    return -1;
  }
}
