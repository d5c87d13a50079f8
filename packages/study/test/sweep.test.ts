import { beforeEach, expect, test } from "vitest";
import { csvFile } from "../src/index";
import { counts, resonator, response } from "./resonator";

const solve = (problem: object, options = {}) =>
  resonator.solve({ kind: "response", ...problem }, { threads: 1, ...options });
const powerAt = (...args: Parameters<typeof response>): number => Math.hypot(...response(...args)) ** 2;

beforeEach(() => void Object.assign(counts, { solves: 0, setups: 0, disposals: 0 }));

test("every combination is solved, the last key fastest, into one tidy table", async () => {
  const { result, tables } = await solve({
    sweep: { damping: ["1/2", 2], frequency: { from: "1000 mHz", to: "3 Hz", points: 3 } },
  });
  const pairs = [0.5, 2].flatMap((damping) => [1, 2, 3].map((frequency) => ({ damping, frequency })));
  expect(result.sweep).toEqual(["damping", "frequency"]);
  expect(result.runs.map(({ parameters }) => parameters)).toEqual(pairs);
  for (const [i, { damping, frequency }] of pairs.entries())
    expect(result.runs[i].power).toBeCloseTo(powerAt(frequency, damping), 12);
  expect(`${csvFile(tables[0]).contents()}`.split("\n").slice(0, 2)).toEqual([
    "damping,frequency,converged,unknowns,iterations,power,residual,folder",
    "0.5,1,true,1,1,4,1e-9,point-1",
  ]);
  expect(result.files).toContain("point-6/trace-0.txt");
});

test("a list of frequencies varies fastest, nested keys are paths, and --set pins a swept key", async () => {
  const problem = { frequency: [1, 2], sweep: { modes: [1, 2] } };
  const { result } = await solve(problem, { set: ["modes=3", "sweep.outputs.fields=[true, false]"] });
  expect(result.runs.map(({ parameters }) => Object.values(parameters).join())).toEqual([
    "true,1",
    "true,2",
    "false,1",
    "false,2",
  ]);
  expect(result.runs[1].power).toBeCloseTo(powerAt(2, 0.1, 3), 9);
});

test("removing a key with --set does not pin it", async () => {
  expect((await solve({ damping: 1, sweep: { damping: [1, 2] } }, { set: ["damping=null"] })).result.runs).toHaveLength(
    2,
  );
});

test("what does not change is made once, released once, and warned of at each point", async () => {
  const mesh = { shape: "box", min: [0, 0], max: [1, 1], cells: 1 };
  const sweep = { "gain.file": ["low", "high"], "mesh.cells": [1, 2], damping: [1, 2, 3] };
  const { result } = await solve({ mesh, sweep }, { readFile: (path) => ({ low: "1", high: "9" })[path] });
  expect(counts).toEqual({ solves: 12, setups: 4, disposals: 4 });
  expect(result.warnings).toEqual([
    "With gain.file = high, mesh.cells = 1, damping = 1, and at 5 more points: The gain is high.",
  ]);
});

test("a point that fails is recorded at the line of its value, and the others go on", async () => {
  const text = "kind: response\ndamping: 1\nsweep:\n  damping: [-1, 2]\n  mishap: [bug, stall, none]\n";
  const { result } = await resonator.solve(text, { name: "p.yaml" });
  expect(result.runs.map(({ converged }) => converged)).toEqual([false, false, false, false, false, true]);
  expect(result.runs[0].failure).toMatch(/^p.yaml:4: sweep.damping: It must be positive/);
  expect(result.warnings[0]).toMatch(/^The run with damping = -1, mishap = bug, like 2 more runs, failed: p.yaml:4/);
  expect(result.runs.slice(3).map(({ failure }) => failure)).toEqual([
    "A fault of the program: a bug",
    undefined,
    undefined,
  ]);
});

test("a value is given in SI units also at a point that another of its values makes fail", async () => {
  const { result } = await solve({ sweep: { damping: [-1, 2], pause: ["1 ms", "1 kg"] } });
  expect(result.runs.map(({ parameters }) => parameters.pause)).toEqual([1e-3, "1 kg", 1e-3, "1 kg"]);
  expect(result.warnings[0]).toContain("damping = -1, pause = 0.001");
});

test("null leaves a key out, and a bad first value does not keep the others from being interpolated", async () => {
  const frequency = { from: 2, to: 3, points: 40 };
  const { runs } = (await solve({ frequency, interpolate: true, sweep: { damping: [-1, null] } })).result;
  expect([runs.length, counts.solves < 20]).toEqual([41, true]);
  expect(runs[20].power).toBeCloseTo(powerAt(Number(runs[20].parameters.frequency), 0.1), 6);
});

