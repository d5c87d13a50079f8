import { image } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { type Equation, greenOf } from "../green/green";
import { LayerPotential } from "../potentials/layer-potential";
import { parentOf, partsOf, Subspace } from "../spaces/function-space";
import type { SurfaceFunction } from "./surface-function";

function expand({ space, coefficients }: SurfaceFunction) {
  const [part, ...others] = partsOf(space);
  if (others.length > 0) throw new InputError("A density cannot have several blocks.", "Give one of its `parts`.");
  return {
    space: parentOf(part),
    density: part instanceof Subspace ? image(part.embedding, coefficients) : coefficients,
  };
}

/** S single + D double, for densities in any spaces. Outside a body, a wave with traces u and du/dn is D u - S du/dn. */
export function potential(
  densities: { readonly single?: SurfaceFunction; readonly double?: SurfaceFunction },
  equation: Equation,
): LayerPotential {
  const [single, double] = [densities.single, densities.double].map((f) => f && expand(f));
  const spaces = [...new Set([single?.space, double?.space])].filter((space) => space !== undefined);
  const parts = spaces.map((space) => ({
    space,
    single: single?.space === space ? single.density : undefined,
    double: double?.space === space ? double.density : undefined,
  }));
  return new LayerPotential(greenOf(equation), parts);
}
