// Writes an expression as a sum of products g(x) h(t), where that is as safe and as accurate as the expression itself.

import { Enclosure, globalEnclosure } from "./enclosure";
import { BOTH, type Graph, isConstant, SPACE, subterms, type Term, TIME } from "./graph";
import { isPartial } from "./intervals";

export interface Product {
  readonly space: Term;
  readonly time: Term;
}

/** Undefined where no short, safe sum was found. */
type Sum = readonly Product[] | undefined;

const MOST_PRODUCTS = 8;
/** Exponents up to this can be split over two factors with no overflow, and no underflow that matters. */
const SAFE_EXPONENT = 30;

/** Whether it has no pole and leaves no domain, so that only overflow could keep it from being finite. */
function isAlwaysDefined(root: Term): boolean {
  const enclosure = new Enclosure(root);
  enclosure.everywhere();
  return subterms(root).every((term) => {
    if (!isPartial(term.op) || enclosure.of(term).isFinite) return true;
    const [a, b] = term.args.map((arg) => enclosure.of(arg));
    return term.op === "div" ? !b.hasZero : (term.op === "pow" || term.op === "sqrt") && a.low > 0;
  });
}

/** Whether it may come near overflow by growth or by a constant. At a pole the whole is infinite in any order. */
function mayBeHuge(term: Term): boolean {
  const extreme = ({ op, value }: Term): boolean =>
    ["exp", "expm1", "sinh", "cosh", "pow"].includes(op) || (value !== 0 && Math.abs(Math.log10(Math.abs(value))) > 50);
  if (!subterms(term).some(extreme)) return false;
  const { low, high } = globalEnclosure(term);
  return !(Math.max(-low, high) < 1e50);
}

/** The products of a travelling wave are no larger than the wave, so expanding a product with it cancels no digits. */
function isWave({ op, args, depends }: Term): boolean {
  return depends !== BOTH || op === "sin" || op === "cos" || (op === "mul" && args.every(isWave));
}

class Separator {
  private readonly sums = new Map<Term, Sum>();

  constructor(private readonly graph: Graph) {}

  sumOf(term: Term): Sum {
    const { one } = this.graph;
    if (isConstant(term, 0)) return [];
    if (term.depends === TIME) return [{ space: one, time: term }];
    if (term.depends !== BOTH) return [{ space: term, time: one }];
    if (!this.sums.has(term)) this.sums.set(term, this.separate(term));
    return this.sums.get(term);
  }

  private separate({ op, args }: Term): Sum {
    if (op === "select") return this.choose(args[0], this.sumOf(args[1]), this.sumOf(args[2]));
    const [a, b] = args.map((arg) => this.sumOf(arg));
    if (!a || (args.length > 1 && !b)) return undefined;
    switch (op) {
      case "add":
        return this.add(a, b);
      case "sub":
        return this.add(a, this.negate(b));
      case "neg":
        return this.negate(a);
      case "mul":
        // Expanding (x - t)^2 would square whatever cancels in x - t.
        return a.length <= 1 || b?.length === 1 || args.some(isWave) ? this.multiply("mul", a, b) : undefined;
      case "div":
        return b?.length === 1 ? this.multiply("div", a, b) : undefined;
      case "abs":
      case "sign":
        return a.length === 1
          ? [{ space: this.graph.apply(op, a[0].space), time: this.graph.apply(op, a[0].time) }]
          : undefined;
      case "sin":
      case "cos":
      case "exp":
        return this.expand(op, a);
      default:
        return undefined;
    }
  }

  /** Products that share a factor become one. */
  private add(a: Sum, b: Sum): Sum {
    if (!a || !b) return undefined;
    const sum = [...a];
    for (const next of b) {
      const i = sum.findIndex(({ space, time }) => space === next.space || time === next.time);
      if (i < 0) sum.push(next);
      else {
        const side = sum[i].time === next.time ? "space" : "time";
        sum[i] = { ...sum[i], [side]: this.graph.apply("add", sum[i][side], next[side]) };
      }
    }
    return sum.length <= MOST_PRODUCTS ? sum : undefined;
  }

