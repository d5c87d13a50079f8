import {
  asReal,
  type Complex,
  combine,
  copy,
  copyLanes,
  gmres,
  type KrylovMethod,
  type KrylovReport,
  type LaneMove,
  type LaneReport,
  minres,
  norms,
  type Operator,
  Pencil,
  type Shape,
  SparseMatrix,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import type { PeriodicDiffusion } from "../system";
import { angularFrequencies } from "../time/series";
import {
  type Batch,
  blockOperator,
  blocksOf,
  byHarmonic,
  halves,
  inBatches,
  keepLanes,
  residualWeights,
  type SolverOptions,
  significant,
  solveSymmetric,
  twice,
} from "./batches";
import { bodiesOf, requireCapacity } from "./floating";
import { type Forcing, freeAmplitudes, liftedLoads, requireForcing, withValues } from "./forcing";
import type { ShiftedInverses } from "./inverses";
import { allowingForTransfer } from "./tolerance";

export interface SimulationOptions extends SolverOptions {
  /** The default, "cocg", works on the complex matrix. "minres" (Wolfmayr, 2014) and "presb" take its real form. */
  readonly method?: "cocg" | "minres" | "presb";
  /** An earlier solution on all dofs of this mesh, with any number of harmonics. */
  readonly guess?: { readonly state: Vectors };
}

/** Solves (K - i w C) y = f for the lanes of a batch, with w the frequency times the capacity's factor. */
type Route = (
  system: PeriodicDiffusion,
  inverses: ShiftedInverses,
  w: number[],
  f: Vectors,
  y: Vectors,
  batch: Batch,
) => readonly LaneReport[];

const byCocg: Route = ({ stiffness, capacity }, inverses, w, f, y, { scope, krylov }) => {
  const shifts = w.map((each): Complex => [0, -each]);
  return solveSymmetric(new Pencil(stiffness, capacity, shifts), f, {
    ...krylov,
    solution: y,
    preconditioner: scope.own(inverses.at(shifts)),
  });
};

/** A method for the real form, given D = K + w C as the inverse of a block. */
type RealMethod = (system: PeriodicDiffusion, D: Operator, shape: Shape, scope: Scope) => KrylovMethod;

const blockDiagonal: RealMethod = (_system, D) => (A, b, options) =>
  minres(A, b, { ...options, preconditioner: twice(D) });

/** PRESB (Axelsson, Neytcheva and Ahmad, 2014). With exact blocks the eigenvalues are real and lie in [1/2, 1]. */
const presb: RealMethod = ({ stiffness: K }, D, shape, scope) => {
  const work = uninitialized(shape, scope);
  const preconditioner = blockOperator(K.rows, "real", ([top, bottom], [sine, cosine]) => {
    combine(1, top, -1, bottom, work);
    D.apply(work, cosine);
    copy(top, work);
    K.apply(cosine, work, { accumulate: true, factor: -1 });
    D.apply(work, sine);
    combine(1, sine, 1, cosine);
  });
  const weights = residualWeights([K.diagonal(), K.diagonal()]);
  return (A, b, options) => gmres(A, b, { ...options, preconditioner, weights, flexible: true, restart: 16 });
};

/** [[w C, K], [K, -w C]] (Im y, Re y) = (Re f, Im f) */
const inRealForm =
  (method: RealMethod): Route =>
  (system, inverses, w, f, y, { scope, krylov }) => {
    const { stiffness: K, capacity: C } = system;
    const wC = new Pencil(scope.own(new SparseMatrix(C.pattern, scope.f64(C.values.length))), C, w);
    const operator = blockOperator(K.rows, "real", ([sine, cosine], [top, bottom]) => {
      K.apply(cosine, top);
      wC.apply(sine, top, { accumulate: true });
      K.apply(sine, bottom);
      wC.apply(cosine, bottom, { accumulate: true, factor: -1 });
    });
    const [b, x] = [0, 1].map(() => zeros({ rows: 2 * K.rows, lanes: f.lanes, field: "real" }, scope));
    const ofPart = (part: number): LaneMove[] => w.map((_, lane) => ({ from: part * f.lanes + lane, to: lane }));
    for (const part of [0, 1]) {
      copyLanes(asReal(f), halves(b)[part], ofPart(part));
      copyLanes(asReal(y), halves(x)[part], ofPart(1 - part));
    }
    const solve = method(system, scope.own(inverses.at(w)), halves(x)[0], scope);
    const { report } = solve(operator, b, { ...krylov, solution: x });
    for (const part of [0, 1]) {
      const moves = ofPart(1 - part).map(({ from, to }) => ({ from: to, to: from }));
      copyLanes(halves(x)[part], asReal(y), moves);
    }
    return report.lanes;
  };

function routeOf({ method = "cocg" }: SimulationOptions): Route {
  return method === "cocg" ? byCocg : inRealForm(method === "minres" ? blockDiagonal : presb);
}

/** Takes `state` from a guess to the solution, on the free dofs. */
function solveHarmonics(
  system: PeriodicDiffusion,
  loads: Vectors,
  state: Vectors,
  options: SimulationOptions,
): KrylovReport {
  using scope = new Scope();
  const harmonics = significant(norms(loads)).filter((k) => options.only?.includes(k) ?? true);
  keepLanes(harmonics, state);
  if (harmonics.length === 0) return byHarmonic(system.spectrum.harmonics, [], []);
  const frequencies = angularFrequencies(system.spectrum);
  const inverses = scope.own(blocksOf(options)(system.definite, system.capacity));
  const reports = inBatches(harmonics, options, (batch) => {
    const [f, y] = [0, 1].map(() => zeros({ ...loads, lanes: batch.members.length }, batch.scope));
    copyLanes(loads, f, batch.inward);
    if (options.guess) copyLanes(state, y, batch.inward);
    const w = batch.members.map((k) => frequencies[k] * system.capacityFactor);
    const lanes = routeOf(options)(system, inverses, w, f, y, batch);
    copyLanes(y, state, batch.outward);
    return lanes;
  });
  return byHarmonic(system.spectrum.harmonics, harmonics, reports);
}

/** The periodic state for a forcing. On a floating body its mean over space and time is zero. */
export class Simulation extends Resource {
  /** The amplitudes on all dofs, a harmonic in each lane. */
  readonly state: Vectors;
  /** With a lane for each harmonic. */
  readonly report: KrylovReport;

  constructor(system: PeriodicDiffusion, forcing: Forcing, options: SimulationOptions) {
    super();
    requireForcing(system, forcing);
    requireCapacity(system);
    using scope = new Scope();
    const loads = liftedLoads(system, forcing, scope) ?? freeAmplitudes(system, undefined, scope);
    const bodies = bodiesOf(system);
    for (const body of bodies) body.removeImbalance(loads, options.imbalance);
    const state = freeAmplitudes(system, options.guess?.state, scope);
    this.report = solveHarmonics(system, loads, state, options);
    for (const body of bodies) body.centre(state);
    this.state = withValues(system, state, forcing, this.scope);
  }
}

export function simulate(system: PeriodicDiffusion, forcing: Forcing, options: SimulationOptions = {}): Simulation {
  return new Simulation(system, forcing, allowingForTransfer(system, options));
}
