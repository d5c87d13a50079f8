import type { RealCoefficient } from "@proj/fem";

/** A norm or a bound on one, which remembers the cells that it comes from. */
export class Bound {
  private constructor(
    readonly value: number,
    private readonly cellCount: number,
    /** Adds `factor` times each cell's share of the square to `sums`. */
    readonly addShares: (sums: Float64Array, factor: number) => void,
  ) {}

  /** The root of a weighted sum over the cells. */
  static ofCells(squares: Float64Array, weight: RealCoefficient = 1): Bound {
    const share = (cell: number): number => squares[cell] * (typeof weight === "number" ? weight : weight[cell]);
    let total = 0;
    for (let cell = 0; cell < squares.length; cell++) total += share(cell);
    return new Bound(Math.sqrt(total), squares.length, (sums, factor) => {
      for (let cell = 0; cell < squares.length; cell++) sums[cell] += factor * share(cell);
    });
  }

  /** A part that belongs to no cell, such as that of the harmonics left out. */
  static of(value: number): Bound {
    return new Bound(value, 0, () => {});
  }

  /** The root of the sum of squares. */
  static hypot(...parts: readonly Bound[]): Bound {
    return Bound.mix(Math.hypot(...parts.map(({ value }) => value)), parts, () => 1);
  }

  private static mix(value: number, parts: readonly Bound[], weight: (part: Bound) => number): Bound {
    return new Bound(value, Math.max(...parts.map(({ cellCount }) => cellCount)), (sums, factor) => {
      for (const part of parts) if (part.value > 0) part.addShares(sums, factor * weight(part));
    });
  }

  times(factor: number): Bound {
    return Bound.mix(factor * this.value, [this], () => factor ** 2);
  }

  /** Its square is shared out as Young's inequality does where that is an equality. */
  plus(other: Bound): Bound {
    const value = this.value + other.value;
    return Bound.mix(value, [this, other], (part) => value / part.value);
  }

  /** Each cell's share of the square. They lack the shares of truncation and of the data's error. */
  indicators(): Float64Array {
    const sums = new Float64Array(this.cellCount);
    this.addShares(sums, 1);
    return sums;
  }
}
