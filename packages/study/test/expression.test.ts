import { createRuntime, Scope } from "@proj/runtime";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Expression } from "../src/expression/expression";
import { BINARY, UNARY } from "../src/expression/operations";
import { randomNumbers, rawValues } from "./sampling";

const random = randomNumbers(2);
const HOT_SPOT = "exp(-40*((x-0.5-0.2*cos(2*pi*t))^2+(y-0.5-0.2*sin(2*pi*t))^2+(z-0.5)^2))";

/** An expression as text, beside a plain function of [x, y, z, t] that means the same. */
type Sample = [text: string, value: (v: number[]) => number];

const EXACT: [string, (a: number, b: number, c: number) => number][] = [
  ["A + B", (a, b) => a + b],
  ["A - B", (a, b) => a - b],
  ["A * B", (a, b) => a * b],
  ["A / B", (a, b) => a / b],
  ["A * B + C", (a, b, c) => a * b + c],
  ["(A - B)^2 + C", (a, b, c) => (a - b) * (a - b) + c],
  ["-A^2", (a) => -(a * a)],
  ["A < B", (a, b) => +(a < b)],
  ["A >= B", (a, b) => +(a >= b)],
  ["A and B or not C", (a, b, c) => +((a !== 0 && b !== 0) || c === 0)],
  ["A ? B : C", (a, b, c) => (a !== 0 ? b : c)],
  ["A > 0.5 ? B : C", (a, b, c) => (a > 0.5 ? b : c)],
  ["max(A, B, C)", Math.max],
  ["abs(A)", Math.abs],
  ["sqrt(A)", Math.sqrt],
  ["floor(3*A)", (a) => Math.floor(3 * a)],
];

const { sample: samples } = fc.letrec<{ sample: Sample }>((tie) => ({
  sample: fc.oneof(
    { maxDepth: 4, depthSize: "large" },
    fc.constantFrom<Sample>(
      ...[..."xyztt"].map((name): Sample => [name, (v) => v["xyzt".indexOf(name)]]),
      ["0.75", () => 0.75],
      ["1", () => 1],
      ["0", () => 0],
    ),
    fc
      .tuple(fc.constantFrom(...EXACT), tie("sample"), tie("sample"), tie("sample"))
      .map(
        ([[pattern, f], ...args]): Sample => [
          pattern.replace(/[ABC]/g, (name) => `(${args["ABC".indexOf(name)][0]})`),
          (v) => f(args[0][1](v), args[1][1](v), args[2][1](v)),
        ],
      ),
  ),
}));

describe("the language", () => {
  test.each([
    ["-x^2", -4],
    ["x^y^2", 512],
    ["2^-x", 0.25],
    ["x**-2", 0.25],
    ["-x^2*-y", 12],
    ["12/x/y - x - y", -3],
    ["1 < x < 1.5", 0],
    ["4 > y > x", 1],
    ["not x > y and y == 3", 1],
    ["x or y and 0", 1],
    ["x > y ? 1 : x != y ? 2 : 3", 2],
    ["x > 2 ? log(x - 2) : z + 7", 7],
    ["hypot(y, 4, 12)", 13],
  ])("%s is %d at (2, 3)", (text, value) => {
    expect(Expression.parse(text).at([2, 3])).toBeCloseTo(value, 12);
  });

  test.each([
    ["2x", /"x" is out of place, at column 2.*2\*x/],
    ["sin(x", /"\)" is missing, at column 6/],
    ["x +", /value is missing, at column 4/],
    ["x = 1", /column 3.*"=="/],
    ["x ? 1", /":" is missing/],
    ["atan2(x)", /takes 2 arguments/],
    ["x + PI", /column 5.*Did you mean "pi"/],
    ["(".repeat(5000), /Nesting/],
  ])("bad syntax %# is pointed at", (text, message) => {
    expect(() => Expression.parse(text)).toThrow(message);
  });

  test("random expressions equal a plain evaluation, bit for bit", () => {
    const rows = [0, 1, 2].map(() => Array.from({ length: 11 }, () => 2 * random() - 0.5));
    const times = [0, 0.3, 0.9];
    const property = fc.property(samples, ([text, value]) => {
      const expected = times.flatMap((t) => rows[0].map((x, i) => value([x, rows[1][i], rows[2][i], t])));
      expect([...rawValues(text, rows, times)]).toEqual(expected);
    });
    fc.assert(property, { seed: 3, numRuns: 1000 });
  });

  test.each([
    [1, 700],
    [5003, 48],
    [300, 300],
  ])("%i points at %i times, in any memory and on any threads", async (count, timeCount) => {
    using scope = new Scope();
    const coordinates = Float64Array.from({ length: 3 * count }, random);
    const times = Float64Array.from({ length: timeCount }, random);
    const [alone, shared] = [new Float64Array(count * timeCount), scope.f64(count * timeCount)];
    const f = Expression.parse(HOT_SPOT);
    await createRuntime({ threads: 1 });
    f.sample({ count, dimension: 3, coordinates }, times, alone);
    const runtime = await createRuntime({ threads: 3 });
    f.sample({ count, dimension: 3, coordinates: scope.hold(coordinates) }, times, shared);
    runtime.dispose();
    const isRight = (value: number, k: number): boolean => {
      const [x, y, z] = [0, 1, 2].map((axis) => coordinates[axis * count + (k % count)] - 0.5);
      const angle = 2 * Math.PI * times[Math.floor(k / count)];
      const exact = Math.exp(-40 * ((x - 0.2 * Math.cos(angle)) ** 2 + (y - 0.2 * Math.sin(angle)) ** 2 + z ** 2));
      return value === shared[k] && Math.abs(value / exact - 1) < 1e-13;
    };
    expect(alone.every(isRight)).toBe(true);
  });

  test("a value that is not finite is named with its point and time", () => {
    const coordinates = Float64Array.from({ length: 2002 }, (_, i) => i);
    const sample = (): void =>
      Expression.parse("1/(x*t - 3000)", "target").sample(
        { count: 1001, dimension: 2, coordinates },
        Float64Array.of(1, 3),
        new Float64Array(2002),
      );
    expect(sample).toThrow(/^target: .* at x = 1000, y = 2001, t = 3\./);
  });
});

