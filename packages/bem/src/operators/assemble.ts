import type { Space } from "@proj/fem";
import { complex, type Field, type Scalar } from "@proj/linalg";
import { InputError, type Progress, requireMemory, Scope } from "@proj/runtime";
import { compressedOperators } from "../compression/assemble";
import { type Equation, type GreensFunction, greenOf, isBuiltIn, waveOf } from "../green/green";
import { type PairQuadrature, pairQuadrature, requireFollowable } from "../quadrature/pair-rules";
import { gram } from "../surface/gram";
import { requireOriented } from "../surface/orientation";
import { Panels } from "../surface/panels";
import { requireContinuous, requireOneSurface, type SpacePair } from "../surface/spaces";
import type { BoundaryOperator } from "./boundary-operator";
import { DenseOperator } from "./dense-operator";
import { type AssemblyCost, chooseStorage, type StorageSettings } from "./storage";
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

export interface AssemblySettings extends StorageSettings {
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
  const { doubleLayer = 0, adjointDoubleLayer = 0, hypersingular = 0 } = combination;
  if ([doubleLayer, adjointDoubleLayer, hypersingular].some((factor) => complex.abs(factor) > 0))
    requireOriented(spaces.test.mesh);
  return field;
}

/** Checks the arguments of an assembly, and chooses its storage. `scope` owns the panels. */
function prepare(
  spaces: Space | SpacePair,
  combinations: readonly Combination[],
  options: AssemblyOptions,
  scope: Scope,
) {
  const pair = "test" in spaces ? spaces : { test: spaces, trial: spaces };
  const green = greenOf(options);
  requireOneSurface(pair);
  const sums = combinations.map((combination) => ({
    field: checkCombination(pair, combination, green),
    identity: complex.of(combination.identity ?? 0),
    layers: LAYERS.map((term) => complex.of(combination[term] ?? 0)),
  }));
  const panels = scope.own(new Panels(pair.test, pair.trial));
  requireFollowable(waveOf(green).wavenumber * panels.longest);
  const quadrature = pairQuadrature(panels.tables.degree, options.quadrature, waveOf(green).damping * panels.longest);
  return { pair, green, sums, panels, quadrature, ...chooseStorage(panels, green, quadrature, sums, options) };
}

/** The storage that `boundaryOperators` would choose for these arguments, and its memory. No entry is computed. */
export function assemblyCost(
  spaces: Space | SpacePair,
  combinations: readonly Combination[],
  options: AssemblyOptions,
): AssemblyCost {
  using scope = new Scope();
  return prepare(spaces, combinations, options, scope).cost;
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
  using scope = new Scope();
  const { pair, green, sums, panels, quadrature, cost, plan } = prepare(spaces, combinations, options, scope);
  requireMemory(
    cost.peakBytes,
    `${plan ? "Compressed" : "Dense"} storage for ${pair.test.size} by ${pair.trial.size} boundary functions`,
    plan
      ? "Use a coarser mesh on the boundary, or a larger tolerance."
      : "Use a coarser mesh on the boundary: the memory grows with the square of its nodes. Compressed storage grows more slowly.",
  );
  const results = new Scope();
  try {
    if (plan) return compressedOperators(pair, plan, results, options.progress);
    const targets = sums.map(({ field, layers }) => ({
      operator: results.own(new DenseOperator(pair, field)),
      factors: layers,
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
