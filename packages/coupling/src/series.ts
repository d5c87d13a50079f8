import { combine, type Operator, requireShape, type Vectors } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { KnownSolutions } from "./known-solutions";
import { type PassOptions, type PassResult, solveInPasses } from "./passes";

export interface SeriesOptions extends Omit<PassOptions, "solution"> {
  readonly count: number;
  /** The right-hand sides of these numbers, a lane for each. */
  rightHandSides(indices: readonly number[]): Vectors;
  /** How many are solved together. The default is 2. */
  readonly lanes?: number;
  /** The most solutions that are kept for first guesses, at two vectors each. The default is 64. */
  readonly kept?: number;
  /**
   * Solutions of nearby systems, such as those of the frequencies before, with any number of lanes. They count as earlier
   * solutions, at the price of one product each. Poor ones do no harm.
   */
  readonly neighbours?: readonly Vectors[];
}

/** One batch. Its `solution` is valid until the next batch is asked for. */
export interface Solved extends PassResult {
  readonly indices: readonly number[];
}

const coprime = (a: number, b: number): boolean => (b === 0 ? a === 1 : coprime(b, a % b));

/** Strides by the golden section, so that each number lies between earlier ones and far from the last few. */
function spreadOrder(count: number): number[] {
  let stride = Math.round(0.382 * count);
  while (count > 1 && !coprime(count, stride)) stride++;
  return Array.from({ length: count }, (_, i) => (i * stride) % count);
}

/**
 * Solves one system for many right-hand sides, batch by batch. Each starts from the best combination of earlier
 * solutions, and ends at its own true residual. A family of low numerical rank, such as the plane waves on a body,
 * so costs about as many solves as that rank.
 */
export function* solveSeries(system: Operator, options: SeriesOptions): Generator<Solved> {
  const { count, lanes = 2, kept = 64, neighbours = [], progress } = options;
  if (![count, lanes - 1, kept].every((n) => Number.isInteger(n) && n >= 0)) {
    throw new InputError(
      `A series cannot have the count ${count}, ${lanes} lanes and ${kept} kept solutions.`,
      "Give whole numbers, and at least one lane.",
    );
  }
  const given = neighbours.reduce((sum, each) => sum + each.lanes, 0);
  using known = new KnownSolutions(system, kept + given, options.weights);
  for (const each of neighbours) known.add(each);
  const order = spreadOrder(count);
  for (let first = 0; first < count; first += lanes) {
    using scope = new Scope();
    const indices = order.slice(first, first + lanes);
    const loads = options.rightHandSides(indices);
    requireShape(loads, { ...loads, rows: system.rows, lanes: indices.length });
    const b = { ...loads, data: scope.hold(loads.data) };
    const solution = known.guess(b, scope);
    const learning = first + lanes < count && !known.full;
    const change = learning ? { ...solution, data: scope.copy(solution.data) } : undefined;
    const result = solveInPasses(system, b, {
      ...options,
      solution,
      progress: progress && ((fraction) => progress((first + fraction * indices.length) / count)),
    });
    if (change && result.lanes.some(({ passes }) => passes[0] > 0)) {
      combine(1, solution, -1, change);
      known.add(change);
    }
    yield { ...result, indices };
  }
}
