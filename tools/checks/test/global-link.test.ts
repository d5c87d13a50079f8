import { lstatSync, mkdirSync, mkdtempSync, rmSync, symlinkSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { undoGlobalLink } from "../../start/src/global-link.mjs";

test.each([
  ["npm's temporary clone is undone", "cache/tmp/clone", false],
  ["a user's checkout is kept", "checkout", true],
])("a global link to %s", (_, place, kept) => {
  const home = mkdtempSync(join(tmpdir(), "proj-global-"));
  onTestFinished(() => rmSync(home, { recursive: true }));
  const modules = join(home, process.platform === "win32" ? "" : "lib", "node_modules");
  const [root, cache] = [join(home, place), join(home, "cache")];
  for (const folder of [modules, root, cache]) mkdirSync(folder, { recursive: true });
  symlinkSync(root, join(modules, "proj"), "junction");
  undoGlobalLink(root, "proj", { npm_config_cache: cache, npm_config_global_prefix: home });
  expect(lstatSync(join(modules, "proj")).isSymbolicLink()).toBe(kept);
});
