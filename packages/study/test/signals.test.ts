import { describe, expect, test } from "vitest";
import * as z from "zod";
import { defineApp, Expression, expression, periodicSignal, quantity, signalsSchema } from "../src/index";
import { randomNumbers } from "./sampling";

describe("a signal in an expression", () => {
  const load = periodicSignal({ times: [0, 1, 1, 3, 4], values: [0, 2, -1, 1, 3] }, 4);
  const parse = (text: string, signal = load): Expression =>
    Expression.parse(text, undefined, new Map([["load", signal]]));

  test("is joined by lines, jumps and repeats", () => {
    const times = [0.5, 1, 2.5, 3.5, 4, -0.5, 41];
    const values = [1, -1, 0.5, 2, 0, 2, -1];
    expect(times.map((t) => parse("load(t)").at([], t))).toEqual(values);
    expect(times.map((t) => parse("load(t - x)").at([1 - t], 1))).toEqual(values);
    expect(times.map((t) => parse(`load(${t})`).constant)).toEqual(values);
  });

  test.each([
    ["x*load(t)", [1, 3]],
    ["load(t - 0.5)", [0.5, 1.5, 3.5]],
    ["load(-2*t)", [0.5, 1.5, 2, 2.5, 3.5]],
    ["max(load(t), 0)", [1, 2, 3]],
    ["load(t^2/2)", [2, 6, 8, 10, 14].map(Math.sqrt)],
  ])("%s has its breakpoints", (text, times) => {
    expect(parse(text).breakpoints(4)).toEqual(times.map((time) => expect.closeTo(time, 14)));
  });

  test("separates, and has a switch that changes sign at each knot", () => {
    expect(parse("x < 0.5 ? load(t) : y*load(t - 1)").products?.length).toBe(2);
    const [knots] = parse("load(t - x)").switches;
    const signs = [-0.1, 0.1, 0.9, 1.1, 2.9, 3.1, 3.9, 4.1, 7.9, 8.1].map((t) => Math.sign(knots.at([0], t)));
    expect(signs).toEqual([-1, 1, 1, -1, -1, 1, 1, -1, -1, 1]);
  });

  test("is enclosed tightly", () => {
    const [lower, upper] = [Float64Array.of(0.25, 0.5, 3.5, -9), Float64Array.of(0.75, 2, 4.5, 9)];
    const out = { lower: new Float64Array(4), upper: new Float64Array(4) };
    parse("load(x)").enclose({ count: 4, dimension: 1, lower, upper }, [0, 0], out);
    expect([...out.lower, ...out.upper]).toEqual([0.5, -1, 0, -1, 1.5, 2, 3, 3]);
  });

  test("keeps every knot and crossing of a long record", () => {
    const random = randomNumbers(6);
    const times = Array.from({ length: 5001 }, (_, i) => i / 5000);
    const values = times.map(() => random() - 0.5);
    const found = parse("abs(load(t))", periodicSignal({ times, values }, 1)).breakpoints(1);
    const crossings = values.filter((value, i) => value * values[i + 1] < 0).length;
    const knots = new Set(times);
    expect([found.filter((time) => knots.has(time)).length, found.length]).toEqual([4999, 4999 + crossings]);
  });
});

describe("the key signals", () => {
  const app = defineApp({
    name: "probe",
    description: "Evaluates a source",
    schema: z.strictObject({
      kind: z.literal("probe"),
      period: quantity("time"),
      signals: signalsSchema(),
      sources: z.array(expression()),
    }),
    check: () => ({ regions: {}, unknowns: 0, resolution: "exact", memory: 0 }),
    *solve({ sources }) {
      yield { report: { converged: true, unknowns: 0, iterations: 0, value: sources[0].at([], 3) } };
    },
    summarize: () => [],
  });
  const solve = (signal: string, table: string, source = "load(t)") =>
    app.solve(`kind: probe\nperiod: 4\nsignals: {${signal}}\nsources: ["${source}"]`, {
      name: "p.yaml",
      readFile: () => table,
    });
  const FILE = "load: {file: a.csv}";

  test.each([
    [FILE, "0,0\n4.000001,8", 6],
    ["load: {file: a.csv, close: true}", "0,0\n2,8", 4],
    ["load: {file: a.csv, start: 2}", "0,0\n10,10", 5],
    ["load: {file: a.csv, column: b}", "a,t,b\n9,0,0\n9,4,8", 6],
    ["load: {file: a.csv, column: 1, timeColumn: 2, decimal: comma}", "0;0\n8.000;4", 6000],
    ["load: {times: [0, 4000 ms], values: [0, 4 kW]}", "", 3000],
  ])("%s", async (signal, table, value) => {
    expect((await solve(signal, table)).result.runs[0].value).toBe(value);
  });

  test.each([
    [FILE, "0,0\n3,1\n2,1\n4,0", "load(t)", /^a.csv:3: The time goes backwards/],
    [FILE, "t,v\n0,0\n3,1", "load(t)", /^a.csv:3: .*0 s to 3 s.*close: true/],
    [FILE, "1,0\n5,1", "load(t)", /^a.csv:1: .*start: 1 s/],
    [FILE, "0,0\n5,1", "load(t)", /^a.csv:2: .*Correct the period/],
    [FILE, "0,0\n4,1", "laod(t)", /^p.yaml:4: sources\[0\]: .*Did you mean "load"/],
    [FILE, "0,0\n4,1", "1/load(0)", /^p.yaml:4: .*not finite/],
    ["exp: {file: a.csv}", "", "1", /^p.yaml:3: signals.exp: .*another name/],
    ["load: {times: [0, 4], values: [1]}", "", "1", /^p.yaml:3: signals.load: .*2 times and 1/],
  ])("fault %# is located", (signal, table, source, message) =>
    expect(solve(signal, table, source)).rejects.toThrow(message),
  );
});