describe("products", () => {
  const places = Array.from({ length: 6 }, (): [number[], number] => [[random(), random() - 0.5, random()], random()]);

  function expectSameValues(f: Expression): void {
    for (const { space, time } of f.products ?? [])
      expect([space.dependsOnTime, time.dependsOnSpace]).toEqual([false, false]);
    for (const [point, t] of places) {
      const terms = f.products?.map(({ space, time }) => space.at(point) * time.at([], t)) ?? [];
      const size = terms.reduce((sum, term) => sum + Math.abs(term), 1);
      expect(Math.abs(terms.reduce((sum, term) => sum + term) - f.at(point, t))).toBeLessThan(1e-13 * size);
    }
  }

  test.each([
    ["0", 1],
    ["x*y", 1],
    ["exp(t)", 1],
    ["sin(pi*x)*exp(t)*sin(pi*y)/(1 + t)", 1],
    ["-(x*t)^3", 1],
    ["x + t - 0.5 + y", 2],
    ["x > 0.2 and t < 0.5 and y < 0", 1],
    ["x > 0.5 or t < 0.5", 2],
    ["x > 0.2 and t < 0.5 ? sin(y) : cos(t)", 3],
    ["t < 0.5 ? exp(-x^2) : 0", 1],
    ["x > 0.5 ? log(x - 0.5)*cos(t) : 0", 1],
    ["exp(-x/2)*cos(2*pi*(t - x/3) + 1)", 2],
    ["sin(x - t)^2", 3],
    ["exp(-x^2 - t)", 1],
    ["t > 0.5 ? exp(x) : 0", 1],
    ["t < 0.5 ? log(x) : 2^y", 2],
    ["x < 0.5 ? exp(t) : 1/(1 + exp(t))", 2],
  ])("%s is a sum of %i", (text, length) => {
    const f = Expression.parse(text);
    expect(f.products?.length).toBe(length);
    expectSameValues(f);
  });

  test.each([
    HOT_SPOT,
    "(x - t)^2",
    "exp(1000*(x - t))",
    "x > 5 ? log(t - 10) : 0",
    "exp(400*x)*exp(-400 - t)*exp(400*y)",
    "t > 5 ? log(x - 10) : 0",
    "x > t",
  ])("%s is left whole", (text) => expect(Expression.parse(text).products).toBeUndefined());

  test("those of random expressions add up", () => {
    const property = fc.property(samples, ([text, value]) => {
      const f = Expression.parse(text);
      if (f.products && places.every(([point, t]) => Number.isFinite(value([...point, t])))) expectSameValues(f);
    });
    fc.assert(property, { seed: 4, numRuns: 600 });
  });
});

