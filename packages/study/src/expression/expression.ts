import { InputError } from "@proj/runtime";
import { atKey } from "../problem/key-path";
import { formatNumber } from "../results/summary";
import type { Signals } from "../signals/signal";
import { findBreakpoints } from "./branches";
import { type Bounds, type Boxes, Enclosure } from "./enclosure";
import { Graph, SPACE, type Term, TIME, VARIABLES } from "./graph";
import { findProducts } from "./products";
import { compileProgram, type Program } from "./program";
import { type Points, runProgram } from "./sample";
import { findSwitches } from "./switches";
import { parseExpression } from "./syntax";

export interface Factors {
  readonly space: Expression;
  readonly time: Expression;
}

/** What an expression shares with its factors. */
interface Origin {
  readonly text: string;
  readonly graph: Graph;
  key?: string;
}

/** A function of x, y, z and t. It is compiled and analysed when first asked, and holds nothing to dispose of. */
export class Expression {
  private program?: Program;
  private separated?: { readonly products?: readonly Factors[] };
  private borders?: readonly Expression[];
  private enclosure?: Enclosure;

  private constructor(
    private readonly term: Term,
    private readonly origin: Origin,
  ) {}

  /** `key` is the `where` of its errors. */
  static parse(text: string, key?: string, signals?: Signals): Expression {
    const graph = new Graph();
    return atKey(key, () => new Expression(parseExpression(text, graph, VARIABLES, signals), { text, graph, key }));
  }

  /** Holds the place of an expression whose signals are not read yet. It depends on everything and has no values. */
  static unbound(text: string): Expression {
    const graph = new Graph();
    return new Expression(parseExpression("x*t*(0/0)", graph, VARIABLES), { text, graph });
  }

  get text(): string {
    return this.origin.text;
  }

  get key(): string | undefined {
    return this.origin.key;
  }

  set key(key: string | undefined) {
    this.origin.key = key;
  }

  get dependsOnSpace(): boolean {
    return (this.term.depends & SPACE) !== 0;
  }

  get dependsOnTime(): boolean {
    return (this.term.depends & TIME) !== 0;
  }

  /** Its value, if it depends on nothing. */
  get constant(): number | undefined {
    return this.term.depends === 0 ? this.term.value : undefined;
  }

  /** Its factors g(x) and h(t), if it is a short sum of such products. */
  get products(): readonly Factors[] | undefined {
    const { term, origin } = this;
    this.separated ??= {
      products: findProducts(term, origin.graph)?.map(({ space, time }) => ({
        space: new Expression(space, origin),
        time: new Expression(time, origin),
      })),
    };
    return this.separated.products;
  }

  /** False if it may jump or kink in space. */
  get smoothInSpace(): boolean {
    return this.switches.length === 0;
  }

  /**
   * Functions of space, and perhaps of time, whose zero sets contain its jumps and kinks in space. A switch that is not
   * smooth itself is so between the zero sets of the others. Where its formula is not finite, a switch is 1.
   */
  get switches(): readonly Expression[] {
    this.borders ??= findSwitches(this.term, this.origin.graph).map((term) => new Expression(term, this.origin));
    return this.borders;
  }

  /** Bounds, to rounding, the values that it has on each closed box from one time to another. Unknown is infinite. */
  enclose(boxes: Boxes, times: readonly [from: number, to: number], out: Bounds): void {
    this.enclosure ??= new Enclosure(this.term);
    this.enclosure.onBoxes(boxes, times, out);
  }

  /** The ascending times in (0, period), to rounding, at which a subexpression of t alone jumps or kinks. */
  breakpoints(period: number): number[] {
    return atKey(this.key, () => findBreakpoints(this.term, this.origin.graph, period));
  }

  /** Sets out[j * count + i] to the value at point i and times[j]. A value that is not finite is an `InputError`. */
  sample(points: Points, times: Float64Array, out: Float64Array): void {
    this.program ??= compileProgram(this.term);
    if (runProgram(this.program, points, times, out)) return;

    const { count, dimension, coordinates } = points;
    const index = out.findIndex((value) => !Number.isFinite(value));
    const point = Array.from({ length: dimension }, (_, k) => coordinates[k * count + (index % count)]);
    const place = this.dependsOnSpace ? point.map((value, k) => `${VARIABLES[k]} = ${formatNumber(value)}`) : [];
    if (this.dependsOnTime) place.push(`t = ${formatNumber(times[Math.floor(index / count)])}`);
    throw new InputError(
      `"${this.text}" is not finite (${out[index]}) ${place.length > 0 ? `at ${place.join(", ")}` : "anywhere"}.`,
      "Look for a division by zero, an overflow, or a root or logarithm out of range, and guard it with c ? a : b.",
      this.key,
    );
  }

  /** The value at one point. Use `sample` for many. */
  at(point: readonly number[], time = 0): number {
    const out = new Float64Array(1);
    this.sample(
      { count: 1, dimension: point.length, coordinates: Float64Array.from(point) },
      Float64Array.of(time),
      out,
    );
    return out[0];
  }

  toJSON(): string {
    return this.text;
  }
}
