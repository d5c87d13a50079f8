// The ancestry of a mesh keeps no cells, but they follow from the parents of the vertices.
import { isTensor } from "@proj/fem";
import { boundaryFacets, boundingBox, createMesh, totalMeasure } from "@proj/mesh";
import { type Body, parentFacets, takeCells } from "./body";

/** The coarse coordinates, if each vertex is the midpoint of its parents. */
function coarseVertices({ mesh }: Body): Float64Array | undefined {
  const { dimension: d, vertices: x, vertexCount } = mesh;
  const { coarseVertexCount, parents } = mesh.ancestry[0];
  const { min, max } = boundingBox(mesh);
  const rounding = min.map((low, k) => 16 * Number.EPSILON * Math.max(-low, max[k]));
  const y = new Float64Array(d * coarseVertexCount).fill(Number.NaN);
  for (let v = 0; v < vertexCount; v++) {
    if (parents[2 * v] === parents[2 * v + 1]) for (let k = 0; k < d; k++) y[d * parents[2 * v] + k] = x[d * v + k];
  }
  for (let v = 0; v < vertexCount; v++) {
    for (let k = 0; k < d; k++) {
      const [a, b] = [y[d * parents[2 * v] + k], y[d * parents[2 * v + 1] + k]];
      if (!(Math.abs(2 * x[d * v + k] - a - b) <= rounding[k])) return undefined;
    }
  }
  return y;
}

/** The body on the next coarser mesh, if that has the same shape, materials and conditions. */
export function coarsened(body: Body): Body | undefined {
  const { mesh, diffusivity, boundary } = body;
  const vertices = mesh.ancestry.length > 0 ? coarseVertices(body) : undefined;
  if (!vertices) return undefined;
  const n = mesh.dimension + 1;
  const { coarseVertexCount, parents } = mesh.ancestry[0];
  const material =
    typeof diffusivity === "number" ? undefined : isTensor(diffusivity) ? diffusivity.ofCell : diffusivity;

  // The coarse cells that have the same lowest vertex form a linked list.
  const head = new Int32Array(coarseVertexCount).fill(-1);
  const [next, firstChild, cells]: number[][] = [[], [], []];
  const own = new Int32Array(2 * n);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    let count = 0;
    for (let k = 0; k < 2 * n; k++) {
      const parent = parents[2 * mesh.cells[n * cell + (k >> 1)] + (k & 1)];
      let at = 0;
      while (at < count && own[at] < parent) at++;
      if (at < count && own[at] === parent) continue;
      for (let i = count++; i > at; i--) own[i] = own[i - 1];
      own[at] = parent;
    }
    if (count !== n) return undefined;
    let found = head[own[0]];
    const differs = (i: number): boolean => cells[n * found + i] !== own[i];
    while (found >= 0 && (differs(1) || differs(2) || differs(n - 1))) found = next[found];
    if (found < 0) {
      next.push(head[own[0]]);
      head[own[0]] = firstChild.push(cell) - 1;
      for (let i = 0; i < n; i++) cells.push(own[i]);
    } else if (material && material[cell] !== material[firstChild[found]]) return undefined;
  }
  const made = createMesh({ dimension: mesh.dimension, vertices, cells: Int32Array.from(cells) });
  const coarse = { ...made, ancestry: mesh.ancestry.slice(1) };
  if (Math.abs(totalMeasure(coarse) / totalMeasure(mesh) - 1) > 1e-9) return undefined;

  const conditions = new Float64Array(boundaryFacets(coarse).count).fill(-1);
  const agree = parentFacets(mesh, coarse, parents).every((parent, facet) => {
    const condition = boundary.fixed[facet] ? Infinity : boundary.transfer[facet];
    if (conditions[parent] < 0) conditions[parent] = condition;
    return conditions[parent] === condition;
  });
  if (!agree || conditions.includes(-1)) return undefined;
  return {
    mesh: coarse,
    diffusivity: takeCells(diffusivity, Int32Array.from(firstChild)),
    boundary: {
      fixed: Uint8Array.from(conditions, (condition) => Number(condition === Infinity)),
      transfer: conditions.map((condition) => (condition === Infinity ? 0 : condition)),
    },
  };
}
