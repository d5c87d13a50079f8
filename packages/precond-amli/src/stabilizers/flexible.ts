import { combine, dots, scale, type Vectors } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { Workspace } from "../engine/workspace";
import type { Stabilizer } from "./stabilizer";

const realDots = (x: Vectors, y: Vectors): number[] => dots(x, y).map(([re]) => re);
/** A direction without energy, as in a lane that is zero or already solved, is not followed. */
const over = (numerators: number[], energies: number[]): number[] =>
  numerators.map((numerator, lane) => (energies[lane] > 0 ? numerator / energies[lane] : 0));
const negated = (values: number[]): number[] => values.map((value) => -value);

/**
 * The nonlinear stabiliser: this many steps of flexible CG, each direction conjugate to all before it. It needs no
 * parameter. Two steps are the nonlinear W-cycle, or K-cycle (Notay and Vassilevski, 2008).
 */
export function flexibleSteps(steps = 2): Stabilizer {
  if (!(Number.isInteger(steps) && steps > 0))
    throw new InputError(`A stabiliser cannot take ${steps} steps.`, "Give a whole number, 1 or more.");
  return (A, cycle, scope) => {
    const work = scope.own(new Workspace(Array(2 * steps + 1).fill(A.rows)));
    return {
      nonlinear: true,
      work: steps * cycle.work,
      bound: () => "A nonlinear cycle is no matrix, and so has no condition number.",
      apply(rhs, x) {
        const [residual, ...directions] = work.like(rhs);
        const energies: number[][] = [];
        for (let k = 0, r = rhs; k < steps; k++, r = residual) {
          const [p, Ap] = [directions[2 * k], directions[2 * k + 1]];
          cycle.apply(r, p);
          for (let j = 0; j < k; j++)
            combine(negated(over(realDots(p, directions[2 * j + 1]), energies[j])), directions[2 * j], 1, p);
          A.apply(p, Ap);
          energies.push(realDots(p, Ap));
          const length = over(realDots(p, r), energies[k]);
          if (k === 0) scale(length, p, x);
          else combine(length, p, 1, x);
          if (k + 1 < steps) combine(negated(length), Ap, 1, r, residual);
        }
      },
    };
  };
}
