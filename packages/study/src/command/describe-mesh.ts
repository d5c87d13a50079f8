import { writeFileSync } from "node:fs";
import { dirname, extname, join } from "node:path";
import {
  boundingBox,
  cellMeasures,
  cellQualities,
  connectedComponents,
  type LoadedMesh,
  longestEdges,
  type Mesh,
  readMesh,
  writeGmsh,
  writeStl,
  writeVtu,
} from "@proj/mesh";
import { meshWithGmsh } from "@proj/mesh/node";
import { InputError } from "@proj/runtime";
import { formatNumber } from "../results/summary";
import { parseQuantity } from "../units/quantity";
import { printWarnings } from "./actions";
import { onDisk, readInput } from "./files";
import { formatRows, type Terminal } from "./terminal";

export interface MeshFlags {
  readonly json?: boolean;
  readonly weld?: boolean;
  readonly size?: string;
  readonly out?: string;
}

type Row = readonly [string, string | number];

const WRITERS = new Map<string, (mesh: Mesh) => Uint8Array>([
  [".msh", writeGmsh],
  [".vtu", writeVtu],
  [".stl", writeStl],
]);

/** Cells of a quality below this slow the solvers down. */
const POOR = 0.01;

function save(mesh: Mesh, path: string): void {
  const write = WRITERS.get(extname(path).toLowerCase());
  if (!write) throw new InputError(`"${path}" names no format that is written.`, "End it in .msh, .vtu or .stl.");
  const remedy = (): string => "Give a new file in a folder that exists.";
  onDisk(`The file "${path}" cannot be written`, remedy, () => writeFileSync(path, write(mesh), { flag: "wx" }));
}

const point = (x: ArrayLike<number>): string => `[${Array.from(x, (value) => formatNumber(value)).join(", ")}]`;
const labelled = (label: string, lines: readonly string[]): Row[] => lines.map((line, i) => [i ? "" : label, line]);

function qualityOf(mesh: Mesh): string[] {
  const { vertices, cells, dimension, spaceDimension: n } = mesh;
  const qualities = cellQualities(mesh);
  const sorted = qualities.toSorted();
  const corner = cells[(dimension + 1) * qualities.indexOf(sorted[0])];
  const [median, worst] = [sorted[sorted.length >> 1], sorted[0]].map((quality) => quality.toPrecision(2));
  const poor = sorted.findLastIndex((quality) => quality < POOR) + 1;
  return [
    `median ${median}, worst ${worst} at ${point(vertices.subarray(n * corner, n * (corner + 1)))} (1 is regular)`,
    ...(poor > 0 ? [`${poor} below ${POOR}, which slows the solvers down`] : []),
  ];
}

function rowsOf(mesh: LoadedMesh): Row[] {
  const { summary, unit, dimension, spaceDimension, vertices, regions, cellRegion } = mesh;
  const { min, max } = boundingBox(mesh);
  const lengths = longestEdges(mesh).toSorted();
  const [counts, measures] = [new Int32Array(regions.length), new Float64Array(regions.length)];
  cellMeasures(mesh).forEach((measure, cell) => {
    counts[cellRegion[cell]]++;
    measures[cellRegion[cell]] += measure;
  });
  const [simplices, measure] = dimension === 3 ? ["tetrahedra", "volume"] : ["triangles", "area"];
  const regionLines = regions.map(({ name, tag, within }, r) => {
    const groups = within ? `, in ${within.map((group) => group.name).join(" and ")}` : "";
    return `${name} (tag ${tag}): ${counts[r]} ${simplices}, ${measure} ${formatNumber(measures[r])}${groups}`;
  });
  const boundaryLines = mesh.boundaries.map(({ name, tag, facets }) => {
    const centre = min.map((_, k) => facets.reduce((x, v) => x + vertices[spaceDimension * v + k], 0) / facets.length);
    return `${name} (tag ${tag}): ${facets.length / dimension} facets about ${point(centre)}`;
  });
  return [
    ["format", mesh.format],
    ["dimension", dimension < spaceDimension ? `${dimension}, in space` : dimension],
    ["cells", summary.cells],
    [
      "measure",
      `${formatNumber(summary.measure * unit ** dimension)}, in ${unit === 1 ? "the file's units" : "metres"}`,
    ],
    ["as read", `${mesh.cellCount} ${simplices}${mesh.curved ? " of second order" : ""}, ${mesh.vertexCount} vertices`],
    ["pieces", connectedComponents(mesh).count],
    ["extent", `${point(min)} to ${point(max)}`],
    ["cell size", `${formatNumber(lengths[0])} to ${formatNumber(lengths[lengths.length - 1])}`],
    ...labelled("quality", qualityOf(mesh)),
    ...labelled("regions", regionLines),
    ...labelled("boundaries", boundaryLines.length > 0 ? boundaryLines : ["none"]),
    ...labelled("notes", mesh.notes),
  ];
}

export function describeMesh(terminal: Terminal, path: string, { json, weld, size, out }: MeshFlags): void {
  const mesh = readMesh(readInput(path), {
    name: path,
    weld,
    size: size === undefined ? undefined : parseQuantity(size, "length"),
    mesher: meshWithGmsh,
    readFile: (other) => readInput(join(dirname(path), other)),
  });
  if (out !== undefined) save(mesh, out);
  if (json) {
    terminal.out(`${JSON.stringify(mesh.summary, undefined, 2)}\n`);
    return;
  }
  terminal.out(formatRows(rowsOf(mesh)));
  printWarnings(terminal, mesh.warnings);
}
