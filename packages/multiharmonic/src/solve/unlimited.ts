// The optimum of a control without limits.
import { combine, type KrylovReport, norms, scale, uninitialized, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { halves, keepLanes, upTo } from "./batches";
import { byMinres, byPresb, byWholeSystem } from "./coupled";
import { decoupled } from "./decoupled";
import { stateShifts } from "./forcing";
import {
  type ControlMethod,
  type ControlOptions,
  type ControlRoute,
  naturalScale,
  OptimalitySystem,
  residualOf,
} from "./optimality";
import type { Loads, Tracking, Unknowns } from "./problem";

const ROUTES: Record<ControlMethod, ControlRoute> = {
  decoupled,
  presb: byPresb,
  coupled: byWholeSystem,
  minres: byMinres,
};

export function methodOf({ system, observation, actuation }: Tracking, { method }: ControlOptions): ControlMethod {
  const matched = observation === actuation;
  const decouples = matched && actuation === system.mass && system.capacity === system.mass;
  if (method === "decoupled" && !decouples) {
    throw new InputError(
      "Decoupling needs the same capacity everywhere, and the state observed and controlled everywhere.",
      `Use the method "${matched ? "presb" : "coupled"}".`,
      "solver.method",
    );
  }
  if (method === "presb" && !matched) {
    throw new InputError(
      "PRESB needs the state to be observed exactly where it is controlled.",
      'Use the method "coupled".',
      "solver.method",
    );
  }
  return method ?? (decouples ? "decoupled" : matched ? "presb" : "coupled");
}

/** A residual speaks for both halves of the solution unless one is this much smaller than the other. */
const LOPSIDED = 1e-2;

/** For extreme lambda the smaller half is lost in the larger one's error, until a correction is solved for. */
function polish(route: ControlRoute, tracking: Tracking, unknowns: Unknowns, options: ControlOptions): void {
  const { state, demand } = unknowns;
  const demands = norms(demand).map((size) => (size * tracking.regularization) / naturalScale(tracking));
  const balances = norms(state).map((size, k) => Math.min(size / demands[k], demands[k] / size));
  const lopsided = balances.map((balance) => Number(balance < LOPSIDED));
  if (!lopsided.includes(1)) return;

  using scope = new Scope();
  const shape = { ...state, rows: 2 * state.rows };
  const r = uninitialized(shape, scope);
  const [target, source] = halves(r);
  {
    using temporary = new Scope();
    const optimality = temporary.own(new OptimalitySystem(tracking));
    const moves = upTo(state.lanes).map((k) => ({ from: k, to: k }));
    const [b, x] = [0, 1].map(() => zeros(shape, temporary));
    optimality.packLoads(tracking.loads(temporary, options.imbalance), b, moves);
    optimality.pack(unknowns, x, moves);
    residualOf(optimality.operator(stateShifts(tracking.system)), b, x, r);
    scale(lopsided, r);
    scale(optimality.alpha, target);
  }
  tracking.level({ target, source });
  const correction = { state: zeros(state, scope), demand: zeros(state, scope) };
  const tolerance = Math.max(1e-10, Math.min(...balances.filter((balance) => balance < LOPSIDED)));
  const quietly = { ...options, tolerance, mustConverge: false, guess: undefined, progress: undefined };
  route(tracking, { target, source }, correction, quietly);
  combine(1, correction.state, 1, state);
  combine(1, correction.demand, 1, demand);
}

/** Takes the unknowns from a guess to the optimum, with the balances of floating bodies exact. */
export function solveUnlimited(tracking: Tracking, unknowns: Unknowns, options: ControlOptions): KrylovReport {
  using scope = new Scope();
  const method = methodOf(tracking, options);
  const loads = (): Loads => {
    const all = tracking.loads(scope, options.imbalance);
    for (const each of [all.target, all.source]) if (each && options.only) keepLanes(options.only, each);
    return all;
  };
  const report = ROUTES[method](tracking, loads(), unknowns, options);
  scope.dispose();
  const { forcing } = tracking;
  const cancels = method !== "decoupled" || forcing.loads || forcing.values;
  if (report.converged && cancels) polish(ROUTES[method], tracking, unknowns, options);
  if (tracking.bodies.length > 0) {
    const given = loads();
    tracking.balanceState(given, unknowns.state);
    tracking.balanceDemand(given, unknowns.demand);
  }
  return report;
}
