import type { SparsePattern } from "@proj/linalg";
import { faceTopology } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { forms } from "../assembly/forms";
import { assembleItems, cellItems, localMatrices } from "../assembly/loop";
import { sumsOf } from "../assembly/terms";
import type { FaceOperands, FaceQuadrature } from "../fields/face-quadrature";
import { type FaceLaw, faceWeights } from "./penalty";
import { semidefiniteThreshold } from "./threshold";

/** Operands in two groups, each with one for every component. `fill` sets the factors of one side of one face. */
function twoGroups(
  { space, moduli }: FaceLaw,
  faces: Int32Array,
  scope: Scope,
  fill: (face: number, side: number, factors: Float64Array, first: number, second: number, stride: number) => void,
): FaceOperands {
  const { cells } = faceTopology(space.mesh);
  const m = moduli.components;
  const stride = m * (1 + space.mesh.dimension);
  const factors = scope.f64(4 * faces.length * m * stride);
  for (let slot = 0; slot < 2 * faces.length; slot++) {
    const face = faces[slot >> 1];
    if (cells[2 * face + (slot & 1)] >= 0)
      fill(face, slot & 1, factors, 2 * slot * m * stride, (2 * slot + 1) * m * stride, stride);
  }
  return { operands: 2 * m, factors };
}

/** The components of the jump, first cell less second, and then those of the mean flux along the face's normal. */
export function jumpsAndFluxes(law: FaceLaw, shares: Float64Array, faces: Int32Array, scope: Scope): FaceOperands {
  const { cells, normals } = faceTopology(law.space.mesh);
  const m = law.moduli.components;
  return twoGroups(law, faces, scope, (face, side, factors, jump, flux, stride) => {
    for (let c = 0; c < m; c++) factors[jump + c * stride + c] = 1 - 2 * side;
    law.moduli.addFlux(cells[2 * face + side], normals, face, shares[2 * face + side], factors, flux + m, stride);
  });
}

/**
 * The classical alpha above which the method is stable. Each face's penalty is divided between its cells, and each cell
 * must then outweigh the fluxes on its faces: alpha energy >= the sum over them of (need / penalty at 1) flux^2 / tau.
 */
export function cellThreshold(law: FaceLaw, quadrature: FaceQuadrature, pattern: SparsePattern): number {
  using scope = new Scope();
  const { space, moduli } = law;
  const { cells, normals } = faceTopology(space.mesh);
  const { penalties, constants, needs } = faceWeights(law, 1);
  const [m, n] = [moduli.components, space.element.size];
  const fluxes = twoGroups(law, quadrature.faces, scope, (face, side, factors, first, second, stride) => {
    const scale = needs[face] && Math.sqrt(needs[face] / (penalties[face] * constants[2 * face + side]));
    moduli.addFlux(cells[2 * face + side], normals, face, scale, factors, (side ? second : first) + m, stride);
  });
  const out = scope.array(Float64Array, pattern.columnIndex.length, { zero: false });
  assembleItems(quadrature.items(fluxes), [[{ test: 0, trial: 0, count: 2 * m, coefficient: -1 }]], { pattern, out });
  const blocks = new Float64Array(n * space.size);
  for (let row = 0; row < space.size; row++) {
    let first = pattern.rowStart[row];
    while (pattern.columnIndex[first] < row - (row % n)) first += n;
    for (let j = 0; j < n; j++) blocks[row * n + j] = out[first + j];
  }
  const energy = sumsOf(space, forms.stiffness(moduli.matrix));
  return semidefiniteThreshold(blocks, localMatrices(cellItems(space, energy), energy[0]), n);
}
