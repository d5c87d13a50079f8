import type { AnyMesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Element } from "../elements/element";
import { functionalsOf } from "../elements/functionals";
import { Space } from "./space";

export interface VectorOptions {
  /** What forms and quadratures take as the derivative. The default is the gradient of each component. */
  readonly derivative?: "gradient" | "divergence";
}

/** A copy of a scalar element for each axis: all functions of the x-component first. */
function vectorElement(scalar: Element, vector: "gradient" | "divergence"): Element {
  const { dimension: d, size: n } = scalar;
  const { count, points, factors } = functionalsOf(scalar);
  const copies = new Float64Array(d * d * factors.length);
  for (let c = 0; c < d; c++)
    for (let k = 0; k < factors.length; k++) copies[(c * factors.length + k) * d + c] = factors[k];
  const [value, gradient] = [new Float64Array(n), new Float64Array(d * n)];

  function evaluate(point: Float64Array, values: Float64Array, derivatives: Float64Array): void {
    scalar.evaluate(point, value, gradient);
    values.fill(0);
    derivatives.fill(0);
    for (let c = 0; c < d; c++) {
      values.set(value, (c * d + c) * n);
      for (let a = 0; a < d; a++) derivatives.set(gradient.subarray(a * n, (a + 1) * n), ((c * d + a) * d + c) * n);
    }
  }

  const functionals = { count, points, factors: copies };
  return { ...scalar, family: `vector ${scalar.family}`, vector, size: d * n, functionals, evaluate };
}

/** Whether the dofs are numbered as by `brokenSpace`. */
export function isBroken({ size, cellDofs }: Space<AnyMesh>): boolean {
  let dof = 0;
  while (dof < size && cellDofs[dof] === dof) dof++;
  return dof === size && size === cellDofs.length;
}

/**
 * Vectors with each Cartesian component in a scalar space. Component c of dof i becomes dof `i * dimension + c`, but a
 * broken space stays one: each cell has the dofs of its x-component, then those of the others.
 */
export function vectorSpace<M extends AnyMesh>(
  scalar: Space<M>,
  { derivative = "gradient" }: VectorOptions = {},
): Space<M> {
  const { mesh, element, geometry } = scalar;
  if (element.formDegree !== 0 || element.vector || scalar.cellSigns) {
    throw new InputError(`The functions of a ${element.family} space are not scalars.`, "Give a scalar space.");
  }
  const { dimension: d, size: n } = element;
  const broken = isBroken(scalar);
  const cellDofs = new Int32Array(d * scalar.cellDofs.length).map((_, k) =>
    broken ? k : d * scalar.cellDofs[Math.floor(k / (d * n)) * n + (k % n)] + (Math.floor(k / n) % d),
  );
  return new Space({ mesh, element: vectorElement(element, derivative), size: d * scalar.size, cellDofs, geometry });
}
