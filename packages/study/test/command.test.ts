import { mkdirSync, mkdtempSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { openProblem } from "../src/command/problem-file";
import { csvFile } from "../src/index";
import { runCommand, solveFile } from "../src/node";
import { toy } from "./toy-app";

const examples = new URL("examples/", import.meta.url);
let folder: string;
let problem: string;
let results: string;

async function run(args: string[], columns?: number): Promise<{ status: number; out: string; err: string }> {
  const printed = { out: "", err: "" };
  const print = (stream: "out" | "err") => (text: string) => {
    printed[stream] += text;
  };
  const status = await runCommand(toy, {
    examples,
    version: "1.2.3",
    args,
    terminal: { out: print("out"), err: print("err"), columns },
  });
  return { status, ...printed };
}

const snapshot = (): Record<string, string> =>
  Object.fromEntries(
    readdirSync(results)
      .filter((name) => name !== ".saved-points")
      .map((name) => [name, readFileSync(join(results, name), "utf8")]),
  );

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "study-"));
  problem = join(folder, "problem.yaml");
  results = join(folder, "results");
  await run(["init", "plate", folder]);
});
afterEach(() => rmSync(folder, { recursive: true }));

test("solves an example and writes its results beside it", async () => {
  const { status, out, err } = await run(["solve", problem, "--threads", "1"]);
  expect([status, err]).toEqual([0, ""]);
  expect(out).toMatch(/average, time = 0.5: 4 unknowns, 1 iteration, .* s\n {2}mean 1.5\n/);
  const files = snapshot();
  expect(Object.keys(files)).toEqual([
    "means.csv",
    "report-data.json",
    "report.html",
    "result.json",
    "values-0.txt",
    "values-1.txt",
  ]);
  expect(files["means.csv"]).toBe("time,mean\n0,1\n0.5,1.5\n");
  const result = JSON.parse(files["result.json"]);
  expect(result).toMatchObject({ formatVersion: 1, kind: "average", warnings: [] });
  expect(result.runs[1]).toMatchObject({
    parameters: { time: 0.5 },
    converged: true,
    unknowns: 4,
    iterations: 1,
    reused: false,
  });
  expect(result.runs.map(({ timings }) => "mesh" in timings)).toEqual([true, false]);
  expect((await solveFile(toy, problem)).result.runs[1].mean).toBe(1.5);
});

test("replaces an earlier result whole, and keeps the user's files", async () => {
  await run(["solve", problem, "--set", "time=0"]);
  writeFileSync(join(results, "notes.csv"), "mine");
  writeFileSync(join(results, "values-1.txt"), "mine too");
  const before = snapshot();
  expect(await run(["solve", problem])).toMatchObject({
    status: 2,
    err: expect.stringMatching(/values-1.txt.*in the way/),
  });
  expect(snapshot()).toEqual(before);
  renameSync(join(results, "values-1.txt"), join(results, "moved.txt"));
  await run(["solve", problem]);
  expect(JSON.parse(snapshot()["result.json"]).runs.map(({ reused }) => reused)).toEqual([true, true]);
  await run(["solve", problem, "--set", "outputs={fields: false, report: false}"]);
  expect(Object.keys(snapshot())).toEqual(["means.csv", "moved.txt", "notes.csv", "result.json"]);
});

test.each(["result.json", "report.html"])("a %s of the user's is refused before any solving", async (name) => {
  mkdirSync(results);
  writeFileSync(join(results, name), '{"mine": true}');
  const { status, err } = await run(["solve", problem]);
  expect([status, err]).toEqual([2, expect.stringContaining(`${name}" is in the way`)]);
  expect([readdirSync(results), snapshot()[name]]).toEqual([[name], '{"mine": true}']);
});

test("files that may be ours are kept as backups if both lists of them are damaged", async () => {
  await run(["solve", problem]);
  for (const list of ["result.json", ".saved-points/own-files.json"]) writeFileSync(join(results, list), "{");
  expect(await run(["solve", problem])).toMatchObject({ status: 0, err: expect.stringContaining("means.csv.backup1") });
  expect(snapshot()["result.json.backup1"]).toBe("{");
});

