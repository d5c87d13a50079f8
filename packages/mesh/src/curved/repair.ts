import { InputError } from "@proj/runtime";
import { groupByKey } from "../core/arrays";
import { LOCAL_EDGES } from "../core/reference";
import { longestEdge } from "../geometry/measures";
import type { Bending } from "./bending";
import { fitLayers } from "./fit";
import { Jacobian } from "./jacobian";
import { isOnWall, wallsOf } from "./walls";

/** Floors for the Jacobian, over that of the straight cell. Below each, a more drastic repair is tried. */
const FLOOR = { layers: 0.3, move: 0.05, relax: 0.01 };
/** What is left of a cell's curvature after each further step of relaxing, over what was left before. */
const RELAXATION = [0.9, 0.8, 0.7, 0.5, 0.5, 0];
const AXES = [Float64Array.of(1, 0, 0), Float64Array.of(0, 1, 0), Float64Array.of(0, 0, 1)];

export interface Repairs {
  /** Cells that were inside out, or nearly so, and were put right by moving nodes off the boundaries and interfaces. */
  readonly repaired: Int32Array;
  /** Cells that had to be made straighter, so that the surface beside them is less exact. */
  readonly relaxed: Int32Array;
}

/** Leaves every cell with a Jacobian that is proved positive. */
export function repair(bending: Bending, mayRelax: boolean = true): Repairs {
  const untangler = new Untangler(bending);
  const { layers } = bending.mesh.shape ?? {};
  const bent = new Int32Array(bending.mesh.cellCount).map((_, cell) => cell).filter((cell) => bending.isBent(cell));
  const poor = untangler.below(layers ? FLOOR.layers : FLOOR.move, bent);
  const suspects = new Set(poor);
  if (layers) {
    const following = new Set<number>();
    for (let fresh = poor; fresh.length > 0; ) {
      for (const cell of fresh) following.add(cell);
      fitLayers(bending, layers, following, untangler.isFixed);
      const near = untangler.neighbours(fresh);
      for (const cell of near) suspects.add(cell);
      fresh = untangler.below(FLOOR.layers, near).filter((cell) => !following.has(cell));
    }
  }
  const tangled = untangler.below(FLOOR.move, suspects);
  let left = tangled;
  for (let sweep = 0; sweep < 4 && left.length > 0; sweep++) {
    for (const cell of left) untangler.moveEdges(cell);
    left = untangler.below(FLOOR.move, untangler.neighbours(left));
  }
  left = untangler.below(FLOOR.relax, left);
  if (left.length > 0 && !mayRelax) {
    throw new InputError(
      `Curving turns cell ${left[0]} inside out, at ${placeOf(bending, left[0])}.`,
      "Use smaller cells there, or allow the curvature to be relaxed.",
    );
  }
  const steps = new Map<number, number>();
  while (left.length > 0) {
    const moved = left.filter((cell) => {
      const step = steps.get(cell) ?? 0;
      steps.set(cell, step + 1);
      return untangler.relax(cell, RELAXATION[step] ?? 0);
    });
    left = untangler.below(FLOOR.relax, untangler.neighbours(moved));
  }
  const repaired = Int32Array.from(tangled.filter((cell) => !steps.has(cell))).sort();
  return { repaired, relaxed: Int32Array.from(steps.keys()).sort() };
}

/** The centre of a cell, for a message. */
export function placeOf({ mesh }: Pick<Bending, "mesh">, cell: number): string {
  const { cells, vertices, dimension, spaceDimension: axes } = mesh;
  const corners = cells.subarray((dimension + 1) * cell, (dimension + 1) * (cell + 1));
  const mean = (k: number): number => corners.reduce((sum, v) => sum + vertices[axes * v + k], 0) / corners.length;
  return `(${Array.from({ length: axes }, (_, k) => Number(mean(k).toPrecision(4))).join(", ")})`;
}

/** Unlike the least coefficient, this improves when one of two bad corners does. High powers weigh the worst most. */
function shortfall(coefficients: Float64Array): number {
  return coefficients.reduce((sum, c) => sum + Math.max(0, FLOOR.layers - c) ** 4, 0);
}

class Untangler {
  private readonly jacobian: Jacobian;
  private fixed: Uint8Array | undefined;
  private incidence: ReturnType<typeof groupByKey> | undefined;

  constructor(private readonly bending: Bending) {
    this.jacobian = Jacobian.of(bending.mesh.dimension, bending.order);
  }

  /** For each node, whether it is on a wall. */
  get isFixed(): Uint8Array {
    if (this.fixed) return this.fixed;
    const { bending } = this;
    this.fixed = new Uint8Array(bending.nodeCount);
    for (const wall of wallsOf(bending.mesh)) {
      for (const [i, lambda] of bending.weights.entries()) {
        if (isOnWall(wall, lambda)) this.fixed[bending.node(wall.cell, i)] = 1;
      }
    }
    return this.fixed;
  }

  below(floor: number, cells: Iterable<number>): number[] {
    return [...cells].filter((cell) => !this.jacobian.exceeds(this.bending.offsetsOf(cell), floor));
  }

  /** The cells that share an edge with one of these, themselves included. */
  neighbours(cells: readonly number[]): Set<number> {
    const local = LOCAL_EDGES[this.bending.mesh.dimension];
    return new Set(cells.flatMap((cell) => local.flatMap((edge) => this.around(cell, edge))));
  }

  /** Bows each free edge in turn, by a compass search for the best Jacobian in the cells around it. */
  moveEdges(cell: number): void {
    const { bending, jacobian } = this;
    const { mesh, weights, supports } = bending;
    for (const edge of LOCAL_EDGES[mesh.dimension]) {
      const nodes = [...weights.keys()].filter((i) => `${supports[i]}` === `${edge}`);
      if (this.isFixed[bending.node(cell, nodes[0])]) continue;
      const cells = this.around(cell, edge);
      const cost = (): number =>
        cells.reduce((sum, c) => sum + shortfall(jacobian.coefficients(bending.offsetsOf(c))), 0);
      const bow = (axis: number, amount: number): void => {
        for (const i of nodes) {
          bending.shift(bending.node(cell, i), AXES[axis], 4 * weights[i][edge[0]] * weights[i][edge[1]] * amount);
        }
      };
      let best = cost();
      for (let round = 0, step = longestEdge(mesh, cell) / 16; round < 12 && best > 0; round++) {
        const before = best;
        for (let k = 0; k < 2 * mesh.spaceDimension; k++) {
          bow(k >> 1, k & 1 ? -step : step);
          const value = cost();
          if (value < 0.999 * best) best = value;
          else bow(k >> 1, k & 1 ? step : -step);
        }
        if (best === before) step /= 2;
      }
    }
  }

  /** Tells whether the cell had any curvature left. */
  relax(cell: number, factor: number): boolean {
    const { bending } = this;
    return bending.weights.map((_, i) => bending.shrink(bending.node(cell, i), factor)).includes(true);
  }

  private around(cell: number, [a, b]: readonly number[]): number[] {
    const { cells, dimension, vertexCount } = this.bending.mesh;
    const corners = dimension + 1;
    this.incidence ??= groupByKey(cells, vertexCount);
    const { start, order } = this.incidence;
    const [v, w] = [cells[corners * cell + a], cells[corners * cell + b]];
    return Array.from(order.subarray(start[v], start[v + 1]), (slot) => Math.floor(slot / corners)).filter((c) =>
      cells.subarray(corners * c, corners * (c + 1)).includes(w),
    );
  }
}
