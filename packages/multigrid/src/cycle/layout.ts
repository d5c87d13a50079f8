import { type Shape, type Vectors, widthOf } from "@proj/linalg";
import { pack, unpack } from "../generated/cycle";
import type { Floats } from "./prepare";
import { COMPLEX_SHIFT, PLAIN } from "./smoother";

/** How the lanes of a block lie in the SIMD vectors of a level's rows. */
export class Layout {
  /** With complex shifts the real and imaginary parts are two runs; otherwise all columns are alike, and one run. */
  readonly parts: number;
  readonly length: number;
  /** A run fills whole SIMD vectors, unless it is one number without a shift. */
  readonly padded: number;

  constructor(
    readonly shape: Shape,
    readonly single: boolean,
    kind: number,
  ) {
    this.parts = kind === COMPLEX_SHIFT ? 2 : 1;
    this.length = widthOf(shape) / this.parts;
    const perGroup = single ? 4 : 2;
    this.padded = kind === PLAIN && this.length === 1 ? 1 : Math.ceil(this.length / perGroup) * perGroup;
  }

  /** Numbers in one row. */
  get width(): number {
    return this.parts * this.padded;
  }

  /** One value for each place in a run, from one for each lane. Padding gets zero. */
  run(ofLane: (lane: number) => number): Float64Array {
    return Float64Array.from({ length: this.padded }, (_, i) => (i < this.length ? ofLane(i % this.shape.lanes) : 0));
  }

  pack(x: Vectors, factor: (lane: number) => number, out: Floats): void {
    pack(this.range(x), { ...this.arguments(factor), x: x.data, out });
  }

  unpack(x: Floats, factor: (lane: number) => number, out: Vectors): void {
    unpack(this.range(out), { ...this.arguments(factor), x, out: out.data });
  }

  private range({ rows }: Vectors): { count: number; grain: number } {
    return { count: rows, grain: Math.ceil(16384 / this.width) };
  }

  private arguments(factor: (lane: number) => number) {
    const { single, parts, length, padded } = this;
    return { single, parts, length, padded, factors: this.run(factor) };
  }
}
