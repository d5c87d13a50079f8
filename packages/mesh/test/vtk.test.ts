import { spawnSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { cellMeasures, disk, sphere, writePvd, writeVtu } from "@proj/mesh";
import { expect, onTestFinished, test } from "vitest";
import { points, rows } from "./support";

const PYTHON = "/usr/bin/python3";
const hasMeshio = spawnSync(PYTHON, ["-c", "import meshio"]).status === 0;
const READ = `
import json, meshio, sys
m = meshio.read(sys.argv[1])
print(json.dumps({
  "points": m.points.tolist(),
  "cells": {block.type: block.data.tolist() for block in m.cells},
  "pointData": {name: values.tolist() for name, values in m.point_data.items()},
  "cellData": {name: values[0].tolist() for name, values in m.cell_data.items()},
}))`;

test.runIf(hasMeshio).each([
  ["tetra", sphere],
  ["triangle", disk],
])("meshio reads back cells of type %s with their fields", (type, shape) => {
  const mesh = shape({ radii: [0.5, 1], cells: 4 });
  const folder = mkdtempSync(join(tmpdir(), "vtu-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const name = '<é & "x">';
  const index = Float32Array.from({ length: mesh.vertexCount + 1 }, (_, i) => i).subarray(1);
  const size = [...cellMeasures(mesh)];
  writeFileSync(
    join(folder, "a.vtu"),
    writeVtu(mesh, { pointData: { [name]: mesh.vertices, index }, cellData: { size } }),
  );
  const xyz = points(mesh).map(([x, y, z = 0]) => [x, y, z]);
  expect(JSON.parse(spawnSync(PYTHON, ["-c", READ, join(folder, "a.vtu")]).stdout.toString())).toEqual({
    points: xyz,
    cells: { [type]: rows(mesh.cells, mesh.dimension + 1) },
    pointData: { [name]: xyz, index: [...index] },
    cellData: { size, region: [...mesh.cellRegion].map((region) => region + 1) },
  });
});

test("a field of the wrong length is refused", () => {
  expect(() => writeVtu(disk({ radii: [1], cells: 2 }), { pointData: { u: [1, 2] } })).toThrow(
    "2 values for 9 vertices",
  );
});

test("a collection lists its files with their times", () => {
  const text = new TextDecoder().decode(writePvd([{ time: 1.5, file: "a&b.vtu" }]));
  expect(text).toContain('<DataSet timestep="1.5" part="0" file="a&#38;b.vtu"/>');
});
