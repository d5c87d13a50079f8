// The problems that the tests solve on small meshes, and `pnpm validate` on large ones.
import { readFileSync } from "node:fs";
import {
  type AnySpace,
  assemble,
  type Diffusivity,
  discontinuous,
  energyMatrix,
  forms,
  type InteriorPenalty,
  interiorDofs,
  interiorPenalty,
  lagrange,
  lameParameters,
  loadVector,
  mass,
  planeStrain,
  type RealCoefficient,
  raviartThomas,
  rotatedBilinear,
  vectorSpace,
} from "@proj/fem";
import { image, linearCombination, type SparseMatrix, submatrix, vectors } from "@proj/linalg";
import { box, type CubeMesh, createMesh, grid, type Mesh, readMesh, subdivide } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import {
  type AmliOptions,
  amli,
  type DiscontinuousOptions,
  discontinuousSplitting,
  fluxSplitting,
  type ReactionDiffusion,
  reactionDiffusionSplitting,
} from "../src/index";

export function uniform(seed: number): () => number {
  let state = 12345 * seed;
  return () => {
    state = (16807 * state) % 2147483647;
    return state / 2147483647;
  };
}

export function noise(length: number): Float64Array {
  const next = uniform(1);
  return new Float64Array(length).map(() => next() - 0.5);
}

export const triangles = (cells: number): Mesh => box({ min: [0, 0], max: [1, 1], cells });
export const squares = (cells: number | number[], height = 1): CubeMesh =>
  grid({ min: [0, 0], max: [1, height], cells });

export function sheared({ vertices, cells }: Mesh, slant: number, height: number): Mesh {
  const moved = vertices.map((x, k) => (k % 2 ? height * x : x - slant * vertices[k + 1]));
  return createMesh({ dimension: 2, vertices: moved, cells });
}

/** Two regions, meshed by Gmsh. Tests and tools both run from the root. */
export const gmshSection = (): Mesh =>
  readMesh(readFileSync("apps/periodic-control/examples/eddy-currents/section.msh"));

/** 1 or `high`, at random, on each of the equal runs of cells that stem from one coarsest cell. */
export function jumps(cellCount: number, coarsestCells: number, high: number): Float64Array {
  const signs = noise(coarsestCells);
  return new Float64Array(cellCount).map((_, cell) =>
    signs[Math.floor((cell * coarsestCells) / cellCount)] > 0 ? high : 1,
  );
}

/** The steps that reduce the residual by 1e-6; Infinity if 300 do not. */
export function steps(A: SparseMatrix, b: Float64Array, options: AmliOptions): number {
  using B = amli(A, options);
  const { report } = B.solve(b, { tolerance: 1e-6, maxIterations: 300, mustConverge: false });
  return report.converged ? report.iterations : Infinity;
}

export interface NodalProblem extends ReactionDiffusion {
  readonly mesh: Mesh;
}

/** The matrix on the free vertices, which by default are those inside. */
export function nodalSystem(problem: NodalProblem, scope: Scope) {
  const { mesh, diffusivity = 1 as Diffusivity, reaction = 0 } = problem;
  using temporary = new Scope();
  const space = temporary.own(lagrange(mesh));
  const free = problem.free ?? interiorDofs(space);
  const terms = [energyMatrix(space, { diffusivity }), mass(space, reaction)].map((term) => temporary.own(term));
  const A = scope.own(submatrix(temporary.own(linearCombination(terms.map((term) => [1, term]))), free));
  return { A, splitting: reactionDiffusionSplitting(mesh, { ...problem, free }) };
}

export function nodalSteps(problem: NodalProblem, options: AmliOptions = {}, side: "ones" | "noise" = "noise"): number {
  using scope = new Scope();
  const { A, splitting } = nodalSystem(problem, scope);
  const b = side === "ones" ? image(A, vectors(new Float64Array(A.rows).fill(1))).data : noise(A.rows);
  return steps(A, b, { splitting, ...options });
}

