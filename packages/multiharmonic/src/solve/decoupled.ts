import {
  asReal,
  type Complex,
  combine,
  complex,
  copyLanes,
  dots,
  norms,
  Pencil,
  scale,
  uninitialized,
  zeros,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { angularFrequencies } from "../time/series";
import { blocksOf, byHarmonic, inBatches, significant, solveSymmetric } from "./batches";
import type { ControlRoute } from "./optimality";

/**
 * For one capacity, and control and observation everywhere, the optimality system of each harmonic comes apart
 * exactly. With w the frequency times the capacity and s^2 = w^2 + 1/lambda, let R + i I be the inverse of K + i s M.
 * Then y = -I b / (lambda s) and u = R b / lambda - i w y, as one checks on each eigenvector of K and M.
 *
 * So the real and the imaginary part of b take one complex symmetric solve each, and no difference of nearly equal
 * solutions is formed, however large lambda is.
 */
export const decoupled: ControlRoute = (system, { loads, state, control }, options) => {
  using scope = new Scope();
  const lambda = options.regularization;
  const w = angularFrequencies(system.spectrum).map((frequency) => frequency * system.capacityFactor);
  const s = w.map((each) => Math.hypot(each, 1 / Math.sqrt(lambda)));
  const inverses = scope.own(blocksOf(options)(system.stiffness, system.mass));

  // Turned by this phase, a load is as nearly real as it can be. For a target g(x) h(t) that saves half the solves.
  const phases = dots(loads, loads, { conjugate: false }).map(([re, im]) => complex.exp([0, Math.atan2(im, re) / 2]));
  scale(phases.map(complex.conj), loads, control);
  const [parts, imaginaryParts] = [asReal(control), asReal(state)];
  const columns = significant(norms(parts));
  scale(
    Array.from({ length: parts.lanes }, (_, column) => Number(columns.includes(column))),
    parts,
  );

  const reports = inBatches(columns, options, ({ members, inward, outward, scope: batch, krylov }) => {
    const shifts = members.map((column): Complex => [0, s[column % loads.lanes]]);
    const b = uninitialized({ ...loads, lanes: members.length }, batch);
    const x = zeros(b, batch);
    copyLanes(parts, b, inward);
    const preconditioner = batch.own(inverses.at(shifts));
    const lanes = solveSymmetric(new Pencil(system.stiffness, system.mass, shifts), b, {
      ...krylov,
      solution: x,
      preconditioner,
    });
    copyLanes(x, parts, outward);
    copyLanes(
      asReal(x),
      imaginaryParts,
      outward.map(({ from, to }) => ({ from: x.lanes + from, to })),
    );
    return lanes;
  });

  scale(
    phases.map((phase, k) => complex.div(phase, -lambda * s[k])),
    state,
  );
  combine(
    w.map((each): Complex => [0, -each]),
    state,
    phases.map((phase) => complex.div(phase, lambda)),
    control,
  );
  return byHarmonic(
    system.spectrum.harmonics,
    columns.map((column) => column % loads.lanes),
    reports,
  );
};