describe("jumps and kinks", () => {
  test.each([
    ["sin(2*pi*t)*x", []],
    ["x > t", []],
    ["t > 0.3 and t < 0.3001", [0.3, 0.3001]],
    ["x*(abs(t - 0.3) < 1e-5)", [0.29999, 0.3, 0.30001]],
    ["exp(-1e12*(t - 0.7)^2) > 1/e", [0.699999, 0.700001]],
    ["sign(sin(2*pi*t + 1))", [0.5 - 0.5 / Math.PI, 1 - 0.5 / Math.PI]],
    ["mod(t, 0.25) < 0.1", [0.1, 0.25, 0.35, 0.5, 0.6, 0.75, 0.85]],
    ["max(t*t - t + 0.21, 0)", [0.3, 0.7]],
    ["t > 0.5 ? floor(2*sqrt(t - 0.5)) : 0", [0.5, 0.75]],
    ["sqrt((t - 1/3)^2)", [1 / 3]],
    ["sin(t) < sin(t) + 1e-12*(0.4 - t > 0)", [0.4]],
    ["floor(1000*t)", Array.from({ length: 999 }, (_, i) => (i + 1) / 1000)],
  ])("of %s in time", (text, times) => {
    expect(Expression.parse(text).breakpoints(1)).toEqual(times.map((time) => expect.closeTo(time, 14)));
  });

  test("follow the scale of the period", () => {
    expect(Expression.parse("t < 2e-9").breakpoints(1e-8)).toEqual([2e-9]);
  });

  test("in space", () => {
    const smooth = (text: string): boolean => Expression.parse(text).smoothInSpace;
    expect([HOT_SPOT, "x*abs(t - 1)", "sqrt(1 + x^2)", "t > 1 ? x : y", "2^x"].filter((text) => !smooth(text))).toEqual(
      [],
    );
    expect(["x > t", "abs(y)", "hypot(x, y)", "x^1.5", "mod(x, 1)", "atan2(y, x)", "x ? 1 : 2"].filter(smooth)).toEqual(
      [],
    );
  });
});

describe("switches", () => {
  test.each([
    ["sin(x)*abs(t - 1)", []],
    ["(x < 0.5) + (x > 0.5) + abs(0.5 - x) + sqrt(max(2*(x - 0.5), 0))", ["x - 0.5"]],
    ["abs(x) < t", ["x", "x - t", "x + t"]],
    ["sqrt(x^2 + y^2) < 2", ["x^2 + y^2", "x^2 + y^2 - 4"]],
    ["mod(floor(4*x) + round(y), 2) == 1", ["sin(4*pi*x)", "cos(pi*y)"]],
    ["mod(x, 2) < 0.5", ["sin(pi*x/2)", "sin(pi*(x - 0.5)/2)"]],
    ["atan(y/x)", ["x"]],
    ["x > 5 ? abs(log(x - 5)) : 0", ["x - 5", "1"]],
  ])("of %s", (text, expected) => {
    const probe = (f: Expression): number => f.at([0.3, 0.8], 0.1);
    const values = expected.map((each) => expect.closeTo(probe(Expression.parse(each)), 14));
    expect(Expression.parse(text).switches.map(probe)).toEqual(values);
  });
});

describe("enclosures", () => {
  function boundsOn(text: string, lower: number[], upper: number[]): number[] {
    const out = { lower: new Float64Array(1), upper: new Float64Array(1) };
    const box = { count: 1, dimension: 3, lower: Float64Array.from(lower), upper: Float64Array.from(upper) };
    Expression.parse(text).enclose(box, [lower[3], upper[3]], out);
    return [out.lower[0], out.upper[0]];
  }

  test.each([
    ["x^4 + x^14", [0, 16400]],
    ["sin(x) + cos(t)", [Math.sin(-1) + Math.cos(1), 2]],
    ["y < 5 ? t : 1/x", [0, 1]],
    ["x > 1 ? sqrt(x - 1) : 0", [0, 1]],
    ["sqrt(x) < 5", [0, 1]],
    ["1/x", [-Infinity, Infinity]],
  ])("of %s are tight", (text, bounds) => {
    expect(boundsOn(text, [-1, 3, 0, 0], [2, 4, 0, 1])).toEqual(bounds);
  });

  test("contain the values of random expressions under every function", () => {
    const unary = Object.keys(UNARY).map((name) => `${name}(A)`);
    const patterns = fc.constantFrom("A", "(A)^1.5", ...unary, ...Object.keys(BINARY).map((name) => `${name}(A, B)`));
    const property = fc.property(patterns, samples, samples, (pattern, [a], [b]) => {
      const text = pattern.replace("A", a).replace("B", b);
      const lower = [0, 1, 2, 3].map(() => 4 * random() - 2);
      const upper = lower.map((end) => end + 3 * random() ** 3);
      const [x, y, z, t] = lower.map((end, k) => Array.from({ length: 8 }, () => end + random() * (upper[k] - end)));
      const [low, high] = boundsOn(text, lower, upper);
      for (const value of rawValues(text, [x, y, z], t).filter(Number.isFinite)) {
        expect(Math.max(low - value, value - high)).toBeLessThanOrEqual(1e-14 * Math.abs(value));
      }
    });
    fc.assert(property, { seed: 5, numRuns: 1500 });
  });
});
