import { faceTopology, referenceCell } from "@proj/mesh";
import { applyFunctionals, joinMoments, sideRule } from "../elements/dual";
import { tabulate } from "../elements/element";
import type { AnySpace } from "../spaces/space";

/**
 * For each side of each face, with T its cell, the functional b(v) = -(int_T div v) / sides + share int_F [v . n], as
 * factors of the dofs of the face's two cells. The share is 1/2 inside, 1 on a fixed boundary and 0 on any other.
 */
export function divergenceFunctionals({ mesh, element }: AnySpace, fixed: Uint8Array, out: Float64Array): void {
  const reference = referenceCell(mesh);
  const { count, cells, sides, ofCell, boundary, normals, measures } = faceTopology(mesh);
  const [n, perCell] = [element.size, reference.sides.length];
  // biome-ignore format: the mean of each component
  const components = () => [[1, 0], [0, 1]];
  const functionals = joinMoments(
    reference.sides.map((_, side) => ({ rule: sideRule(reference, side, element.degree), factors: components })),
    2,
  );
  const means = applyFunctionals(functionals, tabulate(element, functionals).values, n);
  /** Adds `factor` times the flux of each function through a face, along its normal, as the cell on one side has it. */
  const addFlux = (at: number, factor: number, face: number, side: number): void => {
    const mean = 2 * n * sides[2 * face + side];
    for (let i = 0; i < n; i++) {
      out[at + i] +=
        factor * measures[face] * (normals[2 * face] * means[mean + i] + normals[2 * face + 1] * means[mean + n + i]);
    }
  };
  const shares = new Float64Array(count).fill(0.5);
  for (let k = 0; k < boundary.length; k++) shares[boundary[k]] = fixed[k] ? 1 : 0;
  for (let slot = 0; slot < 2 * count; slot++) {
    const [face, cell, first] = [slot >> 1, cells[slot], 2 * n * slot];
    if (cell < 0) continue;
    for (let k = perCell * cell; k < perCell * (cell + 1); k++) {
      const side = Number(cells[2 * ofCell[k]] !== cell);
      addFlux(first + n * (slot & 1), (2 * side - 1) / perCell, ofCell[k], side);
    }
    addFlux(first, shares[face], face, 0);
    if (cells[2 * face + 1] >= 0) addFlux(first + n, -shares[face], face, 1);
  }
}
