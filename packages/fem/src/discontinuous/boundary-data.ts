import { faceTopology } from "@proj/mesh";
import { functionalsOf } from "../elements/functionals";
import type { FaceQuadrature } from "../fields/face-quadrature";
import { badValue, type PointFunction, storeValue } from "../fields/sample";
import { CellMap } from "../spaces/cell-map";
import { functionsOnSides } from "../spaces/conforming";
import { componentsOf } from "../spaces/mapped";
import type { AnySpace } from "../spaces/space";

/** Data on the boundary. `face` is an index into `faceTopology(mesh).boundary`, and so into any `boundaryMask`. */
export type BoundaryFunction = (x: number, y: number, z: number, face: number) => ReturnType<PointFunction>;

/** The values of f on the chosen boundary faces of a rule, as [component][face][point]. They are 0 elsewhere. */
export function sampleBoundary(
  quadrature: FaceQuadrature,
  f: BoundaryFunction | undefined,
  isChosen: (face: number) => boolean,
): Float64Array {
  const { space, faces, pointsPerFace, pointCount } = quadrature;
  const components = componentsOf(space).value;
  const out = new Float64Array(components * pointCount);
  if (!f) return out;
  const { count, boundary } = faceTopology(space.mesh);
  const indexOf = new Int32Array(count).fill(-1);
  for (let k = 0; k < boundary.length; k++) indexOf[boundary[k]] = k;
  const points = quadrature.points();
  const d = space.mesh.dimension;
  for (let k = 0; k < faces.length; k++) {
    const face = indexOf[faces[k]];
    if (face < 0 || !isChosen(face)) continue;
    for (let p = k * pointsPerFace; p < (k + 1) * pointsPerFace; p++) {
      const x = points[p];
      const y = d > 1 ? points[pointCount + p] : 0;
      const z = d > 2 ? points[2 * pointCount + p] : 0;
      const value = f(x, y, z, face);
      if (!storeValue(value, components, out, p)) throw badValue(value, [x, y, z].slice(0, d), components);
    }
  }
  return out;
}

/** Gives a function of a `continuous` space the values of f, or else 0, at the nodes of the chosen boundary faces. */
export function setBoundaryValues(space: AnySpace, u: Float64Array, chosen: Uint8Array, f?: BoundaryFunction): void {
  const { boundary, cells, sides } = faceTopology(space.mesh);
  const { element, cellDofs } = space;
  const onSide = functionsOnSides(space);
  const nodes = new CellMap(space.geometry, functionalsOf(element).points);
  boundary.forEach((face, k) => {
    if (!chosen[k]) return;
    for (const i of onSide[sides[2 * face]]) {
      const { point } = nodes.at(cells[2 * face], i);
      const value = f ? f(point[0], point[1] ?? 0, point[2] ?? 0, k) : 0;
      if (!storeValue(value, 1, u, cellDofs[element.size * cells[2 * face] + i])) throw badValue(value, [...point], 1);
    }
  });
}
