// The times at which a signal's argument passes its knots, in closed form where the argument is affine in t.
import { InputError } from "@proj/runtime";
import type { Term } from "./graph";

type Affine = readonly [slope: number, offset: number];

const MOST_KNOTS = 2 ** 24;

function affineOf({ op, args, value }: Term): Affine | undefined {
  if (op === "constant") return [0, value];
  if (op === "variable") return [1, 0];
  if (!["neg", "add", "sub", "mul", "div"].includes(op)) return undefined;
  const a = affineOf(args[0]);
  if (op === "neg") return a && [-a[0], -a[1]];
  const b = a && affineOf(args[1]);
  if (!a || !b) return undefined;
  if (op === "add") return [a[0] + b[0], a[1] + b[1]];
  if (op === "sub") return [a[0] - b[0], a[1] - b[1]];
  if (op === "div") return b[0] === 0 ? [a[0] / b[1], a[1] / b[1]] : undefined;
  return a[0] === 0 || b[0] === 0 ? [a[0] * b[1] + a[1] * b[0], a[1] * b[1]] : undefined;
}

/** Those in (0, period), in no order, for a term of time alone. Undefined unless it is a signal of an affine argument. */
export function knotTimes({ signal, args }: Term, period: number): number[] | undefined {
  const affine = signal && affineOf(args[0]);
  if (!signal || !affine) return undefined;
  const [slope, offset] = affine;
  const { knots } = signal;
  const [first, last] = [offset, offset + slope * period].map((end) => Math.floor(end / signal.period));
  const turns = Math.abs(last - first);
  if (!(turns * knots.length <= MOST_KNOTS)) {
    throw new InputError(`A signal is repeated ${turns} times in a period.`, "Check the units of its argument.");
  }
  const times: number[] = [];
  for (let turn = 0; turn <= turns; turn++) {
    const shift = (Math.min(first, last) + turn) * signal.period - offset;
    for (const knot of knots) {
      const time = (knot + shift) / slope;
      if (time > 0 && time < period) times.push(time);
    }
  }
  return times;
}
