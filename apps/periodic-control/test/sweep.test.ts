import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solve } from "@proj/periodic-control";
import { memoryUsage } from "@proj/runtime";
import { expect, test } from "vitest";
import { freePort, hasRedis, startRedis } from "../../../packages/cluster/test/redis";
import { bundle, killAll, resultIn, start, until } from "../../../packages/study/test/processes";

const common = {
  mesh: { shape: "box", min: [0, 0], max: [1, 1], cells: 8 },
  period: 1,
  harmonics: 3,
  materials: { all: { capacity: 1, diffusivity: 1 } },
  solver: { preconditioner: "amli" },
  outputs: { probes: [[0.3, 0.6]], times: [0.1, 0.7], fields: false, report: false },
};
const control = { kind: "control", ...common, target: "x * y * exp(t)", regularization: 1e-3 };
const simulation = {
  kind: "simulation",
  ...common,
  source: "x * exp(t)",
  boundaries: { all: { value: "y * sin(2*pi*t)" } },
};

const runsOf = async (problem: object, options = {}) => (await solve(problem, { threads: 1, ...options })).result.runs;

function expectSame(run, other): void {
  const [actual, expected] = [run, other].map(({ cost, error, probes }) => [
    (cost ?? error).lower,
    (cost ?? error).upper,
    ...probes[0].state,
  ]);
  for (const [i, value] of expected.entries())
    expect(Math.abs(actual[i] - value)).toBeLessThanOrEqual(1e-6 * Math.abs(value));
}

/** The plug-in that the manual shows. */
const jacobi =
  /```js\n(.*?)```/s.exec(readFileSync(new URL("../../../docs/studies.md", import.meta.url), "utf8"))?.[1] ?? "";

test.each([
  [control, "regularization", [1e-3, 1.01e-3, 1e3]],
  [control, "materials.all.diffusivity", [10, 0.01]],
  [control, "harmonics", [3, 1, 4]],
  [control, "target", ["1e14 * x * exp(t)", "y * exp(t)"]],
  [{ ...control, solver: {} }, "regularization", [1e-3, 10, 1e-6]],
  [{ ...control, solver: {} }, "control", [{}, { max: 1 }, { min: 0.5 }]],
  [{ ...simulation, solver: {} }, "source", ["x * exp(t)", "y * t"]],
  [{ ...simulation, solver: {} }, "period", [1, 3]],
  [simulation, "boundaries.all", [{ value: 1 }, { transfer: 0.1 }]],
])("each point of a sweep is what it would be alone (%#)", async (problem, key, values) => {
  const before = memoryUsage().used;
  const runs = await runsOf({ ...problem, sweep: { [key]: values } });
  expect(memoryUsage().used).toBe(before);
  for (const [i, value] of values.entries())
    expectSame(runs[i], (await runsOf(problem, { set: [`${key}=${JSON.stringify(value)}`] }))[0]);
});

test("the manual's plug-in solves, and a point starts from its neighbour", async () => {
  const plugins = [(await import(`data:text/javascript,${encodeURIComponent(jacobi)}`)).default];
  const runs = await runsOf(
    { ...control, solver: { preconditioner: "jacobi" }, sweep: { regularization: [1e-3, 1.00001e-3] } },
    { plugins },
  );
  expectSame(runs[0], (await runsOf(control))[0]);
  expect(runs[0].iterations).toBeGreaterThan(15);
  expect(runs[1].iterations).toBeLessThan(0.7 * runs[0].iterations);
});

test.skipIf(!hasRedis)("workers solve groups of harmonics, and leave the submitter nothing to iterate on", async () => {
  const [folder, port] = [mkdtempSync(join(tmpdir(), "harmonics-")), await freePort()];
  const [url, plugin] = [`redis://127.0.0.1:${port}`, join(folder, "jacobi.mjs")];
  try {
    const command = await bundle(new URL("../src/command.ts", import.meta.url), join(folder, "command.mjs"));
    // It counts the submitter's calls.
    writeFileSync(plugin, jacobi.replace("const width", 'if (process.env.COUNT) console.log("applied"); const width'));
    await startRedis(port, folder);
    const worker = start(process.execPath, [command, "worker", url, "--threads", "2", "--plugin", plugin]);
    await until(() => worker.text().includes("Listening"));
    for (const problem of [{ ...control, source: "sin(4*pi*t)" }, simulation]) {
      writeFileSync(join(folder, "p.json"), JSON.stringify({ ...problem, solver: { preconditioner: "jacobi" } }));
      const args = [command, "solve", "p.json", "--cluster", url, "--plugin", plugin, "--threads", "1"];
      const { status, text } = await start(process.execPath, args, { cwd: folder, env: { COUNT: "1" } }).ended;
      expect(status, text).toBe(0);
      const [run] = resultIn(join(folder, "p-results")).runs;
      expectSame(run, (await runsOf(problem))[0]);
      expect(text.split("applied").length).toBeLessThan(run.iterations * 1.5);
    }
    expect(worker.text().match(/Solved a share/g)).toHaveLength(4);
  } finally {
    await killAll();
    rmSync(folder, { recursive: true });
  }
});
