import { boundaryFacets, LOCAL_FACETS, type Mesh } from "@proj/mesh";
import { ALL_EDGES, type CellPoint, cornerWeights, type Draft, Sketch } from "./draft";
import { type Patch, type PatchOptions, patchOf } from "./patch";

/** The mesh's own arrays, which may be millions long. */
function wholeDraft({ spaceDimension, vertices, cells }: Mesh): Draft {
  const weights = cornerWeights(3);
  return {
    width: spaceDimension,
    positions: vertices,
    triangles: cells,
    cellOf: (triangle) => triangle,
    edgesOf: () => ALL_EDGES,
    weightsOf: (corner) => weights[corner % 3],
  };
}

/** What is seen of a mesh: its triangles, or the boundary of its tetrahedra. */
export function surfaceOf(mesh: Mesh, { most, splits = 0 }: PatchOptions = {}): Patch {
  if (mesh.dimension === 2 && splits === 0) return patchOf(wholeDraft(mesh), mesh, most);
  const sketch = new Sketch(mesh);
  const add = (cell: number, [a, b, c]: CellPoint[], edges: number, depth: number): void => {
    if (depth === 0) {
      sketch.add(cell, [a, b, c], edges);
      return;
    }
    const [bc, ca, ab] = [sketch.midpoint(cell, b, c), sketch.midpoint(cell, c, a), sketch.midpoint(cell, a, b)];
    add(cell, [a, ab, ca], edges & 0b110, depth - 1);
    add(cell, [ab, b, bc], edges & 0b101, depth - 1);
    add(cell, [ca, bc, c], edges & 0b011, depth - 1);
    add(cell, [bc, ca, ab], 0, depth - 1);
  };
  if (mesh.dimension === 2) {
    for (let cell = 0; cell < mesh.cellCount; cell++) add(cell, sketch.cornersOf(cell), ALL_EDGES, splits);
  } else {
    const { cell: cells, localFacet } = boundaryFacets(mesh);
    cells.forEach((cell, f) => {
      const corners = sketch.cornersOf(cell);
      const facet = LOCAL_FACETS[3][localFacet[f]].map((k) => corners[k]);
      add(cell, facet, ALL_EDGES, splits);
    });
  }
  return patchOf(sketch, mesh, most);
}
