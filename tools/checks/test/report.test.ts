// The reports of both solvers, as a reader meets them in a browser.
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { app as decSie } from "@proj/dec-sie";
import { box, createMesh } from "@proj/mesh";
import { app as periodicControl } from "@proj/periodic-control";
import { reportOf } from "@proj/study";
import { solveFile } from "@proj/study/node";
import { type Browser, chromium, type Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { executablePath, noBrowser } from "./chromium";
import { runExamples } from "./manual";
import { curvesIn, meanDifference, pixelsOf, readoutAt, valueByColour } from "./reader";

const home = mkdtempSync(join(tmpdir(), "proj-report-"));
afterAll(() => rmSync(home, { recursive: true, force: true }));

/** Returns the runs of `result.json`. */
async function solve(app, name: string, problem: object, options = {}) {
  writeFileSync(join(home, `${name}.json`), JSON.stringify(problem));
  await solveFile(app, join(home, `${name}.json`), { out: join(home, name), threads: 1, ...options });
  return JSON.parse(readFileSync(join(home, name, "result.json"), "utf8")).runs;
}

const square = { shape: "box", min: [0, 0], max: [1, 1] };
const control = {
  kind: "control",
  mesh: { ...square, cells: 8 },
  period: 2,
  harmonics: 1,
  materials: { all: { capacity: 1, diffusivity: 1 } },
  target: "sin(pi*x) * sin(2*pi*y) * (1 + 2*sin(pi*t))",
  regularization: 1e-3,
  accuracy: 0.05,
  outputs: { probes: [[0.375, 0.25]], fields: false },
};
const scattering = {
  kind: "scattering",
  mesh: { shape: "sphere", radii: [0.01], cells: 2 },
  materials: { all: { permittivity: [3, 0.5] } },
  order: 1,
  frequency: ["3 GHz", "4 GHz"],
  source: { planeWave: { direction: [0, 0, 1], polarization: [1, 0, 0] } },
  outputs: { probes: [[0.011, 0, 0.011]], fields: false },
};

test("the example of the manual runs", () => runExamples("report.md", 1));

describe.skipIf(noBrowser)("a report in Chromium", () => {
  let browsers: Browser[];
  let [periodic, scattered] = [undefined, undefined];
  let pages: Record<"plain" | "webgl" | "noScripts", Page>;
  const faults: string[] = [];

  async function watched(browser: Browser, javaScriptEnabled = true): Promise<Page> {
    const page = await browser.newPage({ javaScriptEnabled });
    page.on("request", (request) => request.isNavigationRequest() || faults.push(`request for ${request.url()}`));
    page.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    page.on("pageerror", (error) => faults.push(error.message));
    return page;
  }
  async function open(name: string, { page = pages.plain, width = 1200 } = {}): Promise<Page> {
    await page.goto("about:blank");
    await page.setViewportSize({ width, height: 900 });
    await page.goto(pathToFileURL(join(home, name.endsWith(".html") ? name : `${name}/report.html`)).href);
    return page;
  }
  const figure = (page: Page, title: string) => page.locator(`figure:has(h3:text-is("${title}"))`);
  const answer = (page: Page, label: string) => page.locator(`.answer:has(dt:text-is("${label}"))`);
  const shown = async (page: Page, label: string) => Number(await answer(page, label).locator("data").textContent());
  const expectCurve = (drawn: number[][], points: number[][], tolerance: number) => {
    expect(drawn.length).toBe(points.length);
    expect(points.filter((point, i) => !point.every((x, k) => Math.abs(x - drawn[i][k]) < tolerance))).toEqual([]);
  };

  beforeAll(async () => {
    const flags = [["--disable-gpu", "--disable-3d-apis"], ["--enable-unsafe-swiftshader"]];
    const launching = Promise.all(
      flags.map((args) => chromium.launch({ executablePath, args: [...args, "--disable-quic"] })),
    );
    [periodic] = await solve(periodicControl, "control", control);
    scattered = await solve(decSie, "scattering", scattering);
    browsers = await launching;
    const [plain, webgl, noScripts] = await Promise.all([
      ...browsers.map((each) => watched(each)),
      watched(browsers[0], false),
    ]);
    pages = { plain, webgl, noScripts };
  });
  afterEach(() => expect(faults.splice(0)).toEqual([]));
  afterAll(() => Promise.all(browsers.map((browser) => browser.close())));

  test("opens a sweep at a run with an answer, and draws a whole period however few times are asked for", async () => {
    const outputs = { ...control.outputs, times: [0, 0.3] };
    const sweep = { regularization: [-1, 1e-3] };
    const [, run] = await solve(periodicControl, "sparse", { ...control, accuracy: undefined, outputs, sweep });
    for (const page of [pages.noScripts, pages.plain])
      expect((await shown(await open("sparse", { page }), "Optimal cost")) / run.cost.value).toBeCloseTo(1, 4);
    const [drawn] = await curvesIn(figure(pages.plain, "State at (0.375, 0.25) m"));
    expect(drawn.at(-1)[0]).toBeGreaterThan(0.98 * control.period);
    expect(drawn.find(([t]) => Math.abs(t - 0.3) < 1e-3)[1]).toBeCloseTo(run.probes[0].state[1], 3);
    await pages.plain.getByLabel("Previous run").click();
    expect(await pages.plain.locator("#section-0").textContent()).toContain("This run failed");
  });

  test("has the cost, the waveforms and the field of a control problem, at the time of the slider", async () => {
    const page = await open("control");
    const {
      cost,
      history,
      probes: [{ times, state, control: heating }],
    } = periodic;
    expect(await page.locator("section:visible h2").allTextContents()).toEqual([
      "Answer",
      "Plots",
      "Problem",
      "Mesh",
      "Convergence",
      "Timings",
    ]);
    expect((await shown(page, "Optimal cost")) / cost.value).toBeCloseTo(1, 4);
    const [lower, upper] = (await answer(page, "Optimal cost").locator(".bounds").textContent())
      .match(/\d\S*/g)
      .map(Number);
    for (const gap of [cost.lower - lower, upper - cost.upper]) expect(gap >= 0 && gap < 1e-4 * cost.value).toBe(true);

    const [drawn, target] = await curvesIn(figure(page, "State at (0.375, 0.25) m"));
    expectCurve(
      drawn,
      times.map((t, j) => [t, state[j]]),
      1e-4,
    );
    expectCurve(
      target,
      times.map((t) => [t, Math.sin(0.375 * Math.PI) * (1 + 2 * Math.sin(Math.PI * t))]),
      1e-4,
    );
    const [uppers] = await curvesIn(figure(page, "The bracket on the optimal cost"));
    expectCurve(
      uppers.map(([, y]) => [y]),
      history.map((row) => [row.upper]),
      1e-5,
    );

    const scene = figure(page, "Over one period");
    const slider = scene.getByRole("slider");
    const steps = Number(await slider.getAttribute("max")) + 1;
    for (const quarter of [1, 3]) {
      await slider.fill(`${(quarter * steps) / 4}`);
      expect(await scene.locator(".clock output").textContent()).toBe(`t = ${quarter === 1 ? "0.5" : "1.5"} s`);
      for (const [index, values] of [
        [0, state],
        [2, heating],
      ]) {
        const [panel, scale] = [scene.locator(".panel").nth(index), Math.max(...values)];
        const value = values[16 * quarter] / scale;
        expect(Number.parseFloat(await readoutAt(panel, [0.375, 0.25])) / scale).toBeCloseTo(value, 1.7);
        expect((await valueByColour(panel, [0.375, 0.25])) / scale).toBeCloseTo(value, 1.1);
      }
    }
    await scene.getByRole("button", { name: "Play" }).click();
    await expect.poll(() => slider.inputValue(), { timeout: 30_000 }).not.toBe(`${(3 * steps) / 4}`);
  });

  test("has the cross sections, the cuts, the spectrum and the field of each run of a scattering problem", async () => {
    const page = await open("scattering");
    await page.getByRole("button", { name: "Next run" }).click();
    const { crossSections, farField, probes } = scattered[1];
    expect((await shown(page, "Absorption cross section")) / crossSections.absorption).toBeCloseTo(1, 4);
    const cut = farField.filter(({ phi }) => phi === 90).map(({ theta, rcs }) => [theta, 10 * Math.log10(rcs)]);
    for (const title of ["Bistatic RCS", "Bistatic RCS, polar"])
      expectCurve((await curvesIn(figure(page, title)))[1], cut, 0.01);
    await figure(page, "Bistatic RCS").getByRole("button", { name: "φ = 0°" }).click();
    expectCurve((await curvesIn(figure(page, "Bistatic RCS")))[0], cut, 0.01);
    const [spectrum] = await curvesIn(figure(page, "Cross sections"));
    expectCurve(
      spectrum.map(([x, y]) => [x, 1e4 * y]),
      scattered.map((run, i) => [3 + i, 1e4 * run.crossSections.extinction]),
      1e-4,
    );

    // The plane reaches 22 mm each way, so the probe is at three quarters. E(t) = Re(E exp(-i omega t)).
    const scene = figure(page, "Total field");
    const field = async () => {
      const [value, unit] = (await readoutAt(scene.locator(".panel").nth(2), [0.75, 0.75])).split(" ");
      return Number(value) * (unit.startsWith("m") ? 1e-3 : 1);
    };
    await scene.getByRole("slider").fill("9");
    expect(await field()).toBeCloseTo(probes[0].E[0][1], 1.4);
    await scene.getByLabel("Show").selectOption("|E|, amplitude");
    expect(await field()).toBeCloseTo(Math.hypot(...probes[0].E.flat()), 1.4);

    // The pattern of a sphere mixes those of its two principal planes.
    const [, level, theta, phi] = /^(\S+) dBsm at θ = (\d+)°, φ = (\d+)°/
      .exec(await readoutAt(figure(page, "Radiation pattern").locator(".panel"), [0.5, 0.5]))
      .map(Number);
    const rcsAt = (plane: number) =>
      farField.find((each) => each.phi === plane && each.theta === 5 * Math.round(theta / 5)).rcs;
    const share = Math.cos((phi * Math.PI) / 180) ** 2;
    expect(level).toBeCloseTo(10 * Math.log10(share * rcsAt(0) + (1 - share) * rcsAt(90)), 0);
  });

  test("paints the same with and without WebGL, and turns, zooms and resets on a narrow screen", async () => {
    const pictures = [];
    for (const webgl of [false, true]) {
      const page = await open("scattering", { page: webgl ? pages.webgl : pages.plain, width: 360 });
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
      const scene = figure(page, "Total field");
      const panel = scene.locator(".panel").nth(1);
      expect(await panel.locator(".picture").getAttribute("data-painter")).toBe(webgl ? "webgl" : "pixels");
      const first = await pixelsOf(panel);
      await panel.locator(".picture").dragTo(panel.locator(".picture"), { targetPosition: { x: 200, y: 100 } });
      const turned = await pixelsOf(panel);
      await scene.getByLabel("Zoom in").click();
      const zoomed = await pixelsOf(panel);
      await scene.getByLabel("Reset the view").click();
      expect(Math.min(meanDifference(first, turned), meanDifference(turned, zoomed))).toBeGreaterThan(5);
      expect(meanDifference(first, await pixelsOf(panel))).toBeLessThan(0.1);
      pictures.push([...first, ...zoomed]);
    }
    expect(meanDifference(pictures[0], pictures[1])).toBeLessThan(1);
  });

  test("marks the points of a sweep that are interpolated or did not converge, against either key", async () => {
    const flags = [
      {},
      { interpolated: true },
      { interpolated: true },
      { converged: false },
      { converged: false, failure: "No luck." },
    ];
    const runs = [1, 2].flatMap((order) =>
      flags.map((flag, i) => ({ ...scattered[0], parameters: { order, frequency: 1e9 * (i + 1) }, ...flag })),
    );
    const solution = { result: { kind: "scattering", warnings: [], runs }, problem: scattering, views: [] };
    writeFileSync(join(home, "sweep.html"), await reportOf(decSie, solution));
    const page = await open("sweep.html");
    const chart = figure(page, "Monostatic RCS");
    const counts = ["solved", "interpolated", "unconverged"].map((mark) => chart.locator(`.${mark} > *`).count());
    expect(await Promise.all(counts)).toEqual([2, 4, 2]);
    expect(await chart.textContent()).toMatch(/frequency \(GHz\).*order = 2.*interpolated/s);
    await page.getByLabel("Plot against").selectOption("order");
    expect(await chart.locator(".legend").textContent()).toContain("frequency = 3 GHz");
    await page.getByLabel("Run", { exact: true }).selectOption({ index: 4 });
    expect(await page.locator("section").first().textContent()).toContain("No luck.");
  });

  test("shows names with markup and quotes as text, with scripts and without", async () => {
    const names = ['</script><img src=x onerror="console.error(1)">', "<!--<script> '\"&amp; $& </td><b>"];
    const grid = box({ min: [0, 0], max: [1, 1], cells: 4 });
    const regions = names.map((name, i) => ({ name, tag: i + 1 }));
    const mesh = createMesh({ ...grid, regions, cellRegion: grid.cellRegion.map((_, cell) => cell % 2) });
    const materials = Object.fromEntries(names.map((name) => [name, { diffusivity: 1 }]));
    const sweep = { materials: [materials, { ...materials, [names[1]]: { diffusivity: 2 } }] };
    const [run] = await solve(periodicControl, "names", { kind: "diffusion", materials, source: 1, sweep }, { mesh });
    for (const page of [pages.plain, pages.noScripts]) {
      await open("names", { page, width: 360 });
      const cells = page.locator('.card:has(h3:text-is("Regions")) td:first-child');
      expect(await cells.allTextContents()).toEqual(names);
      expect(await page.locator("img, main b, script").count()).toBe(3);
      expect(await answer(page, "Error in the energy norm").locator("data").getAttribute("value")).toBe(
        `${run.error.upper}`,
      );
      if (page === pages.noScripts) continue;
      expect(await figure(page, "Regions and cells").locator(".entry").allTextContents()).toEqual(names);
      expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
    }
  });

  test("thins out a large mesh, and still draws its field", async () => {
    const large = { ...control, mesh: { ...square, cells: 200 }, accuracy: undefined, certify: false };
    const [{ probes }] = await solve(periodicControl, "large", large);
    // Whole, its fields alone would take 9 MB.
    expect(statSync(join(home, "large/report.html")).size).toBeLessThan(6e6);
    const scene = figure(await open("large"), "Over one period");
    expect(await scene.textContent()).toContain("Thinned out");
    await scene.getByRole("slider").fill("0");
    const value = await readoutAt(scene.locator(".panel").first(), [0.375, 0.25]);
    expect(Number.parseFloat(value) / probes[0].state[0]).toBeCloseTo(1, 1.5);
  });
});
