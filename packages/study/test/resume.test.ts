import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, utimesSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, beforeEach, expect, test } from "vitest";
import { runCommand } from "../src/node";
import { bundle, contentsOf, killAll, resultIn, savedPoints, start, until } from "./processes";
import { counts, resonator } from "./resonator";

const base = mkdtempSync(join(tmpdir(), "resume-"));
let [command, folder, problem, out] = ["", "", "", ""];

function write(keys: object): void {
  const common = { kind: "response", gain: { file: "gain.txt" }, outputs: { report: false } };
  writeFileSync(problem, JSON.stringify({ ...common, ...keys }));
}

async function solve(flags: string[] = [], version = "1.0.0") {
  let text = "";
  const print = (more: string): void => {
    text += more;
  };
  const args = ["solve", problem, "--threads", "1", "--out", out, ...flags];
  counts.solves = 0;
  const status = await runCommand(resonator, {
    examples: new URL(import.meta.url),
    version,
    args,
    terminal: { out: print, err: print },
  });
  return { status, text, solves: counts.solves };
}

const argumentsOf = (...flags: string[]): string[] => [
  command,
  "solve",
  problem,
  "--threads",
  "1",
  "--out",
  out,
  ...flags,
];
const spawned = (...flags: string[]) => start(process.execPath, argumentsOf(...flags));
const reused = (): boolean[] => resultIn(out).runs.map((run) => run.reused);

beforeAll(async () => {
  command = await bundle(new URL("resonator-command.ts", import.meta.url), join(base, "resonator.mjs"));
});
beforeEach(() => {
  folder = mkdtempSync(join(base, "case-"));
  [problem, out] = [join(folder, "problem.json"), join(folder, "out")];
  writeFileSync(join(folder, "gain.txt"), "2");
  write({ sweep: { damping: [1, 2, 3] } });
});
afterEach(killAll);
afterAll(() => rmSync(base, { recursive: true }));

test("a repeated command solves only what is new, and forgets nothing", async () => {
  await solve();
  const first = contentsOf(out);
  expect(await solve()).toMatchObject({ status: 0, solves: 0, text: expect.stringContaining("3 runs: 3 reused") });
  expect(contentsOf(out)).toEqual(first);
  await solve(["--set", "sweep.damping=[4, 2]"]);
  expect(reused()).toEqual([false, true]);
  expect(existsSync(join(out, "point-3"))).toBe(false);
  expect((await solve()).solves).toBe(0);
  expect(contentsOf(out)).toEqual(first);
  expect((await solve(["--fresh"])).solves).toBe(3);
});

test("a changed file, key, plug-in or version is never answered from old results", async () => {
  const [gain, plugin] = [join(folder, "gain.txt"), join(folder, "amplifier.mjs")];
  const power = (): number => resultIn(out).runs[2].power;
  utimesSync(gain, 1e9, 1e9);
  await solve();
  const before = power();
  writeFileSync(gain, "4");
  utimesSync(gain, 1e9, 1e9);
  expect((await solve()).solves).toBe(3);
  expect(power()).toBe(4 * before);
  expect((await solve(["--set", "modes=2"])).solves).toBe(3);
  expect((await solve([], "1.0.1")).solves).toBe(3);
  for (const factor of [2, 4]) {
    writeFileSync(plugin, `export default { valve: () => ({ gain: () => ${factor} }) };`);
    await solve(["--plugin", plugin, "--set", "amplifier=valve"]);
    expect(power()).toBe(4 * factor ** 2 * before);
  }
  await solve(["--plugin", plugin, "--set", "amplifier=valve", "--set", "outputs.report=true"]);
  expect(readFileSync(join(out, "report.html"), "utf8").includes("valve (a plug-in)")).toBe(true);
  rmSync(gain);
  expect(await solve()).toMatchObject({ status: 2, text: expect.stringContaining("cannot be read") });
});

