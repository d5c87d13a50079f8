import {
  type Diffusivity,
  energyMatrix,
  extremes,
  lagrange,
  mass,
  type RealCoefficient,
  requireDiffusion,
} from "@proj/fem";
import { linearCombination, type SparseMatrix, submatrix } from "@proj/linalg";
import { type Macroelements, type Mesh, macroelements, referenceNodes } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { localCbs } from "../local/cbs";
import { LINE_PIVOT_RADIUS, stiffnessCbsBound } from "../local/closed-forms";
import { optimalDegrees } from "../local/optimality";
import { trianglePatch } from "../local/triangle";
import { provedParameter } from "../stabilizers/chebyshev";
import { nodalLevel } from "./nodal-level";
import { TriangleData } from "./triangle-data";
import { type CoarsestLevel, differs, rowsOfDofs } from "./unknowns";

/** The form (diffusivity grad u, grad v) + (reaction u, v) on `lagrange(mesh)`. */
export interface ReactionDiffusion extends CoarsestLevel {
  /** The default is 1. */
  readonly diffusivity?: Diffusivity;
  /** The default is 0. */
  readonly reaction?: RealCoefficient;
  /** The vertices that the matrix keeps, ascending, as from `interiorDofs`. The default is all. */
  readonly free?: Int32Array;
  /** Gauss-Seidel sweeps around each level, which keep the proof. The default is 1, and 0 is the published method. */
  readonly sweeps?: number;
}

/** The bound on gamma^2 for every shape and every pair of coefficients. That of the mass matrix ignores the shape. */
export function worstCbs(parts: number, reaction: RealCoefficient): number {
  if (extremes(reaction)[1] === 0) return stiffnessCbsBound(parts);
  const ofMass = localCbs(trianglePatch({ vertices: [0, 0, 1, 0, 0, 1], parts, diffusivity: 0, reaction: 1 }));
  return Math.max(stiffnessCbsBound(parts), ofMass.gammaSquared);
}

/** The first assumption of the proof that the problem breaks, as a sentence. */
export function obstacleToProof(mesh: Mesh, problem: ReactionDiffusion): string | undefined {
  const { diffusivity = 1, reaction = 0, free, coarsestSize = 0 } = problem;
  if (mesh.dimension === 3) return "The mesh is 3D, and the proof is for triangles.";
  if (macroelements(mesh).length === 0) return "The mesh is no uniform refinement of a coarser one.";
  let data = TriangleData.of(mesh, diffusivity, reaction);
  let [rowOf, size] = [rowsOfDofs(mesh.vertexCount, free), free?.length ?? mesh.vertexCount];
  for (const level of macroelements(mesh)) {
    const { coarseRowOf, coarseSize } = nodalLevel(level, rowOf);
    if (size <= coarsestSize || coarseSize === 0) break;
    const obstacle = obstacleOnLevel(mesh, level, data.finestVertex, rowOf);
    if (obstacle) return obstacle;
    [data, rowOf, size] = [data.coarsen(level), coarseRowOf, coarseSize];
  }
  return data.uniform.includes(0) ? "A coefficient varies inside a triangle of the coarsest level." : undefined;
}

function obstacleOnLevel(
  { vertices }: Mesh,
  { parts, count, nodes }: Macroelements,
  finestVertex: Int32Array | undefined,
  rowOf: Int32Array,
): string | undefined {
  const weights = referenceNodes(2, parts);
  for (let first = 0; first < count * weights.length; first += weights.length) {
    const x = (k: number, axis: number): number =>
      vertices[2 * (finestVertex?.[nodes[first + k]] ?? nodes[first + k]) + axis];
    for (let k = 3; k < weights.length; k++) {
      if (rowOf[nodes[first + k]] < 0 && weights[k].some((weight, c) => weight > 0 && rowOf[nodes[first + c]] >= 0))
        return "The fixed vertices do not make up whole edges of the coarsest level.";
      for (let axis = 0; axis < 2; axis++) {
        const [b, c] = [x(1, axis) - x(0, axis), x(2, axis) - x(0, axis)];
        const offset = x(k, axis) - x(0, axis) - (weights[k][1] * b + weights[k][2] * c) / parts;
        if (Math.abs(offset) > 1e-9 * (Math.abs(b) + Math.abs(c)) + 8 * Number.EPSILON * Math.abs(x(k, axis)))
          return "Refinement has moved vertices onto a curved shape, so the levels are not nested.";
      }
    }
  }
  return undefined;
}

/** Says so if A is not the matrix of this problem. */
export function matrixMismatch(A: SparseMatrix, mesh: Mesh, problem: ReactionDiffusion): string | undefined {
  const { diffusivity = 1, reaction = 0, free } = problem;
  using scope = new Scope();
  const space = scope.own(lagrange(mesh));
  const terms = [energyMatrix(space, { diffusivity }), mass(space, reaction)].map((term) => scope.own(term));
  const kept = free ? terms.map((term) => scope.own(submatrix(term, free))) : terms;
  return differs(A, scope.own(linearCombination(kept.map((term) => [1, term]))))
    ? "The matrix is not that of the diffusivity and the reaction given; a boundary term is not covered."
    : undefined;
}

export interface Cycling {
  /** That of the stabilising polynomial. */
  readonly degree: number;
  /** The default is the line pivot. */
  readonly pivot?: "lines" | "exact";
}

/** With `polynomial({ degree, alpha })` the condition number is at most `condition`, and the cost of a cycle linear. */
export type Guarantee =
  | { readonly applies: true; readonly condition: number; readonly alpha: number; readonly cbs: number }
  | { readonly applies: false; readonly reason: string };

/** The condition bound that holds however often the mesh is refined in the same way, or why there is none. */
export function reactionDiffusionGuarantee(
  mesh: Mesh,
  problem: ReactionDiffusion,
  { degree, pivot = "lines" }: Cycling,
): Guarantee {
  const { diffusivity = 1, reaction = 0 } = problem;
  requireDiffusion(mesh, { diffusivity, capacity: reaction });
  const obstacle = obstacleToProof(mesh, problem);
  if (obstacle) return { applies: false, reason: obstacle };
  let [cbs, pivotCondition] = [0, 1];
  for (const parts of new Set(macroelements(mesh).map((level) => level.parts))) {
    const radius = pivot === "exact" ? 0 : LINE_PIVOT_RADIUS[parts];
    if (radius === undefined) return { applies: false, reason: `There is no line pivot for ${parts} parts.` };
    cbs = Math.max(cbs, worstCbs(parts, reaction));
    pivotCondition = Math.max(pivotCondition, (1 + radius) / (1 - radius));
  }
  const degrees = optimalDegrees({ cbs, ratio: Math.min(...macroelements(mesh).map(({ parts }) => parts * parts)) });
  const proved = degrees.includes(degree) ? provedParameter({ cbs, degree, pivotCondition }) : undefined;
  if (proved) return { applies: true, ...proved, cbs };
  const remedy =
    degrees.length > 0 ? `only ${degrees[0]} to ${degrees.at(-1)} do` : "none does, so subdivide into three parts";
  return {
    applies: false,
    reason: `The degree ${degree} does not bound both the condition number and the cost: ${remedy}.`,
  };
}
