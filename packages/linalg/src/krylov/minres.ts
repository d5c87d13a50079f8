import { InputError } from "@proj/runtime";
import { type Operator, requireLinear } from "../operators/operator";
import { combine, copy, dots, scale } from "../vectors/arithmetic";
import { clear, uninitialized, type Vectors } from "../vectors/vectors";
import { type KrylovOptions, type KrylovResult, solveBy } from "./solve";

/** One lane's QR factorisation of the Lanczos matrix, of which only the last two rotations are needed. */
class TridiagonalQr {
  private cosines = [1, 1];
  private sines = [0, 0];

  constructor(public residual: number) {}

  /** Takes a column of the Lanczos matrix. Returns the column of R, and the length of the step along its direction. */
  append(above: number, diagonal: number, below: number): { far: number; near: number; pivot: number; step: number } {
    const [[c0, c1], [s0, s1]] = [this.cosines, this.sines];
    const rotated = c1 * diagonal - c0 * s1 * above;
    const pivot = Math.hypot(rotated, below);
    this.cosines = [c1, rotated / pivot];
    this.sines = [s1, below / pivot];
    const step = this.cosines[1] * this.residual;
    this.residual *= -this.sines[1];
    return { far: s0 * above, near: s1 * diagonal + c0 * c1 * above, pivot, step };
  }
}

/**
 * MINRES (Paige and Saunders, 1975), for a Hermitian operator and a positive definite preconditioner P.
 * Residuals are measured in the norm that it minimises, (r^H P r)^(1/2).
 */
export function minres(A: Operator, b: Vectors, options: KrylovOptions = {}): KrylovResult {
  requireLinear("MINRES", options.preconditioner);
  return solveBy("MINRES", A, b, options, (scope) => {
    const [z, Az, spare, first, second] = Array.from({ length: 5 }, () => uninitialized(b, scope));
    let lengths: number[] = [];
    /** Leaves P r in z. */
    const measure = (r: Vectors): number[] => {
      if (options.preconditioner) options.preconditioner.apply(r, z);
      else copy(r, z);
      lengths = dots(r, z).map(([square]) => {
        if (square < 0)
          throw new InputError(
            "MINRES was given a preconditioner that is not positive definite.",
            "Use one that is, or use GMRES.",
          );
        return Math.sqrt(square);
      });
      return lengths;
    };
    return {
      measure,
      improve(x, r, watch) {
        const perLane = (value: (lane: number) => number): number[] =>
          watch.active.map((active, lane) => (active ? value(lane) : 0));
        const factors = lengths.map((length) => new TridiagonalQr(length));
        // The Lanczos vectors v are not normalised: their lengths are carried beside them.
        let [v, previousV, w, previousW] = [r, spare, first, second];
        let previousLengths = lengths;
        for (const each of [previousV, w, previousW]) clear(each);
        while (watch.busy) {
          const gamma = lengths;
          scale(
            perLane((lane) => 1 / gamma[lane]),
            z,
          );
          A.apply(z, Az);
          const delta = dots(z, Az).map(([re]) => re);
          combine(
            1,
            Az,
            perLane((lane) => -gamma[lane] / previousLengths[lane]),
            previousV,
          );
          combine(
            perLane((lane) => -delta[lane] / gamma[lane]),
            v,
            1,
            previousV,
          );
          [v, previousV, previousLengths] = [previousV, v, gamma];
          copy(z, Az);
          const next = measure(v);

          const columns = factors.map((qr, lane) => qr.append(gamma[lane], delta[lane], next[lane]));
          for (const [lane, { pivot }] of columns.entries()) if (!(pivot > 0)) watch.stop(lane);
          combine(
            perLane((lane) => 1 / columns[lane].pivot),
            Az,
            perLane((lane) => -columns[lane].far / columns[lane].pivot),
            previousW,
          );
          combine(
            perLane((lane) => -columns[lane].near / columns[lane].pivot),
            w,
            1,
            previousW,
          );
          [w, previousW] = [previousW, w];
          combine(
            perLane((lane) => columns[lane].step),
            w,
            1,
            x,
          );
          watch.step(factors.map((qr) => Math.abs(qr.residual)));
        }
      },
    };
  });
}
