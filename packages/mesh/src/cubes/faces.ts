import { InputError } from "@proj/runtime";
import { groupByKey } from "../core/arrays";
import { findBoundary } from "../regions/lookup";
import { boundaryFacets } from "../topology/boundary";
import { type AnyMesh, isCubeMesh, referenceCell } from "./mesh";

/** The points, edges or triangles between cells and around them, numbered in the order of their first cells. */
export interface FaceTopology {
  readonly count: number;
  /** Two a face, the lower number first. The second is -1 on the boundary. */
  readonly cells: Int32Array;
  /** Beside `cells`: which of the reference cell's `sides` the face is. */
  readonly sides: Int32Array;
  /** `dimension` a face, in the order of the first cell's side. */
  readonly vertices: Int32Array;
  /** The face at each side of each cell. */
  readonly ofCell: Int32Array;
  /** The faces that have one cell; on simplices in the order of `boundaryFacets`. Boundary data follows this list. */
  readonly boundary: Int32Array;
  /** Unit vectors out of the first cell, interleaved. */
  readonly normals: Float64Array;
  /** Lengths or areas, and 1 for a point. */
  readonly measures: Float64Array;
  /** The size h: the longest edge of the face, and for a point the mean length of its intervals. */
  readonly sizes: Float64Array;
}

const cache = new WeakMap<AnyMesh, FaceTopology>();

/** The vertices of each side of each cell. */
function sideVertices(mesh: AnyMesh): Int32Array {
  const { corners, sides } = referenceCell(mesh);
  const local = sides.flat();
  const table = new Int32Array(mesh.cellCount * local.length);
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++) {
    for (let k = 0; k < local.length; k++) table[at++] = mesh.cells[cell * corners.length + local[k]];
  }
  return table;
}

/** For each row of at most three vertices, the first row that has the same ones. */
function firstCopies(table: Int32Array, width: number, vertexCount: number): Int32Array {
  const rows = table.length / width;
  const [low, middle, high] = [0, 1, 2].map(() => new Int32Array(rows));
  for (let row = 0; row < rows; row++) {
    const a = table[row * width];
    const b = table[row * width + (width >> 1)];
    const c = table[row * width + width - 1];
    low[row] = Math.min(a, b, c);
    high[row] = Math.max(a, b, c);
    middle[row] = width === 3 ? a + b + c - low[row] - high[row] : 0;
  }
  const { start, order } = groupByKey(low, vertexCount);
  return low.map((vertex, row) => {
    let k = start[vertex];
    while (high[order[k]] !== high[row] || middle[order[k]] !== middle[row]) k++;
    return order[k];
  });
}

function faceGeometry(
  mesh: AnyMesh,
  { count, cells, sides, vertices }: Pick<FaceTopology, "count" | "cells" | "sides" | "vertices">,
) {
  const { dimension: d, vertices: x } = mesh;
  const normals = new Float64Array(d * count);
  const measures = new Float64Array(count);
  const sizes = new Float64Array(count);
  const span = (face: number, from: number, to: number, axis: number): number =>
    x[d * vertices[d * face + to] + axis] - x[d * vertices[d * face + from] + axis];
  const edge = (face: number, from: number, to: number): number =>
    Math.sqrt(span(face, from, to, 0) ** 2 + span(face, from, to, 1) ** 2 + span(face, from, to, 2) ** 2);
  const interval = (cell: number): number => x[mesh.cells[2 * cell + 1]] - x[mesh.cells[2 * cell]];
  for (let face = 0; face < count; face++) {
    let square = 0;
    for (let a = 0; a < d; a++) {
      const b = (a + 1) % d;
      const c = (a + 2) % d;
      if (d === 1) normals[face] = 2 * sides[2 * face] - 1;
      else if (d === 2) normals[2 * face + a] = (1 - 2 * a) * span(face, 0, 1, b);
      else
        normals[3 * face + a] =
          (span(face, 0, 1, b) * span(face, 0, 2, c) - span(face, 0, 1, c) * span(face, 0, 2, b)) / 2;
      square += normals[d * face + a] ** 2;
    }
    measures[face] = sizes[face] = Math.sqrt(square);
    for (let a = 0; a < d; a++) normals[d * face + a] /= measures[face];
    if (d === 1)
      sizes[face] = (interval(cells[2 * face]) + interval(Math.max(cells[2 * face], cells[2 * face + 1]))) / 2;
    if (d === 3) sizes[face] = Math.max(edge(face, 0, 1), edge(face, 0, 2), edge(face, 1, 2));
  }
  return { normals, measures, sizes };
}

