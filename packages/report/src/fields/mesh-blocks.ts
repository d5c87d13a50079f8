import { boundingBox, cellMeasures, longestEdges, type Mesh } from "@proj/mesh";
import type { Block, Table } from "../blocks";
import { formatQuantity, rangeOf } from "../numbers";
import { fieldOf, partOf, type Scene } from "./scene";
import { type Sights, sightsOf, thinningOf } from "./sights";

/** A picture of a mesh in metres, by region, and its figures. `sights` spares cutting the mesh again. */
export function meshBlocks(mesh: Mesh, sights: Sights = sightsOf(mesh)): Block[] {
  const { regions, cellRegion, dimension } = mesh;
  const { patches, views } = sights;
  const [counts, measures] = [new Float64Array(regions.length), new Float64Array(regions.length)];
  cellMeasures(mesh).forEach((measure, cell) => {
    counts[cellRegion[cell]]++;
    measures[cellRegion[cell]] += measure;
  });
  const { min, max } = boundingBox(mesh);
  const span = (ends: readonly number[]): string =>
    [...new Set(ends.map((x) => formatQuantity(x, "m", 4)))].join(" to ");
  const region = fieldOf(
    { name: "region", layout: "triangles", categories: regions.map(({ name }) => name) },
    patches.map(({ cells }) => cells.map((cell) => cellRegion[cell])),
  );
  const [scene, ...tables]: [Scene, ...Table[]] = [
    {
      kind: "scene",
      title: "Regions and cells",
      caption: thinningOf(patches).trim(),
      parts: patches.map(partOf),
      fields: [region],
      views: views.length > 1 ? [...views.slice(-1), ...views.filter(({ flat }) => flat).slice(-2)] : views,
      beside: "views",
    },
    {
      kind: "table",
      title: "Size",
      rows: [
        [dimension === 3 ? "tetrahedra" : "triangles", mesh.cellCount],
        ["vertices", mesh.vertexCount],
        ["longest edge of a cell", span(rangeOf(longestEdges(mesh)))],
        ...min.map((low, axis) => ["xyz"[axis], span([low, max[axis]])]),
        ...(mesh.boundaries.length > 0 ? [["boundaries", mesh.boundaries.map(({ name }) => name).join(", ")]] : []),
      ],
    },
    {
      kind: "table",
      title: "Regions",
      caption: mesh.curved || mesh.shape ? "The cells are drawn and measured as straight ones." : undefined,
      columns: ["region", "tag", "cells", dimension === 3 ? "volume (m³)" : "area (m²)"],
      rows: regions.map(({ name, tag }, r) => [name, String(tag), counts[r], measures[r]]),
    },
  ];
  return views.length > 1 ? [scene, ...tables] : [scene, { kind: "stack", tables }];
}
