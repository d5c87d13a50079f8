import { InputError } from "@proj/runtime";
import { compact, renumber, takeRows } from "../core/arrays";
import { type Mesh, type RefinementStep, trustedMesh } from "../core/mesh";
import { boundaryFacets } from "../topology/boundary";
import { box } from "./box";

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

  const outer = boundaryFacets(mesh);
  const planes = min.flatMap((low, axis) => [low, max[axis]]);
  const groups = [...whole.boundaries, { name: "notch", tag: planes.length + 1 }];
  const rows = groups.map((): number[] => []);
  for (let facet = 0; facet < outer.count; facet++) {
    const corners = outer.vertices.subarray(dimension * facet, dimension * (facet + 1));
    const side = planes.findIndex((plane, k) =>
      corners.every((v) => mesh.vertices[dimension * v + (k >> 1)] === plane),
    );
    rows[side < 0 ? planes.length : side].push(facet);
  }
  const boundaries = groups.map(({ name, tag }, k) => ({
    name,
    tag,
    facets: takeRows(outer.vertices, dimension, rows[k]),
  }));
  return trustedMesh({ ...mesh, boundaries });
}

function checkedCounts(
  min: readonly number[],
  max: readonly number[],
  { cells, size }: LShapeOptions,
): readonly number[] {
  if (cells === undefined && size !== undefined && size > 0) {
    // An extent that is a multiple of the size, to rounding, gets no extra cell.
    const along = (extent: number): number => Math.max(1, Math.ceil(extent / size - 1e-9));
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
