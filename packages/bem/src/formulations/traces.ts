import { totalMeasure } from "@proj/mesh";
import { type FunctionSpace, parentOf } from "../spaces/function-space";
import { requireSurface } from "../surface/spaces";

/** The spaces of a field's trace and of its normal derivative, or one continuous space for both. */
export type TraceSpaces = FunctionSpace | { readonly dirichlet: FunctionSpace; readonly neumann: FunctionSpace };

export function tracesOf(spaces: TraceSpaces): { dirichlet: FunctionSpace; neumann: FunctionSpace } {
  const traces = "dirichlet" in spaces ? spaces : { dirichlet: spaces, neumann: spaces };
  requireSurface(parentOf(traces.dirichlet));
  return traces;
}

/** That of the sphere of the same area: the length that makes a formulation independent of the unit. */
export const radiusOf = (space: FunctionSpace): number => Math.sqrt(totalMeasure(parentOf(space).mesh) / (4 * Math.PI));
