import {
  asReal,
  type Complex,
  copyLanes,
  type KrylovReport,
  type LaneReport,
  minres,
  norms,
  Pencil,
  SparseMatrix,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import type { HarmonicLoads } from "../data/loads";
import type { PeriodicDiffusion } from "../system";
import { angularFrequencies } from "../time/series";
import {
  type Batch,
  blockOperator,
  blocksOf,
  byHarmonic,
  halves,
  inBatches,
  type SolverOptions,
  significant,
  solveSymmetric,
  twice,
} from "./batches";
import type { ShiftedInverses } from "./inverses";

export interface SimulationOptions extends SolverOptions {
  /** The default, "cocg", works on the complex matrix. "minres" is the real form of Wolfmayr (2014). */
  readonly method?: "cocg" | "minres";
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

/** [[w C, K], [K, -w C]] (Im y, Re y) = (Re f, Im f), preconditioned by K + w C in both blocks. */
const byMinres: Route = ({ stiffness: K, capacity: C }, inverses, w, f, y, { scope, krylov }) => {
  const wC = new Pencil(scope.own(new SparseMatrix(C.pattern, scope.f64(C.values.length))), C, w);
  const operator = blockOperator(K.rows, "real", ([sine, cosine], [top, bottom]) => {
    K.apply(cosine, top);
    wC.apply(sine, top, { accumulate: true });
    K.apply(sine, bottom);
    wC.apply(cosine, bottom, { accumulate: true, factor: -1 });
  });
  const [b, x] = [0, 1].map(() => zeros({ rows: 2 * K.rows, lanes: f.lanes, field: "real" }, scope));
  for (const [part, half] of halves(b).entries())
    copyLanes(
      asReal(f),
      half,
      w.map((_, lane) => ({ from: part * f.lanes + lane, to: lane })),
    );
  const { report } = minres(operator, b, { ...krylov, solution: x, preconditioner: twice(scope.own(inverses.at(w))) });
  for (const [part, half] of halves(x).entries())
    copyLanes(
      half,
      asReal(y),
      w.map((_, lane) => ({ from: lane, to: (1 - part) * f.lanes + lane })),
    );
  return report.lanes;
};

/** The periodic state for a source. */
export class Simulation extends Resource {
  /** The amplitudes on all dofs, a harmonic in each lane. */
  readonly state: Vectors;
  /** With a lane for each harmonic. */
  readonly report: KrylovReport;

  constructor(system: PeriodicDiffusion, source: HarmonicLoads, options: SimulationOptions) {
    super();
    using scope = new Scope();
    const route = options.method === "minres" ? byMinres : byCocg;
    const frequencies = angularFrequencies(system.spectrum);
    const loads = system.restrict(source.vectors, scope);
    const state = zeros(loads, scope);
    const inverses = scope.own(blocksOf(options)(system.stiffness, system.capacity));
    const harmonics = significant(norms(loads));
    const reports = inBatches(harmonics, options, (batch) => {
      const [f, y] = [0, 1].map(() => zeros({ ...loads, lanes: batch.members.length }, batch.scope));
      copyLanes(loads, f, batch.inward);
      const lanes = route(
        system,
        inverses,
        batch.members.map((k) => frequencies[k] * system.capacityFactor),
        f,
        y,
        batch,
      );
      copyLanes(y, state, batch.outward);
      return lanes;
    });
    this.report = byHarmonic(system.spectrum.harmonics, harmonics, reports);
    this.state = system.extend(state, this.scope);
  }
}

export function simulate(
  system: PeriodicDiffusion,
  source: HarmonicLoads,
  options: SimulationOptions = {},
): Simulation {
  return new Simulation(system, source, options);
}