/** Cases (a) and (b) of Wolfmayr (2014), chapter 7, on 3^level squares a side, by the published method. */
export function thesisProblem(name: "a" | "b", level: number): NodalProblem {
  const mesh = subdivide(triangles(3), 3, level - 1);
  if (name === "a") return { mesh, reaction: 1, sweeps: 0 };
  const layers = (low: number, high: number): Float64Array =>
    new Float64Array(mesh.cellCount).map((_, cell) => (3 * cell < mesh.cellCount ? low : high));
  return { mesh, diffusivity: layers(1e-4, 1e4), reaction: layers(1, 1e-4), sweeps: 0 };
}

export interface FluxProblem {
  /** It is disposed of. */
  readonly space: AnySpace;
  readonly mass?: RealCoefficient;
  readonly stiffness?: RealCoefficient;
  readonly free?: Int32Array;
  /** By default noise; its image under A where the mass is so small that rounding leaves no other solvable. */
  readonly loads?: Float64Array;
}

export function fluxSteps(
  { space, mass = 1, stiffness = 1, free, loads }: FluxProblem,
  options: AmliOptions = {},
): number {
  using scope = new Scope();
  const whole = scope.own(assemble(scope.own(space), [forms.sum(forms.mass(mass), forms.stiffness(stiffness))])[0]);
  const A = free ? scope.own(submatrix(whole, free)) : whole;
  const b = loads ?? (typeof mass === "number" && mass < 1e-3 ? image(A, vectors(noise(A.rows))).data : noise(A.rows));
  return steps(A, b, { splitting: fluxSplitting(space, { free }), ...options });
}

const FRIEDRICHS_SQUARED = 1 / (2 * Math.PI ** 2);
export const majorantWeights = (beta: number) => ({ mass: 1 + beta, stiffness: (1 + 1 / beta) * FRIEDRICHS_SQUARED });

/** The flux that minimises the majorant for u = sin 2 pi x sin 2 pi y and beta = 2, as in Kraus and Tomar (2008). */
export function majorantProblem(cells: number): FluxProblem {
  const [space, k] = [raviartThomas(squares(cells)), 2 * Math.PI];
  const weights = majorantWeights(2);
  // f = 2 k^2 u vanishes on the boundary, so -(f, div s) = (grad f, s).
  const size = k * (weights.mass + 2 * k * k * weights.stiffness);
  const load = (x: number, y: number): number[] => [
    size * Math.cos(k * x) * Math.sin(k * y),
    size * Math.sin(k * x) * Math.cos(k * y),
  ];
  return { space, ...weights, loads: loadVector(space, load, 3) };
}

export interface FaceProblem extends DiscontinuousOptions {
  readonly mesh: CubeMesh;
  readonly bilinear?: boolean;
  readonly penalty?: number;
  readonly diffusivity?: RealCoefficient;
  readonly reaction?: number;
  /** Makes it plane strain. */
  readonly poisson?: number;
}

export function faceForm(
  { mesh, bilinear, penalty, diffusivity = 1, reaction, poisson }: FaceProblem,
  scope: Scope,
): InteriorPenalty {
  const space = scope.own(bilinear ? discontinuous(mesh) : rotatedBilinear(mesh));
  if (poisson === undefined) return scope.own(interiorPenalty(space, { diffusivity, reaction, penalty }));
  return scope.own(planeStrain(scope.own(vectorSpace(space)), { ...lameParameters({ young: 1, poisson }), penalty }));
}

/** For a right-hand side of ones. */
export function faceSteps(problem: FaceProblem, options: AmliOptions = {}): number {
  using scope = new Scope();
  const form = faceForm(problem, scope);
  const A = scope.own(form.matrix());
  return steps(A, new Float64Array(A.rows).fill(1), { splitting: discontinuousSplitting(form, problem), ...options });
}
