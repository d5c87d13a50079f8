import { InputError } from "@proj/runtime";
import { type Field, requireShape, type Vectors, zeros } from "../vectors/vectors";

/** A linear map, applied to all lanes at once. Matrices, factorisations and multigrid cycles are all of this kind. */
export interface Operator {
  readonly rows: number;
  readonly columns: number;
  /** A real operator takes real or complex vectors; a complex one needs complex vectors. */
  readonly field: Field;
  /** True for a preconditioner that iterates inside, and so is no fixed matrix. Only flexible methods take one. */
  readonly nonlinear?: boolean;
  /** Of a singular preconditioner: throws if its system has no solution for `b`. Krylov methods call it first. */
  requireSolvable?(b: Vectors): void;
  /** Overwrites `y` with the image of `x`. They must not overlap. */
  apply(x: Vectors, y: Vectors): void;
  dispose?(): void;
}

/** An operator that approximates an inverse. */
export type Preconditioner = Operator;

/** Throws unless `operator` can map `x` to `y`. */
export function requireOperands(operator: Omit<Operator, "apply">, x: Vectors, y: Vectors): void {
  const field = operator.field === "complex" ? "complex" : x.field;
  requireShape(x, { rows: operator.columns, lanes: x.lanes, field });
  requireShape(y, { rows: operator.rows, lanes: x.lanes, field });
  if (x.data === y.data) throw new InputError("An operator cannot write to its own input.", "Pass separate vectors.");
}

/** The image of `x`, in an ordinary array. */
export function image(operator: Operator, x: Vectors): Vectors {
  const y = zeros({ ...x, rows: operator.rows });
  operator.apply(x, y);
  return y;
}

/** Throws if a method that relies on one fixed preconditioner is given one that is not. */
export function requireLinear(method: string, preconditioner: Preconditioner | undefined): void {
  if (!preconditioner?.nonlinear) return;
  throw new InputError(
    `${method} was given a nonlinear preconditioner, which changes from one call to the next.`,
    "Use `flexibleCg` or `gmres`, or a linear preconditioner, such as a cycle with a polynomial stabiliser.",
  );
}
