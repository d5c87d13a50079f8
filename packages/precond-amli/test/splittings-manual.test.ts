import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";

test("the examples of docs/splittings.md check their own answers", async () => {
  const page = readFileSync(new URL("../../../docs/splittings.md", import.meta.url), "utf8");
  const blocks = [...page.matchAll(/^```ts\n(.*?)^```/gms)];
  const folder = mkdtempSync(join(tmpdir(), "splittings-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  expect(blocks.length).toBe(3);
  for (const [k, [, source]] of blocks.entries()) {
    writeFileSync(join(folder, `${k}.ts`), source);
    await import(join(folder, `${k}.ts`));
  }
});
