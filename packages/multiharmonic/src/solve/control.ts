import { copyLanes, dots, type KrylovReport, scale, uninitialized, type Vectors, zeros } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import type { HarmonicLoads } from "../data/loads";
import type { PeriodicDiffusion } from "../system";
import { parsevalWeight } from "../time/series";
import { halves, inBatches } from "./batches";
import { byMinres, byPresb } from "./coupled";
import { decoupled } from "./decoupled";
import { type ControlOptions, type ControlVectors, optimalityOperator, stateShifts } from "./optimality";

/**
 * What each harmonic of the control saves of the cost. It is taken from the Lagrangian, which is stationary at the
 * optimum, so that the solver's error enters squared.
 */
function savings(
  system: PeriodicDiffusion,
  { loads, state, control }: ControlVectors,
  regularization: number,
): number[] {
  const all = Array.from({ length: loads.lanes }, (_, k) => k);
  return inBatches(all, {}, ({ members, inward, scope }) => {
    const A = optimalityOperator(system, stateShifts(system, members), regularization);
    const [x, Ax] = [0, 1].map(() => uninitialized({ ...loads, rows: A.rows, lanes: members.length }, scope));
    const [[y, q], [b]] = [halves(x), halves(Ax)];
    copyLanes(state, y, inward);
    copyLanes(control, q, inward);
    scale(Math.sqrt(regularization), q);
    A.apply(x, Ax);
    const quadratic = dots(x, Ax);
    copyLanes(loads, b, inward);
    return dots(b, y).map(
      ([linear], lane) => parsevalWeight(system.spectrum, members[lane]) * (linear - quadratic[lane][0] / 2),
    );
  });
}

/** The source u that minimises |y - target|^2 / 2 + regularization |u|^2 / 2 over the mesh and one period. */
export class OptimalControl extends Resource {
  /** The amplitudes on all dofs, a harmonic in each lane. */
  readonly state: Vectors;
  readonly control: Vectors;
  /** The target's harmonics beyond the kept ones count in full, as the control does not follow them. */
  readonly cost: number;
  readonly method: NonNullable<ControlOptions["method"]>;
  /** With a lane for each harmonic. */
  readonly report: KrylovReport;

  constructor(system: PeriodicDiffusion, target: HarmonicLoads, options: ControlOptions) {
    super();
    const { regularization } = options;
    if (!(regularization > 0 && regularization < Infinity)) {
      throw new InputError(
        `The regularization cannot be ${regularization}.`,
        "Give a positive number.",
        "regularization",
      );
    }
    const decouples = system.capacity === system.mass;
    this.method = options.method ?? (decouples ? "decoupled" : "presb");
    if (this.method === "decoupled" && !decouples) {
      throw new InputError(
        "Decoupling needs the same capacity everywhere.",
        'Use the method "presb".',
        "solver.method",
      );
    }
    using scope = new Scope();
    const loads = system.restrict(target.vectors, scope);
    const vectors = { loads, state: zeros(loads, scope), control: zeros(loads, scope) };
    this.report = { decoupled, presb: byPresb, minres: byMinres }[this.method](system, vectors, options);
    this.cost = Math.max(
      0,
      savings(system, vectors, regularization).reduce((cost, saved) => cost - saved, target.squaredNorm / 2),
    );
    this.state = system.extend(vectors.state, this.scope);
    this.control = system.extend(vectors.control, this.scope);
  }
}

export function optimalControl(
  system: PeriodicDiffusion,
  target: HarmonicLoads,
  options: ControlOptions,
): OptimalControl {
  return new OptimalControl(system, target, options);
}
