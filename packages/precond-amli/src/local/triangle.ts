import { assemble, forms, lagrange } from "@proj/fem";
import { symmetricEigen } from "@proj/linalg";
import { createMesh, latticeTriangles, macroelements, referenceNodes, subdivide } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { inBasis, type Patch, unitVectors } from "./cbs";

export interface TriangleOptions {
  /** x and y of the three corners. */
  readonly vertices: readonly number[];
  /** The pieces of each edge. */
  readonly parts: number;
  /** The default is 1. With 0 the patch is that of the mass matrix. */
  readonly diffusivity?: number;
  /** The default is 0. */
  readonly reaction?: number;
}

/** The macroelement of linear elements, with its nodes in the order of `referenceNodes(2, parts)`. */
export function trianglePatch({ vertices, parts, diffusivity = 1, reaction = 0 }: TriangleOptions): Patch {
  if (vertices.length !== 6 || !(diffusivity >= 0 && reaction >= 0 && diffusivity + reaction > 0)) {
    throw new InputError(
      "This is no reaction-diffusion problem on a triangle.",
      "Give six coordinates, and coefficients that are neither negative nor both zero.",
    );
  }
  using scope = new Scope();
  const triangle = createMesh({ dimension: 2, vertices: Float64Array.from(vertices), cells: Int32Array.of(0, 1, 2) });
  const mesh = subdivide(triangle, parts);
  const [K, M] = assemble(scope.own(lagrange(mesh)), [forms.stiffness(diffusivity), forms.mass(reaction)]).map((each) =>
    scope.own(each),
  );
  const nodes = Array.from(macroelements(mesh)[0].nodes);
  const weights = referenceNodes(2, parts);
  return {
    matrix: Float64Array.from(nodes.flatMap((i) => nodes.map((j) => K.entry(i, j)[0] + M.entry(i, j)[0]))),
    fine: unitVectors(nodes.length).slice(3),
    coarse: [0, 1, 2].map((corner) => weights.map((node) => node[corner] / parts)),
    kernel: reaction > 0 ? [] : [[1, 1, 1]],
  };
}

/** For each side of a macroelement, the pairs of new nodes that an edge parallel to it joins. Side k faces corner k. */
export function parallelEdges(parts: number): [number, number][][] {
  const [weights, triangles] = [referenceNodes(2, parts), latticeTriangles(parts)];
  return [0, 1, 2].map((side) =>
    triangles
      .map((nodes): [number, number] => [nodes[(side + 1) % 3], nodes[(side + 2) % 3]])
      // Each edge belongs to one triangle that points as the macroelement does.
      .filter(([p, q]) => weights[p][(side + 1) % 3] > weights[q][(side + 1) % 3] && p >= 3 && q >= 3),
  );
}

/** The eigenvalues of C^-1 A11 on a macroelement, ascending, for the unscaled line pivot along its shortest side. */
export function linePivotSpectrum(options: TriangleOptions): Float64Array {
  const { matrix, fine } = trianglePatch(options);
  const [A11, n] = [inBasis(matrix, fine), fine.length];
  const byDirection = parallelEdges(options.parts).map((edges) => edges.map(([p, q]) => [p - 3, q - 3]));
  const sums = byDirection.map((edges) => edges.reduce((sum, [i, j]) => sum + A11[i * n + j], 0));
  const C = A11.map((entry, k) => (k % (n + 1) === 0 ? entry : 0));
  for (const [i, j] of byDirection[sums.indexOf(Math.min(...sums))]) C[i * n + j] = C[j * n + i] = A11[i * n + j];
  return symmetricEigen(A11, C).values;
}
