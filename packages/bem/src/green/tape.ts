import { InputError, Resource, requireMemory } from "@proj/runtime";
import { TAPE_END, TAPE_GRADIENT_X, TAPE_GRADIENT_Y, TAPE_VALUE, TAPE_Y } from "../layout";
import type { GreensFunction } from "./green";

export interface TapeArguments {
  readonly tape: Float64Array;
  readonly capacity: number;
  readonly complex: boolean;
  readonly play: boolean;
}

/** Serves a kernel with a supplied Green's function. kernels/lib/tape.ts is the other end. */
export class Tape extends Resource {
  private data: Float64Array = this.scope.f64(TAPE_END * 2 ** 14);

  /** The kernel's coordinates are relative to `origin`. */
  constructor(
    private readonly green: GreensFunction,
    private readonly origin: readonly number[],
  ) {
    super();
  }

  /** Runs a kernel, which returns the length of its tape, over the items from `first` up to `last`, in parts that fit. */
  run(first: number, last: number, kernel: (first: number, last: number, tape: TapeArguments) => number): void {
    const capacity = this.data.length / TAPE_END;
    const args = { tape: this.data, capacity, complex: this.green.field === "complex" };
    const count = kernel(first, last, { ...args, play: false });
    if (count <= capacity) {
      this.evaluate(count, capacity);
      kernel(first, last, { ...args, play: true });
    } else if (last - first > 1) {
      const step = Math.ceil((last - first) / Math.ceil((1.5 * count) / capacity));
      for (let from = first; from < last; from += step) this.run(from, Math.min(last, from + step), kernel);
    } else {
      requireMemory(8 * TAPE_END * count, "The values of the Green's function on one triangle");
      this.scope.dispose();
      this.data = this.scope.f64(TAPE_END * count);
      this.run(first, last, kernel);
    }
  }

  private evaluate(count: number, capacity: number): void {
    const width = this.green.field === "complex" ? 2 : 1;
    const part = (start: number, each: number): Float64Array =>
      this.data.subarray(start * capacity, start * capacity + each * count);
    const [x, y] = [part(0, 3), part(TAPE_Y, 3)];
    for (let i = 0; i < 3 * count; i++) {
      x[i] += this.origin[i % 3];
      y[i] += this.origin[i % 3];
    }
    const value = part(TAPE_VALUE, width).fill(0);
    const [gradientX, gradientY] = [TAPE_GRADIENT_X, TAPE_GRADIENT_Y].map((start) => part(start, 3 * width).fill(0));
    this.green.evaluate(x, y, { value, gradientX, gradientY });
    for (const results of [value, gradientX, gradientY]) {
      for (let i = 0; i < results.length; i++) {
        if (Number.isFinite(results[i])) continue;
        const p = 3 * Math.floor((i * count) / results.length);
        throw new InputError(
          `The Green's function or a gradient is ${results[i]} at x = [${x.subarray(p, p + 3)}], y = [${y.subarray(p, p + 3)}].`,
          "It must be finite wherever x and y differ.",
        );
      }
    }
  }
}
