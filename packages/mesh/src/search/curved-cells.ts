import { type Mesh, ROUNDING } from "../core/mesh";
import { latticePoints } from "../curved/basis";
import { Monomials } from "../curved/bernstein";
import { CellMap, cross, dot } from "../curved/cell-map";
import { barycentricIn, SLACK } from "./barycentric";
import { cellBoxes } from "./cell-tree";

const NEWTON_STEPS = 30;

/** Finds points in the cells of a curved mesh, by Newton's method on each cell's map. */
export class CurvedCells {
  /** As `cellBoxes`. That of a bent cell is around its Bezier points, whose hull holds the cell. */
  readonly boxes: Float64Array;
  private readonly isBent: Uint8Array;
  private readonly map: CellMap;
  private readonly starts: readonly number[][];
  private readonly work = Array.from({ length: 6 }, () => new Float64Array(3));

  constructor(private readonly mesh: Mesh) {
    const { dimension, spaceDimension: axes, cellCount } = mesh;
    const map = new CellMap(mesh);
    const points = latticePoints(dimension, map.basis.order);
    const monomials = new Monomials(dimension, map.basis.order);
    const functions = monomials.powers.map((node) => monomials.lagrange(node));
    const toBezier = Float64Array.from([...monomials.multinomials].flatMap((m, i) => functions.map((f) => f[i] / m)));
    this.map = map;
    this.boxes = cellBoxes(mesh);
    this.isBent = new Uint8Array(cellCount);
    const corners = dimension + 1;
    const nearCorners = latticePoints(dimension, 1).map((corner) => corner.map((x) => 0.8 * x + 0.2 / corners));
    this.starts = [new Array<number>(corners).fill(1 / corners), ...nearCorners];
    for (let cell = 0; cell < cellCount; cell++) {
      if (isStraight(map.load(cell), points)) continue;
      this.isBent[cell] = 1;
      for (let i = corners; i < points.length; i++) {
        const offset = map.combine(toBezier, i * points.length, this.work[0]);
        for (let k = 0, at = 2 * axes * cell; k < axes; k++, at++) {
          this.boxes[at] = Math.min(this.boxes[at], map.origin[k] + offset[k]);
          this.boxes[at + axes] = Math.max(this.boxes[at + axes], map.origin[k] + offset[k]);
        }
      }
    }
  }

  /** As `barycentricIn`, with the coordinates of the point of the reference cell that is mapped to the given one. */
  holds(cell: number, points: ArrayLike<number>, point: number, margin: number, out: Float64Array): boolean {
    const { mesh, boxes, map } = this;
    if (!this.isBent[cell]) return barycentricIn(mesh, cell, points, point, out);
    const axes = mesh.spaceDimension;
    for (let k = 0, at = 2 * axes * cell; k < axes; k++, at++) {
      const x = points[axes * point + k];
      if (x < boxes[at] - margin || x > boxes[at + axes] + margin) return false;
    }
    const { origin, offsets } = map.load(cell);
    const target = origin.map((x, k) => (k < axes ? points[axes * point + k] - x : 0));
    const tolerance = SLACK * Math.hypot(...offsets.subarray(3, 9)) + 4 * ROUNDING * Math.hypot(...origin);
    // The map goes on beyond the cell, where it may fold back over it. So a miss is tried again from other starts.
    for (const start of this.starts) {
      out.set(start);
      const isSettled = this.solve(target, tolerance, out);
      const outside = -Math.min(...out);
      const sum = out.reduce((total, weight) => total + Math.max(weight, 0), 0);
      for (let v = 0; v < out.length; v++) out[v] = Math.max(out[v], 0) / sum;
      const miss = this.miss(target, out);
      if (Math.sqrt(dot(miss, miss)) <= 4 * tolerance) return true;
      if (isSettled && outside < 0.5 && this.isAhead(miss, target, out, start)) return false;
    }
    return false;
  }

  /** Whether the target lies away from the cell, seen from the point of its boundary where the search ended. */
  private isAhead(miss: Float64Array, target: Float64Array, lambda: Float64Array, start: readonly number[]): boolean {
    const [x, y, z] = miss;
    const inward = this.miss(
      target,
      lambda.map((weight, v) => weight + 1e-3 * (start[v] - weight)),
    );
    return dot(inward, inward) >= x * x + y * y + z * z;
  }

  /** From the image of a point to the target. */
  private miss(target: Float64Array, lambda: Float64Array): Float64Array {
    const image = this.map.combine(this.map.basis.at(lambda).values, 0, this.work[0]);
    for (let k = 0; k < 3; k++) image[k] = target[k] - image[k];
    return image;
  }

  /** A triangle is handled as a tetrahedron whose third tangent is its normal. False if it does not converge. */
  private solve(target: Float64Array, tolerance: number, lambda: Float64Array): boolean {
    const { map } = this;
    const { dimension, size, slopes } = map.basis;
    const [, u, v, w, normal, spare] = this.work;
    for (let k = 0; k < NEWTON_STEPS; k++) {
      const miss = this.miss(target, lambda);
      cross(map.combine(slopes, 0, u), map.combine(slopes, size, v), normal);
      const third = dimension === 3 ? map.combine(slopes, 2 * size, w) : normal;
      const determinant = dot(normal, third);
      const a = dot(miss, cross(v, third, spare)) / determinant;
      const b = dot(miss, cross(third, u, spare)) / determinant;
      const c = dimension === 3 ? dot(miss, normal) / determinant : 0;
      const length = Math.abs(a) + Math.abs(b) + Math.abs(c);
      if (!(length < Infinity)) return false;
      const damping = Math.min(1, 0.5 / length);
      lambda[0] -= damping * (a + b + c);
      lambda[1] += damping * a;
      lambda[2] += damping * b;
      if (dimension === 3) lambda[3] += damping * c;
      if (length < 1e-12 || dot(miss, miss) <= tolerance ** 2) return true;
    }
    return false;
  }
}

function isStraight({ offsets, origin }: CellMap, points: readonly number[][]): boolean {
  const corners = points[0].length;
  let reach = 0;
  for (let k = 0; k < 3; k++) reach += Math.abs(origin[k]) + Math.abs(offsets[3 + k]);
  for (let i = corners; i < points.length; i++) {
    for (let k = 0; k < 3; k++) {
      let gap = offsets[3 * i + k];
      for (let v = 1; v < corners; v++) gap -= points[i][v] * offsets[3 * v + k];
      if (Math.abs(gap) > ROUNDING * reach) return false;
    }
  }
  return true;
}
