import { combine, copy, type SparseMatrix, scale } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { spectrum } from "../engine/spectrum";
import { Workspace } from "../engine/workspace";
import { requirePolynomial, stabilizedCondition } from "./chebyshev";
import type { Cycle, Stabilizer } from "./stabilizer";

export interface PolynomialOptions {
  /** How often the coarse cycle is applied. 1 is the V-cycle and 2 the W-cycle. */
  readonly degree: number;
  /**
   * The polynomial is least on [alpha, 1]. The default is 0.5. "estimated" finds the lower end of each level's spectrum
   * by a few Lanczos steps. "proved" takes its proved value, which gives the best bound, but seldom the fewest iterations.
   */
  readonly alpha?: number | "estimated" | "proved";
}

function provedAlpha(cycle: Cycle): number {
  const bound = cycle.bound();
  if (typeof bound === "number") return Math.min(1 / bound, 0.999);
  throw new InputError(`There is no proved parameter for this problem. ${bound}`, "Give `alpha` as a number.");
}

function estimatedAlpha(A: SparseMatrix, cycle: Cycle): number {
  const { least } = spectrum(A, {
    preconditioner: { ...cycle, rows: A.rows, columns: A.rows, field: "real" },
    steps: 6,
  });
  // So few steps stay well inside the spectrum.
  return Math.min(Math.max(0.85 * least, 1e-3), 0.99);
}

/** The linear stabiliser Q(B^-1 A) B^-1. It runs as a Chebyshev iteration, which is stable for any degree. */
export function polynomial({ degree, alpha: given = 0.5 }: PolynomialOptions): Stabilizer {
  requirePolynomial({ degree, alpha: given === "proved" || given === "estimated" ? 0.5 : given });
  return (A, cycle, scope) => {
    if (degree === 1) return cycle;
    const alpha = given === "proved" ? provedAlpha(cycle) : given === "estimated" ? estimatedAlpha(A, cycle) : given;
    const [centre, radius] = [(1 + alpha) / 2, (1 - alpha) / 2];
    // Chebyshev's residual polynomial changes sign. This factor lifts it to P, which does not.
    const lift = 1 / (1 + 1 / Math.cosh(degree * Math.acosh(centre / radius)));
    const work = scope.own(new Workspace([A.rows, A.rows, A.rows]));
    return {
      nonlinear: cycle.nonlinear,
      work: degree * cycle.work,
      bound() {
        const bound = cycle.bound();
        return typeof bound === "number" ? stabilizedCondition({ degree, alpha }, bound) : bound;
      },
      apply(rhs, x) {
        const [r, z, step] = work.like(rhs);
        scale(lift, rhs, r);
        cycle.apply(r, z);
        scale(1 / centre, z, step);
        copy(step, x);
        for (let k = 1, rho = radius / centre; k < degree; k++) {
          A.apply(step, r, { factor: -1, accumulate: true });
          cycle.apply(r, z);
          const next = 1 / ((2 * centre) / radius - rho);
          combine((2 * next) / radius, z, next * rho, step);
          combine(1, step, 1, x);
          rho = next;
        }
      },
    };
  };
}
