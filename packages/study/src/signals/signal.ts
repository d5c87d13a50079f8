import type { Interval } from "../expression/intervals";

/** The least and the greatest of any run of values, from a binary tree whose leaves are the values. */
class Extremes {
  private readonly least: Float64Array;
  private readonly greatest: Float64Array;

  constructor(values: Float64Array) {
    this.least = new Float64Array(2 * values.length);
    this.least.set(values, values.length);
    this.greatest = this.least.slice();
    for (let node = values.length - 1; node > 0; node--) {
      this.least[node] = Math.min(this.least[2 * node], this.least[2 * node + 1]);
      this.greatest[node] = Math.max(this.greatest[2 * node], this.greatest[2 * node + 1]);
    }
  }

  /** Widens `out` to hold the values from `begin` to `end - 1`. */
  widen(out: Interval, begin: number, end: number): void {
    const leaves = this.least.length / 2;
    for (let left = leaves + begin, right = leaves + end; left < right; left >>= 1, right >>= 1) {
      if (left & 1) this.include(out, left++);
      if (right & 1) this.include(out, --right);
    }
  }

  private include(out: Interval, node: number): void {
    out.set(Math.min(out.low, this.least[node]), Math.max(out.high, this.greatest[node]));
  }
}

/** A periodic function of straight pieces. At a jump it has the later value. `periodicSignal` makes one. */
export class Signal {
  readonly period: number;
  private extremes?: Extremes;
  private counter?: Signal;
  /** The piece that was last looked up, as the next is mostly the same. */
  private piece = 0;

  /** The times run from 0 to the period and never fall. Neither the first nor the last is repeated. */
  constructor(
    readonly times: Float64Array,
    readonly values: Float64Array,
  ) {
    this.period = times[times.length - 1];
  }

  /** The distinct times in [0, period). */
  get knots(): Float64Array {
    return this.times.filter((time, i, all) => time < all[i + 1]);
  }

  /** Rises by 1 from each knot to the next. It falls back after two periods, by an even number. */
  get knotCounter(): Signal {
    if (!this.counter) {
      const { knots, period } = this;
      const times = Float64Array.from([...knots, ...knots.map((knot) => knot + period), 2 * period]);
      this.counter = new Signal(
        times,
        times.map((_, i) => i),
      );
    }
    return this.counter;
  }

  at(time: number): number {
    return this.within(this.wrapped(time));
  }

  /** Sets `out` to the range of the values over `span`. */
  enclose(out: Interval, span: Interval): void {
    this.extremes ??= new Extremes(this.values);
    const { extremes, period, values } = this;
    const turns = Math.floor(span.high / period) - Math.floor(span.low / period);
    if (span.isEmpty) out.set(NaN, NaN);
    else if (turns <= 1) {
      const start = this.within(this.wrapped(span.low));
      const first = this.piece;
      const end = this.within(this.wrapped(span.high));
      out.set(Math.min(start, end), Math.max(start, end));
      if (turns === 1) extremes.widen(out, first + 1, values.length);
      extremes.widen(out, turns === 1 ? 0 : first + 1, this.piece + 1);
    } else extremes.widen(out.set(Infinity, -Infinity), 0, values.length);
    out.gaps = !span.isFinite;
  }

  private wrapped(time: number): number {
    return Math.min(Math.max(time - Math.floor(time / this.period) * this.period, 0), this.period);
  }

  private within(time: number): number {
    const { times, values } = this;
    let i = this.piece;
    if (!(times[i] <= time && time < times[i + 1])) {
      i = 0;
      for (let end = times.length - 1; end - i > 1; ) {
        const middle = (i + end) >> 1;
        if (times[middle] <= time) i = middle;
        else end = middle;
      }
      this.piece = i;
    }
    return values[i] + (values[i + 1] - values[i]) * ((time - times[i]) / (times[i + 1] - times[i]));
  }
}

/** By the names under which expressions call them. */
export type Signals = ReadonlyMap<string, Signal>;
