import { evaluate, locateIn } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import type { Locations } from "@proj/mesh";
import { type Cochain, requirePrimal } from "../cochains/kind";

/**
 * The Whitney form of a cochain, at points with interleaved coordinates or at places in cells. Row
 * `point * components + c` is component c, as `deRhamMap` counts them. It is NaN at a point outside the mesh.
 */
export function whitneyMap(form: Cochain, at: ArrayLike<number> | Locations): Vectors {
  requirePrimal(form);
  const space = form.complex.space(form.degree);
  return evaluate(space, form, "cell" in at ? at : locateIn(space, at)).values;
}
