import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { writeMatrixMarket } from "@proj/linalg";
import { afterAll, expect, test } from "vitest";
import { gridMatrices } from "../../multigrid/test/grid";

const folder = mkdtempSync(join(tmpdir(), "amli-manual-"));
afterAll(() => rmSync(folder, { recursive: true }));

function blocks(page: string, language: string): string[] {
  const text = readFileSync(new URL(page, import.meta.url), "utf8");
  return [...text.matchAll(new RegExp(`^\`\`\`${language}\n(.*?)^\`\`\``, "gms"))].map(([, source]) => source);
}

function run(name: string, source: string) {
  writeFileSync(join(folder, name), source);
  return import(join(folder, name));
}

test.each(["amli", "splittings"])("the examples of docs/%s.md check their own answers", async (page) => {
  const sources = blocks(`../../../docs/${page}.md`, "ts");
  expect(sources.length).toBeGreaterThan(1);
  for (const [k, source] of sources.entries()) await run(`${page}-${k}.ts`, source);
});

test("the five lines of the README solve a matrix from a file", async () => {
  const file = join(folder, "matrix.mtx");
  writeFileSync(file, writeMatrixMarket(gridMatrices(1, 1000).K, { symmetry: "symmetric" }));
  const source = blocks("../README.md", "js")[0].replace('"matrix.mtx"', JSON.stringify(file));
  const { solution } = await run("readme.ts", `${source}export { solution };`);
  // The second differences of i (1000 - i) / 2 are -1.
  expect(solution.data[499] / 125000).toBeCloseTo(1, 7);
});

test("the beam bends as it should", async () => {
  await expect(import("../examples/beam.js")).resolves.toBeDefined();
});
