// Random control problems on boxes, whose brackets must hold the sum of the series.
import { solve } from "@proj/periodic-control";
import type { Section } from "./report";
import { type Random, seeded } from "./seeded";
import { compositeRule } from "./sine-series";

/** A function of one variable, as text and as code, and where it jumps or kinks. */
interface Factor {
  readonly text: string;
  readonly value: (s: number) => number;
  readonly cuts: readonly number[];
}

/** Smooth, with jumps, with a kink, too narrow for a coarse mesh, or too fast for it. */
function drawFactor(random: Random, name: string, length: number): Factor {
  const [a, b] = [0.05 + 0.4 * random(), 0.55 + 0.4 * random()].map((share) => share * length);
  const [width, waves] = [0.01 * length, (15 + 25 * random()) / length];
  const kinds: Factor[] = [
    { text: `sin(${Math.PI / length}*${name})`, value: (s) => Math.sin((Math.PI / length) * s), cuts: [] },
    { text: `exp(${name}/${b})`, value: (s) => Math.exp(s / b), cuts: [] },
    { text: `(${a} < ${name} < ${b})`, value: (s) => Number(a < s && s < b), cuts: [a, b] },
    { text: `abs(${name} - ${a})/${length}`, value: (s) => Math.abs(s - a) / length, cuts: [a] },
    {
      text: `exp(-((${name} - ${b})/${width})^2)`,
      value: (s) => Math.exp(-(((s - b) / width) ** 2)),
      cuts: [-3, -1, 0, 1, 3].map((i) => b + i * width),
    },
    { text: `cos(${waves}*${name})`, value: (s) => Math.cos(waves * s), cuts: [] },
  ];
  return kinds[Math.floor(random() * kinds.length)];
}

/** The part of a function's squared norm in the terms `from` to `to` of its series. */
interface Band {
  readonly from: number;
  readonly to: number;
  readonly square: number;
}

const TERMS = 200;

/** The first terms singly, the later ones in widening bands, and last all the rest. Term m has the wavenumber m `unit`. */
function bands({ value, cuts }: Factor, length: number, unit: number, isSine: boolean): Band[] {
  const [cosines, sines] = [new Float64Array(TERMS), new Float64Array(TERMS)];
  let rest = 0;
  for (const [s, weight] of compositeRule(length, cuts, (TERMS * unit * length) / Math.PI + 40)) {
    const f = value(s);
    rest += weight * f * f;
    const [turnRe, turnIm] = [Math.cos(unit * s), Math.sin(unit * s)];
    for (let m = 0, re = weight * f, im = 0; m < TERMS; m++) {
      cosines[m] += isSine ? 0 : re;
      sines[m] += im;
      const next = re * turnRe - im * turnIm;
      im = re * turnIm + im * turnRe;
      re = next;
    }
  }
  const list: Band[] = [];
  for (let from = Number(isSine); from < TERMS; from = list[list.length - 1].to + 1) {
    const to = Math.min(TERMS - 1, from + Math.floor((from / 24) ** 2));
    let square = 0;
    for (let m = from; m <= to; m++) square += ((m === 0 ? 1 : 2) / length) * (cosines[m] ** 2 + sines[m] ** 2);
    list.push({ from, to, square });
    rest -= square;
  }
  return [...list, { from: TERMS, to: Infinity, square: Math.max(0, rest) }];
}

/** A problem, and an enclosure of its optimal cost from the series. */
export function drawProblem(seed: number, dimension: number): { problem: object; least: number; most: number } {
  const random = seeded(seed);
  const decades = (from: number, to: number): number => 10 ** (from + (to - from) * random());
  const lengths = Array.from({ length: dimension }, () => decades(-0.3, 0.3));
  const [capacity, scalar, regularization, period] = [decades(-2, 2), decades(-2, 2), decades(-6, 2), decades(-1, 1)];
  const anisotropic = random() < 0.3;
  const diffusivity = lengths.map(() => scalar * (anisotropic ? decades(-1, 1) : 1));
  const factors = lengths.map((length, axis) => drawFactor(random, "xyz"[axis], length));
  const signal = drawFactor(random, "t", period);

  const axes = lengths.map((length, axis) => bands(factors[axis], length, Math.PI / length, true));
  const time = bands(signal, period, (2 * Math.PI) / period, false);
  // A mode costs half its square times gain / (1 + gain), which grows with each of its numbers.
  const [least, most] = (["from", "to"] as const).map((end) => {
    const sum = (axis: number, rate: number): number => {
      let total = 0;
      for (const band of axes[axis] ?? time) {
        if (axis < dimension)
          total += band.square * sum(axis + 1, rate + diffusivity[axis] * ((band[end] * Math.PI) / lengths[axis]) ** 2);
        else
          total +=
            band.square /
            (2 + 2 / (regularization * (rate ** 2 + ((2 * Math.PI * band[end] * capacity) / period) ** 2)));
      }
      return total;
    };
    return sum(0, 0);
  });

  const stopped = random() < 0.3;
  const problem = {
    kind: "control",
    mesh: {
      shape: "box",
      min: lengths.map(() => 0),
      max: lengths,
      cells: 3 + Math.floor(random() ** 2 * (dimension === 2 ? 30 : 5)),
    },
    period,
    harmonics: Math.floor(random() ** 2 * 9),
    materials: { all: { capacity, diffusivity: anisotropic ? diffusivity : scalar } },
    target: [...factors, signal].map(({ text }) => text).join(" * "),
    regularization,
    solver: stopped
      ? { method: "minres", preconditioner: "multigrid", maxIterations: 1 + Math.floor(3 * random()) }
      : {},
    outputs: { fields: false },
  };
  return { problem, least, most };
}

/** A bracket must meet the series' enclosure. Where that is much the narrower, the check is decisive. */
export async function containment(counts: Record<number, number>): Promise<Section> {
  const [rows, failures]: [string[][], string[]] = [[], []];
  for (const [dimension, count] of Object.entries(counts)) {
    const widths: number[] = [];
    let [decisive, missed] = [0, 0];
    for (let seed = 0; seed < count; seed++) {
      const { problem, least, most } = drawProblem(seed, Number(dimension));
      const { lower, upper } = (await solve(problem)).result.runs[0].cost as { lower: number; upper: number };
      if (!(lower <= most && least <= upper)) {
        missed++;
        failures.push(`[${lower}, ${upper}] misses [${least}, ${most}] for ${JSON.stringify(problem)}`);
      }
      if (most - least < (upper - lower) / 10) decisive++;
      widths.push(1 - lower / upper);
    }
    if (decisive < 0.8 * count)
      failures.push(`Only ${decisive} of ${count} series in ${dimension}D are accurate enough to judge by`);
    widths.sort((a, b) => a - b);
    rows.push([
      `${dimension}D`,
      ...[count, decisive, missed].map(String),
      ...[0, count >> 1].map((i) => widths[i].toExponential(1)),
    ]);
  }
  return {
    title: "Random problems against the series",
    header: ["Box", "Problems", "Decisive", "Missed", "Narrowest", "Median width"],
    rows,
    failures,
  };
}
