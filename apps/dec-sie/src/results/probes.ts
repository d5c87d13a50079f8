import type { Complex } from "@proj/linalg";
import type { Body } from "../body/body";
import { type Grid, pointsOf } from "../problem/grid";
import type { Problem } from "../problem/schema";
import { AXES } from "../vector";
import type { Units } from "./paraview";
import type { ProbeValue } from "./report";
import type { Field } from "./solution";

/** Within this share of the body's radius from a dipole, a point is on it. */
const ON_SOURCE = 1e-9;

/** A run of points among all those at which the field is wanted. */
export class PointSet {
  readonly count: number;
  readonly onSource: Uint8Array;

  /** @param points interleaved, in metres */
  constructor(
    readonly first: number,
    readonly points: Float64Array,
    { source }: Problem,
    { radius }: Body,
  ) {
    this.count = points.length / 3;
    this.onSource = new Uint8Array(this.count).map((_, p) =>
      Number(
        source.dipoles.some(({ position }) =>
          position.every(
            (x, c) => Math.abs(points[3 * p + c] - x) <= ON_SOURCE * radius + 4 * Number.EPSILON * Math.abs(x),
          ),
        ),
      ),
    );
  }

  /** Its own part of the field at all points. */
  partOf(all: Field): Field {
    const { first, count } = this;
    const [E, H] = [all.E, all.H].map((planes) =>
      new Float64Array(6 * count).map((_, i) => planes[Math.floor(i / count) * all.count + first + (i % count)]),
    );
    return { count, E, H };
  }

  read(all: Field, { impedance, sign }: Units): ProbeValue[] {
    const vectorAt = (planes: Float64Array, p: number, divisor: number): Complex[] =>
      AXES.map((c) => [planes[c * all.count + p] / divisor, 0 + (sign * planes[(c + 3) * all.count + p]) / divisor]);
    return Array.from(this.onSource, (flagged, p) => {
      const point = AXES.map((c) => this.points[3 * p + c]);
      if (flagged) return { point, E: null, H: null, onSource: true };
      return { point, E: vectorAt(all.E, this.first + p, 1), H: vectorAt(all.H, this.first + p, impedance) };
    });
  }
}

/** The probes, and after them the points of each grid. */
export class Observers {
  readonly probes: PointSet;
  readonly grids: readonly { readonly name: string; readonly grid: Grid; readonly set: PointSet }[];
  private readonly count: number;

  constructor(problem: Problem, body: Body) {
    this.probes = new PointSet(0, Float64Array.from(problem.outputs.probes.flat()), problem, body);
    let { count } = this.probes;
    this.grids = Object.entries(problem.outputs.grids).map(([name, grid]) => {
      const set = new PointSet(count, pointsOf(grid), problem, body);
      count += set.count;
      return { name, grid, set };
    });
    this.count = count;
  }

  /** All of them, interleaved, in the own coordinates of a body. */
  pointsIn({ centre, radius }: Body): Float64Array {
    const all = new Float64Array(3 * this.count);
    for (const { first, points } of [this.probes, ...this.grids.map(({ set }) => set)]) all.set(points, 3 * first);
    return all.map((x, i) => (x - centre[i % 3]) * (1 / radius));
  }
}
