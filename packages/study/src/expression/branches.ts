// Where an expression may jump or kink.
import { InputError } from "@proj/runtime";
import { Enclosure } from "./enclosure";
import { type Graph, subterms, type Term, TIME } from "./graph";
import { knotTimes } from "./knots";
import { isComparison, isRounding } from "./operations";

type Span = readonly [from: number, to: number];

const MOST_BREAKPOINTS = 100_000;
/** When bounds fail to clear more intervals than this, they are too loose to help, as for `sin(t) < sin(t) + 1e-12`. */
const MOST_DOUBTS = 2 ** 15;

/** A term that is constant on each smooth piece of the operation, if it has pieces. */
export function branchOf(term: Term, graph: Graph): Term | undefined {
  const { op, args } = term;
  const [a, b] = args;
  const { zero, one } = graph;
  if (isComparison(op) || isRounding(op)) return term;
  if (term.signal) return graph.apply("floor", graph.call(term.signal.knotCounter, a));
  switch (op) {
    case "abs":
    case "cbrt":
      return graph.apply("less", a, zero);
    case "min":
    case "max":
      return graph.apply("less", a, b);
    case "mod":
      return graph.apply("floor", graph.apply("div", a, b));
    case "pow":
      return b.depends === 0 && Number.isInteger(b.value) ? undefined : graph.apply("lessEqual", a, zero);
    case "sqrt":
      return graph.apply("lessEqual", a, zero);
    case "hypot":
      return graph.apply("lessEqual", term, zero);
    case "asin":
    case "acos":
      return graph.apply("lessEqual", one, graph.apply("abs", a));
    case "acosh":
      return graph.apply("lessEqual", a, one);
    case "tan":
      return graph.apply("less", graph.apply("cos", a), zero);
    case "atan2":
      return graph.apply("mul", graph.apply("less", a, zero), graph.apply("lessEqual", b, zero));
    default:
      return undefined;
  }
}

/** Bisects the period down to rounding, dropping each part on which interval arithmetic proves the branch constant. */
function switchTimes(branch: Term, period: number, knots: Float64Array): number[] {
  const enclosure = new Enclosure(branch);
  const valueAt = (time: number): number => enclosure.during(time, time).low + 0;
  const endsDiffer = ([from, to]: Span): boolean => !Object.is(valueAt(from), valueAt(to));

  const [mostDoubts, mostBreakpoints] = [MOST_DOUBTS + knots.length, MOST_BREAKPOINTS + knots.length];
  const pieces = [0, ...knots].map((from, i): Span => [from, knots[i] ?? period]);

  const times: number[] = [];
  let boundsHelp = true;
  for (let open: Span[] = pieces; open.length > 0; ) {
    if (boundsHelp) open = open.filter(([from, to]) => !enclosure.during(from, to).isSingle);
    if (!boundsHelp || open.length > mostDoubts) {
      const certain = open.filter(endsDiffer);
      boundsHelp &&= open.length - certain.length <= mostDoubts;
      if (!boundsHelp) open = certain;
      if (certain.length > mostBreakpoints) {
        const problem = `The expression jumps or kinks more than ${mostBreakpoints} times in a period.`;
        throw new InputError(problem, "Check the period and the units, or give the mean of what switches so fast.");
      }
    }
    open = open.flatMap(([from, to]): Span[] => {
      const middle = from + (to - from) / 2;
      if (from < middle && middle < to && to - from > period * 2 ** -60)
        return [
          [from, middle],
          [middle, to],
        ];
      // Either end is right. The one with fewer digits is more likely what the user wrote.
      times.push(String(from).length < String(to).length ? from : to);
      return [];
    });
  }
  return times;
}

/** The ascending times in (0, period) at which a subterm of time alone changes its branch. */
export function findBreakpoints(root: Term, graph: Graph, period: number): number[] {
  const rounding = 4 * Number.EPSILON * period;
  const distinct = (times: readonly number[]): Float64Array =>
    Float64Array.from(times)
      .sort()
      .filter((time, i, all) => time - (all[i - 1] ?? 0) > rounding && period - time > rounding);

  const exact = new Map<Term, number[]>();
  const branches = new Set<Term>();
  for (const term of subterms(root)) {
    const times = term.depends === TIME ? knotTimes(term, period) : undefined;
    const branch = times ? undefined : branchOf(term, graph);
    if (times) exact.set(term, times);
    if (branch?.depends === TIME) branches.add(branch);
  }
  const knotsOf = (whole: Term): Float64Array => distinct(subterms(whole).flatMap((term) => exact.get(term) ?? []));
  const knots = knotsOf(root);
  const searched = distinct([...branches].flatMap((branch) => switchTimes(branch, period, knotsOf(branch))));

  // A knot is exact, so it wins over a time that the search found next to it.
  let next = 0;
  const apart = searched.filter((time) => {
    while (knots[next] < time - rounding) next++;
    return !(knots[next] <= time + rounding);
  });
  return [...distinct([...knots, ...apart])];
}
