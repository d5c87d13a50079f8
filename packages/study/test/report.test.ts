import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterEach, beforeEach, expect, test } from "vitest";
import { type App, defineApp } from "../src/index";
import { runCommand } from "../src/node";
import { axesOf } from "../src/report/axes";
import { toy } from "./toy-app";

let folder: string;
const inResults = (name = ""): string => join(folder, "results", name);
const read = (name: string): string => readFileSync(inResults(name), "utf8");
/** Without the scripts, so that a failure is legible. */
const page = (): string =>
  read("report.html")
    .replace(/<script.*/s, "")
    .replace(/<style.*<\/style>/s, "");

async function run(args: string[], app: App = toy): Promise<[number, string]> {
  let printed = "";
  const terminal = { out: () => undefined, err: (text: string) => (printed += text) };
  const examples = new URL("examples/", import.meta.url);
  return [await runCommand(app, { examples, version: "1", args, terminal }), printed];
}

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "study-report-"));
  await run(["init", "plate", folder]);
});
afterEach(() => rmSync(folder, { recursive: true }));

test("an app that describes no report gets one, and the command makes the same file again without the problem", async () => {
  await run(["solve", folder]);
  expect(page()).toMatch(/<dt>mean<\/dt><dd class="value"><data value="1">/);
  expect(page()).toContain('<th scope="row">solver.tolerance</th><td>1e-8</td>');
  const first = read("report.html");
  rmSync(inResults("report.html"));
  rmSync(join(folder, "problem.yaml"));
  expect(await run(["report", inResults()])).toEqual([0, ""]);
  expect(read("report.html") === first).toBe(true);
});

test("a report that is asked for later spares a file of the user's, and goes with its result", async () => {
  const solve = () => run(["solve", folder, "--set", "outputs.report=false"]);
  await solve();
  expect(["report.html", "report-data.json"].filter((name) => existsSync(inResults(name)))).toEqual([]);
  writeFileSync(inResults("report.html"), "mine");
  expect(await run(["report", inResults("result.json")])).toEqual([2, expect.stringContaining("in the way")]);
  await solve();
  expect(read("report.html")).toBe("mine");
  rmSync(inResults("report.html"));
  expect(await run(["report", inResults("result.json")])).toEqual([0, ""]);
  expect(page()).toContain("were not saved with this result");
  await solve();
  expect(existsSync(inResults("report.html"))).toBe(false);
});

test("a folder without a usable result gets status 2 and the cause, and stays as it is", async () => {
  expect(await run(["report", inResults()])).toEqual([2, expect.stringContaining("no such file")]);
  expect(existsSync(inResults())).toBe(false);
  await run(["solve", folder]);
  const [good, html] = [read("result.json"), read("report.html")];
  for (const [text, cause] of [
    [good.slice(0, 100), "is not JSON"],
    [good.replace('"formatVersion": 1', '"formatVersion": 2'), "formatVersion"],
    [good.replace('"average"', '"scattering"'), 'no problems of the kind "scattering"'],
  ]) {
    writeFileSync(inResults("result.json"), text);
    expect(await run(["report", inResults()])).toEqual([2, expect.stringContaining(cause)]);
  }
  expect(read("report.html") === html).toBe(true);
});

test("a fault in an app's pictures or plots costs no result", async () => {
  const fail = (): never => {
    throw new Error("no ink");
  };
  const { definition } = toy;
  async function* solve(...args: Parameters<typeof definition.solve>) {
    for await (const output of definition.solve(...args)) yield { ...output, views: fail };
  }
  expect(await run(["solve", folder], defineApp({ ...definition, solve }))).toEqual([0, ""]);
  expect(page()).toContain("The fields could not be drawn: no ink");
  const broken = defineApp({ ...definition, report: { answers: fail } });
  expect(await run(["solve", folder], broken)).toEqual([0, expect.stringContaining("There is no report.html")]);
  expect([JSON.parse(read("result.json")).runs.length, existsSync(inResults("report.html"))]).toEqual([2, false]);
});

test("a swept key has the unit that it was written in", () => {
  const problem = {
    materials: { wall: { capacity: "2 MJ/(m^3 K)" } },
    sweep: { period: { from: "1 min", to: "1 h", points: 3 }, "materials.wall.capacity": [1e6], gain: ["2*pi"] },
  };
  const axisOf = axesOf(problem, { position: { unit: "m" } });
  const keys = ["period", "materials.wall.capacity", "gain", "source.position[2]", "mesh.size", "mesh.cells"];
  expect(keys.map((key) => axisOf(key).unit)).toEqual(["s", "J/(m³ K)", undefined, "m", "m", undefined]);
});
