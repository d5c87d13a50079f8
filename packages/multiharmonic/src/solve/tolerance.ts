import { boundaryMeasures, diffusivityRange } from "@proj/fem";
import { boundaryFacets, cellMeasures } from "@proj/mesh";
import type { PeriodicDiffusion } from "../system";
import type { SolverOptions } from "./batches";

/** A tolerance is not tightened beyond this, where rounding begins to decide. */
const TIGHTEST = 1e-13;

/** The largest ratio of a facet's transfer to the conductance of the cell behind it. */
function cellBiotNumber({ space: { mesh }, diffusion: { boundary, diffusivity } }: PeriodicDiffusion): number {
  if (!boundary) return 0;
  const { cell } = boundaryFacets(mesh);
  const [, greatest] = diffusivityRange(mesh, diffusivity);
  const [areas, measures] = [boundaryMeasures(mesh), cellMeasures(mesh)];
  return boundary.transfer.reduce((most, transfer, facet) => {
    if (boundary.fixed[facet]) return most;
    const conductivity = typeof greatest === "number" ? greatest : greatest[cell[facet]];
    return Math.max(most, (transfer * measures[cell[facet]]) / (areas[facet] * conductivity));
  }, 0);
}

/**
 * A transfer so large that it acts like a fixed value swells the norm of the loads by the root of the Biot number, and
 * a relative residual then says little about the interior. This asks for the accuracy that the fixed value would get.
 */
export function allowingForTransfer<Options extends SolverOptions>(
  system: PeriodicDiffusion,
  options: Options,
): Options {
  const biot = cellBiotNumber(system);
  const { tolerance = 1e-8 } = options;
  if (biot <= 1 || tolerance <= TIGHTEST) return options;
  return { ...options, tolerance: Math.max(TIGHTEST, tolerance / Math.sqrt(biot)) };
}
