// Equally spaced points on an edge or a triangle, and the functions that are linear between them.

/** A value that should be close to a combination of others. */
export interface Check {
  readonly point: number;
  readonly others: readonly number[];
  readonly weights: readonly number[];
}

/** The barycentric coordinates of points that lie on no lattice. */
const PROBES = [0.1372, 0.3819, 0.5772, 0.866].map((s, i) => [s + 1e-3 * Math.SQRT2, (0.2 + i * Math.SQRT1_2) % 1]);
/** How far each probe lies from its twin. */
export const TWIN_STEP = 1e-6;

export class Lattice {
  /** Barycentric coordinates: of the `size` points of the lattice, then of probes and their twins in turn. */
  readonly points: number[][] = [];
  readonly size: number;
  /** The points at the corners. */
  readonly ends: number[];
  /** Each point between two of the lattice of half as many steps. */
  readonly midpoints: Check[] = [];
  readonly probes: Check[] = [];
  /** For each small simplex and corner: its point, and its whole coordinate less or plus one. */
  private readonly simplexPoints: number[] = [];
  private readonly simplexBases: number[] = [];

  /** `steps` is even. */
  constructor(
    readonly corners: number,
    readonly steps: number,
  ) {
    const n = steps;
    const add = (base: number[], sign: number): void => {
      for (let a = 0; a < corners; a++) {
        this.simplexPoints.push(this.index(base[1] + sign * Number(a === 1), base[2] + sign * Number(a === 2)));
        this.simplexBases.push(base[a]);
      }
    };
    for (let k = 0; k <= (corners === 3 ? n : 0); k++) {
      for (let j = 0; j <= n - k; j++) {
        const i = n - j - k;
        this.points.push([i / n, j / n, k / n].slice(0, corners));
        if (i > 0) add([i - 1, j, k], 1);
        if (j > 0 && k > 0) add([i + 1, j, k], -1);
        if (j % 2 === 0 && k % 2 === 0) continue;
        const [dj, dk] = [j % 2, j % 2 ? -(k % 2) : 1];
        const others = [this.index(j - dj, k - dk), this.index(j + dj, k + dk)];
        this.midpoints.push({ point: this.index(j, k), others, weights: [0.5, 0.5] });
      }
    }
    this.size = this.points.length;
    this.ends = [0, n, this.size - 1].slice(0, corners);
    for (const [p, [s, t]] of PROBES.entries()) {
      const at = corners === 2 ? [1 - s, s] : [(1 - s) * (1 - t), s, (1 - s) * t];
      const twin = at.map(
        (value, a) => value + TWIN_STEP * (Number(a === p % corners) - Number(a === (p + 1) % corners)),
      );
      this.probes.push({ point: this.points.length, ...this.interpolation(at[1] * n, (at[2] ?? 0) * n) });
      this.points.push(at, twin);
    }
  }

  /** The point that is j steps towards corner 1 and k steps towards corner 2. */
  index(j: number, k: number): number {
    return k * (this.steps + 1) - (k * (k - 1)) / 2 + j;
  }

  /**
   * The energy of the extension, of degree one in the barycentric coordinates l of a cell, of the interpolant of these
   * values. `stiffness` has the integrals of (A grad l_a) . grad l_b. Above each small simplex the extension is linear.
   */
  energy(values: Float64Array, stiffness: Float64Array): number {
    const { corners: c, steps, simplexPoints: points, simplexBases: bases } = this;
    let sum = 0;
    for (let first = 0; first < points.length; first += c) {
      let offset = 0;
      for (let a = first; a < first + c; a++) offset += bases[a] * values[points[a]];
      for (let a = 0; a < c; a++) {
        let row = 0;
        for (let b = 0; b < c; b++) row += stiffness[c * a + b] * (steps * values[points[first + b]] - offset);
        sum += row * (steps * values[points[first + a]] - offset);
      }
    }
    return (sum * c) / points.length;
  }

  /** Copies the values on the side of a triangle from corner `side` to the next, and takes their extension off. */
  peelSide(values: Float64Array, side: number, out: Float64Array): void {
    const n = this.steps;
    for (let s = 0; s <= n; s++) {
      out[s] = values[side === 0 ? s : side === 1 ? this.index(n - s, s) : this.index(0, n - s)];
    }
    for (let point = 0; point < this.size; point++) {
      const to = this.points[point][(side + 1) % 3];
      const near = this.points[point][side] + to;
      if (near === 0) continue;
      const along = (n * to) / near;
      const s = Math.min(n - 1, Math.floor(along));
      values[point] -= near * (out[s] + (along - s) * (out[s + 1] - out[s]));
    }
  }

  private interpolation(y: number, z: number): Omit<Check, "point"> {
    const [j, k] = [Math.floor(y), Math.floor(z)];
    const [s, t] = [y - j, z - k];
    if (this.corners === 2) return { others: [j, j + 1], weights: [1 - s, s] };
    const pair = [this.index(j + 1, k), this.index(j, k + 1)];
    return s + t <= 1
      ? { others: [...pair, this.index(j, k)], weights: [s, t, 1 - s - t] }
      : { others: [...pair, this.index(j + 1, k + 1)], weights: [1 - t, 1 - s, s + t - 1] };
  }
}
