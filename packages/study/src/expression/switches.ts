// Functions whose zero sets contain the jumps and kinks of an expression in space.
import { branchOf } from "./branches";
import { globalEnclosure } from "./enclosure";
import { type Graph, isConstant, SPACE, subterms, type Term } from "./graph";
import { isComparison, isRounding } from "./operations";

/** Beyond this many smooth pieces, one function with kinks serves better. */
const MOST_PIECES = 8;

const inSpace = ({ depends }: Term): boolean => (depends & SPACE) !== 0;
const isStep = ({ op }: Term): boolean => isComparison(op) || isRounding(op);

/** Smooth terms, one of which equals the term at each point. */
function piecesOf(term: Term, graph: Graph): Term[] {
  const { op, args } = term;
  const ofAll = (terms: readonly Term[]): Term[] => terms.flatMap((each) => piecesOf(each, graph));
  let pieces = [term];
  if (op === "abs") pieces = ofAll(args).flatMap((piece) => [piece, graph.apply("neg", piece)]);
  if (op === "min" || op === "max") pieces = ofAll(args);
  if (op === "select" && inSpace(args[0])) pieces = ofAll(args.slice(1));
  return inSpace(term) && pieces.length <= MOST_PIECES ? pieces : [term];
}

class SwitchFinder {
  readonly found = new Set<Term>();
  /** The terms that are piecewise constant in space. Whatever is made of them changes only where they do. */
  private readonly stepwise = new Set<Term>();

  constructor(private readonly graph: Graph) {}

  /** Arguments must come before the terms that they make. */
  visit(term: Term): void {
    const { graph, stepwise } = this;
    const inherits = !inSpace(term) || (term.args.length > 0 && term.args.every((arg) => stepwise.has(arg)));
    if (inherits || isStep(term)) stepwise.add(term);
    if (inherits) return;
    // These stay finite across a pole of their argument, and jump there.
    if (isStep(term) || ["atan", "tanh", "min", "max"].includes(term.op)) {
      for (const { op, args } of subterms(term)) if (op === "div") this.zeros(args[1]);
    }
    const branch = branchOf(term, graph);
    if (branch && inSpace(branch) && !globalEnclosure(branch).isSingle) this.borders(term);
  }

  private borders(term: Term): void {
    const { graph } = this;
    const { op, args } = term;
    const [a, b] = args;
    if (term.signal) this.integers(graph.call(term.signal.knotCounter, a));
    else if (isComparison(op) || op === "min" || op === "max") this.meetings(a, b);
    else if (op === "floor" || op === "ceil" || op === "trunc") this.integers(a);
    else if (op === "round") this.integers(graph.apply("add", a, graph.constant(0.5)));
    else if (op === "mod") this.integers(graph.apply("div", a, b));
    else if (op === "tan") this.zeros(graph.apply("cos", a));
    else if (op === "hypot") this.zeros(term);
    else if (op === "asin" || op === "acos") this.meetings(graph.apply("abs", a), graph.one);
    else if (op === "acosh") this.meetings(a, graph.one);
    else this.zeros(op === "atan2" && !inSpace(a) ? b : a);
  }

  private integers(term: Term): void {
    const { graph } = this;
    this.zeros(graph.apply("sin", graph.apply("mul", graph.constant(Math.PI), term)));
  }

  /** Where a = b. */
  private meetings(a: Term, b: Term): void {
    const { graph } = this;
    for (const p of piecesOf(a, graph)) {
      for (const q of piecesOf(b, graph)) {
        // One order for both a - b and b - a.
        if (inSpace(p) && (!inSpace(q) || p.id < q.id)) this.levelSet(p, q);
        else if (inSpace(q) && p !== q) this.levelSet(q, p);
      }
    }
  }

  private levelSet(term: Term, level: Term): void {
    const { graph } = this;
    const { op, args } = term;
    if (isConstant(level, 0)) this.zeros(term);
    else if (op === "neg") this.meetings(args[0], graph.apply("neg", level));
    else if ((op === "sqrt" || op === "hypot") && !inSpace(level)) {
      this.meetings(this.squared(term), this.squared(level));
    } else if (op === "mod" && !inSpace(level)) {
      this.integers(graph.apply("div", graph.apply("sub", args[0], level), args[1]));
    } else if (!this.stepwise.has(term) || !this.stepwise.has(level)) this.keep(graph.apply("sub", term, level));
  }

  private squared(term: Term): Term {
    const { graph } = this;
    const [a, b] = term.args;
    if (term.op === "hypot") return graph.apply("add", this.squared(a), this.squared(b));
    return term.op === "sqrt" ? a : graph.apply("mul", term, term);
  }

  private zeros(whole: Term): void {
    for (const term of piecesOf(whole, this.graph)) {
      if (!inSpace(term) || this.stepwise.has(term)) continue;
      const { op, args } = term;
      // A factor of time alone stays, since its zeros are kinks in time that nothing else reports.
      const splits = op === "mul" && args.every((arg) => inSpace(arg) || arg.depends === 0);
      if (op === "sub") this.meetings(args[0], args[1]);
      else if (op === "hypot") this.zeros(this.squared(term));
      else if (splits) for (const arg of new Set(args)) this.zeros(arg);
      else if (["neg", "sqrt", "cbrt", "div"].includes(op) && inSpace(args[0])) this.zeros(args[0]);
      else this.keep(term);
    }
  }

  private keep(term: Term): void {
    const bounds = globalEnclosure(term);
    if (bounds.hasZero) this.found.add(bounds.isFinite ? term : this.graph.apply("finite", term));
  }
}

export function findSwitches(root: Term, graph: Graph): Term[] {
  const finder = new SwitchFinder(graph);
  for (const term of subterms(root)) finder.visit(term);
  return [...finder.found];
}
