import { subterms, type Term, TIME, TIME_VARIABLE } from "./graph";
import { Interval, type Rule, ruleOf } from "./intervals";

/** `lower` and `upper` are opposite corners, planar like the coordinates of `Points`. */
export interface Boxes {
  readonly count: number;
  readonly dimension: number;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

export interface Bounds {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The space and the time of any problem lie within these. */
const FARTHEST = 1e12;
const LATEST = 1e15;

interface Step {
  readonly rule: Rule;
  readonly out: Interval;
  readonly a: Interval;
  readonly b: Interval;
  readonly c: Interval;
}

function run(steps: readonly Step[]): void {
  for (const { rule, out, a, b, c } of steps) rule(out, a, b, c);
}

/** Bounds a term and its subterms on one box after another. Each call overwrites the intervals of the last. */
export class Enclosure {
  private readonly intervals = new Map<Term, Interval>();
  private readonly variables = Array.from({ length: TIME_VARIABLE + 1 }, () => new Interval());
  private readonly timeSteps: Step[] = [];
  private readonly spaceSteps: Step[] = [];
  private readonly result: Interval;

  constructor(root: Term) {
    for (const term of subterms(root)) {
      const { op, args, value, signal, depends } = term;
      const out = op === "variable" ? this.variables[value] : new Interval().set(value, value, Number.isNaN(value));
      this.intervals.set(term, out);
      if (op === "constant" || op === "variable") continue;
      const [a, b = a, c = b] = args.map((arg) => this.of(arg));
      const rule: Rule = op === "signal" ? () => signal?.enclose(out, a) : ruleOf(op, op === "mul" && a === b);
      (depends === TIME ? this.timeSteps : this.spaceSteps).push({ rule, out, a, b, c });
    }
    this.result = this.of(root);
  }

  /** The latest bounds on a subterm. */
  of(term: Term): Interval {
    return this.intervals.get(term) as Interval;
  }

  /** Bounds the subterms of time alone. */
  during(from: number, to: number): Interval {
    this.variables[TIME_VARIABLE].set(from, to);
    run(this.timeSteps);
    return this.result;
  }

  /** Bounds that hold in any problem. */
  everywhere(): Interval {
    this.during(0, LATEST);
    for (let axis = 0; axis < TIME_VARIABLE; axis++) this.variables[axis].set(-FARTHEST, FARTHEST);
    run(this.spaceSteps);
    return this.result;
  }

  onBoxes({ count, dimension, lower, upper }: Boxes, [from, to]: readonly [number, number], out: Bounds): void {
    const corners = Math.min(lower.length, upper.length);
    if (corners < count * dimension || Math.min(out.lower.length, out.upper.length) < count) {
      throw new RangeError(`The arrays are too short for ${count} boxes in ${dimension}D.`);
    }
    const { variables, result, spaceSteps } = this;
    this.during(from, to);
    for (let axis = dimension; axis < TIME_VARIABLE; axis++) variables[axis].set(0, 0);
    for (let i = 0; i < count; i++) {
      for (let axis = 0; axis < dimension; axis++)
        variables[axis].set(lower[axis * count + i], upper[axis * count + i]);
      run(spaceSteps);
      out.lower[i] = result.isEmpty ? -Infinity : result.low;
      out.upper[i] = result.isEmpty ? Infinity : result.high;
    }
  }
}

export function globalEnclosure(root: Term): Interval {
  return new Enclosure(root).everywhere();
}
