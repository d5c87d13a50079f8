import { InputError } from "@proj/runtime";
import { type Complex, complex } from "../complex";
import type { Operator } from "../operators/operator";
import { combine, copy, dots, norms, scale, scaleRows } from "../vectors/arithmetic";
import { uninitialized, type Vectors } from "../vectors/vectors";
import { HessenbergQr } from "./hessenberg";
import { type KrylovOptions, type KrylovResult, solveBy } from "./solve";

export interface GmresOptions extends KrylovOptions {
  /** The most vectors in the basis. They are allocated as needed. The default is 200. */
  readonly restart?: number;
  /**
   * Allows a preconditioner that varies or is not exactly linear, at twice the storage (Saad, 1993). One that is marked
   * `nonlinear` gets this unasked.
   */
  readonly flexible?: boolean;
  /** Positive weights: the norm of diag(weights) r is minimised and tested, in place of that of r. */
  readonly weights?: Float64Array;
  /**
   * A cheaper product, which may have the given relative error. That grows as the residual falls (Simoncini and Szyld,
   * 2003). The true residual is still that of the operator.
   */
  readonly relaxed?: (x: Vectors, y: Vectors, tolerance: number) => void;
}

/** GMRES (Saad and Schultz, 1986), for any operator, preconditioned from the right. */
export function gmres(A: Operator, b: Vectors, options: GmresOptions = {}): KrylovResult {
  const { preconditioner, restart = 200, flexible: asked = false } = options;
  const flexible = asked || preconditioner?.nonlinear === true;
  if (!(restart >= 1)) throw new InputError(`GMRES cannot restart after ${restart} steps.`, "Give 1 or more.");
  return solveBy("GMRES", A, b, options, (scope) => {
    const weights = options.weights && scope.hold(options.weights);
    const inverseWeights = options.weights && scope.copy(options.weights.map((weight) => 1 / weight));
    const onDemand = (): ((index: number) => Vectors) => {
      const list: Vectors[] = [];
      return (index) => (list[index] ??= uninitialized(b, scope));
    };
    const [basis, directions, work] = [onDemand(), onDemand(), onDemand()];

    /** The change of the solution that belongs to a weighted residual v. */
    const precondition = (v: Vectors, out: Vectors): void => {
      if (inverseWeights) scaleRows(inverseWeights, v, work(0));
      if (preconditioner) preconditioner.apply(inverseWeights ? work(0) : v, out);
      else copy(inverseWeights ? work(0) : v, out);
    };

    return {
      measure(r) {
        if (weights) scaleRows(weights, r);
        return norms(r);
      },
      improve(x, r, watch) {
        const reciprocals = (lengths: number[]): number[] =>
          lengths.map((length, lane) => (watch.active[lane] && length > 0 ? 1 / length : 0));
        const start = norms(r);
        const factors = start.map((length) => new HessenbergQr(length));
        scale(reciprocals(start), r, basis(0));
        let steps = 0;
        for (; steps < restart && watch.busy; steps++) {
          const z = directions(flexible ? steps : 0);
          const w = basis(steps + 1);
          precondition(basis(steps), z);
          if (options.relaxed) options.relaxed(z, w, watch.slack(factors.map((qr) => qr.residual)));
          else A.apply(z, w);
          if (weights) scaleRows(weights, w);
          const projections: Complex[][] = [];
          for (let i = 0; i <= steps; i++) {
            projections.push(dots(basis(i), w));
            combine(projections[i].map(complex.neg), basis(i), 1, w);
          }
          const lengths = norms(w);
          factors.forEach((qr, lane) => {
            if (
              watch.active[lane] &&
              !qr.append(
                projections.map((row) => row[lane]),
                lengths[lane],
              )
            )
              watch.stop(lane);
          });
          watch.step(factors.map((qr) => qr.residual));
          scale(reciprocals(lengths), w);
        }

        const solutions = factors.map((qr) => qr.solve());
        const coefficients = (i: number): Complex[] => solutions.map((y) => y[i] ?? [0, 0]);
        if (flexible) for (let i = 0; i < steps; i++) combine(coefficients(i), directions(i), 1, x);
        else {
          for (let i = 0; i < steps; i++) combine(coefficients(i), basis(i), i === 0 ? 0 : 1, r);
          precondition(r, directions(0));
          combine(1, directions(0), 1, x);
        }
      },
    };
  });
}
