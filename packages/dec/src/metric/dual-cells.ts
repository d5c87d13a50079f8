// The cell dual to a simplex is made of pyramids: from the simplex's circumcentre over the cells dual to the simplices
// that it is a side of. A height is negative if it points away from such a simplex (Hirani, Kalyanaraman and
// VanderZee 2013).
import { cellMeasures, LOCAL_EDGES, LOCAL_FACETS, type Mesh } from "@proj/mesh";
import { CellFrame, dot } from "./geometry";

/** For each edge of a tetrahedron, the two vertices off it. */
const OFF_EDGE = LOCAL_EDGES[3].map((edge) => LOCAL_FACETS[3].map((_, v) => v).filter((v) => !edge.includes(v)));

/** Returns a function that gives the signed measures, within a cell, of the cells dual to its k-simplices. */
export function dualParts(mesh: Mesh, k: number): (cell: number) => Float64Array {
  const n = mesh.dimension;
  if (k === n) {
    const point = Float64Array.of(1);
    return () => point;
  }
  const volumes = cellMeasures(mesh);
  const frame = new CellFrame(mesh);
  const { corners, gradients } = frame;
  const edges = LOCAL_EDGES[n];
  const [centre, ofFacets, ofEdges, ofVertices] = [3, n + 1, edges.length, n + 1].map((size) => new Float64Array(size));
  /** (a - origin) . (b - origin) */
  const product = (origin: number, a: number, b: number): number => {
    let sum = 0;
    for (let c = 0; c < 3; c++)
      sum += (corners[3 * a + c] - corners[3 * origin + c]) * (corners[3 * b + c] - corners[3 * origin + c]);
    return sum;
  };
  const slope = (vertex: number): number => Math.sqrt(dot(gradients, 3 * vertex, gradients, 3 * vertex));

  return (cell) => {
    frame.moveTo(cell);
    centre.fill(0);
    for (let i = 1; i <= n; i++) {
      const half = product(0, i, i) / 2;
      for (let c = 0; c < 3; c++) centre[c] += half * gradients[3 * i + c];
    }
    for (let i = 0; i <= n; i++) ofFacets[i] = (Number(i === 0) + dot(gradients, 3 * i, centre, 0)) / slope(i);
    if (k === 2) return ofFacets;

    ofVertices.fill(0);
    for (let e = 0; e < edges.length; e++) {
      const [a, b] = [edges[e][0], edges[e][1]];
      const length = Math.sqrt(product(a, b, b));
      if (n === 2) ofEdges[e] = ofFacets[2 - e];
      else {
        ofEdges[e] = 0;
        for (let side = 0; side < 2; side++) {
          const [apex, opposite] = [OFF_EDGE[e][side], OFF_EDGE[e][1 - side]];
          const area = 3 * volumes[cell] * slope(opposite);
          const cotangent = product(apex, a, b) / (2 * area);
          ofEdges[e] += (length * cotangent * ofFacets[opposite]) / 4;
        }
      }
      ofVertices[a] += (length * ofEdges[e]) / (2 * n);
      ofVertices[b] += (length * ofEdges[e]) / (2 * n);
    }
    return k === 1 ? ofEdges : ofVertices;
  };
}