test.each([
  ["export default 3", /"[^"]*bad.mjs" offers nothing/],
  ["export default { valve: 3 }", /bad.mjs" has "valve", which is no function/],
  ["throw new Error('no way')", /bad.mjs" cannot be loaded: no way/],
  [
    "export default { valve: () => ({}) }",
    /bad.mjs" failed in its amplifier "valve": what it returns has no method "gain"/,
  ],
  [
    "export default { valve: () => ({ gain() { throw new Error('blown') } }) }",
    /bad.mjs" failed in its amplifier "valve": blown/,
  ],
])("the plug-in `%s` is named in the error", async (source, message) => {
  writeFileSync(join(folder, "bad.mjs"), source);
  const { status, text } = await solve(["--plugin", join(folder, "bad.mjs"), "--set", "amplifier=valve"]);
  expect([status, existsSync(out)]).toEqual([2, false]);
  expect(text).toMatch(message);
});

test("damage to a saved point or to a result is mended, and the user's files stay", async () => {
  await solve();
  const first = contentsOf(out);
  const saved = join(out, ".saved-points");
  const mine = ["notes.txt", "point-1/notes.txt", ".saved-points/notes.txt"];
  for (const name of mine) writeFileSync(join(out, name), "mine");
  const victim =
    savedPoints(out).find((name) => readFileSync(join(saved, name), "utf8").includes('"power":1.04')) ?? "";
  writeFileSync(join(saved, victim), readFileSync(join(saved, victim), "utf8").replace('"power":1.04', '"power":1.05'));
  writeFileSync(join(out, "point-3/trace-0.txt"), "edited in place");
  writeFileSync(join(out, "result.json"), "{");
  await solve();
  expect(reused()).toEqual([false, true, false]);
  expect(contentsOf(out)).toEqual({ ...first, [mine[0]]: "mine", [mine[1]]: "mine" });
  await solve(["--set", "outputs.fields=false"]);
  expect(mine.map((name) => readFileSync(join(out, name), "utf8"))).toEqual(["mine", "mine", "mine"]);
});

test.each([
  ["damping", [1, -1], 2, 0],
  ["gain.file", ["gain.txt", "none.txt"], 2, 0],
  ["mishap", ["none", "stall"], 3, 0],
  ["mishap", ["none", "bug"], 1, 0],
])("a sweep of %s over %j is written, and ends with status %i", async (key, values, status, solves) => {
  write({ sweep: { [key]: values } });
  expect((await solve()).status).toBe(status);
  expect(resultIn(out).runs.map(({ converged }) => converged)).toEqual([true, false]);
  expect(await solve()).toMatchObject({ status, solves });
});

test("a table gives way to an input of its name", async () => {
  out = folder;
  writeFileSync(join(folder, "response.csv"), "3");
  write({ gain: { file: "response.csv" } });
  for (const solves of [1, 0]) {
    expect(await solve()).toMatchObject({ status: 0, solves, text: expect.stringContaining("is in response.1.csv") });
    expect(resultIn(out).files).toEqual(["response.1.csv", "trace-0.txt"]);
  }
  expect(contentsOf(out)).toMatchObject({
    "response.csv": "3",
    "response.1.csv": expect.stringMatching(/^frequency,/),
  });
});

test("shards divide the points, and a plain command gathers them", async () => {
  write({ frequency: [1, 2, 3], sweep: { damping: [1, 2, 3] } });
  await solve(["--out", join(folder, "plain")]);
  const solves = [await solve(["--shard", "1/4"]), await solve(["--shard", "4/4"]), await solve(["--shard", "2/4"])];
  expect(solves.map((each) => each.solves)).toEqual([3, 2, 2]);
  expect(contentsOf(out)).toEqual({});
  expect((await solve()).solves).toBe(2);
  expect(contentsOf(out)).toEqual(contentsOf(join(folder, "plain")));
  expect(await solve(["--shard", "12/12"])).toMatchObject({ status: 0, solves: 0 });
});

test("a folder is refused while its command lives, but not to another shard", async () => {
  write({ sweep: { pause: [60, 0] } });
  const first = spawned("--shard", "1/2");
  await until(() => existsSync(join(out, ".saved-points")) && readdirSync(join(out, ".saved-points")).length > 0);
  for (const flags of [[], ["--shard", "1/2"]])
    expect(await solve(flags)).toMatchObject({
      status: 2,
      solves: 0,
      text: expect.stringContaining(`shard 1/2, process ${first.child.pid}`),
    });
  expect((await solve(["--shard", "2/2"])).status).toBe(0);
  await first.kill("SIGINT");
  expect((await solve(["--set", "pause=0"])).status).toBe(0);

  const foreign = join(out, ".saved-points/lock.all.elsewhere.7.0.token");
  writeFileSync(foreign, "");
  expect((await solve(["--set", "pause=0"])).text).toMatch(/on another machine/);
  utimesSync(foreign, 1e9, 1e9);
  expect((await solve(["--set", "pause=0"])).status).toBe(0);
});

test("a disk that takes no more loses nothing", async () => {
  write({ sweep: { "outputs.fields": [false, true] } });
  // The limit on a file's size stands in for a full disk.
  const limited = await start("sh", ["-c", 'ulimit -f 16; exec "$0" "$@"', process.execPath, ...argumentsOf()]).ended;
  expect(limited).toMatchObject({
    status: 2,
    text: expect.stringMatching(/cannot be written.*limit on its size.*resumes/),
  });
  expect(readdirSync(join(out, ".saved-points"))).toEqual(savedPoints(out));
  await spawned().ended;
  expect(reused()).toEqual([true, false]);
});

test("killed at twenty seeded moments, a sweep leaves whole files and resumes to the same result", async () => {
  write({ pause: 0.005, sweep: { damping: { from: 1, to: 2, points: 50 } } });
  await solve(["--out", join(folder, "plain")]);
  const plain = contentsOf(join(folder, "plain"));
  let seed = 7;
  const random = (): number => {
    seed = (48271 * seed) % (2 ** 31 - 1);
    return seed / 2 ** 31;
  };
  const isWriting = (): boolean =>
    readdirSync(join(out, ".saved-points")).some(
      (name) => /^unfinished\.\w+\.(?!point)/.test(name) && !left.includes(name),
    );
  let left: string[] = [];
  let killed = 0;
  for (let round = 0; round < 20; round++) {
    const [sweep, before] = [spawned(), savedPoints(out).length];
    const hasEnded = (): boolean => sweep.child.exitCode !== null;
    // Twelve kills come among the points, and eight while the results are written or moved into place.
    const goal = before + 1 + 2 * random();
    await until(() => hasEnded() || (round < 12 ? savedPoints(out).length >= goal : isWriting()), 3);
    await new Promise((resume) => setTimeout(resume, (round < 12 ? 6 : 40) * random()));
    await sweep.kill();
    if (!hasEnded()) killed++;
    left = readdirSync(join(out, ".saved-points"));
    expect(plain).toMatchObject(contentsOf(out));
    expect(savedPoints(out).length).toBeGreaterThanOrEqual(before);
    for (const name of savedPoints(out)) JSON.parse(readFileSync(join(out, ".saved-points", name), "utf8"));
  }
  const saved = savedPoints(out).length;
  expect(await spawned().ended).toMatchObject({ status: 0 });
  expect(killed).toBeGreaterThanOrEqual(10);
  expect(reused().filter(Boolean)).toHaveLength(saved);
  expect(contentsOf(out)).toEqual(plain);
  expect(readdirSync(join(out, ".saved-points")).filter((name) => /^(lock|unfinished)/.test(name))).toEqual([]);
});
