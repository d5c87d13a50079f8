import { gmres, type KrylovMethod, type KrylovOptions, type KrylovReport, type Preconditioner } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { describe, dimensionOf, partsOf, requireSame, sameSpaces } from "../spaces/function-space";
import { type Form, productOf } from "./forms";
import { Integral } from "./integral";
import { inverseMassOf, once } from "./mass";
import { promote, SurfaceFunction } from "./surface-function";
import { SurfaceOperator } from "./surface-operator";

export interface SolveOptions extends Omit<KrylovOptions, "preconditioner" | "solution"> {
  /** The default is `gmres`. */
  readonly method?: KrylovMethod;
  /**
   * An operator from the range back to the domain, or a matrix from integrals against the dual to coefficients. The
   * default is the inverse mass matrix, which is all that an equation of the second kind needs.
   */
  readonly preconditioner?: SurfaceOperator | Preconditioner;
}

export interface Solution {
  readonly solution: SurfaceFunction;
  readonly report: KrylovReport;
}

function preconditionerOf(A: SurfaceOperator, P: SurfaceOperator, tolerance?: number): Form {
  const remedy = "Let it map the range of the operator back to the domain.";
  requireSame(P.domain, A.range, "The domain of a preconditioner must be the range of the operator", remedy);
  requireSame(P.range, A.domain, "The range of a preconditioner must be the domain of the operator", remedy);
  Integral.assemble([A.form, P.form], tolerance);
  return productOf([P.inverse, P.form, A.inverse]);
}

/** The Galerkin solution of A u = f, for each lane of f. That may lie in any space on the surface. */
export function solve(
  A: SurfaceOperator,
  f: SurfaceFunction,
  { method = gmres, preconditioner, ...options }: SolveOptions = {},
): Solution {
  const { domain, dual } = A;
  if (dimensionOf(domain) !== dimensionOf(dual)) {
    throw new InputError(
      `Testing with ${describe(dual)} does not give one equation for each unknown of ${describe(domain)}.`,
      "Give the operator a dual space of the size of its domain.",
    );
  }
  const loads = f.projections(dual);
  const run = (P?: Preconditioner): Solution => {
    Integral.assemble([A.form], options.tolerance);
    const matrix = A.weakForm();
    const b = promote(loads, matrix.field, P?.field ?? "real");
    const { solution, report } = method(matrix, b, { ...options, preconditioner: P });
    return { solution: new SurfaceFunction(domain, solution), report };
  };
  if (preconditioner)
    return run(
      preconditioner instanceof SurfaceOperator
        ? preconditionerOf(A, preconditioner, options.tolerance)
        : preconditioner,
    );
  const [trials, tests] = [partsOf(domain), partsOf(dual)];
  if (trials.length !== tests.length || trials.some(({ size }, i) => size !== tests[i].size)) return run();
  return sameSpaces(domain, A.range) ? run(A.inverse) : once(inverseMassOf(dual, domain), run);
}
