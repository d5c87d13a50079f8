import type { Survey } from "./survey";

const GOLDEN = (Math.sqrt(5) - 1) / 2;
/** Guesses that are further off say nothing about where the error is, so the rest is spread evenly. */
const LARGEST_FACTOR = 1e4;

/** The cells that have no leaves, with the errors that are guessed for them, and sums that spare a pass over all. */
export class PlainCells {
  /** The squared error of each cell, or -1 once it has leaves. */
  readonly errors: Float64Array;
  /** Over the cells: the sums of the errors and of their roots, the largest error, and the integral of the square. */
  error = 0;
  roots = 0;
  largest = 0;
  square = 0;
  private drawn = 0;

  constructor(
    private readonly measures: Float64Array,
    private readonly found: Survey,
    private readonly fineness: number,
  ) {
    this.errors = new Float64Array(measures.length);
  }

  /** Guesses errors from how fast each cell's expansion decays. */
  guess(): void {
    const { errors, measures } = this;
    const { roughness, remainders } = this.found;
    for (let i = 0; i < errors.length; i++) {
      if (errors[i] < 0 || remainders[i] === 0) continue;
      // The null rules miss some cubics, so the decay is not taken to be faster than what the mesh suggests.
      const decay = Math.min(1, Math.max(this.fineness ** 2 / 16, roughness[i] / remainders[i]));
      errors[i] = 16 * measures[i] * remainders[i] * decay ** 2;
    }
  }

  /** Gives up some cells from all over the mesh, with their guesses. */
  draw(count: number): { cells: number[]; guessed: number } {
    const { errors } = this;
    const cells: number[] = [];
    let guessed = 0;
    for (let n = 0; n < count; n++) {
      const cell = Math.floor(((++this.drawn * GOLDEN) % 1) * errors.length);
      if (errors[cell] < 0) continue;
      cells.push(cell);
      guessed += errors[cell];
      errors[cell] = -1;
    }
    return { cells, guessed };
  }

  /** Raises the guesses if the drawn cells, of this measure, turned out to have a larger error than was guessed. */
  calibrate(error: number, guessed: number, measure: number): void {
    const { errors, measures } = this;
    const factor = error > guessed ? Math.min(LARGEST_FACTOR, error / guessed) : 1;
    const floor = error > factor * guessed ? (error - factor * guessed) / measure : 0;
    for (let i = 0; i < errors.length; i++) if (errors[i] >= 0) errors[i] = factor * errors[i] + floor * measures[i];
    this.addUp();
  }

  countFrom(least: number): number {
    const { errors } = this;
    let count = 0;
    for (let i = 0; least <= this.largest && i < errors.length; i++) if (errors[i] >= least) count++;
    return count;
  }

  /** Gives up at most `most` cells with an error from `least` on. */
  take(least: number, most: number): number[] {
    const { errors } = this;
    const cells: number[] = [];
    for (let i = 0; least <= this.largest && i < errors.length && cells.length < most; i++) {
      if (errors[i] < least) continue;
      errors[i] = -1;
      cells.push(i);
    }
    if (cells.length > 0) this.addUp();
    return cells;
  }

  private addUp(): void {
    const { errors, measures } = this;
    const { wholes } = this.found;
    this.error = this.roots = this.largest = this.square = 0;
    for (let i = 0; i < errors.length; i++) {
      if (errors[i] < 0) continue;
      this.error += errors[i];
      this.roots += Math.sqrt(errors[i]);
      this.largest = Math.max(this.largest, errors[i]);
      this.square += measures[i] * wholes[i];
    }
  }
}
