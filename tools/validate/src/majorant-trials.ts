// Seeded trials of every majorant against the series on a box, with perturbed solutions and arbitrary fluxes.
import { boxControl, boxResponse, type PeriodicBox, type SineMode } from "@proj/analytic";
import * as estimators from "@proj/estimators";
import { complex, copyLanes, type Vectors, widthOf, zeros } from "@proj/linalg";
import { box, type Mesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { diffusionOf, knownField, solveControl, solveForward, textOf } from "./majorant-cases";

/** The data has the harmonics up to this one, of which a trial keeps some or all. */
const HIGHEST = 2;

/** For each bound, the least ratio to what it bounds. */
export class Margins extends Map<string, number> {
  record(name: string, bound: number, truth: number): void {
    if (truth !== 0) this.set(name, Math.min(this.get(name) ?? Infinity, bound / truth));
  }
}

class Trial {
  readonly body: PeriodicBox;
  readonly mesh: Mesh;
  readonly modes: SineMode[];
  readonly harmonics: number;

  constructor(
    private seed: number,
    readonly scope: Scope,
  ) {
    const axes = seed % 4 === 3 ? [0, 1, 2] : [0, 1];
    this.seed = Math.imul(seed + 1, 0x9e3779b1);
    const [lengths, diffusivity] = [axes.map(() => this.decades(-0.3, 0.5)), this.decades(-2, 2)];
    this.body = {
      lengths,
      diffusivity: this.next() < 0.3 ? axes.map(() => diffusivity * this.decades(-0.5, 0.5)) : diffusivity,
      capacity: this.decades(-2, 2),
      period: this.decades(-2, 1),
    };
    this.mesh = box({ min: axes.map(() => 0), max: lengths, cells: 3 + this.below(axes.length === 2 ? 6 : 2) });
    this.harmonics = this.below(HIGHEST + 1);
    this.modes = Array.from({ length: HIGHEST + 1 }, (_, harmonic) => ({
      indices: axes.map(() => (this.next() < 0.8 ? 1 : 2)),
      harmonic,
      amplitude: [this.decades(-2, 0), harmonic === 0 ? 0 : this.next() - 0.5],
    }));
  }

  next(): number {
    this.seed = (Math.imul(this.seed, 1664525) + 1013904223) >>> 0;
    return this.seed / 2 ** 32;
  }

  below(count: number): number {
    return Math.floor(count * this.next());
  }

  decades(from: number, to: number): number {
    return 10 ** (from + (to - from) * this.next());
  }

  /** Scaled and with noise, a third of the time by too little to matter. Zeros stay zero. */
  perturbed(field: Vectors): Vectors {
    const size = this.decades(-4, 0.5);
    const factor = 1 - size * this.next();
    return { ...field, data: Float64Array.from(field.data, (value) => value * (factor + size * (this.next() - 0.5))) };
  }

  flux(): estimators.HarmonicFlux {
    const { averagedFlux, equilibratedFlux, minimisingFlux, frequencyRobustFlux } = estimators;
    const arbitrary: estimators.HarmonicFlux = (residual, scope) => this.perturbed(equilibratedFlux(residual, scope));
    const all = [averagedFlux, equilibratedFlux, minimisingFlux(), frequencyRobustFlux(), arbitrary];
    return all[this.below(all.length)];
  }

  /** In all the harmonics that the data has. */
  errorOf(field: Vectors, exact: readonly SineMode[]): ReturnType<typeof estimators.errorNorms> {
    const { mesh, body, scope } = this;
    const padded = zeros({ ...field, lanes: HIGHEST + 1 });
    copyLanes(
      field,
      padded,
      Array.from({ length: field.lanes }, (_, k) => ({ from: k, to: k })),
    );
    for (let i = padded.lanes; i < padded.data.length; i += widthOf(padded)) padded.data[i] = 0;
    const problem = { mesh, diffusion: diffusionOf(body), period: body.period };
    return estimators.errorNorms(
      problem,
      padded,
      exact.length > 0 ? knownField(mesh, body, exact, HIGHEST, scope) : undefined,
    );
  }
}

const FORWARD = [
  ["gradientMajorant", estimators.gradientMajorant, "gradient"],
  ["seminormMajorant", estimators.seminormMajorant, "seminorm"],
  ["normMajorant", estimators.normMajorant, "norm"],
  ["energyMajorant", estimators.energyMajorant, "energy"],
  ["fullEnergyMajorant", estimators.fullEnergyMajorant, "fullEnergy"],
  ["robustEnergyMajorant", estimators.robustEnergyMajorant, "energy"],
] as const;

export function forwardTrial(seed: number, margins: Margins): void {
  using scope = new Scope();
  const trial = new Trial(seed, scope);
  const { mesh, body, modes, harmonics } = trial;
  const { problem, state: solved } = solveForward(mesh, body, modes, harmonics, scope);
  const state = trial.perturbed(solved);
  const surrogate = trial.next() < 0.5 ? trial.perturbed(solved) : undefined;
  const residuals = estimators.forwardResiduals(problem, state, { flux: trial.flux(), surrogate });
  const errors = trial.errorOf(state, boxResponse(body, modes));
  [residuals, ...residuals.harmonics].forEach((norms, i) => {
    const error = [errors, ...errors.harmonics][i];
    for (const [name, majorant, norm] of FORWARD) margins.record(name, majorant(norms).value, error[norm]);
    if ("frequency" in norms) margins.record("sobolevMajorant", estimators.sobolevMajorant(norms).value, error.sobolev);
  });
  const { lower, upper } = estimators.errorBounds(problem, state);
  margins.record("errorBounds, upper", upper, errors.diffusive);
  margins.record("errorBounds, lower", errors.diffusive, lower);
}

const times = (modes: readonly SineMode[], factor: (mode: SineMode) => number): SineMode[] =>
  modes.map((mode) => ({ ...mode, amplitude: complex.mul(mode.amplitude, [factor(mode), 0]) }));

/** Odd seeds track the gradient of the modes. For one mode that is tracking the state with a smaller regularization. */
export function controlTrial(seed: number, margins: Margins): void {
  using scope = new Scope();
  const trial = new Trial(seed >> 1, scope);
  const { mesh, body, modes, harmonics } = trial;
  const [gradient, regularization] = [seed % 2 === 1, trial.decades(-6, 2)];
  // A source whose response is added to the target changes neither the optimal control nor its cost.
  const source = trial.next() < 0.3 ? times(modes, () => trial.decades(0, 2)) : [];
  const response = boxResponse(body, source);
  const wanted = [...modes, ...response];
  const target = (gradient ? [...body.lengths.keys()] : [undefined]).map((axis) => textOf(body, wanted, axis));
  const example = { period: body.period, harmonics, regularization, target, source: textOf(body, source) || undefined };
  const { problem, optimum } = solveControl(mesh, example, scope, {
    diffusion: diffusionOf(body),
    mustConverge: false,
  });
  const seen = ({ indices }: SineMode): number =>
    gradient ? indices.reduce((sum, m, axis) => sum + ((m * Math.PI) / body.lengths[axis]) ** 2, 0) : 1;
  const exact = modes.map((mode) => boxControl(body, [mode], { regularization: regularization / seen(mode) }));
  const costs = exact.map(({ cost }, k) => cost * seen(modes[k]));
  const cost = costs.reduce((sum, each) => sum + each);
  const given = { state: trial.perturbed(optimum.state), adjoint: trial.perturbed(optimum.adjoint) };
  const y = trial.errorOf(given.state, [...exact.flatMap(({ state }) => state), ...response]);
  const p = trial.errorOf(
    given.adjoint,
    times(
      exact.flatMap(({ control }) => control),
      () => -regularization,
    ),
  );
  const flux = trial.flux();
  const residuals = estimators.controlResiduals(problem, given, { flux });
  const weights = { alpha: trial.decades(-2, 1), beta: trial.decades(-1, 1), gamma: trial.decades(-1, 1) };

  [residuals, ...residuals.harmonics].forEach((norms, i) => {
    const [ey, ep] = [y, p].map((errors) => [errors, ...errors.harmonics][i]);
    const own = "weight" in norms ? costs[i - 1] / norms.weight : cost;
    margins.record("costMajorant", estimators.costMajorant(norms), own);
    margins.record(
      "costMajorant, given weights",
      estimators.costMajorant(norms, weights),
      estimators.costMajorant(norms),
    );
    margins.record("costMinorant", own, estimators.costMinorant(norms));
    const { friedrichs, leastDiffusivity, leastCapacity } = norms.constants;
    const strength = Math.sqrt(regularization / 2) * (Math.min(leastDiffusivity, leastCapacity) / friedrichs);
    const { control, state } = estimators.controlErrorMajorants(norms);
    margins.record("controlErrorMajorants, control", control, ep.l2 / regularization);
    margins.record(
      "controlErrorMajorants, state",
      state,
      Math.hypot(gradient ? ey.gradient : ey.l2, strength * ey.seminorm) / Math.SQRT2,
    );
    if (gradient) return;
    const seminorm = estimators.optimalitySeminormMajorant(norms).value;
    margins.record("optimalitySeminormMajorant", seminorm, Math.hypot(ey.seminorm, ep.seminorm));
    margins.record(
      "optimalitySeminormMajorant, given weights",
      estimators.optimalitySeminormMajorant(norms, weights).value,
      seminorm,
    );
    margins.record(
      "optimalityNormMajorant",
      estimators.optimalityNormMajorant(norms).value,
      Math.hypot(ey.norm, ep.norm),
    );
    for (const norm of ["diffusive", "energy"] as const) {
      const error = Math.hypot(Math.sqrt(regularization) * ey[norm], ep[norm]);
      margins.record(`balancedMajorant, ${norm}`, estimators.balancedMajorant(norms, norm).value, error);
    }
  });

  const bounds = estimators.costBounds(problem, given);
  margins.record("costBounds, upper", bounds.upper, cost);
  margins.record("costBounds, lower", cost, bounds.lower);
  margins.record("costBounds, control", bounds.controlDistance, p.l2 / regularization);

  // Without a control the exact state is the response. The adjoint of the zero state is a response with time reversed.
  const zero = zeros(given.state);
  const uncontrolled = estimators.controlResiduals(problem, { ...given, adjoint: zero }, { flux });
  margins.record(
    "stateMajorant",
    estimators.stateMajorant(uncontrolled).value,
    trial.errorOf(given.state, response).seminorm,
  );
  const unmoved = estimators.controlResiduals(problem, { ...given, state: zero }, { flux });
  const adjoint = boxResponse(
    { ...body, capacity: -body.capacity },
    times(wanted, (mode) => -seen(mode)),
  );
  margins.record(
    "adjointMajorant",
    estimators.adjointMajorant(unmoved).value,
    trial.errorOf(given.adjoint, adjoint).seminorm,
  );
}
