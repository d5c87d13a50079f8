// Where an expression may jump or kink.
import { InputError } from "@proj/runtime";
import { Enclosure } from "./enclosure";
import { type Graph, subterms, type Term, TIME } from "./graph";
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

function branchesOf(root: Term, graph: Graph): Term[] {
  return [...new Set(subterms(root).flatMap((term) => branchOf(term, graph) ?? []))];
}

/** Bisects the period down to rounding, dropping each part on which interval arithmetic proves the branch constant. */
function switchTimes(branch: Term, period: number): number[] {
  const enclosure = new Enclosure(branch);
  const valueAt = (time: number): number => enclosure.during(time, time).low + 0;
  const endsDiffer = ([from, to]: Span): boolean => !Object.is(valueAt(from), valueAt(to));

  const times: number[] = [];
  let boundsHelp = true;
  for (let open: Span[] = [[0, period]]; open.length > 0; ) {
    if (boundsHelp) open = open.filter(([from, to]) => !enclosure.during(from, to).isSingle);
    if (!boundsHelp || open.length > MOST_DOUBTS) {
      const certain = open.filter(endsDiffer);
      boundsHelp &&= open.length - certain.length <= MOST_DOUBTS;
      if (!boundsHelp) open = certain;
      if (certain.length > MOST_BREAKPOINTS) {
        const problem = `The expression jumps or kinks more than ${MOST_BREAKPOINTS} times in a period.`;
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
  return branchesOf(root, graph)
    .filter((branch) => branch.depends === TIME)
    .flatMap((branch) => switchTimes(branch, period))
    .sort((a, b) => a - b)
    .filter((time, i, all) => time - (all[i - 1] ?? 0) > rounding && period - time > rounding);
}
