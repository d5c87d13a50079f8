// The spaces of Buffa and Christiansen (2007) on the dual mesh, whose cells are unions of sixths of triangles.
import { lagrange, piecewiseConstant, type Space } from "@proj/fem";
import { fromTriplets, product, type SparseMatrix } from "@proj/linalg";
import { createMesh, edges, type Mesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { isConstant, isContinuous, isLinear, requireSurface, sameSurface } from "../surface/spaces";
import { describe, type FunctionSpace, parentOf, Subspace } from "./function-space";

/** The way round a triangle: the corner and the local edge of each sixth. In every other one the edge comes first. */
const SIXTHS = [
  [0, 0],
  [1, 0],
  [1, 2],
  [2, 2],
  [2, 1],
  [0, 1],
];

function matrixOf(
  rows: number,
  columns: number,
  fill: (add: (row: number, column: number, value: number) => void) => void,
): SparseMatrix {
  const [rowIndex, columnIndex, values]: number[][] = [[], [], []];
  fill((row, column, value) => {
    rowIndex.push(row);
    columnIndex.push(column);
    values.push(value);
  });
  return fromTriplets({ rows, columns, rowIndex, columnIndex, values });
}

/** The nodes of the refined mesh are the vertices, the middles of the edges and the centroids. */
function nodesOf(mesh: Mesh): { firstEdge: number; firstCell: number; count: number } {
  const firstCell = mesh.vertexCount + edges(mesh).count;
  return { firstEdge: mesh.vertexCount, firstCell, count: firstCell + mesh.cellCount };
}

/** The hat functions of the mesh at those nodes. */
function hats(mesh: Mesh): SparseMatrix {
  const { firstEdge, firstCell, count } = nodesOf(mesh);
  return matrixOf(count, mesh.vertexCount, (add) => {
    for (let vertex = 0; vertex < mesh.vertexCount; vertex++) add(vertex, vertex, 1);
    for (const [end, vertex] of edges(mesh).vertices.entries()) add(firstEdge + (end >> 1), vertex, 1 / 2);
    for (const [corner, vertex] of mesh.cells.entries()) add(firstCell + Math.floor(corner / 3), vertex, 1 / 3);
  });
}

function barycentricRefinement(mesh: Mesh): Mesh {
  const { firstEdge, firstCell, count } = nodesOf(mesh);
  const { ofCell } = edges(mesh);
  using interpolation = hats(mesh);
  const vertices = new Float64Array(3 * count);
  const points = (rows: number, data: Float64Array) => ({ rows, lanes: 3, field: "real" as const, data });
  interpolation.apply(points(mesh.vertexCount, mesh.vertices), points(count, vertices));
  const cells = new Int32Array(18 * mesh.cellCount);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    SIXTHS.forEach(([corner, edge], sixth) => {
      const ends = [mesh.cells[3 * cell + corner], firstEdge + ofCell[3 * cell + edge]];
      cells.set([...(sixth % 2 ? ends.reverse() : ends), firstCell + cell], 18 * cell + 3 * sixth);
    });
  }
  return createMesh({ dimension: 2, spaceDimension: 3, vertices, cells });
}

/** One function for each sixth's `column`, which is 1 on it. */
const indicators = (mesh: Mesh, columns: number, column: (cell: number, corner: number) => number): SparseMatrix =>
  matrixOf(6 * mesh.cellCount, columns, (add) => {
    for (let k = 0; k < 6 * mesh.cellCount; k++) add(k, column(Math.floor(k / 6), SIXTHS[k % 6][0]), 1);
  });

/** One function for each triangle: 1 at its centroid, an equal share on its edges and vertices, and 0 on a rim. */
function dualHats(mesh: Mesh): SparseMatrix {
  const { firstEdge, firstCell, count } = nodesOf(mesh);
  const { ofCell, vertices: ends, count: edgeCount } = edges(mesh);
  const sharers = new Int32Array(firstCell);
  for (const vertex of mesh.cells) sharers[vertex]++;
  for (const edge of ofCell) sharers[firstEdge + edge]++;
  for (let edge = 0; edge < edgeCount; edge++)
    if (sharers[firstEdge + edge] === 1)
      for (const node of [firstEdge + edge, ends[2 * edge], ends[2 * edge + 1]]) sharers[node] = 0;
  return matrixOf(count, mesh.cellCount, (add) => {
    for (let corner = 0; corner < mesh.cells.length; corner++) {
      const cell = Math.floor(corner / 3);
      if (corner % 3 === 0) add(firstCell + cell, cell, 1);
      for (const node of [mesh.cells[corner], firstEdge + ofCell[corner]])
        if (sharers[node]) add(node, cell, 1 / sharers[node]);
    }
  });
}

const isLowest = (space: Space): boolean =>
  isConstant(space.element) ||
  (isLinear(space.element) && space.size === space.mesh.vertexCount && isContinuous(space));

class DualSpace extends Subspace {
  override readonly subdivision = SIXTHS.length;
  private readonly refined: { constant: Space; linear: Space };

  constructor(private readonly primal: Space) {
    const { mesh, element, size, cellDofs } = primal;
    const fine = barycentricRefinement(mesh);
    const [constant, linear] = [piecewiseConstant(fine), lagrange(fine)];
    const [parent, embedding] = isConstant(element)
      ? [linear, dualHats(mesh)]
      : [constant, indicators(mesh, size, (cell, corner) => cellDofs[3 * cell + corner])];
    super(parent, embedding, `dual P${parent.element.degree}`);
    this.refined = { constant: this.scope.own(constant), linear: this.scope.own(linear) };
  }

  override lift(space: FunctionSpace): Subspace | undefined {
    const coarse = parentOf(space);
    if (!isLowest(coarse) || !sameSurface(coarse, this.primal)) return undefined;
    using scope = new Scope();
    const { mesh, size, cellDofs } = coarse;
    const [parent, own] = isConstant(coarse.element)
      ? [this.refined.constant, indicators(mesh, size, (cell) => cellDofs[cell])]
      : [this.refined.linear, hats(mesh)];
    return new Subspace(
      parent,
      space instanceof Subspace ? product(scope.own(own), space.embedding) : own,
      describe(space),
    );
  }
}

/**
 * As many functions as `space` has, of the other kind, whose pairing with it stays stable under refinement: continuous
 * ones for piecewise constants, and constants around each vertex for hat functions. They have six times the triangles.
 */
export function dualSpace(space: Space): Subspace {
  requireSurface(space);
  if (isLowest(space) && isLinear(space.geometry.element)) return new DualSpace(space);
  throw new InputError(
    `There is no dual space for ${describe(space)}: it needs constants or hat functions on flat triangles.`,
    "Pair a continuous space with itself.",
  );
}