const many = { from: 1, to: 2, points: 1e6 };
test.each([
  [{ sweep: { dampnig: [1, 2] } }, /sweep.dampnig: The key "dampnig" is unknown. Did you mean "damping"/],
  [{ sweep: { "gian.file": ["a", "b"] } }, /sweep.gian.file: The key "gian" is unknown/],
  [{ sweep: { "gain.fiel": ["a"] } }, /sweep.gain.fiel: .*Did you mean "file"/],
  [{ damping: 1, sweep: { "damping.x": [1, 2] } }, /damping is a single value/],
  [{ sweep: { damping: [] } }, /no values/],
  [{ sweep: { damping: 3 } }, /no values/],
  [{ sweep: [1] }, /not a mapping/],
  [{ sweeps: {} }, /Did you mean "sweep"/],
  [{ sweep: { kind: ["a"] } }, /cannot be swept/],
  [{ sweep: { "gain.file": ["a"], gain: [{}] } }, /overwrites the swept key "gain.file"/],
  [{ sweep: { frequency: { from: "1 mm", to: "2 mm", points: 2 } } }, /sweep.frequency: .*"mm" is for a length/],
  [{ sweep: { damping: { from: 1, to: 2 } } }, /sweep.damping.points: This key is missing/],
  [{ sweep: { damping: many, pause: many, modes: many } }, /more than 1e15 points, and the limit is 100,000/],
  [{ frequency: { ...many, points: 400 }, sweep: { damping: { ...many, points: 400 } } }, /160,000 points/],
  [{ interpolate: true }, /no list of frequencies/],
  [{ frequency: [1, 2], interpolate: { tolerence: 1 } }, /interpolate.tolerence: .*Did you mean "tolerance"/],
  [{ amplifier: "nnoe" }, /no amplifier "nnoe". Did you mean "none"/],
])("%j is refused before any solving", async (problem, message) => {
  await expect(solve(problem)).rejects.toThrow(message);
  expect(counts.solves).toBe(0);
});

test("check validates every swept value, and the JSON Schema has the keys", async () => {
  const check = (damping: number[]) => resonator.check({ kind: "response", sweep: { damping } });
  expect((await check([1, 2, 3])).details?.sweep).toMatch(/^3 points/);
  await expect(check([1, 0, 3])).rejects.toThrow(/sweep.damping: It must be positive/);
  expect(Object.keys(resonator.jsonSchema().oneOf?.[0].properties ?? {})).toEqual(
    expect.arrayContaining(["sweep", "interpolate"]),
  );
});

test.each([
  ["sharp resonances", { modes: 5, damping: 0.01 }, { from: 0.5, to: 5.5, points: 400 }, 35],
  ["decades, downwards", { modes: 2, damping: 0.05 }, { from: 100, to: 0.01, points: 300, scale: "log" }, 35],
  ["more resonances than one fit holds", { modes: 24, damping: 0.05 }, { from: 0.5, to: 24.5, points: 240 }, 130],
])("interpolation finds %s from few solves", async (_, { modes, damping }, frequency, most) => {
  const { result, tables } = await solve({ modes, damping, sweep: { frequency }, interpolate: { tolerance: 1e-3 } });
  const solved = result.runs.filter(({ interpolated }) => !interpolated);
  expect([result.runs.length, solved.length]).toEqual([frequency.points, counts.solves]);
  expect(solved.length).toBeLessThanOrEqual(most);
  for (const [i, run] of result.runs.entries()) {
    expect(Math.abs(run.power / powerAt(Number(run.parameters.frequency), damping, modes) - 1)).toBeLessThan(1e-3);
    expect("residual" in run).toBe(!run.interpolated);
    expect(tables[1].rows[i]).toEqual([
      run.parameters.frequency,
      run.interpolated ?? false,
      ...run.amplitude,
      run.power,
    ]);
  }
});

test("runs that did not converge are never interpolated between", async () => {
  const { result } = await solve({ mishap: "stall", frequency: { from: 1, to: 2, points: 30 }, interpolate: true });
  expect([counts.solves, result.runs.some(({ interpolated }) => interpolated)]).toEqual([30, false]);
});

test("a signal cancels the whole sweep", async () => {
  const control = new AbortController();
  await expect(
    solve({ sweep: { damping: [1, 2, 3] } }, { signal: control.signal, onPoint: () => control.abort() }),
  ).rejects.toThrow(/cancelled/);
  expect(counts.disposals).toBe(counts.setups);
});
