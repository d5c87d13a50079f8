import { type AnyMesh, type CubeMesh, faceTopology, isCubeMesh, referenceCell } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { cubeElement } from "../elements/cube";
import { functionalsOf } from "../elements/functionals";
import { raviartThomasElement } from "../elements/raviart-thomas";
import { flatGeometry } from "./geometry";
import { lagrange } from "./lagrange";
import { type AnySpace, Space } from "./space";

/** Dofs at the vertices, then inside the edges, then inside the cells. */
function cubeLagrange(mesh: CubeMesh, degree: number): Space<CubeMesh> {
  const element = cubeElement(mesh.dimension, degree);
  const { vertexCount, cellCount } = mesh;
  const [n, corners, inside] = [element.size, 2 ** mesh.dimension, (degree - 1) ** mesh.dimension];
  if (degree === 1) return new Space({ mesh, element, size: vertexCount, cellDofs: mesh.cells });
  const faces = faceTopology(mesh);
  const perEdge = mesh.dimension === 2 ? degree - 1 : 0;
  const firstInside = vertexCount + perEdge * faces.count;
  const cellDofs = new Int32Array(n * cellCount);
  for (let cell = 0, at = 0; cell < cellCount; cell++) {
    for (let k = 0; k < corners; k++) cellDofs[at++] = mesh.cells[corners * cell + k];
    for (let side = 0; side < corners; side++) {
      const face = faces.ofCell[corners * cell + side];
      const forward = faces.cells[2 * face] === cell;
      for (let k = 0; k < perEdge; k++) cellDofs[at++] = vertexCount + perEdge * face + (forward ? k : perEdge - 1 - k);
    }
    for (let k = 0; k < inside; k++) cellDofs[at++] = firstInside + inside * cell + k;
  }
  return new Space({ mesh, element, size: firstInside + inside * cellCount, cellDofs });
}

/** Continuous P_k on flat simplices and Q_k on cubes. A dof is the value at a node; dof i is that at vertex i. */
export function continuous<M extends AnyMesh>(mesh: M, { degree = 1 }: { readonly degree?: number } = {}): Space<M> {
  const any: AnyMesh = mesh;
  return (
    isCubeMesh(any) ? cubeLagrange(any, degree) : lagrange(any, { degree, geometry: flatGeometry(any) })
  ) as Space<M>;
}

/**
 * Vectors with continuous normal components, whose derivative is the divergence, of degree `order`. In the plane, dof
 * `(order + 1) * f` is the flux through face f of `faceTopology` along its normal, and its higher moments follow it.
 * On intervals this is `continuous` of one degree more.
 */
export function raviartThomas<M extends AnyMesh>(mesh: M, { order = 0 }: { readonly order?: number } = {}): Space<M> {
  if (mesh.dimension === 1) return continuous(mesh, { degree: order + 1 });
  if (mesh.dimension === 3) {
    throw new InputError(
      "These Raviart-Thomas spaces are plane.",
      "On tetrahedra, `whitney(mesh, 2)` is that of order 0.",
    );
  }
  const { shape, sides } = referenceCell(mesh);
  const element = raviartThomasElement(shape, order);
  const faces = faceTopology(mesh);
  const perFace = order + 1;
  const inside = element.size - perFace * sides.length;
  const cellDofs = new Int32Array(element.size * mesh.cellCount);
  const cellSigns = new Int8Array(cellDofs.length).fill(1);
  for (let cell = 0, at = 0; cell < mesh.cellCount; cell++) {
    for (let side = 0; side < sides.length; side++) {
      const face = faces.ofCell[sides.length * cell + side];
      for (let j = 0; j < perFace; j++, at++) {
        cellDofs[at] = perFace * face + j;
        // The second cell has the opposite normal and runs the other way, which changes the odd polynomials' sign back.
        if (faces.cells[2 * face] !== cell && j % 2 === 0) cellSigns[at] = -1;
      }
    }
    for (let k = 0; k < inside; k++) cellDofs[at++] = perFace * faces.count + inside * cell + k;
  }
  return new Space({ mesh, element, size: perFace * faces.count + inside * mesh.cellCount, cellDofs, cellSigns });
}

/** For each side, the functions whose dofs look at nothing else. */
export function functionsOnSides({ element }: AnySpace): number[][] {
  const { shape, dimension: d, corners, sides } = referenceCell(element);
  const { count, points, factors } = functionalsOf(element);
  const length = factors.length / element.size;
  const same = (a: number, b: number): boolean => Math.abs(a - b) < 1e-12;
  // Each side is where one coordinate, or on a simplex their sum, has one value.
  const forms = (x: readonly number[]): number[] => (shape === "cube" ? [...x] : [...x, x.reduce((sum, t) => sum + t)]);
  return sides.map((side) => {
    const [first, ...others] = side.map((corner) => forms(corners[corner]));
    const fixed = first.findIndex((value, a) => others.every((other) => other[a] === value));
    const isOn = (p: number): boolean => same(forms([...points.subarray(p * d, (p + 1) * d)])[fixed], first[fixed]);
    return [...Array(element.size).keys()].filter((i) =>
      factors
        .subarray(i * length, (i + 1) * length)
        .every((factor, k) => factor === 0 || isOn(Math.floor((k * count) / length))),
    );
  });
}

/**
 * The dofs that lie on the chosen ones of `faceTopology(mesh).boundary`, by default all, and the others; ascending.
 * They fix the values of a continuous space there, and the normal components of a Raviart-Thomas space.
 */
export function splitDofs(space: AnySpace, chosen?: Uint8Array): { fixed: Int32Array; free: Int32Array } {
  const { boundary, cells, sides } = faceTopology(space.mesh);
  if (chosen && chosen.length !== boundary.length) {
    throw new InputError(
      `There are ${chosen.length} flags for ${boundary.length} boundary faces.`,
      "Take them from `boundaryMask`.",
    );
  }
  const onSide = functionsOnSides(space);
  const marks = new Uint8Array(space.size);
  boundary.forEach((face, k) => {
    if (chosen && !chosen[k]) return;
    for (const i of onSide[sides[2 * face]]) marks[space.cellDofs[space.element.size * cells[2 * face] + i]] = 1;
  });
  const all = new Int32Array(space.size).map((_, dof) => dof);
  return { fixed: all.filter((dof) => marks[dof]), free: all.filter((dof) => !marks[dof]) };
}
