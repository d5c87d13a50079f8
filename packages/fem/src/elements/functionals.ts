import { type Dimension, referenceNodes } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Element, Functionals } from "./element";

/** The values at these points. */
export function pointValues(nodes: readonly (readonly number[])[]): Functionals {
  const count = nodes.length;
  const factors = new Float64Array(count * count).map((_, k) => Number(k % (count + 1) === 0));
  return { count, points: Float64Array.from(nodes.flat()), factors };
}

/** The functionals that an element's dofs are. */
export function functionalsOf({ functionals, family, dimension, degree }: Element): Functionals {
  if (functionals) return functionals;
  if (family !== "lagrange") {
    throw new InputError(`The ${family} element does not say what its dofs measure.`, "Give it `functionals`.");
  }
  return pointValues(
    referenceNodes(dimension as Dimension, degree).map((node) => node.slice(1).map((k) => k / degree)),
  );
}
