import type { Signal } from "../signals/signal";
import { isComparison, OPERATIONS, type Operation } from "./operations";

/** The bits of `Term.depends`. */
export const SPACE = 1;
export const TIME = 2;
export const BOTH = SPACE | TIME;

export const VARIABLES: readonly string[] = ["x", "y", "z", "t"];
/** The index of `t`. Each variable before it is a coordinate. */
export const TIME_VARIABLE = 3;

/** Up to this exponent, products are as accurate as `pow`, to a few units in the last place. */
const LARGEST_PRODUCT_POWER = 12;

/** A subexpression. Equal ones of a graph are the same object. */
export interface Term {
  /** Greater than that of every argument. */
  readonly id: number;
  readonly op: Operation | "constant" | "variable" | "signal";
  readonly args: readonly Term[];
  /** Of a constant, or the index of a variable or of a signal. */
  readonly value: number;
  readonly signal?: Signal;
  readonly depends: number;
  /** Whether its only values are 1 and 0. */
  readonly logical: boolean;
}

export function isConstant(term: Term, value: number): boolean {
  return term.op === "constant" && term.value === value;
}

/** A term and all that it is made of, each after its arguments. */
export function subterms(root: Term): Term[] {
  const found = new Set([root]);
  for (const term of found) for (const arg of term.args) found.add(arg);
  return [...found].sort((a, b) => a.id - b.id);
}

/** Makes terms, folding constants and sharing common subexpressions. It never reorders arithmetic. */
export class Graph {
  private readonly terms = new Map<string, Term>();
  private readonly signals: Signal[] = [];
  readonly zero: Term = this.constant(0);
  readonly one: Term = this.constant(1);

  constant(value: number): Term {
    return this.intern({ op: "constant", args: [], value, depends: 0, logical: value === 0 || value === 1 });
  }

  variable(index: number): Term {
    const depends = index === TIME_VARIABLE ? TIME : SPACE;
    return this.intern({ op: "variable", args: [], value: index, depends, logical: false });
  }

  apply(op: Operation, ...args: Term[]): Term {
    const depends = args.reduce((bits, arg) => bits | arg.depends, 0);
    if (depends === 0) return this.constant(OPERATIONS[op](...args.map((arg) => arg.value)));
    if (op === "add" || op === "mul") args.sort((a, b) => a.id - b.id);
    const logical = isComparison(op) || ((op === "mul" || op === "select") && args.every((arg) => arg.logical));
    return this.simplified(op, args) ?? this.intern({ op, args, value: 0, depends, logical });
  }

  call(signal: Signal, time: Term): Term {
    const { depends } = time;
    if (depends === 0) return this.constant(signal.at(time.value));
    if (!this.signals.includes(signal)) this.signals.push(signal);
    const value = this.signals.indexOf(signal);
    return this.intern({ op: "signal", args: [time], value, signal, depends, logical: false });
  }

  /** 1 where the term is not zero, else 0. */
  truth(term: Term): Term {
    return term.logical ? term : this.apply("notEqual", term, this.zero);
  }

  private simplified(op: Operation, [a, b, c]: readonly Term[]): Term | undefined {
    if (op === "mul" && a === this.one) return b;
    if ((op === "mul" || op === "div") && b === this.one) return a;
    if (op === "neg" && a.op === "neg") return a.args[0];
    if (op === "select" && (a.depends === 0 || b === c)) return a.value !== 0 ? b : c;
    if (op === "select" && b === this.one && c === this.zero) return this.truth(a);
    if (op !== "pow") return undefined;
    if (isConstant(a, Math.E)) return this.apply("exp", b);
    if (isConstant(b, 0.5)) return this.apply("sqrt", a);
    const small = b.depends === 0 && Number.isInteger(b.value) && Math.abs(b.value) <= LARGEST_PRODUCT_POWER;
    return small ? this.power(a, b.value) : undefined;
  }

  private power(base: Term, exponent: number): Term {
    if (exponent < 0) return this.apply("div", this.one, this.power(base, -exponent));
    if (exponent === 0) return this.one;
    if (exponent % 2 === 1) return this.apply("mul", this.power(base, exponent - 1), base);
    const root = this.power(base, exponent / 2);
    return this.apply("mul", root, root);
  }

  private intern(parts: Omit<Term, "id">): Term {
    const key = `${parts.op} ${Object.is(parts.value, -0) ? "-0" : parts.value} ${parts.args.map(({ id }) => id)}`;
    const term = this.terms.get(key) ?? { id: this.terms.size, ...parts };
    this.terms.set(key, term);
    return term;
  }
}
