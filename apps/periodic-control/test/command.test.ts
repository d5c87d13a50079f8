import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { check } from "@proj/periodic-control";
import { afterAll, beforeAll, expect, test } from "vitest";

const cwd = mkdtempSync(join(tmpdir(), "periodic-control-"));
const command = fileURLToPath(new URL("../dist/command.js", import.meta.url));
const examples = fileURLToPath(new URL("../examples", import.meta.url));
const run = (...args) => spawnSync(process.execPath, [command, ...args], { cwd, encoding: "utf8" });
const solvePlate = (out, ...changes) =>
  run(
    "solve",
    "plate/problem.yaml",
    "--out",
    out,
    ...["mesh.refine=0", ...changes].flatMap((change) => ["--set", change]),
  );
const contents = (folder) =>
  readdirSync(join(cwd, folder))
    .filter((name) => name !== ".saved-points")
    .map((name) => [name, readFileSync(join(cwd, folder, name), "latin1")]);
let earlier;

beforeAll(() => {
  run("init", "plate");
  writeFileSync(join(cwd, "plate/cut.msh"), readFileSync(join(cwd, "plate/plate.msh")).subarray(0, 30_000));
  solvePlate("out");
  earlier = contents("out");
});
afterAll(() => rmSync(cwd, { recursive: true }));

test("a solve writes the result, the tables and the fields", () => {
  expect(earlier.map(([name]) => name)).toEqual(
    expect.arrayContaining([
      "result.json",
      "probes.csv",
      "harmonics.csv",
      "fields.pvd",
      "fields-0007.vtu",
      "report.html",
    ]),
  );
  expect(JSON.parse(Object.fromEntries(earlier)["result.json"])).toMatchObject({
    formatVersion: 1,
    kind: "control",
    runs: [{ converged: true, harmonics: 2, reused: false }],
  });
});

// `pnpm validate examples` solves them all.
test.each(readdirSync(examples))("the example %s is a valid problem", async (name) => {
  const readFile = (path) => readFileSync(join(examples, name, path));
  expect((await check(readFile("problem.yaml"), { readFile })).unknowns).toBeGreaterThan(0);
});

test("an example is copied, checked and solved", () => {
  expect(run("init", "thesis-1", "copy").status).toBe(0);
  expect(run("check", "copy/problem.yaml").stdout).toMatch(/unknowns/i);
  expect(run("solve", "copy/problem.yaml", "--set", "outputs.fields=false").status).toBe(0);
});

test.each([
  ["mesh.file=absent.msh", /absent\.msh/],
  ["mesh.file=cut.msh", /cut\.msh/],
  ["regularisation=1", /Did you mean "regularization"/],
  ["materials.stel={capacity: 1, diffusivity: 1}", /Did you mean "steel"/],
  ["materials={}", /"steel" has no material/],
  ["period=3 mm", /time/],
  ["materials.steel.diffusivity=-1", /diffusivity.*positive/s],
  ["target=1/x", /not finite/],
  ["target=sqrt(t - 1)", /not finite/],
  ["mesh.refine=12", /memory|too large/],
  ["control.region=[]", /control\.region/],
  ["control={min: 2, max: 1}", /min, 2, lies above max, 1/],
  ["regularization=0", /regularization.*positive/s],
  ["signals.load={times: [0, 30], values: [1, 2]}", /signals\.load.*period/s],
  ["signals.load={times: [0, 40, 30, 60], values: [1, 2, 3, 4]}", /signals\.load.*back/s],
  ["materials.steel.diffusivity=[[1, 2], [2, 1]]", /eigenvalue -1/],
  ["boundaries.rim={value: 0, flux: 1}", /no flux/],
  ["outputs.probes=[[20, 25]]", /probes\[0\].*outside/s],
])("%s gives status 2 and leaves the earlier results whole", (change, message) => {
  const { status, stderr } = solvePlate("out", change);
  expect(stderr).toMatch(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(2);
  expect(contents("out")).toEqual(earlier);
});

test("a missed tolerance gives status 3 and marked results", () => {
  expect(solvePlate("short", "solver.maxIterations=2").status).toBe(3);
  expect(JSON.parse(readFileSync(join(cwd, "short/result.json"), "utf8")).runs[0]).toMatchObject({
    converged: false,
    iterations: 2,
  });
});