function findFaces(mesh: AnyMesh): FaceTopology {
  const { dimension: d, spaceDimension, vertexCount } = mesh;
  if (d !== spaceDimension) {
    throw new InputError(
      "The cells of a surface in space share no normal at their edges.",
      "Give a plane or a solid mesh.",
    );
  }
  const perCell = referenceCell(mesh).sides.length;
  const table = sideVertices(mesh);
  const first = firstCopies(table, d, vertexCount);
  const count = first.reduce((sum, copy, slot) => sum + Number(copy === slot), 0);
  const cells = new Int32Array(2 * count).fill(-1);
  const sides = new Int32Array(2 * count).fill(-1);
  const vertices = new Int32Array(d * count);
  const ofCell = new Int32Array(first.length);
  for (let slot = 0, next = 0; slot < first.length; slot++) {
    const isNew = first[slot] === slot;
    const face = isNew ? next++ : ofCell[first[slot]];
    const at = isNew ? 2 * face : 2 * face + 1;
    const cell = Math.floor(slot / perCell);
    // Two cells that lie on either side of a point or an edge meet it from opposite directions.
    const sameWay = d === 1 ? sides[2 * face] === slot % 2 : d === 2 && vertices[2 * face] === table[2 * slot];
    if (!isNew && (cells[at] >= 0 || sameWay)) {
      throw new InputError(`Cell ${cell} overlaps another at its side ${slot % perCell}.`, "Repair the mesh.", "cells");
    }
    ofCell[slot] = face;
    cells[at] = cell;
    sides[at] = slot % perCell;
    for (let k = 0; k < d && isNew; k++) vertices[d * face + k] = table[d * slot + k];
  }
  const outer = isCubeMesh(mesh) ? undefined : boundaryFacets(mesh);
  const boundary = outer
    ? outer.cell.map((cell, k) => ofCell[perCell * cell + outer.localFacet[k]])
    : ofCell.filter((face) => cells[2 * face + 1] < 0);
  return { count, cells, sides, vertices, ofCell, boundary, ...faceGeometry(mesh, { count, cells, sides, vertices }) };
}

/** The faces of a mesh of any kind, with its cells taken as flat. */
export function faceTopology(mesh: AnyMesh): FaceTopology {
  const faces = cache.get(mesh) ?? findFaces(mesh);
  cache.set(mesh, faces);
  return faces;
}

/** The number of each of these facets, which are given by their vertices; -1 for one that is no face. */
export function findFaceNumbers(mesh: AnyMesh, facets: Int32Array): Int32Array {
  const { count, vertices } = faceTopology(mesh);
  const table = new Int32Array(vertices.length + facets.length);
  table.set(vertices);
  table.set(facets, vertices.length);
  return firstCopies(table, mesh.dimension, mesh.vertexCount)
    .slice(count)
    .map((row) => (row < count ? row : -1));
}

/** For each of `faceTopology(mesh).boundary`, 1 if it belongs to one of the boundaries with these names or tags. */
export function boundaryMask(mesh: AnyMesh, names: readonly (string | number)[]): Uint8Array {
  const { count, cells, boundary } = faceTopology(mesh);
  const named = new Uint8Array(count);
  for (const name of names) {
    for (const face of findFaceNumbers(mesh, findBoundary(mesh, name).facets)) {
      if (cells[2 * face + 1] >= 0) {
        throw new InputError(`The boundary "${name}" runs between cells.`, "Name parts of the outer boundary only.");
      }
      named[face] = 1;
    }
  }
  return Uint8Array.from(boundary, (face) => named[face]);
}
