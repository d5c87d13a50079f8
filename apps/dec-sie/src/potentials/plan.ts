import { memoryLimit } from "@proj/runtime";
import type { Discretization } from "./discretization";
import { largestPermittivity, type Scene } from "./scene";
import type { SolverSettings } from "./settings";

/** How a run is to be solved, and what that takes. */
export interface Plan {
  readonly preconditioner: "direct" | "multigrid";
  /** The relative accuracy of the boundary operators, if they are compressed. */
  readonly compression: number | "none";
  readonly passes: number;
  /** The most vectors that GMRES keeps. */
  readonly restart: number;
  readonly bytes: number;
}

const RESTART = 300;
const MULTIGRID_BYTES_PER_NODE = 1500;
/** Factorising takes about as long as one iteration on the dense matrices once it has this many flops for each entry. */
const FLOPS_PER_ITERATION = 12;

/**
 * The radiating part of a is of order k, and the load of phi of order |eps|. Where these differ much, a small residual
 * says little of a, and each further pass gains another factor of the tolerance.
 */
function passesFor(scene: Scene, tolerance: number): number {
  const contrast = largestPermittivity(scene);
  if (scene.k >= 0.1 && contrast <= 100) return 1;
  const [least, digits] = contrast > 1e10 ? [3, 24] : [2, 16];
  // A loose tolerance takes more passes to gain as many digits.
  return Math.max(least, Math.ceil(digits / Math.max(1, Math.round(-Math.log10(tolerance)))));
}

/**
 * About how many more iterations a cycle takes than a factor. The cycle inverts a definite matrix, which is the further
 * from the true one the more wavelengths the body spans, and the nearer eps is to the plasmons between -1 and 0.
 */
function extraIterations(scene: Scene, reach: number): number {
  const size = scene.k * reach * Math.sqrt(largestPermittivity(scene));
  const plasmons = scene.permittivities.some(([re, im]) => Math.hypot(re + 0.5, im) < 1);
  return 8 + Math.min(3 * size ** 2, 300) + (plasmons ? 60 : 0);
}

export function planFor(
  discretization: Discretization,
  scene: Scene,
  { preconditioner, tolerance }: SolverSettings,
  _excitations = 1,
): Plan {
  const { mesh, boundaryNodes, spindle } = discretization.body;
  const { reach } = spindle;
  const passes = passesFor(scene, tolerance);
  const extra = extraIterations(scene, reach);
  const plan = (kind: Plan["preconditioner"], solvers: number): Plan => ({
    preconditioner: kind,
    compression: "none",
    passes,
    restart: RESTART,
    bytes:
      solvers + discretization.bytes(Math.min(RESTART, 30 + 10 * scene.k * reach + (kind === "direct" ? 0 : extra))),
  });
  const multigrid = plan("multigrid", MULTIGRID_BYTES_PER_NODE * mesh.vertexCount);
  // What cannot fit even so is not worth ordering.
  if (preconditioner === "multigrid" || multigrid.bytes > memoryLimit()) return multigrid;

  const { analysis } = discretization;
  const direct = plan("direct", analysis.bytes("complex") + analysis.factorBytes("complex"));
  const iteration = FLOPS_PER_ITERATION * boundaryNodes ** 2 + 2000 * mesh.vertexCount;
  const pays = analysis.flops < Math.max(1e9, passes * extra * iteration);
  return preconditioner === "direct" || (pays && direct.bytes < 0.7 * memoryLimit()) ? direct : multigrid;
}

/** For the details that `check` prints. */
export function describePlans(plans: readonly Plan[]): Record<string, string> {
  return { preconditioner: [...new Set(plans.map((plan) => plan.preconditioner))].join(" and ") };
}
