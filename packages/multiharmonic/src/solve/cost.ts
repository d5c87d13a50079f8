import { combine, copyLanes, dots, Pencil, uninitialized, type Vectors } from "@proj/linalg";
import { parsevalWeight } from "../time/series";
import { inBatches, upTo } from "./batches";
import { stateShifts } from "./forcing";
import type { Tracking } from "./problem";

/** Amplitudes on all dofs. The demand is -adjoint / regularization. */
interface Fields {
  readonly state: Vectors;
  readonly control: Vectors;
  readonly demand: Vectors;
}

/**
 * The cost of the kept harmonics, and of the whole target beyond them. It is taken from the Lagrangian, which is
 * stationary at the optimum, so that the solver's error enters squared.
 */
export function costOf(tracking: Tracking, { state, control, demand }: Fields): number {
  const { system, regularization, forcing } = tracking;
  const { target } = tracking.problem;
  const terms = inBatches(upTo(state.lanes), {}, ({ members, inward, scope }) => {
    const [field, image, other] = [0, 1, 2].map(() => uninitialized({ ...state, lanes: members.length }, scope));
    const taken = (from: Vectors, into: Vectors): Vectors => {
      copyLanes(from, into, inward);
      return into;
    };
    tracking.fullObservation.apply(taken(state, field), image);
    combine(-1, taken(target.loads, other), 0.5, image);
    const misfit = dots(field, image);

    const A = new Pencil(system.fullStiffness, system.fullCapacity, stateShifts(system, members));
    A.apply(field, image);
    if (forcing.loads) combine(-1, taken(forcing.loads, other), 1, image);
    tracking.fullActuation.apply(taken(control, field), other);
    const effort = dots(field, other);
    combine(1, other, -1, image);
    const defect = dots(demand === control ? field : taken(demand, field), image);
    return members.map(
      (k, lane) =>
        parsevalWeight(system.spectrum, k) *
        (misfit[lane][0] + regularization * (effort[lane][0] / 2 - defect[lane][0])),
    );
  });
  return terms.reduce((sum, term) => sum + term, target.squaredNorm / 2);
}
