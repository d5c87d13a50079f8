// Whether the boundary operators are dense or H-matrices, and how accurate those must be.
import { boundaryOperatorBytes } from "@proj/bem";
import { memoryLimit } from "@proj/runtime";
import { volumeBytes } from "./cost";
import type { Discretization } from "./discretization";
import { largestPermittivity, type Scene } from "./scene";
import type { SolverSettings } from "./settings";

export interface BoundaryPlan {
  /** The relative accuracy of the operators, if they are compressed. */
  readonly compression: number | "none";
  /** What they keep, and the most while they are assembled. */
  readonly bytes: number;
  readonly peakBytes: number;
}

/** Below this many nodes nothing is gained. */
const ALWAYS_DENSE = 1000;
/** Typical of H-matrices, for a problem that is too large to look at more closely. */
const BYTES_PER_NODE = 50000;

/**
 * The results move by less than the operators' error, which should therefore lie well below that of the elements.
 * Conductors, and the resonances of metals and of high contrast, amplify it the most.
 */
function accuracyFor(order: number, scene: Scene, tolerance: number): number {
  const amplifies = largestPermittivity(scene) > 20 || scene.permittivities.some(([re]) => re < 0);
  const digits = 3 + Math.min(order, 3) + Number(amplifies);
  // One who asks for a smaller residual than the usual 1e-8 gets as many more digits here.
  const asked = Math.round(-Math.log10(tolerance)) - 4;
  return Number(`1e-${Math.min(12, Math.max(digits, asked))}`);
}

export function planBoundary(discretization: Discretization, scene: Scene, settings: SolverSettings): BoundaryPlan {
  const { sizes, order } = discretization;
  const asked = settings.compression;
  if (asked === "none" || (asked === "auto" && sizes.boundaryNodes < ALWAYS_DENSE)) {
    const bytes = boundaryOperatorBytes(sizes.boundaryNodes, 2);
    return { compression: "none", bytes, peakBytes: bytes };
  }
  const tolerance = asked === "auto" ? accuracyFor(order, scene, settings.tolerance) : asked;
  const rough = BYTES_PER_NODE * sizes.boundaryNodes;
  if (volumeBytes(sizes) + rough / 4 > memoryLimit()) return { compression: tolerance, bytes: rough, peakBytes: rough };
  const { storage, bytes, peakBytes } = discretization.exteriorCost({
    wavenumber: scene.k,
    storage: asked === "auto" ? "auto" : "compressed",
    tolerance,
  });
  return { compression: storage === "dense" ? "none" : tolerance, bytes, peakBytes };
}
