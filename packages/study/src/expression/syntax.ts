// A parser by recursive descent. Those on npm for JavaScript's syntax read -x^2 as (-x)^2 and keep no columns.

import { nearestName } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { LIMITS, requireLength } from "../limits";
import type { Signals } from "../signals/signal";
import { type Graph, type Term, VARIABLES } from "./graph";
import { BINARY, type Operation, UNARY } from "./operations";

interface Token {
  /** Empty at the end. */
  readonly text: string;
  readonly index: number;
}

const TOKEN = /(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?|[\p{L}_][\p{L}\d_]*|[<>=!]=|\*\*|&&|\|\||\S/gu;
export const NAME: RegExp = /[\p{L}_][\p{L}\d_]*/u;
const CALL = /(?<![\p{L}\d_])[\p{L}_][\p{L}\d_]*(?=\s*\()/gu;
const KEYWORDS = ["and", "or", "not"];
const DEEPEST = LIMITS.expressionDepth;

const SYNONYMS = new Map(
  Object.entries({
    ...{ "**": "^", "&&": "and", "||": "or", "−": "-", "×": "*", "·": "*", "≤": "<=", "≥": ">=", π: "pi" },
    ...{ ln: "log", arcsin: "asin", arccos: "acos", arctan: "atan", arctan2: "atan2" },
  }),
);
const CONSTANTS = new Map(Object.entries({ pi: Math.PI, e: Math.E }));
const FUNCTIONS = [...Object.keys(UNARY), ...Object.keys(BINARY)];
const VARIADIC = ["min", "max", "hypot"];
const COMPARISONS = {
  "<": "less",
  ">": "less",
  "<=": "lessEqual",
  ">=": "lessEqual",
  "==": "equal",
  "!=": "notEqual",
} as const;
const RELATIONS = Object.keys(COMPARISONS) as (keyof typeof COMPARISONS)[];

const HINTS = new Map(
  Object.entries({
    "=": 'Write "==" to compare.',
    "%": "Write mod(a, b) for a remainder.",
    "!": 'Write "not" to negate a condition.',
    "&": 'Write "and".',
    "|": 'Write "or", or abs(...) for a magnitude.',
    ",": "Write numbers with a decimal point. A comma only separates the arguments of a function.",
    ")": "Match each closing bracket with an opening one, and complete what is inside.",
    if: "Write a choice as c ? a : b.",
  }),
);

class Parser {
  private readonly tokens: Token[];
  private position = 0;
  private depth = 0;

  constructor(
    private readonly text: string,
    private readonly graph: Graph,
    private readonly variables: readonly string[],
    private readonly signals: Signals,
  ) {
    this.tokens = [...text.matchAll(TOKEN)].map(({ 0: word, index }) => ({ text: SYNONYMS.get(word) ?? word, index }));
    this.tokens.push({ text: "", index: text.length });
  }

  parse(): Term {
    const term = this.choice();
    this.expect("");
    return term;
  }

  private choice(): Term {
    const condition = this.disjunction();
    if (!this.take("?")) return condition;
    const chosen = this.nested(() => this.choice());
    this.expect(":");
    const otherwise = this.nested(() => this.choice());
    return this.graph.apply("select", this.graph.truth(condition), chosen, otherwise);
  }

  private disjunction(): Term {
    const { graph } = this;
    let term = this.conjunction();
    while (this.take("or")) term = graph.apply("select", graph.truth(term), graph.one, graph.truth(this.conjunction()));
    return term;
  }

  private conjunction(): Term {
    const { graph } = this;
    let term = this.negation();
    while (this.take("and")) term = graph.apply("mul", graph.truth(term), graph.truth(this.negation()));
    return term;
  }

  private negation(): Term {
    if (!this.take("not")) return this.comparison();
    const operand = this.nested(() => this.negation());
    return this.graph.apply("select", this.graph.truth(operand), this.graph.zero, this.graph.one);
  }

  /** a < b < c is a < b and b < c. */
  private comparison(): Term {
    let left = this.sum();
    let chain: Term | undefined;
    for (let relation = this.take(...RELATIONS); relation; relation = this.take(...RELATIONS)) {
      const right = this.sum();
      const sides = relation.startsWith(">") ? [right, left] : [left, right];
      chain = this.graph.apply("mul", chain ?? this.graph.one, this.graph.apply(COMPARISONS[relation], ...sides));
      left = right;
    }
    return chain ?? left;
  }

  private sum(): Term {
    let term = this.product();
    for (let sign = this.take("+", "-"); sign; sign = this.take("+", "-")) {
      term = this.graph.apply(sign === "+" ? "add" : "sub", term, this.product());
    }
    return term;
  }

  private product(): Term {
    let term = this.power();
    for (let sign = this.take("*", "/"); sign; sign = this.take("*", "/")) {
      term = this.graph.apply(sign === "*" ? "mul" : "div", term, this.power());
    }
    return term;
  }

  /** A sign applies to the whole power after it, and an exponent may have a sign of its own. */
  private power(): Term {
    return this.nested(() => {
      if (this.take("+")) return this.power();
      if (this.take("-")) return this.graph.apply("neg", this.power());
      const base = this.atom();
      return this.take("^") ? this.graph.apply("pow", base, this.power()) : base;
    });
  }

  private atom(): Term {
    const token = this.tokens[this.position];
    const { text } = token;
    if (this.take("(")) {
      const inner = this.choice();
      this.expect(")");
      return inner;
    }
    if (!/^([\p{L}_]|\.?\d)/u.test(text) || KEYWORDS.includes(text)) {
      const problem = text ? `"${text}" stands where a value should` : "A value is missing";
      throw this.error(token, problem, HINTS.get(text) ?? "Put a number, a variable or a round bracket there.");
    }
    this.position++;
    const constant = CONSTANTS.get(text) ?? (/^[\d.]/.test(text) ? Number(text) : undefined);
    if (constant !== undefined) return this.graph.constant(constant);
    if (this.variables.includes(text)) return this.graph.variable(this.variables.indexOf(text));
    if (FUNCTIONS.includes(text) || this.signals.has(text)) return this.call(token);
    throw this.unknownName(token);
  }

  private call(name: Token): Term {
    const op = name.text as Operation;
    const signal = this.signals.get(name.text);
    const arity = signal || op in UNARY ? 1 : 2;
    const usage = `Write ${op}(${signal ? "t" : arity === 1 ? "a" : "a, b"}).`;
    if (!this.take("(")) throw this.error(name, `The function ${op} has no brackets`, usage);
    const args = [this.choice()];
    while (this.take(",")) args.push(this.choice());
    this.expect(")");
    if (VARIADIC.includes(op) && args.length >= 2) return args.reduce((a, b) => this.graph.apply(op, a, b));
    if (args.length === arity) return signal ? this.graph.call(signal, args[0]) : this.graph.apply(op, ...args);
    throw this.error(
      name,
      `The function ${op} takes ${arity === 1 ? "1 argument" : "2 arguments"}, not ${args.length}`,
      usage,
    );
  }

  private unknownName(token: Token): InputError {
    const values = [...this.variables, ...CONSTANTS.keys()];
    const called = this.tokens[this.position].text === "(";
    const known = called ? [...this.signals.keys(), ...FUNCTIONS] : values;
    const nearest = token.text.length > 1 || /[A-Z]/.test(token.text) ? nearestName(token.text, known) : undefined;
    const advice = called ? 'A signal is declared under "signals".' : "A signal needs its argument, as in load(t).";
    const hint = !nearest && token.text.length > 1 && this.variables.includes("t") ? ` ${advice}` : "";
    const list = `The ${called ? "functions" : "names"} are ${known.join(", ")}.${hint}`;
    const remedy = HINTS.get(token.text) ?? (nearest ? `Did you mean "${nearest}"? ${list}` : list);
    return this.error(token, `The ${called ? "function" : "name"} "${token.text}" is unknown`, remedy);
  }

  private nested(parse: () => Term): Term {
    if (++this.depth > DEEPEST) {
      throw this.error(this.tokens[this.position], `Nesting goes beyond ${DEEPEST} levels`, "Write it as a sum.");
    }
    const term = parse();
    this.depth--;
    return term;
  }

  private take<Word extends string>(...words: Word[]): Word | undefined {
    const word = words.find((each) => each === this.tokens[this.position].text);
    if (word !== undefined) this.position++;
    return word;
  }

  private expect(word: string): void {
    if (this.take(word) !== undefined) return;
    const token = this.tokens[this.position];
    if (token.text === "" || (word === ":" && token.text === ")")) {
      throw this.error(
        token,
        `"${word}" is missing`,
        word === ":" ? "Write a choice as c ? a : b." : "Close the bracket.",
      );
    }
    const startsValue = /^[\p{L}\d.(]/u.test(token.text);
    const remedy = startsValue ? "Put an operator before it, as in 2*x." : "Remove it, or use one of + - * / ^.";
    throw this.error(token, `"${token.text}" is out of place`, HINTS.get(token.text) ?? remedy);
  }

  private error({ index }: Token, problem: string, remedy: string): InputError {
    const [from, to] = [Math.max(0, index - 50), index + 25];
    const [before, after] = [from > 0 ? "..." : "", to < this.text.length ? "..." : ""];
    const excerpt = `${before}${this.text.slice(from, to).replace(/\s/g, " ")}${after}`;
    return new InputError(`${problem}, at column ${index + 1} of "${excerpt}".`, remedy);
  }
}

/** The term that `text` stands for. A variable's index is its place in `variables`. */
export function parseExpression(
  text: string,
  graph: Graph,
  variables: readonly string[],
  signals: Signals = new Map(),
): Term {
  requireLength(text, LIMITS.expressionLength, "expression");
  return new Parser(text, graph, variables, signals).parse();
}

export function isBuiltIn(name: string): boolean {
  return [...FUNCTIONS, ...VARIABLES, ...KEYWORDS, ...CONSTANTS.keys(), ...SYNONYMS.keys()].includes(name);
}

/** Whether it calls anything that the language does not have. */
export function mayCallSignals(text: string): boolean {
  return (text.match(CALL) ?? []).some((name) => !isBuiltIn(name));
}