  private negate(a: Sum): Sum {
    return a?.map(({ space, time }) => ({ space: this.graph.apply("neg", space), time }));
  }

  private multiply(op: "mul" | "div", a: readonly Product[], b: Sum): Sum {
    const { graph } = this;
    const risky = (p: Term, q: Term): boolean =>
      mayBeHuge(p) && mayBeHuge(op === "div" ? graph.apply(op, graph.one, q) : q);
    let sum: Sum = [];
    for (const p of a) {
      for (const q of b ?? []) {
        if (risky(p.space, q.space) || risky(p.time, q.time)) return undefined;
        sum = this.add(sum, [{ space: graph.apply(op, p.space, q.space), time: graph.apply(op, p.time, q.time) }]);
      }
    }
    return sum;
  }

  /** The addition theorems, for an argument g(x) + h(t). */
  private expand(op: "sin" | "cos" | "exp", argument: readonly Product[]): Sum {
    const { graph } = this;
    const parts = argument.map(({ space, time }) => graph.apply("mul", space, time));
    if (parts.some(({ depends }) => depends === BOTH)) return undefined;
    const total = (terms: Term[]): Term => terms.reduce((sum, term) => graph.apply("add", sum, term), graph.zero);
    const g = total(parts.filter(({ depends }) => depends !== TIME));
    const h = total(parts.filter(({ depends }) => depends === TIME));
    const product = (ofSpace: typeof op, ofTime: typeof op): Sum => [
      { space: graph.apply(ofSpace, g), time: graph.apply(ofTime, h) },
    ];
    if (op === "sin") return this.add(product("sin", "cos"), product("cos", "sin"));
    if (op === "cos") return this.add(product("cos", "cos"), this.negate(product("sin", "sin")));
    return [g, h].every((part) => globalEnclosure(part).high <= SAFE_EXPONENT) ? product("exp", "exp") : undefined;
  }

  private choose(condition: Term, chosen: Sum, otherwise: Sum): Sum {
    if (!chosen || !otherwise) return undefined;
    const { graph } = this;
    const [p, q, r] = condition.args;
    if (condition.depends === 0) return condition.value !== 0 ? chosen : otherwise;
    if (condition.depends === BOTH) {
      if (condition.op === "mul") return this.choose(p, this.choose(q, chosen, otherwise), otherwise);
      if (condition.op !== "select") return undefined;
      return this.choose(p, this.choose(q, chosen, otherwise), this.choose(r, chosen, otherwise));
    }
    // The condition guards the factors of its own kind. The others are evaluated even where their branch is not taken.
    const [guarded, exposed] =
      condition.depends === SPACE ? (["space", "time"] as const) : (["time", "space"] as const);
    // Every problem takes the branch of t = 0, so there the whole is undefined wherever a factor is.
    const atStart = condition.depends === TIME ? new Enclosure(condition).during(0, 0).low !== 0 : undefined;
    const doubtful = [...(atStart === true ? [] : chosen), ...(atStart === false ? [] : otherwise)];
    if (!doubtful.every((product) => isAlwaysDefined(product[exposed]))) return undefined;
    return this.add(
      chosen.map((each) => ({ ...each, [guarded]: graph.apply("select", condition, each[guarded], graph.zero) })),
      otherwise.map((each) => ({ ...each, [guarded]: graph.apply("select", condition, graph.zero, each[guarded]) })),
    );
  }
}

export function findProducts(root: Term, graph: Graph): readonly Product[] | undefined {
  const separator = new Separator(graph);
  // Arguments first, so that a long sum does not recurse deeply.
  for (const term of subterms(root)) separator.sumOf(term);
  const sum = separator.sumOf(root);
  return sum?.length === 0 ? [{ space: graph.zero, time: graph.one }] : sum;
}
