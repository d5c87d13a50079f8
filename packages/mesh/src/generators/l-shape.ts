import { InputError } from "@proj/runtime";
import { compact, renumber, takeRows } from "../core/arrays";
import { type Mesh, type RefinementStep, trustedMesh } from "../core/mesh";
import { box } from "./box";
import { piecesOf, withBoundaries } from "./parts";

export interface LShapeOptions {
  /** The corners of the whole box; by default [-1, -1] and [1, 1]. Three coordinates extrude the L along z. */
  readonly min?: readonly number[];
  readonly max?: readonly number[];
  /** The squares or cubes along every side of the whole box, or along each; even in x and y. */
  readonly cells?: number | readonly number[];
  /** In place of `cells`, the longest that their sides may be. */
  readonly size?: number;
}

/** A `box` without its quarter of high x and low y. The two walls that this exposes are the boundary `notch`. */
export function lShape({ min = [-1, -1], max = [1, 1], ...resolution }: LShapeOptions): Mesh {
  const counts = checkedCounts(min, max, resolution);
  const whole = box({ min, max, cells: counts });
  const { dimension } = whole;
  const [nx, ny] = counts;
  const perCube = dimension === 3 ? 6 : 2;
  const keptCells = new Int32Array(whole.cellCount)
    .map((_, cell) => cell)
    .filter((cell) => {
      const cube = Math.floor(cell / perCube);
      return 2 * (cube % nx) < nx || 2 * (Math.floor(cube / nx) % ny) >= ny;
    });
  const cells = takeRows(whole.cells, dimension + 1, keptCells);
  const { kept, newNumber } = compact(cells, whole.vertexCount);
  const mesh = trustedMesh({
    dimension,
    spaceDimension: dimension,
    vertices: takeRows(whole.vertices, dimension, kept),
    cells: renumber(cells, newNumber),
    ancestry: restricted(whole.ancestry, kept),
  });

  const planes = min.flatMap((low, axis) => [low, max[axis]]);
  return withBoundaries(mesh, [...whole.boundaries.map(({ name }) => name), "notch"], (corners) => {
    const side = planes.findIndex((plane, k) =>
      corners.every((v) => mesh.vertices[dimension * v + (k >> 1)] === plane),
    );
    return side < 0 ? planes.length : side;
  });
}

function checkedCounts(
  min: readonly number[],
  max: readonly number[],
  { cells, size }: LShapeOptions,
): readonly number[] {
  if (cells === undefined && size !== undefined && size > 0) {
    const along = (extent: number): number => piecesOf(extent, size);
    return min.map((low, axis) => (axis < 2 ? 2 * along((max[axis] - low) / 2) : along(max[axis] - low)));
  }
  if (cells === undefined || size !== undefined) {
    throw new InputError("The L needs one measure of its cells.", "Give either a positive size or cells.");
  }
  const counts = typeof cells === "number" ? min.map(() => cells) : cells;
  if (counts[0] % 2 === 0 && counts[1] % 2 === 0) return counts;
  throw new InputError(
    `With ${cells} cells a side, the L's corner is not on the grid.`,
    "Give even numbers in x and y.",
  );
}

/** The steps for the kept vertices, down to the last level that has no vertex in the notch. */
function restricted(steps: readonly RefinementStep[], finest: Int32Array): RefinementStep[] {
  const kept: RefinementStep[] = [];
  let level = finest;
  for (const step of steps) {
    const parents = takeRows(step.parents, 2, level);
    const coarse = compact(parents, step.coarseVertexCount);
    let shared = 0;
    for (let i = 0; i < parents.length; i += 2) if (parents[i] === parents[i + 1]) shared++;
    if (shared < coarse.kept.length) break;
    kept.push({ coarseVertexCount: shared, parents: renumber(parents, coarse.newNumber) });
    level = coarse.kept;
  }
  return kept;
}
