import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished } from "vitest";

/** Runs the `ts` blocks of a page of the docs, each of which throws if its answer is wrong. */
export async function runExamples(name, count) {
  const page = readFileSync(new URL(`../../../docs/${name}`, import.meta.url), "utf8");
  const blocks = [...page.matchAll(/^```ts\n(.*?)^```/gms)];
  const folder = mkdtempSync(join(tmpdir(), "manual-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(blocks.length).toBe(count);
  for (const [k, [, source]] of blocks.entries()) {
    writeFileSync(join(folder, `${k}.ts`), source);
    await import(join(folder, `${k}.ts`));
  }
}
