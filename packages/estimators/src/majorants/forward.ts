// Bounds on the error e of a periodic state (Wolfmayr, 2014), named for the members of `ErrorNorms` that they bound.
// Each takes `forwardResiduals`, or one of its harmonics. docs/majorants.md says where they differ from the printed ones.
import { Bound } from "./bound";
import type { ForwardHarmonic, ForwardNorms, ForwardResiduals } from "./forward-residuals";
import { dualBound, requireCapacity, stability } from "./survey";

const surrogateDual = ({ constants, surrogateBalance, distance }: ForwardNorms): Bound =>
  dualBound(constants, { balance: surrogateBalance, distance });

/** Bounds |grad e|. The capacity may vanish. */
export function gradientMajorant(norms: ForwardNorms): Bound {
  return dualBound(norms.constants, norms).times(1 / norms.constants.leastDiffusivity);
}

/** Bounds the H^{1,1/2} seminorm. */
export function seminormMajorant(norms: ForwardNorms): Bound {
  return Bound.hypot(surrogateDual(norms), norms.gap).times(1 / stability(norms.constants));
}

/** Bounds the H^{1,1/2} norm. */
export function normMajorant({ constants, surrogateBalance, distance, gap }: ForwardNorms): Bound {
  const leastDiffusivity = constants.leastDiffusivity / (1 + constants.friedrichs ** 2);
  return Bound.hypot(surrogateBalance, distance, gap).times(1 / stability({ ...constants, leastDiffusivity }));
}

/** Bounds the H^1 norm of one harmonic. */
export function sobolevMajorant({ constants, frequency, balance, distance }: ForwardHarmonic): Bound {
  const { friedrichs, leastDiffusivity, leastCapacity } = constants;
  const least =
    frequency === 0
      ? leastDiffusivity / (1 + friedrichs ** 2)
      : stability({ ...constants, leastCapacity: frequency * leastCapacity });
  return Bound.hypot(balance, distance).times(1 / least);
}

/** Bounds the seminorm weighted by the coefficients: V_0, or P for one harmonic. The capacity may vanish. */
export function energyMajorant(norms: ForwardNorms): Bound {
  const factor = Math.sqrt(2 / Math.min(norms.constants.leastDiffusivity, 1));
  return Bound.hypot(surrogateDual(norms), norms.weightedGap).times(factor);
}

/** Bounds the full V_0 norm. The capacity may vanish. */
export function fullEnergyMajorant({
  constants,
  surrogateBalance,
  weightedDistance,
  weightedGap,
}: ForwardNorms): Bound {
  const least = Math.min(1, constants.leastDiffusivity / constants.friedrichs ** 2);
  return Bound.hypot(surrogateBalance, weightedDistance, weightedGap).times(Math.sqrt(5) / least);
}

/** The same norm as `energyMajorant`, with the surrogate that cancels the balance. It stays sharp at high frequencies. */
export function robustEnergyMajorant(norms: ForwardResiduals | ForwardHarmonic): Bound {
  const { friedrichs, leastDiffusivity, leastCapacity } = norms.constants;
  requireCapacity(leastCapacity);
  if ("harmonics" in norms) {
    const { harmonics, tail } = norms;
    return Bound.hypot(
      ...harmonics.map((each) => robustEnergyMajorant(each).times(Math.sqrt(each.weight))),
      Bound.of(tail.norm * Math.sqrt(2 / (tail.frequency * leastCapacity))),
    );
  }
  const { frequency, balance, weightedBalance, weightedDistance } = norms;
  if (frequency === 0) return balance.times(friedrichs / Math.sqrt(leastDiffusivity)).plus(weightedDistance);
  return Bound.hypot(weightedBalance.times(1 / Math.sqrt(frequency)), weightedDistance).times(Math.SQRT2);
}

/** The smaller of `energyMajorant` and, where the capacity is positive, `robustEnergyMajorant`. */
export function leastEnergyMajorant(norms: ForwardResiduals | ForwardHarmonic): Bound {
  const plain = energyMajorant(norms);
  const robust = norms.constants.leastCapacity > 0 ? robustEnergyMajorant(norms) : plain;
  return robust.value < plain.value ? robust : plain;
}
