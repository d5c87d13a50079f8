import {
  asReal,
  type Complex,
  combine,
  complex,
  copyLanes,
  dots,
  type LaneMove,
  norms,
  Pencil,
  scale,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { angularFrequencies } from "../time/series";
import { blocksOf, byHarmonic, inBatches, keepLanes, significant, solveSymmetric } from "./batches";
import type { ControlRoute } from "./optimality";

/**
 * For one capacity, and control and observation everywhere, the optimality system of each harmonic comes apart
 * exactly. Let w be the frequency times the capacity, s^2 = w^2 + 1/lambda, and j a second imaginary unit. With
 * v = (u + i w y) / s, the system for a target b and a source f is
 *
 *     (K + j s M) (y + j v) = f + j (b / lambda + i w f) / s,
 *
 * as one checks on each eigenvector of K and M. So its real and its imaginary part in i take one complex symmetric solve
 * each, and y is no difference of nearly equal solutions, however large lambda is.
 */
export const decoupled: ControlRoute = ({ system, regularization: lambda }, loads, unknowns, options) => {
  using scope = new Scope();
  const [{ target, source }, { state, demand }] = [loads, unknowns];
  const w = angularFrequencies(system.spectrum).map((frequency) => frequency * system.capacityFactor);
  const s = w.map((each) => Math.hypot(each, 1 / Math.sqrt(lambda)));
  const inverses = scope.own(blocksOf(options)(system.definite, system.mass));

  // Turned by this phase, a load is as nearly real as it can be. For a target g(x) h(t) that saves half the solves.
  const phases = dots(target, target, { conjugate: false }).map(([re, im]) => complex.exp([0, Math.atan2(im, re) / 2]));
  /** Turns (x, z) into (x, (factor z + i w x) / s). */
  const turn = (x: Vectors | undefined, z: Vectors, factor: number): void => {
    if (x) scale(phases.map(complex.conj), x);
    combine(
      w.map((each, k): Complex => [0, x ? each / s[k] : 0]),
      x ?? z,
      phases.map((phase, k) => complex.mul(complex.conj(phase), factor / s[k])),
      z,
    );
  };
  turn(source, target, 1 / lambda);
  if (options.guess) turn(state, demand, 1);
  const sources = source && norms(asReal(source));
  const columns = significant(norms(asReal(target)).map((size, column) => Math.hypot(size, sources?.[column] ?? 0)));
  if (options.guess) for (const each of [state, demand]) keepLanes(columns, asReal(each));

  const reports = inBatches(columns, options, ({ members, scope: batch, krylov }) => {
    const shifts = members.map((column): Complex => [0, s[column % state.lanes]]);
    const [b, x] = [0, 1].map(() => zeros({ ...state, lanes: members.length }, batch));
    const into = (part: number): LaneMove[] => members.map((from, lane) => ({ from, to: part * x.lanes + lane }));
    if (source) copyLanes(asReal(source), asReal(b), into(0));
    copyLanes(asReal(target), asReal(b), into(1));
    const parts = [state, demand].map(asReal);
    if (options.guess) for (const part of [0, 1]) copyLanes(parts[part], asReal(x), into(part));
    const preconditioner = batch.own(inverses.at(shifts));
    const lanes = solveSymmetric(new Pencil(system.stiffness, system.mass, shifts), b, {
      ...krylov,
      solution: x,
      preconditioner,
    });
    for (const part of [0, 1]) {
      const moves = into(part).map(({ from, to }) => ({ from: to, to: from }));
      copyLanes(asReal(x), parts[part], moves);
    }
    return lanes;
  });

  scale(phases, state);
  combine(
    w.map((each): Complex => [0, -each]),
    state,
    phases.map((phase, k) => complex.mul(phase, s[k])),
    demand,
  );
  return byHarmonic(
    system.spectrum.harmonics,
    columns.map((column) => column % state.lanes),
    reports,
  );
};
