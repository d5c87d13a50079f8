// A box of Chebyshev points stands for a cluster. Among targets it samples a smooth field, which is then interpolated.
// Among sources it carries charges, with the same moments and so the same distant field. Neither needs to know G.
import type { Cluster } from "../hmatrix/cluster-tree";
import { GRID, GRID_COUNTS, GRID_FIRST, MOST_NODES } from "./layout";

/** A grid serves beyond this many times the largest half width of its box. */
const DISTANCE = 3.5;
/**
 * What the estimate below may reach, in tolerances. Dipoles need the slope of the interpolant, which is worst at the
 * ends of the box, where the faces of a cube lie. Both figures were measured on such a body.
 */
const ALLOWANCE = { values: 0.5, dipoles: 0.01 };

const nodeOf = (j: number, count: number): number => Math.cos((Math.PI * (j + 0.5)) / count);

/** For each count and node, the node and the factor that makes its Lagrange polynomial 1 there. */
export function nodeTable(): Float64Array {
  const table = new Float64Array(2 * MOST_NODES ** 2);
  for (let count = 1; count <= MOST_NODES; count++) {
    for (let j = 0; j < count; j++) {
      let weight = 1;
      for (let m = 0; m < count; m++) if (m !== j) weight /= nodeOf(j, count) - nodeOf(m, count);
      table.set([nodeOf(j, count), weight], 2 * ((count - 1) * MOST_NODES + j));
    }
  }
  return table;
}

export interface Accuracy {
  readonly tolerance: number;
  /** The modulus of the wavenumber. */
  readonly wavenumber: number;
}

/** Each further node gains the ratio of Bernstein's ellipse, less what the next term of the wave's series takes. */
function nodesAlong(half: number, widest: number, { tolerance, wavenumber }: Accuracy, dipoles: boolean): number {
  const gain = (width: number, n: number): number => {
    const t = (DISTANCE * widest) / width;
    return Math.hypot(1 / (t + Math.hypot(1, t)), (wavenumber * width) / (2 * n));
  };
  // A dipole across a thin box is no smaller for that.
  let error = gain(dipoles ? widest : half, 1);
  let count = 1;
  const limit = tolerance * (dipoles ? ALLOWANCE.dipoles : ALLOWANCE.values);
  while (error > limit && count <= MOST_NODES) error *= gain(half, ++count);
  return count;
}

export interface Grid {
  readonly index: number;
  /** The numbers of its points. */
  readonly begin: number;
  readonly end: number;
  /** The least distance from its box at which it serves. */
  readonly clearance: number;
}

export class Grids {
  readonly byCluster = new Map<Cluster, Grid>();
  readonly records: number[] = [];

  /** Points are numbered from `count` on. */
  constructor(
    private readonly accuracy: Accuracy,
    private readonly dipoles: boolean,
    public count = 0,
  ) {}

  /** Gives the cluster a grid, if at most `most` points suffice. */
  offer(cluster: Cluster, most: number): Grid | undefined {
    const { lower, upper } = cluster;
    const centre = lower.map((low, c) => (low + upper[c]) / 2);
    const widest = Math.max(...upper.map((high, c) => high - centre[c]));
    if (!(widest > 0)) return undefined;
    const half = upper.map((high, c) => Math.max(high - centre[c], this.dipoles ? 0.01 * widest : 0));
    const counts = half.map((width) => nodesAlong(width, widest, this.accuracy, this.dipoles));
    const size = counts[0] * counts[1] * counts[2];
    if (size > most || Math.max(...counts) > MOST_NODES) return undefined;
    const grid = {
      index: this.byCluster.size,
      begin: this.count,
      end: this.count + size,
      clearance: DISTANCE * widest,
    };
    this.records.push(...centre, ...half, ...counts, this.count);
    this.byCluster.set(cluster, grid);
    this.count += size;
    return grid;
  }

  /** Writes the coordinates of all grids' points. */
  place(points: Float64Array): void {
    for (let g = 0; g < this.records.length; g += GRID) {
      const record = this.records.slice(g, g + GRID);
      const [xs, ys, zs] = [0, 1, 2].map((c) => {
        const length = record[GRID_COUNTS + c];
        return Array.from({ length }, (_, j) => record[c] + record[3 + c] * nodeOf(j, length));
      });
      let next = 3 * record[GRID_FIRST];
      for (const x of xs) {
        for (const y of ys) {
          for (const z of zs) {
            points[next++] = x;
            points[next++] = y;
            points[next++] = z;
          }
        }
      }
    }
  }
}
