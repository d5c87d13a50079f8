import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, test, vi } from "vitest";
import { makeFolder } from "../src/command/files";

vi.mock("node:fs", async (original) => {
  const fs = await original<typeof import("node:fs")>();
  return { ...fs, mkdirSync: vi.fn(fs.mkdirSync) };
});

const base = mkdtempSync(join(tmpdir(), "folders-"));
afterAll(() => rmSync(base, { recursive: true }));

test("a folder is made with its parents, and the outermost new one is named", () => {
  expect([makeFolder(join(base, "a/b/c")), makeFolder(join(base, "a/b"))]).toEqual([join(base, "a"), undefined]);
  writeFileSync(join(base, "file"), "");
  expect(() => makeFolder(join(base, "file/a"))).toThrow(/ENOTDIR/);
});

test("a file system that denies an existing parent is asked once", () => {
  vi.mocked(mkdirSync)
    .mockClear()
    .mockImplementation(() => {
      throw Object.assign(new Error("denied"), { code: "ENOENT" });
    });
  expect(() => makeFolder(join(base, "x/y"))).toThrow("denied");
  expect(vi.mocked(mkdirSync).mock.calls).toEqual([[join(base, "x")]]);
});
