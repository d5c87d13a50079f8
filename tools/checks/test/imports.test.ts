import { expect, test } from "vitest";
import { importFaults } from "../src/imports";

const faults = (files, declared = ["@proj/fem", "@proj/runtime"]) =>
  importFaults({
    sources: new Map(Object.entries(files).map(([path, text]) => [`packages/${path}`, text])),
    dependencies: new Map(["packages/mesh", "packages/dec"].map((folder) => [folder, declared])),
  });

test("allows what the layers allow, at any depth", () => {
  expect(faults({ "dec/src/index.ts": 'import "@proj/fem"; import "@proj/runtime";' })).toEqual([]);
});

test.each([
  [/may not import @proj\/fem/, { "mesh/src/a.ts": 'import type { A } from "@proj/fem";' }],
  [/package.json lacks/, { "dec/src/a.ts": 'import "@proj/mesh";' }],
  [/another package/, { "mesh/src/a.ts": 'import "../../fem/src/b";' }],
  [/cycle: .*a.ts -> .*b.ts -> .*a.ts/, { "mesh/src/a.ts": 'import "./b";', "mesh/src/b.ts": 'export * from "./a";' }],
  [/browser/, { "mesh/src/index.ts": 'export * from "./a";', "mesh/src/a.ts": 'import "node:fs";' }],
])("finds %s", (fault, files) => {
  expect(faults(files)).toEqual([expect.stringMatching(fault)]);
});
