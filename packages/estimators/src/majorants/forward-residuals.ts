import type { RealCoefficient } from "@proj/fem";
import { combine, type Vectors } from "@proj/linalg";
import type { PeriodicProblem } from "../bounds/problem";
import { Residual } from "../residual/residual";
import { Bound } from "./bound";
import {
  type CellSquares,
  cellSquares,
  type MajorantConstants,
  type MajorantOptions,
  type ResidualNorms,
  reciprocal,
  Survey,
} from "./survey";

export interface ForwardOptions extends MajorantOptions {
  /** Amplitudes at the vertices of a source beside the problem's own. */
  readonly control?: Vectors;
  /** Amplitudes of a free field that stands for the state in the derivative in time. The default is the state. */
  readonly surrogate?: Vectors;
}

/** Of one harmonic's amplitudes, or over one period. */
export interface ForwardNorms extends ResidualNorms {
  readonly constants: MajorantConstants;
  /** Of t - q in the inverse diffusivity. */
  readonly weightedDistance: Bound;
  /** `balance` with the surrogate in place of the state. */
  readonly surrogateBalance: Bound;
  /** With g the half derivative in time of the surrogate less the state: |capacity g|, and (capacity g, g)^(1/2). */
  readonly gap: Bound;
  readonly weightedGap: Bound;
}

export interface ForwardHarmonic extends ForwardNorms {
  readonly frequency: number;
  /** What a squared norm of this harmonic adds to the integral over one period. */
  readonly weight: number;
  /** Of f + div t in the inverse capacity, if that is finite. */
  readonly weightedBalance: Bound;
}

export interface ForwardResiduals extends ForwardNorms {
  readonly harmonics: readonly ForwardHarmonic[];
  /** At least the norm of the source's other harmonics, and the lowest of their frequencies. */
  readonly tail: { readonly norm: number; readonly frequency: number };
}

interface Measured {
  readonly plain: CellSquares;
  readonly surrogate: CellSquares;
  /** Of |surrogate - state|^2. */
  readonly gap: Float64Array;
}

function measureAll(survey: Survey, state: Vectors, { control, surrogate }: ForwardOptions): Measured[] {
  const { domain } = survey;
  const all: Measured[] = [];
  const none = new Float64Array(domain.mesh.cellCount);
  survey.forEachBatch((batch) => {
    const { scope } = batch;
    const y = batch.take(state);
    const residual = batch.stateResidual(y, control && { weight: 1, field: batch.take(control) }, scope);
    if (!surrogate) {
      const squares = cellSquares(residual, survey.flux(residual, batch, scope));
      all.push(...squares.map((plain) => ({ plain, surrogate: plain, gap: none })));
      return;
    }
    const field = batch.take(surrogate);
    const other = scope.own(new Residual(domain, { ...residual.parts, rate: batch.rate(field, -1) }));
    const flux = survey.flux(other, batch, scope);
    const [plain, replaced] = [residual, other].map((each) => cellSquares(each, flux));
    combine(-1, y, 1, field);
    const gaps = cellSquares(scope.own(new Residual(domain, { lanes: y.lanes, drive: { weight: 1, field } })));
    all.push(...plain.map((_, i) => ({ plain: plain[i], surrogate: replaced[i], gap: gaps[i].balance })));
  });
  return all;
}

const squared = (coefficient: RealCoefficient): RealCoefficient =>
  typeof coefficient === "number" ? coefficient ** 2 : coefficient.map((value) => value ** 2);

/** Measures any continuous, piecewise linear state, given by its amplitudes at the vertices, for the forward majorants. */
export function forwardResiduals(
  problem: PeriodicProblem,
  state: Vectors,
  options: ForwardOptions = {},
): ForwardResiduals {
  using survey = new Survey(problem, state, options);
  const constants = survey.majorantConstants;
  const { capacity } = problem.diffusion;
  const { tail, error } = problem.source ?? { tail: 0, error: 0 };
  const [inverse, square] = [reciprocal(capacity), squared(capacity)];
  const measured = measureAll(survey, state, options);
  const represented = measured.map(({ plain, surrogate, gap }, k) => ({
    ...survey.norms(plain),
    weightedDistance: Bound.ofCells(plain.distance),
    surrogateBalance: Bound.ofCells(surrogate.balance),
    gap: Bound.ofCells(gap, square).times(Math.sqrt(survey.frequency(k))),
    weightedGap: Bound.ofCells(gap, capacity).times(Math.sqrt(survey.frequency(k))),
  }));
  const overall = (name: Exclude<keyof ForwardNorms, "constants">, ...data: number[]): Bound =>
    survey.overall(
      represented.map((each) => each[name]),
      ...data,
    );
  return {
    constants,
    balance: overall("balance", tail, error),
    surrogateBalance: overall("surrogateBalance", tail, error),
    distance: overall("distance"),
    weightedDistance: overall("weightedDistance"),
    gap: overall("gap"),
    weightedGap: overall("weightedGap"),
    tail: { norm: tail + error, frequency: survey.frequency(state.lanes) },
    harmonics: represented.map((each, k) => ({
      ...each,
      constants,
      frequency: survey.frequency(k),
      weight: survey.weight(k),
      balance: survey.ofHarmonic(k, each.balance, error),
      surrogateBalance: survey.ofHarmonic(k, each.surrogateBalance, error),
      weightedBalance:
        constants.leastCapacity > 0
          ? survey.ofHarmonic(
              k,
              Bound.ofCells(measured[k].plain.balance, inverse),
              error / Math.sqrt(constants.leastCapacity),
            )
          : Bound.of(Infinity),
    })),
  };
}
