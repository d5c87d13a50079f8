// The built packages as their users meet them: packed, installed outside the checkout, in Node and in a browser.
import { execFileSync, execSync } from "node:child_process";
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { chromium } from "playwright-core";
import { build, preview, transformWithEsbuild } from "vite";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { productFolders, root } from "../src/workspace";
import { executablePath, noBrowser } from "./chromium";

const home = realpathSync(mkdtempSync(join(tmpdir(), "proj-installed-")));
const manifestOf = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
const node = (...args) => execFileSync(process.execPath, args, { cwd: home, encoding: "utf8", timeout: 100_000 });

beforeAll(() => {
  const tarballs = join(home, "tarballs");
  execSync(`pnpm --filter "./packages/*" --filter "./apps/*" pack --pack-destination "${tarballs}"`, {
    cwd: root,
    stdio: "pipe",
  });
  // Unpacked by hand, with third-party packages linked in where npm would put them, so that the test needs no network.
  for (const folder of productFolders()) {
    const { name, dependencies = {} } = manifestOf(join(root, folder));
    const target = join(home, "node_modules", name);
    const tarball = readdirSync(tarballs).find((file) =>
      new RegExp(`^${name.slice(1).replace("/", "-")}-\\d`).test(file),
    );
    mkdirSync(target, { recursive: true });
    execFileSync("tar", ["-xzf", join(tarballs, tarball), "-C", target, "--strip-components=1"]);
    for (const other of Object.keys(dependencies).filter((each) => !each.startsWith("@proj/"))) {
      const link = join(home, "node_modules", other);
      if (existsSync(link)) continue;
      mkdirSync(dirname(link), { recursive: true });
      symlinkSync(realpathSync(join(root, folder, "node_modules", other)), link, "junction");
    }
  }
});
afterAll(() => rmSync(home, { recursive: true, force: true }));

test.each(productFolders())("the tarball of %s has every file that it exports", (folder) => {
  const installed = join(home, "node_modules", manifestOf(join(root, folder)).name);
  const files = Object.values(manifestOf(installed).exports).flatMap((entry) => [entry.types, entry.default]);
  expect(files.filter((file) => !existsSync(join(installed, file)))).toEqual([]);
});

test.each(productFolders())("the examples in the README of %s run, and the process ends", async (folder) => {
  const blocks = [...readFileSync(join(root, folder, "README.md"), "utf8").matchAll(/^```ts\n(.*?)^```/gms)];
  expect(blocks.length).toBeGreaterThan(0);
  for (const [, source] of blocks) {
    const { code } = await transformWithEsbuild(source, "example.ts", { target: "es2022" });
    writeFileSync(join(home, "example.mjs"), code);
    node("example.mjs");
  }
});

test.each(["dec-sie", "periodic-control"])("the command %s solves an example from its tarball", (app) => {
  const folder = join(home, "node_modules/@proj", app);
  const command = join(folder, manifestOf(folder).bin[app]);
  const example = { "dec-sie": "coated-sphere", "periodic-control": "plate" }[app];
  node(command, "init", example, app);
  node(command, "solve", join(app, "problem.yaml"), "--out", join(app, "out"), "--threads", "2");
  expect(JSON.parse(readFileSync(join(home, app, "out/result.json"), "utf8")).runs[0].converged).toBe(true);
  const report = readFileSync(join(home, app, "out/report.html"), "utf8");
  expect([/<h3>(Total field|Over one period)</.test(report), report.includes("three.js authors")]).toEqual([
    true,
    true,
  ]);
});

test("an install from git gets both commands, and their examples", () => {
  const [{ files }] = JSON.parse(execSync("npm pack --dry-run --json --ignore-scripts", { cwd: root, stdio: "pipe" }));
  expect(files.map(({ path }) => path)).toEqual(
    expect.arrayContaining([
      ...Object.values(manifestOf(root).bin),
      "apps/dec-sie/examples/coated-sphere/coated-sphere.msh",
      "apps/periodic-control/examples/plate/problem.yaml",
    ]),
  );
});

describe.skipIf(noBrowser)("in Chromium, bundled by Vite", () => {
  let browser;
  let inNode;
  const site = { root: home, configFile: false, logLevel: "error" };

  beforeAll(async () => {
    cpSync(join(root, "tools/checks/test/page"), home, { recursive: true });
    await build(site);
    inNode = JSON.parse(
      node("--input-type=module", "-e", 'console.log(JSON.stringify(await (await import("./solve.mjs")).solveBoth()))'),
    );
    browser = await chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
  });
  afterAll(() => browser?.close());

  test.each([
    ["in a worker, with shared memory", "inWorker", true],
    ["in a worker, without it", "inWorker", false],
    ["on the page's own thread, with shared memory", "onPage", true],
    ["on the page's own thread, without it", "onPage", false],
  ])("both solvers give Node's answers %s", async (_, place, isolated) => {
    const headers = isolated
      ? { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" }
      : {};
    const server = await preview({ ...site, preview: { host: "127.0.0.1", port: 0, headers } });
    const page = await browser.newPage();
    try {
      await page.goto(server.resolvedUrls.local[0]);
      const answer = await page.evaluate(`globalThis.${place}()`);
      expect(answer).toMatchObject({ sharedMemory: isolated, threads: isolated ? 2 : 1 });
      // Engines differ in the last digit of Math.sin and its like.
      expect(answer.cost / inNode.cost).toBeCloseTo(1, 9);
      expect(answer.scattering / inNode.scattering).toBeCloseTo(1, 7);
    } finally {
      await page.close();
      await server.close();
    }
  });
});
