// Random control problems on boxes, whose brackets must hold the sum of the series.
import { solve } from "@proj/periodic-control";
import type { Section } from "./report";
import { compositeRule } from "./sine-series";

/** A function of one variable, as text and as code, and where it jumps or kinks. */
interface Factor {
  readonly text: string;
  readonly value: (s: number) => number;
  readonly cuts: readonly number[];
}

type Random = () => number;

function seeded(seed: number): Random {
  let state = Math.imul(seed + 1, 0x9e3779b1);
  return () => {
    state = (Math.imul(state, 1664525) + 1013904223) | 0;
    return (Math.imul(state ^ (state >>> 15), 0x2c1b3c6d) >>> 0) / 2 ** 32;
  };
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

/** The integral of the square, and the share of it in each of some orthonormal functions. */
function energies(
  { value, cuts }: Factor,
  length: number,
  count: number,
  basis: (m: number, s: number) => number[],
): { total: number; terms: number[] } {
  const rule = compositeRule(length, cuts, 2 * count + 40).map(([s, weight]) => ({ s, weight, f: value(s) }));
  const term = (m: number): number => {
    const sums = [0, 0];
    for (const { s, weight, f } of rule) for (const [i, each] of basis(m, s).entries()) sums[i] += weight * f * each;
    return sums[0] ** 2 + sums[1] ** 2;
  };
  return {
    total: rule.reduce((sum, { weight, f }) => sum + weight * f * f, 0),
    terms: Array.from({ length: count }, (_, m) => term(m)),
  };
}

/** A problem, and an enclosure of its optimal cost from the series and a bound on the series' rest. */
export function drawProblem(seed: number, dimension: number): { problem: object; least: number; most: number } {
  const random = seeded(seed);
  const decades = (from: number, to: number): number => 10 ** (from + (to - from) * random());
  const lengths = Array.from({ length: dimension }, () => decades(-0.3, 0.3));
  const [capacity, scalar, regularization, period] = [decades(-2, 2), decades(-2, 2), decades(-6, 2), decades(-1, 1)];
  const anisotropic = random() < 0.3;
  const diffusivity = lengths.map(() => scalar * (anisotropic ? decades(-1, 1) : 1));
  const factors = lengths.map((length, axis) => drawFactor(random, "xyz"[axis], length));
  const signal = drawFactor(random, "t", period);

  const terms = dimension === 2 ? 120 : 48;
  const axes = lengths.map((length, axis) =>
    energies(factors[axis], length, terms, (m, s) => [
      Math.sqrt(2 / length) * Math.sin(((m + 1) * Math.PI * s) / length),
    ]),
  );
  const time = energies(signal, period, terms, (k, t) =>
    [Math.cos, Math.sin].map((wave) => Math.sqrt((k === 0 ? 1 : 2) / period) * wave((2 * Math.PI * k * t) / period)),
  );
  const rate = (axis: number, m: number): number => diffusivity[axis] * (((m + 1) * Math.PI) / lengths[axis]) ** 2;
  const gain = (mu: number, k: number): number =>
    regularization * (mu ** 2 + ((2 * Math.PI * k * capacity) / period) ** 2);
  let [cost, counted] = [0, 0];
  for (let index = 0; index < terms ** dimension; index++) {
    const ms = lengths.map((_, axis) => Math.floor(index / terms ** axis) % terms);
    const [mu, square] = [
      ms.reduce((sum, m, axis) => sum + rate(axis, m), 0),
      ms.reduce((product, m, axis) => product * axes[axis].terms[m], 1),
    ];
    for (let k = 0; k < terms; k++) {
      counted += square * time.terms[k];
      cost += (square * time.terms[k] * gain(mu, k)) / (1 + gain(mu, k)) / 2;
    }
  }
  const rest = Math.max(0, axes.reduce((product, { total }) => product * total, time.total) - counted) / 2;
  const leastGain = Math.min(gain(0, terms), ...lengths.map((_, axis) => gain(rate(axis, terms), 0)));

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
  return { problem, least: cost + (rest * leastGain) / (1 + leastGain), most: cost + rest };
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
