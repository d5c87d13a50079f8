// The majorant and the minorant of the optimal cost (Langer, Repin and Wolfmayr, 2016; Wolfmayr, 2020), and the errors
// that their gap bounds. Each takes `controlResiduals`, or one of its harmonics.
import type { Bound } from "./bound";
import type { ControlHarmonic, ControlNorms, ControlResiduals } from "./control-residuals";
import { adjointMajorant, requireYoungWeights, stateMajorant, young } from "./optimality";
import { dualBound, stability } from "./survey";

type Costs = ControlResiduals | ControlHarmonic;

/** alpha splits the misfit from the state's error, and beta the two terms of that error. */
export interface CostWeights {
  readonly alpha: number;
  readonly beta: number;
}

/** Allows for the rounding of sums over cells, relative to their terms. */
const ROUNDING = 1e-12;

const rounding = ({ misfit, regularization, effort, coupling }: ControlHarmonic): number =>
  ROUNDING * (misfit + regularization * effort + Math.abs(coupling));

/** The most that an error with a unit gradient adds to the root of the misfit. */
const observed = ({ tracksGradient, constants }: ControlNorms): number => (tracksGradient ? 1 : constants.friedrichs);

const shifted = (cost: number, shift: number): number => Math.max(0, Math.sqrt(2 * cost) + shift) ** 2 / 2;

function total(
  norms: Costs,
  of: (harmonic: ControlHarmonic) => number,
  tail: (norms: ControlResiduals) => number,
): number {
  return "harmonics" in norms
    ? norms.harmonics.reduce((sum, each) => sum + each.weight * of(each), tail(norms))
    : of(norms);
}

function above(norms: ControlHarmonic, weights: CostWeights | undefined): number {
  const { constants, regularization, state, misfit, effort } = norms;
  const rest = (regularization * effort) / 2 + rounding(norms);
  if (!weights) return (Math.sqrt(misfit) + observed(norms) * stateMajorant(norms).value) ** 2 / 2 + rest;
  const { alpha, beta } = weights;
  const error = young(state.distance, state.balance.times(constants.friedrichs), beta).value / stability(constants);
  return ((1 + alpha) * (misfit + (observed(norms) * error) ** 2 / alpha)) / 2 + rest;
}

/** What the minorant takes from the Lagrangian: for both residuals together, and for the adjoint's alone. */
function deductions(norms: ControlHarmonic): [mixed: number, own: number] {
  const { constants, regularization, state } = norms;
  const error = adjointMajorant(norms).value;
  return [dualBound(constants, state).value * error, (constants.friedrichs * error) ** 2 / regularization];
}

function below(norms: ControlHarmonic): number {
  const { misfit, regularization, effort, coupling } = norms;
  const [mixed, own] = deductions(norms);
  return Math.max(0, (misfit + regularization * effort) / 2 + coupling - mixed - own - rounding(norms));
}

/**
 * At least the cost of the control -adjoint / regularization, and so the optimal cost. The default weights are the best.
 * A function is also asked for the first harmonic that is not kept.
 */
export function costMajorant(norms: Costs, weights?: CostWeights | ((harmonic: number) => CostWeights)): number {
  const at = (harmonic: number): CostWeights | undefined => {
    const own = typeof weights === "function" ? weights(harmonic) : weights;
    if (own) requireYoungWeights(own.alpha, own.beta);
    return own;
  };
  const cost = total(
    norms,
    (each) => above(each, at(each.harmonic)),
    ({ tail, harmonics }) => (1 + (at(harmonics.length)?.alpha ?? 0)) * tail.upper,
  );
  return shifted(cost, norms.dataShift);
}

/** At most the optimal cost. */
export function costMinorant(norms: Costs): number {
  return shifted(
    total(norms, below, ({ tail }) => tail.lower),
    -norms.dataShift,
  );
}

/** Each cell's share of what the residuals put between the minorant and the majorant. */
export function costGapIndicators(norms: Costs): Float64Array {
  const sums = norms.state.balance.indicators().fill(0);
  const share = (bound: Bound, amount: number): void => {
    if (bound.value > 0) bound.addShares(sums, amount / bound.value ** 2);
  };
  for (const each of "harmonics" in norms ? norms.harmonics : [norms]) {
    const weight = each === norms ? 1 : each.weight;
    const [state, [mixed, own]] = [stateMajorant(each).times(observed(each)), deductions(each)];
    share(state, weight * (state.value * (Math.sqrt(each.misfit) + state.value / 2) + mixed / 2));
    share(adjointMajorant(each), weight * (mixed / 2 + own));
  }
  return sums;
}

/**
 * With u the optimal control, v = -adjoint / regularization, y(.) their exact states and D the identity or the gradient,
 * whichever is tracked. The strong norm of a state z is the root of |D z|^2 / 2 + regularization (mu |z|_{1,1/2} / C)^2 / 2,
 * with C the Friedrichs constant and mu the least coefficient over sqrt(2).
 */
export interface ControlErrorMajorants {
  /** At least |D y(u) - D y(v)|^2 / 2 + regularization |u - v|^2 / 2. */
  readonly gap: number;
  /** At least |u - v|. */
  readonly control: number;
  /** The published bound on the squared strong norm of y(u) - y(v). `gap` bounds that too, and is smaller. */
  readonly strongGap: number;
  /** At least the strong norm of y(u) less the given state. */
  readonly state: number;
}

export function controlErrorMajorants(norms: Costs): ControlErrorMajorants {
  const { constants, regularization } = norms;
  const gap = costMajorant(norms) - costMinorant(norms);
  const error = stateMajorant(norms).value;
  const strength = regularization * (stability(constants) / constants.friedrichs) ** 2;
  return {
    gap,
    control: Math.sqrt((2 * gap) / regularization),
    strongGap: gap + (3 * strength * error ** 2) / 4,
    state: Math.sqrt(gap) + error * Math.sqrt((observed(norms) ** 2 + strength) / 2),
  };
}