test.each([
  [["--set", "field=1/x"], 2, /--set field: "1\/x" is not finite \(Infinity\) at x = 0, y = /],
  [["--set", "mesh.file=plates.msh"], 2, /mesh.file: .*cannot be read: no such file.*Did you mean ".*plate.msh"/],
  [["--set", "mesh.refine=30"], 2, /mesh.refine: A mesh of .* cells needs about/],
  [["--set", "materials={}"], 2, /"steel" has no material/],
  [["--set", "mishap=allocation"], 2, /does not fit in memory/],
  [["--set", "time"], 2, /--set time: This is not a key and a value/],
  [["--cluster", "redis://user:secret@localhost"], 2, /^error: This command was built without a cluster. [^@]*$/],
  [["--shard", "3/2"], 2, /I from 1 to N/],
  [["--plugin", "p.js"], 2, /"p.js" cannot be read.*--plugin/],
  [["--threads", "0"], 2, /1 or more/],
  [["--threads", "999"], 2, /from 1 to 256/],
  [["--quite"], 2, /Did you mean --quiet/],
  [["--set", "mishap=bug"], 1, /fault of the program[\s\S]*TypeError: a bug\n +at /],
  [["--set", "mishap=fields"], 1, /a bug in a writer/],
])("%j ends with status %i and leaves the earlier result", async (flags, expected, message) => {
  await run(["solve", problem]);
  const before = snapshot();
  const { status, out, err } = await run(["solve", problem, ...flags]);
  expect(err).toMatch(message);
  expect([status, out]).toEqual([expected, ""]);
  expect(snapshot()).toEqual(before);
});

test.each([
  ["stall", /did not reach its tolerance/],
  ["nan", /not finite \(mean = NaN\)/],
])("a run with a %s is written, marked and ends with status 3", async (mishap, warning) => {
  const { status, out, err } = await run(["solve", problem, "--quiet", "--set", `mishap=${mishap}`]);
  expect([status, out]).toEqual([3, ""]);
  expect(err).toMatch(warning);
  const { runs, warnings } = JSON.parse(snapshot()["result.json"]);
  expect(runs[0].converged).toBe(false);
  expect(warnings[0]).toMatch(warning);
});

test("finds an unusable folder before solving", async () => {
  const { status, err } = await run(["solve", problem, "--out", join(problem, "out"), "--set", "mishap=bug"]);
  expect(status).toBe(2);
  expect(err).toMatch(/cannot be written.*a file is in the way/);
});

test("names a mesh file that is cut off", async () => {
  const mesh = join(folder, "plate.msh");
  writeFileSync(mesh, readFileSync(mesh).subarray(0, 120));
  const { status, err } = await run(["solve", problem]);
  expect(status).toBe(2);
  expect(err).toMatch(/^error: plate.msh/);
  expect(readdirSync(folder)).toEqual(["plate.msh", "problem.yaml"]);
});

test("draws a progress bar on a terminal, within its width, and clears it", async () => {
  const lines = (await run(["solve", problem], 50)).err.split("\r\x1b[K");
  expect(lines.some((line) => line.endsWith("sample"))).toBe(true);
  expect(lines.every((line) => line.length < 50)).toBe(true);
  expect(lines.at(-1)).toBe("");
});

test("check, mesh, examples, init, schema and help", async () => {
  expect((await run(["check", problem])).out).toMatch(
    /steel: tag 7\nunknowns +4\nresolution +exact\nmemory +about 2 KiB/,
  );
  expect(await run(["check", problem, "--set", "mishap=allocation"])).toMatchObject({ status: 2 });
  const mesh = JSON.parse((await run(["mesh", join(folder, "plate.msh"), "--json"])).out);
  expect(mesh).toEqual({ dimension: 2, cells: 2, measure: 6, groups: ["steel"], warnings: [] });
  expect((await run(["examples"])).out).toBe(
    "plate  A square plate from a mesh file\nramp   A ramp on a built-in box\n",
  );
  expect((await run(["init", "ramp", folder])).err).toMatch(/exists already/);
  expect(readFileSync(problem, "utf8")).toContain("plate.msh");
  expect((await run(["init", "rmap", folder])).err).toMatch(/Did you mean "ramp"/);
  const [schema] = JSON.parse((await run(["schema"])).out).oneOf;
  expect(schema).toMatchObject({ required: ["kind", "mesh", "field"], additionalProperties: false });
  const statuses = await Promise.all([["--help"], ["--version"], [], ["slove"], ["solve"]].map((args) => run(args)));
  expect(statuses.map(({ status }) => status)).toEqual([0, 0, 2, 2, 2]);
});

test("a name from a file steers neither a terminal nor a spreadsheet", async () => {
  writeFileSync(problem, `${readFileSync(problem, "utf8")}\n"\\e[2J\\u009b\\u202e": 1\n`);
  const { status, err } = await run(["solve", problem]);
  expect([status, /[^\P{Cc}\n]|\u202e/u.test(err)]).toEqual([2, false]);
  expect(err).toContain("\\u001b[2J");
  const { contents } = csvFile({ name: "loss", columns: ["=A1", "loss"], rows: [[' @SUM("x")', -1]] });
  expect(contents()).toBe(`"'=A1",loss\n"' @SUM(""x"")",-1\n`);
});

test("a path may hold spaces, and accents in either Unicode form", async () => {
  const named = join(folder, "Wärme fluß.yaml");
  writeFileSync(join(folder, "Maß é.csv".normalize("NFD")), "0,1");
  writeFileSync(named, readFileSync(problem));
  expect(openProblem(named, {})[1].readFile("Maß é.csv")).toHaveLength(3);
  expect((await run(["solve", named])).status).toBe(0);
});
