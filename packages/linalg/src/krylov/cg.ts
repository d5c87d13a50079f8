import { type Complex, complex } from "../complex";
import type { Operator } from "../operators/operator";
import { bothDots, combine, copy, dots, norms } from "../vectors/arithmetic";
import { uninitialized, type Vectors } from "../vectors/vectors";
import { type KrylovOptions, type KrylovResult, solveBy } from "./solve";
import type { Watch } from "./watch";

export interface CgOptions extends KrylovOptions {
  /**
   * How residuals are measured. The default is "euclidean". "preconditioner" is |r^H P r|^(1/2), which is close to the
   * error in energy whatever the scaling of the rows, and is a norm if the values of r^H P r lie in a half-plane.
   */
  readonly norm?: "euclidean" | "preconditioner";
}

/** The quotients of the lanes that are active, and zero for the others. A zero divisor is a breakdown. */
function quotients(numerators: Complex[], divisors: Complex[], watch: Watch): Complex[] {
  return numerators.map((numerator, lane) => {
    const quotient = complex.div(numerator, divisors[lane]);
    if (!Number.isFinite(complex.abs(quotient))) watch.stop(lane);
    return watch.active[lane] ? quotient : [0, 0];
  });
}

function conjugateGradients(
  name: string,
  conjugate: boolean,
  A: Operator,
  b: Vectors,
  options: CgOptions,
): KrylovResult {
  const { preconditioner } = options;
  const natural = preconditioner !== undefined && options.norm === "preconditioner";
  const product = (x: Vectors, y: Vectors): Complex[] => dots(x, y, { conjugate });
  return solveBy(name, A, b, options, (scope) => {
    const p = uninitialized(b, scope);
    // Holds A p and P r in turn.
    const work = uninitialized(b, scope);
    /** The product of r and P r, if measuring r has found it on the way. */
    let known: Complex[] | undefined;
    const measure = (r: Vectors): number[] => {
      if (!natural) return norms(r);
      preconditioner.apply(r, work);
      const { hermitian, bilinear } = bothDots(r, work);
      known = conjugate ? hermitian : bilinear;
      return hermitian.map((square) => Math.sqrt(complex.abs(square)));
    };
    /** P r, for the residual that was measured last. */
    const precondition = (r: Vectors): Vectors => {
      if (!natural) preconditioner?.apply(r, work);
      return preconditioner ? work : r;
    };
    return {
      measure,
      improve(x, r, watch) {
        copy(precondition(r), p);
        let rho = known ?? product(r, p);
        for (;;) {
          A.apply(p, work);
          const alpha = quotients(rho, product(p, work), watch);
          combine(alpha, p, 1, x);
          combine(alpha.map(complex.neg), work, 1, r);
          watch.step(measure(r));
          if (!watch.busy) return;
          const z = precondition(r);
          const next = known ?? product(r, z);
          combine(1, z, quotients(next, rho, watch), p);
          rho = next;
        }
      },
    };
  });
}

/** Conjugate gradients, for a Hermitian positive definite operator and preconditioner. */
export function cg(A: Operator, b: Vectors, options: CgOptions = {}): KrylovResult {
  return conjugateGradients("CG", true, A, b, options);
}

/** Conjugate orthogonal CG (van der Vorst and Melissen, 1990), for a complex symmetric operator and preconditioner. */
export function cocg(A: Operator, b: Vectors, options: CgOptions = {}): KrylovResult {
  return conjugateGradients("COCG", false, A, b, options);
}
