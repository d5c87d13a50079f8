import { execSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import type { Section } from "./report";

/** Runs the tests that are tagged as too large for `npm test`. */
export async function largeTests(): Promise<Section[]> {
  const cwd = fileURLToPath(new URL("../../..", import.meta.url));
  const tagged = execSync('git grep -l "tags: ..large" -- "*.test.ts"', { cwd, encoding: "utf8" }).trim().split("\n");
  const folder = mkdtempSync(join(tmpdir(), "proj-large-"));
  const report = join(folder, "report.json");
  const failures: string[] = [];
  try {
    execSync(`npx vitest run --tagsFilter=large --reporter=json --outputFile="${report}" ${tagged.join(" ")}`, { cwd });
  } catch {
    failures.push("A large test failed. For its message, run: npx vitest run --tagsFilter=large");
  }
  const { numPassedTests, numFailedTests } = JSON.parse(readFileSync(report, "utf8"));
  rmSync(folder, { recursive: true });
  const rows = [[String(numPassedTests + numFailedTests), String(numPassedTests)]];
  return [{ title: "Tests tagged large", header: ["Tests", "Passed"], rows, failures }];
}
