import type { Space } from "@proj/fem";
import { complex, type Field, type Scalar } from "@proj/linalg";
import { InputError, type Progress, requireMemory, Scope } from "@proj/runtime";
import { compressedOperators } from "../compression/assemble";
import { nearShare } from "../compression/cost";
import { planOf } from "../compression/plan";
import { type Equation, type GreensFunction, greenOf, isBuiltIn, waveOf } from "../green/green";
import { requireTolerance } from "../hmatrix/compress";
import { type PairQuadrature, pairQuadrature } from "../quadrature/pair-rules";
import { gram } from "../surface/gram";
import { Panels } from "../surface/panels";
import { requireContinuous, requireOneSurface, type SpacePair } from "../surface/spaces";
import type { BoundaryOperator } from "./boundary-operator";
import { DenseOperator } from "./dense-operator";
import { addStrips } from "./strips";
import { addSupplied } from "./supplied";

/** A sum of operators, by their factors. Row i is at x, column j at y, and G is the Green's function. */
export interface Combination {
  /** M = int N_i N_j */
  readonly identity?: Scalar;
  /** V = int int G N_i N_j */
  readonly singleLayer?: Scalar;
  /** K = int int dG/dn_y N_i N_j */
  readonly doubleLayer?: Scalar;
  /** K' = int int dG/dn_x N_i N_j */
  readonly adjointDoubleLayer?: Scalar;
  /** W = int int G (curl N_i . curl N_j - k^2 n_x . n_y N_i N_j) */
  readonly hypersingular?: Scalar;
}

export interface AssemblySettings {
  /** The default, "auto", compresses when that is the cheaper way. */
  readonly storage?: "auto" | "dense" | "compressed";
  /** The relative error that compression may leave in a product. The default is 1e-5. */
  readonly tolerance?: number;
  readonly quadrature?: Partial<PairQuadrature>;
  readonly progress?: Progress;
}

export type AssemblyOptions = Equation & AssemblySettings;

export const LAYERS = ["singleLayer", "doubleLayer", "adjointDoubleLayer", "hypersingular"] as const;
const TERMS: readonly string[] = ["identity", ...LAYERS];

function fieldOf(combination: Combination, green: GreensFunction): Field {
  const factors = Object.entries(combination).map(([term, factor = 0]) => {
    if (TERMS.includes(term) && Number.isFinite(complex.abs(factor))) return complex.of(factor);
    throw new InputError(
      `A combination cannot have ${term}: ${factor}.`,
      `Give finite factors for ${TERMS.join(", ")}.`,
    );
  });
  return green.field === "real" && factors.every(([, im]) => im === 0) ? "real" : "complex";
}

function requireHypersingular({ test, trial }: SpacePair, green: GreensFunction): void {
  for (const space of [test, trial]) requireContinuous(space);
  if (green.wavenumber !== undefined) return;
  throw new InputError(
    "The hypersingular operator is integrated by parts, which needs a Green's function of x - y that solves the Helmholtz equation.",
    "If yours is one, give it a `wavenumber`. If not, use a formulation with the other three operators.",
  );
}

/** Throws unless the combination is defined for these spaces and this equation. Returns the field of its matrix. */
export function checkCombination(spaces: SpacePair, combination: Combination, green: GreensFunction): Field {
  const field = fieldOf(combination, green);
  if (complex.abs(combination.hypersingular ?? 0) > 0) requireHypersingular(spaces, green);
  return field;
}

/** The bytes that assembling this many operators on a space of `size` functions takes: the matrices, and a strip. */
export function boundaryOperatorBytes(size: number, count: number, field: Field = "complex"): number {
  return count * size * ((field === "complex" ? 16 : 8) * size + 4096);
}

/**
 * One matrix for each combination, all from one pass over the pairs of triangles. Only the sums are stored.
 * A single space serves as both the test and the trial space.
 */
export function boundaryOperators(
  spaces: Space | SpacePair,
  combinations: readonly Combination[],
  options: AssemblyOptions,
): BoundaryOperator[] {
  const pair = "test" in spaces ? spaces : { test: spaces, trial: spaces };
  const { test, trial } = pair;
  const green = greenOf(options);
  requireOneSurface(pair);
  const fields = combinations.map((combination) => checkCombination(pair, combination, green));
  const { storage = "auto", tolerance = 1e-5 } = options;
  requireTolerance(tolerance);
  using panels = new Panels(test, trial);
  const quadrature = pairQuadrature(panels.tables.degree, options.quadrature, waveOf(green).damping * panels.longest);
  const results = new Scope();
  try {
    if (storage !== "dense") {
      const sums = combinations.map((combination, c) => ({
        field: fields[c],
        identity: complex.of(combination.identity ?? 0),
        layers: LAYERS.map((term) => complex.of(combination[term] ?? 0)),
      }));
      const plan = planOf(panels, green, quadrature, sums, tolerance);
      if (storage === "compressed" || nearShare(plan) < 0.15)
        return compressedOperators(pair, plan, results, options.progress);
    }
    requireMemory(
      fields.reduce((sum, field) => sum + boundaryOperatorBytes(Math.sqrt(test.size * trial.size), 1, field), 0),
      `Dense storage for ${test.size} by ${trial.size} boundary functions`,
      "Use a coarser mesh on the boundary: the memory grows with the square of its nodes.",
    );
    const targets = combinations.map((combination, c) => ({
      operator: results.own(new DenseOperator(pair, fields[c])),
      factors: LAYERS.map((term) => combination[term] ?? 0),
    }));
    (isBuiltIn(green) ? addStrips : addSupplied)(panels, green, quadrature, targets, options.progress);
    using M = gram(pair);
    for (const [c, { identity }] of combinations.entries()) if (identity) targets[c].operator.addSparse(M, identity);
    return targets.map(({ operator }) => operator);
  } catch (error) {
    results.dispose();
    throw error;
  }
}

/** V, K, K' and W. */
export function layerOperators(
  spaces: Space | SpacePair,
  options: AssemblyOptions,
): Record<(typeof LAYERS)[number], BoundaryOperator> {
  const each = LAYERS.map((term) => ({ [term]: 1 }));
  const [singleLayer, doubleLayer, adjointDoubleLayer, hypersingular] = boundaryOperators(spaces, each, options);
  return { singleLayer, doubleLayer, adjointDoubleLayer, hypersingular };
}
