// The cost of a lifting w at the angular frequency kappa is a(w, w) + kappa (capacity w, w).

/**
 * Bounds for a lifting w and for its product with the cut-off that falls to zero across 1 / m of the outermost cells.
 * That product has the root of the energy at most sqrt(energy) + sqrt(m flatSlope + cornerSlope), and the mass at most
 * flatMass / m + cornerMass / m^2.
 */
export type Lifting = Record<(typeof PARTS)[number], number>;
const PARTS = ["energy", "mass", "flatSlope", "cornerSlope", "flatMass", "cornerMass"] as const;

/** Both a(y, y) and kappa (capacity y, y) are at most this many times the cost of any lifting of the values of y. */
export const QUASI_OPTIMALITY = 1.25;

export const emptyLifting = (): Lifting => ({
  energy: 0,
  mass: 0,
  flatSlope: 0,
  cornerSlope: 0,
  flatMass: 0,
  cornerMass: 0,
});

export function addLifting(sum: Lifting, factor: number, term: Lifting): void {
  for (const part of PARTS) sum[part] += factor * term[part];
}

/** With the best of a few cut-offs, or with none. */
export function costAt(lifting: Lifting, kappa: number): number {
  const { energy, mass, flatSlope, cornerSlope, flatMass, cornerMass } = lifting;
  let least = energy + kappa * mass;
  if (!(flatSlope > 0 && kappa > 0)) return least;
  const balanced = Math.sqrt((kappa * flatMass) / flatSlope) + Math.cbrt((kappa * cornerMass) / flatSlope);
  for (const share of [0.35, 0.5, 0.7, 1]) {
    const m = Math.max(1, share * balanced);
    const root = Math.sqrt(energy) + Math.sqrt(m * flatSlope + cornerSlope);
    least = Math.min(least, root ** 2 + kappa * (flatMass / m + cornerMass / m ** 2));
  }
  return least;
}

/**
 * Bounds the mean of `cost` over the harmonics of a signal of unit mean square that has none below `first`. The true
 * cost rises with the harmonic, and at most variation^2 / (2 pi^2 k) of the mean square lies beyond harmonic k.
 */
export function meanCost(cost: (harmonic: number) => number, first: number, variation: number): number {
  const beyond = (k: number): number => Math.min(1, variation ** 2 / (2 * Math.PI ** 2 * k));
  let reached = cost(first);
  let [sum, k] = [reached, first];
  while (k < 1e30) {
    const next = Math.ceil(1.1 * k);
    const value = Math.max(reached, cost(next));
    sum += beyond(k) * (value - reached);
    [k, reached] = [next, value];
  }
  // From here on the cost rises like the root of k, so that the remaining terms add up to no more than this.
  return sum + 2 * beyond(k) * reached;
}
