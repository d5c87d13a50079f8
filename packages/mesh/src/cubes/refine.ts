import { renumber, takeRows } from "../core/arrays";
import { requireRoomForMesh } from "../core/capacity";
import { trustedCubes } from "./create";
import { faceTopology, findFaceNumbers } from "./faces";
import { type CubeMesh, referenceCell } from "./mesh";

/** Where each child lies: its parent, and the corner of the parent that it has. A grid's children form a grid. */
function children({ cellCount, dimension, grid }: CubeMesh): { ofCell: Int32Array; corner: Int32Array } {
  const ofCell = new Int32Array(cellCount << dimension);
  const corner = new Int32Array(ofCell.length);
  for (let child = 0; child < ofCell.length; child++) {
    const i = grid ? child % (2 * grid[0]) : child;
    const j = grid ? (child - i) / (2 * grid[0]) : 0;
    ofCell[child] = grid ? (i >> 1) + grid[0] * (j >> 1) : child >> dimension;
    corner[child] = grid ? (j & 1 ? 3 - (i & 1) : i & 1) : child % 2 ** dimension;
  }
  return { ofCell, corner };
}

/** Halves every cell along each of its axes. The children cover their parent exactly, and keep its directions. */
export function refineCubes(mesh: CubeMesh): CubeMesh {
  const { dimension: d, vertexCount, cellCount } = mesh;
  const corners = referenceCell(mesh).corners.length;
  requireRoomForMesh(2, 2 * corners * cellCount, corners * vertexCount);
  const faces = faceTopology(mesh);
  // The points are the vertices, the middles of edges and the centres. They are numbered as the children meet them.
  const firstCentre = vertexCount + (d === 2 ? faces.count : 0);
  const number = new Int32Array(firstCentre + cellCount).fill(-1);
  const vertices = new Float64Array(d * number.length);
  let used = 0;
  const meanOf = (point: number, table: Int32Array, row: number, width: number): number => {
    if (number[point] >= 0) return number[point];
    for (let k = 0; k < width; k++) {
      for (let a = 0; a < d; a++) vertices[d * used + a] += mesh.vertices[d * table[row * width + k] + a] / width;
    }
    number[point] = used;
    return used++;
  };

  const { ofCell, corner } = children(mesh);
  const cells = new Int32Array(corners * ofCell.length).map((_, slot) => {
    // Corner k of the child at corner c lies halfway between the parent's corners c and k.
    const cell = ofCell[slot >> d];
    const c = corner[slot >> d];
    const k = slot % corners;
    if (k === c) return meanOf(mesh.cells[corners * cell + c], mesh.cells, corners * cell + c, 1);
    if (Math.abs(k - c) === corners / 2) return meanOf(firstCentre + cell, mesh.cells, cell, corners);
    const face = faces.ofCell[4 * cell + (k === ((c + 1) & 3) ? c : k)];
    return meanOf(vertexCount + face, faces.vertices, face, 2);
  });
  const halves = (facets: Int32Array): Int32Array => {
    const middles = findFaceNumbers(mesh, facets);
    return new Int32Array(2 * facets.length).map((_, k) =>
      k % 4 === 0 || k % 4 === 3 ? facets[k >> 1] : vertexCount + middles[k >> 2],
    );
  };
  return trustedCubes({
    dimension: d,
    vertices,
    cells,
    regions: mesh.regions,
    cellRegion: takeRows(mesh.cellRegion, 1, ofCell),
    boundaries: mesh.boundaries.map(({ name, tag, facets }) => ({
      name,
      tag,
      facets: renumber(d === 1 ? facets : halves(facets), number),
    })),
    parent: { mesh, ofCell },
    ...(mesh.grid && { grid: mesh.grid.map((n) => 2 * n) }),
  });
}
