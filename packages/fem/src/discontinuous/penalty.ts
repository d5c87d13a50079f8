import { faceTopology } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { BoundaryConditions } from "../diffusion/diffusion";
import type { AnySpace } from "../spaces/space";
import type { Moduli } from "./moduli";
import { traceConstants } from "./trace-constants";

/** Twice the least penalty that the trace inequality proves stable makes a(v, v) >= (1 - 1 / sqrt 2) |||v|||^2. */
const SAFETY = 2;

export interface PenaltyOptions {
  /**
   * The alpha of the classical method, with plain means of the fluxes and the penalty alpha / h. By default both means
   * and penalties are weighted face by face, so that the method is stable for any cells and coefficients.
   */
  readonly penalty?: number;
  /** False lets a penalty below its threshold pass, for studies of the matrices. */
  readonly checkPenalty?: boolean;
}

/** A second-order operator as the faces see it. */
export interface FaceLaw {
  readonly space: AnySpace;
  readonly moduli: Moduli;
  readonly boundary: BoundaryConditions;
  /** What multiplies the classical alpha / h between two cells. On the boundary they are the same. */
  penaltyScale(first: number, second: number): number;
}

export interface FaceWeights {
  /** For each face, the factor of the squared jump: the penalty, or the transfer on a boundary that is not fixed. */
  readonly penalties: Float64Array;
  /** For each side of each face, the share of its flux in the mean; none on a boundary that is not fixed. */
  readonly shares: Float64Array;
  /** For each side of each face, its `traceConstants`. */
  readonly constants: Float64Array;
  /** For each face, the least penalty that these constants prove stable. */
  readonly needs: Float64Array;
}

export function faceWeights({ space, moduli, boundary, penaltyScale }: FaceLaw, alpha?: number): FaceWeights {
  if (alpha !== undefined && !(alpha >= 0 && alpha < Infinity)) {
    throw new InputError(
      `The penalty cannot be ${alpha}.`,
      "Give a positive number, or none for a safe default.",
      "penalty",
    );
  }
  const { count, cells, sizes, boundary: outer } = faceTopology(space.mesh);
  const constants = traceConstants(space, moduli);
  const [penalties, shares, needs] = [count, 2 * count, count].map((length) => new Float64Array(length));
  for (let face = 0, at = 0; face < count; face++, at += 2) {
    const isInside = cells[at + 1] >= 0;
    // Shares in inverse proportion to the constants need the least penalty: that which the softer cell asks for.
    const total = constants[at] + constants[at + 1];
    shares[at] = !isInside ? 1 : alpha === undefined ? constants[at + 1] / total : 0.5;
    shares[at + 1] = !isInside ? 0 : alpha === undefined ? constants[at] / total : 0.5;
    needs[face] = shares[at] ** 2 * constants[at] + shares[at + 1] ** 2 * constants[at + 1];
    penalties[face] =
      alpha === undefined
        ? SAFETY * needs[face]
        : (alpha * penaltyScale(cells[at], cells[at + Number(isInside)])) / sizes[face];
  }
  outer.forEach((face, k) => {
    if (boundary.fixed[k]) return;
    penalties[face] = boundary.transfer[k];
    shares[2 * face] = needs[face] = 0;
  });
  return { penalties, shares, constants, needs };
}

export function requireBoundary({ mesh }: AnySpace, given: Partial<BoundaryConditions> = {}): BoundaryConditions {
  const count = faceTopology(mesh).boundary.length;
  const { fixed = new Uint8Array(count).fill(1), transfer = new Float64Array(count) } = given;
  if (fixed.length === count && transfer.length === count && transfer.every((each) => each >= 0 && each < Infinity)) {
    return { fixed, transfer };
  }
  throw new InputError(
    "The boundary conditions do not fit the mesh.",
    `Give a flag, and any transfer of zero or more, for each of the ${count} boundary faces.`,
    "boundary",
  );
}
