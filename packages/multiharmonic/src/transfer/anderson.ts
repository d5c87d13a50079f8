const dot = (a: Float64Array, b: Float64Array): number => a.reduce((sum, value, i) => sum + value * b[i], 0);
const less = (a: Float64Array, factor: number, b: Float64Array): Float64Array =>
  a.map((value, i) => value - factor * b[i]);

/** Speeds up the iteration x -> g(x) (Anderson, 1965). For a linear g it is GMRES. */
export class Anderson {
  /** Orthonormal differences of residuals, and the differences of g that go with them. */
  private readonly basis: { residual: Float64Array; image: Float64Array }[] = [];
  private last: { residual: Float64Array; image: Float64Array } | undefined;

  constructor(private readonly depth: number) {}

  /** The next x, from g(x) and a scaled g(x) - x. */
  next(image: Float64Array, residual: Float64Array): Float64Array {
    if (this.basis.length === this.depth) this.basis.length = 0;
    if (this.last) {
      const change = less(residual, 1, this.last.residual);
      const rest = this.project({ residual: change, image: less(image, 1, this.last.image) });
      const length = Math.sqrt(dot(rest.residual, rest.residual));
      if (length > 1e-6 * Math.sqrt(dot(change, change))) {
        this.basis.push({
          residual: rest.residual.map((value) => value / length),
          image: rest.image.map((value) => value / length),
        });
      } else this.basis.length = 0;
    }
    this.last = { residual, image };
    return this.project(this.last).image;
  }

  private project(pair: { residual: Float64Array; image: Float64Array }): {
    residual: Float64Array;
    image: Float64Array;
  } {
    return this.basis.reduce((rest, { residual, image }) => {
      const share = dot(residual, rest.residual);
      return { residual: less(rest.residual, share, residual), image: less(rest.image, share, image) };
    }, pair);
  }
}
