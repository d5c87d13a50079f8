import type { Field } from "@proj/linalg";
import { InputError, memoryLimit, memoryUsage } from "@proj/runtime";
import { toleranceFor } from "../compression/accuracy";
import { compressedBytes } from "../compression/cost";
import { type Plan, planOf, type Sum } from "../compression/plan";
import { type GreensFunction, isBuiltIn } from "../green/green";
import { requireTolerance } from "../hmatrix/compress";
import type { PairQuadrature } from "../quadrature/pair-rules";
import type { Panels } from "../surface/panels";

export interface StorageSettings {
  /** The default, "auto", compresses when that is the cheaper way. */
  readonly storage?: "auto" | "dense" | "compressed";
  /** The relative error that compression may leave in a product. The default follows the degree and `solveTolerance`. */
  readonly tolerance?: number;
  /** The relative residual of the solve that the operators are for. `solve` passes its own. */
  readonly solveTolerance?: number;
}

export interface AssemblyCost {
  readonly storage: "dense" | "compressed";
  /** What the operators keep. */
  readonly bytes: number;
  /** The most that is in use while they are assembled. */
  readonly peakBytes: number;
}

/** The bytes that dense assembly of this many operators on a space of `size` functions takes: the matrices, and a strip. */
export function boundaryOperatorBytes(size: number, count: number, field: Field = "complex"): number {
  return count * size * ((field === "complex" ? 16 : 8) * size + 4096);
}

/** A matrix with fewer entries is dense by default: it costs little, and is exact. */
const FEWEST_ENTRIES = 1e6;
/**
 * Compression is also the faster way once it shrinks the storage to this share. Distant pairs of flat linear triangles
 * are so cheap that it must shrink more to beat them.
 */
const BREAK_EVEN = { fast: 0.25, other: 0.5 };

/** The storage that the settings lead to. There is a plan if it is compressed. */
export function chooseStorage(
  panels: Panels,
  green: GreensFunction,
  quadrature: PairQuadrature,
  sums: readonly Sum[],
  { storage = "auto", solveTolerance, tolerance = toleranceFor(panels.tables.degree, solveTolerance) }: StorageSettings,
): { cost: AssemblyCost; plan?: Plan } {
  if (!["auto", "dense", "compressed"].includes(storage))
    throw new InputError(`There is no storage "${storage}".`, 'Give "auto", "dense" or "compressed".');
  requireTolerance(tolerance);
  const entries = panels.test.size * panels.trial.size;
  const dense: AssemblyCost = {
    storage: "dense",
    bytes: sums.reduce((sum, { field }) => sum + (field === "complex" ? 16 : 8) * entries, 0),
    peakBytes: sums.reduce((sum, { field }) => sum + boundaryOperatorBytes(Math.sqrt(entries), 1, field), 0),
  };
  if (storage === "dense" || (storage === "auto" && entries < FEWEST_ENTRIES)) return { cost: dense };
  const plan = planOf(panels, green, quadrature, sums, tolerance);
  const cost: AssemblyCost = { storage: "compressed", ...compressedBytes(plan) };
  // Symmetry and sharing save storage, but no work that dense assembly does not save too.
  const saved =
    plan.sums.reduce((sum, each) => sum + (each.transposeOf !== undefined ? 0 : each.symmetric ? 0.5 : 1), 0) /
    sums.length;
  const faster =
    cost.bytes <= saved * dense.bytes * (panels.flat && isBuiltIn(green) ? BREAK_EVEN.fast : BREAK_EVEN.other);
  const needed = dense.peakBytes > memoryLimit() - memoryUsage().used && cost.peakBytes < dense.peakBytes;
  return storage === "compressed" || faster || needed ? { cost, plan } : { cost: dense };
}
