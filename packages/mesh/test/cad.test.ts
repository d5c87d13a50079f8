import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { boundaryMesh, connectedComponents, curvedMeasures, totalMeasure } from "@proj/mesh";
import { readMeshFile } from "@proj/mesh/node";
import { afterAll, afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { fixture, meanEdge, sum } from "./support";

const folder = mkdtempSync(join(tmpdir(), "proj-cad-"));
const hasGmsh = !spawnSync("gmsh", ["--version"]).error;
if (!hasGmsh) console.warn("Gmsh is not on the PATH, so meshing CAD models is not tested.");

beforeEach(() => void vi.stubEnv("XDG_CACHE_HOME", join(folder, "cache")));
afterEach(() => void vi.unstubAllEnvs());
afterAll(() => rmSync(folder, { recursive: true }));

function saved(name: string, contents: string | Uint8Array): string {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
}

test("without Gmsh, the error says how to install it", () => {
  vi.stubEnv("PATH", folder);
  expect(() => readMeshFile(saved("a.stp", "/* a comment */ ISO-10303-21;\nEND-ISO-10303-21;\n"))).toThrow(
    /a.stp: .*apt-get install gmsh/,
  );
});

describe.runIf(hasGmsh)("a rod of radius 2 that stands on a block", () => {
  const volume = 6 * 6 * 2 + Math.PI * 4 * 3;
  const [step, brep] = ["step", "brep"].map((extension) => join(folder, `rod.${extension}`));
  const solids = 'SetFactory("OpenCASCADE"); Box(1) = {-3, -3, -2, 6, 6, 2}; Cylinder(2) = {0, 0, 0, 0, 0, 3, 2};';
  spawnSync("gmsh", [saved("rod.geo", `${solids} Save "rod.step"; Save "rod.brep";\n`), "-0"]);

  test("is one curved mesh of two regions, in metres, and comes from the cache the second time", () => {
    const awkward = saved("-o $(touch x) é.STEP", readFileSync(step));
    const mesh = readMeshFile(awkward, { size: 1e-3 });
    expect([mesh.regions.map(({ name }) => name), mesh.warnings]).toEqual([["solid1", "solid2"], []]);
    expect(connectedComponents(mesh).count).toBe(1);
    expect((1e9 * sum(curvedMeasures(mesh))) / volume).toBeCloseTo(1, 3);
    expect((1e6 * totalMeasure(boundaryMesh(mesh).mesh)) / (120 + 12 * Math.PI)).toBeCloseTo(1, 2);
    expect(meanEdge(mesh) / 1e-3).toBeCloseTo(1, 0);
    vi.stubEnv("PATH", folder);
    expect(readMeshFile(step, { size: 1e-3 }).cells).toEqual(mesh.cells);
    expect(() => readMeshFile(step, { size: 1.1e-3 })).toThrow("not on the PATH");
    expect(readdirSync(join(folder, "cache/proj-mesh"))).toHaveLength(1);
  });

  test("takes its unit from the file, unless one is given", () => {
    const inCentimetres = saved("cm.step", readFileSync(step, "utf8").replaceAll(".MILLI.", ".CENTI."));
    for (const [path, scale, metres] of [
      [inCentimetres, undefined, 0.01],
      [inCentimetres, 1e-9, 1e-9],
      [brep, undefined, 1],
    ]) {
      const mesh = readMeshFile(path, { scale, size: 2 * metres });
      expect(sum(curvedMeasures(mesh)) / metres ** 3 / volume).toBeCloseTo(1, 2);
    }
  });

  test("a size in the wrong unit and a file cut short are refused", () => {
    expect(() => readMeshFile(step, { size: 1e-6 })).toThrow(/about 5.0e\+11 cells/);
    for (const whole of [readFileSync(step), readFileSync(brep), fixture("rod.iges")]) {
      expect(() => readMeshFile(saved("cut", whole.subarray(0, 0.9 * whole.length)))).toThrow("cut short");
    }
    expect(() => readMeshFile(saved("a.step", "ISO-10303-21;\nEND-ISO-10303-21;\n"))).toThrow("Gmsh cannot mesh");
  });

  test("the loose faces of an IGES file become a solid", () => {
    const mesh = readMeshFile(saved("rod.igs", fixture("rod.iges")), { size: 3e-3 });
    expect((1e9 * sum(curvedMeasures(mesh))) / (160 * Math.PI)).toBeCloseTo(1, 2);
  });
});
