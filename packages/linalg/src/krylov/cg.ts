import { InputError } from "@proj/runtime";
import { type Complex, complex } from "../complex";
import { type Operator, requireLinear } from "../operators/operator";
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

/** A step along a direction of negative energy would go uphill. Rounding alone gives values far smaller than these. */
function requirePositive(what: string, x: Vectors, image: Vectors, products: Complex[], watch: Watch): void {
  if (!products.some(([re], lane) => re < 0 && watch.active[lane])) return;
  const [lengths, imageLengths] = [norms(x), norms(image)];
  if (!products.some(([re], lane) => re < -1e-6 * lengths[lane] * imageLengths[lane] && watch.active[lane])) return;
  throw new InputError(
    `CG found that the ${what} is not positive definite: it is indefinite, or singular to working precision.`,
    what === "matrix" ? "Use MINRES or GMRES." : "Check that the matrix is, or use another preconditioner, or GMRES.",
  );
}

interface Variant {
  readonly name: string;
  readonly conjugate: boolean;
  readonly flexible: boolean;
}

function conjugateGradients(variant: Variant, A: Operator, b: Vectors, options: CgOptions): KrylovResult {
  const { name, conjugate, flexible } = variant;
  const { preconditioner } = options;
  if (!flexible) requireLinear(name, preconditioner);
  const natural = preconditioner !== undefined && options.norm === "preconditioner";
  const product = (x: Vectors, y: Vectors): Complex[] => dots(x, y, { conjugate });
  return solveBy(name, A, b, options, (scope) => {
    const [p, Ap] = [uninitialized(b, scope), uninitialized(b, scope)];
    // Only the flexible method still needs A p once it has P r.
    const work = flexible ? uninitialized(b, scope) : Ap;
    /** The product of r and P r, if measuring r has found it on the way. */
    let known: Complex[] | undefined;
    const measure = (r: Vectors): number[] => {
      if (!natural) return norms(r);
      preconditioner.apply(r, work);
      const { hermitian, bilinear } = bothDots(r, work);
      known = conjugate ? hermitian : bilinear;
      return hermitian.map((square) => Math.sqrt(complex.abs(square)));
    };
    /** P r and its product with r, for the residual that was measured last. */
    const precondition = (r: Vectors, watch: Watch): [Vectors, Complex[]] => {
      if (!natural) preconditioner?.apply(r, work);
      const z = preconditioner ? work : r;
      const rho = known ?? product(r, z);
      if (conjugate) requirePositive("preconditioner", r, z, rho, watch);
      return [z, rho];
    };
    return {
      measure,
      improve(x, r, watch) {
        let [z, rho] = precondition(r, watch);
        copy(z, p);
        for (;;) {
          A.apply(p, Ap);
          const energy = product(p, Ap);
          if (conjugate) requirePositive("matrix", p, Ap, energy, watch);
          const alpha = quotients(rho, energy, watch);
          combine(alpha, p, 1, x);
          combine(alpha.map(complex.neg), Ap, 1, r);
          watch.step(measure(r));
          if (!watch.busy) return;
          const previous = rho;
          [z, rho] = precondition(r, watch);
          const beta = flexible
            ? quotients(product(Ap, z).map(complex.neg), energy, watch)
            : quotients(rho, previous, watch);
          combine(1, z, beta, p);
        }
      },
    };
  });
}

/** Conjugate gradients, for a Hermitian positive definite operator and preconditioner. */
export function cg(A: Operator, b: Vectors, options: CgOptions = {}): KrylovResult {
  return conjugateGradients({ name: "CG", conjugate: true, flexible: false }, A, b, options);
}

/**
 * Flexible CG (Notay, 2000), for a preconditioner that may be nonlinear: each direction is made conjugate to the one
 * before it explicitly. With a linear preconditioner it is CG, at one more inner product a step.
 */
export function flexibleCg(A: Operator, b: Vectors, options: CgOptions = {}): KrylovResult {
  return conjugateGradients({ name: "Flexible CG", conjugate: true, flexible: true }, A, b, options);
}

/** Conjugate orthogonal CG (van der Vorst and Melissen, 1990), for a complex symmetric operator and preconditioner. */
export function cocg(A: Operator, b: Vectors, options: CgOptions = {}): KrylovResult {
  return conjugateGradients({ name: "COCG", conjugate: false, flexible: false }, A, b, options);
}
