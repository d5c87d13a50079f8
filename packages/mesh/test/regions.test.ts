import { box, byBoundary, byRegion, disk, findBoundary, findRegions, nearestName, perCell } from "@proj/mesh";
import { expect, test } from "vitest";

const mesh = disk({ radii: [1, 2, 3], cells: 6 });
const words = { what: "material", where: "materials" };

test("values go by name, by tag and to the rest", () => {
  expect(byRegion(mesh, { all: 0, layer3: 30, 1: 10 })).toEqual([10, 0, 30]);
  expect(findRegions(mesh, 2)).toEqual([1]);
  expect(perCell(mesh, [10, 0, 30]).filter((value) => value === 10)).toHaveLength(8);
  const square = box({ min: [0, 0], max: [1, 1], cells: 1 });
  expect(byBoundary(square, { xmax: "a", 4: "b" })).toEqual([undefined, "a", undefined, "b"]);
  expect(findBoundary(square, 3).name).toBe("ymin");
});

test("errors name the cause and the remedy", () => {
  expect(() => byRegion(mesh, { Layer2: 1 }, words)).toThrow(
    'materials: The mesh has no region "Layer2". Did you mean "layer2"? It has "layer1" (tag 1), "layer2"',
  );
  expect(() => byRegion(mesh, { layer1: 1 }, words)).toThrow('The region "layer2" has no material.');
  expect(() => byRegion(mesh, { layer1: 1, 1: 2, all: 3 }, words)).toThrow("are the same region");
  expect(() => findBoundary(mesh, "outre")).toThrow('Did you mean "outer"?');
});

test("the nearest name is offered only when it is near", () => {
  const keys = ["frequency", "permittivity", "permeability", "mesh"];
  const slips = ["freq", "permitivity", "mseh", "colour"];
  expect(slips.map((slip) => nearestName(slip, keys))).toEqual(["frequency", "permittivity", "mesh", undefined]);
});
