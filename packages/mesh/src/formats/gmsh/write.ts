import { InputError } from "@proj/runtime";
import type { Group, Mesh } from "../../core/mesh";
import { LOCAL_EDGES, referenceNodes } from "../../core/reference";
import { edges, findEntity } from "../../topology/incidence";
import { Output } from "../output";
import { ELEMENT_TYPES } from "./element-types";

/** Gmsh's numbers for simplices, by order and dimension. */
const CODES = [
  [15, 1, 2, 4],
  [15, 8, 9, 11],
];

/** Elements of one type and group, with their nodes in our order. */
interface Run {
  readonly dimension: number;
  readonly tag: number;
  readonly nodes: ArrayLike<number>;
}

/** The points, the nodes of each cell, and a function that gives a boundary's facets all their nodes. */
function nodesOf(mesh: Mesh): { points: Float64Array; table: Int32Array; ofFacets(corners: Int32Array): number[] } {
  const { dimension, curved, cells } = mesh;
  if (!curved) return { points: mesh.vertices, table: cells, ofFacets: (corners) => Array.from(corners) };
  if (curved.order !== 2) {
    throw new InputError(`Cells of order ${curved.order} are not written.`, "Write curve(mesh, 2) instead.");
  }
  const [all, width] = [edges(mesh), referenceNodes(dimension, 2).length];
  const [atVertex, onEdge] = [new Int32Array(mesh.vertexCount), new Int32Array(all.count)];
  curved.cellNodes.forEach((node, slot) => {
    const [cell, k] = [Math.floor(slot / width), slot % width];
    if (k <= dimension) atVertex[cells[(dimension + 1) * cell + k]] = node;
    else onEdge[all.ofCell[(width - dimension - 1) * cell + k - dimension - 1]] = node;
  });
  const facetEdges = dimension === 3 ? LOCAL_EDGES[2] : [[0, 1]];
  const ofFacets = (corners: Int32Array): number[] =>
    Array.from({ length: corners.length / dimension }, (_, facet) => {
      const own = [...corners.subarray(dimension * facet, dimension * (facet + 1))];
      return [...own.map((v) => atVertex[v]), ...facetEdges.map(([a, b]) => onEdge[findEntity(all, [own[a], own[b]])])];
    }).flat();
  return { points: curved.nodes, table: curved.cellNodes, ofFacets };
}

/**
 * A Gmsh file of version 2.2, which most programs read, with regions and boundaries as physical groups and cells of the
 * first or the second order. As in Gmsh's own files, a cell is listed once for each group that it is in.
 */
export function writeGmsh(mesh: Mesh, { binary = false }: { readonly binary?: boolean } = {}): Uint8Array {
  const { dimension, spaceDimension: n, regions, boundaries } = mesh;
  const { points, table, ofFacets } = nodesOf(mesh);
  const width = table.length / mesh.cellCount;
  const groups = [...new Map(regions.flatMap((region) => region.within ?? region).map((g) => [g.tag, g])).values()];
  const cellsOf = ({ tag }: Group): Int32Array => {
    const holds = regions.map((region) => (region.within ?? [region]).some((group) => group.tag === tag));
    return table.filter((_, slot) => holds[mesh.cellRegion[Math.floor(slot / width)]]);
  };
  const runs: (Run & Group)[] = [
    ...boundaries.map(({ name, tag, facets }) => ({ name, tag, dimension: dimension - 1, nodes: ofFacets(facets) })),
    ...groups.map((group) => ({ ...group, dimension, nodes: cellsOf(group) })),
  ];
  const codeOf = (run: Run): number => CODES[mesh.curved ? 1 : 0][run.dimension];
  const placesOf = (run: Run): Int32Array => ELEMENT_TYPES.get(codeOf(run))?.places ?? new Int32Array(0);
  const countOf = (run: Run): number => run.nodes.length / placesOf(run).length;

  const out = new Output();
  const integers = (values: number[]): void => (binary ? out.int32s(values) : out.line(values.join(" ")));
  const end = (section: string): void => out.line(`${binary ? "\n" : ""}$End${section}`);
  out.line(`$MeshFormat\n2.2 ${Number(binary)} 8`);
  if (binary) out.int32s([1]);
  end("MeshFormat");
  // The format has no way to write a quote or a line end in a name.
  const plain = (name: string): string => name.replace(/\p{Cc}/gu, " ").replaceAll('"', "'");
  const named = runs.filter(({ name, tag }) => tag > 0 && name !== String(tag));
  const names = named.map((run) => `${run.dimension} ${run.tag} "${plain(run.name)}"`);
  out.line(["$PhysicalNames", names.length, ...names, "$EndPhysicalNames"].join("\n"));

  out.line(`$Nodes\n${points.length / n}`);
  for (let at = 0; at < points.length; at += n) {
    const x = [points[at], points[at + 1], n === 3 ? points[at + 2] : 0];
    if (!binary) out.line(`${at / n + 1} ${x.join(" ")}`);
    else {
      out.int32s([at / n + 1]);
      out.float64s(x);
    }
  }
  end("Nodes");

  out.line(`$Elements\n${runs.reduce((sum, run) => sum + countOf(run), 0)}`);
  let label = 0;
  runs.forEach((run, entity) => {
    const [places, head] = [[...placesOf(run)], binary ? [] : [codeOf(run), 2]];
    if (binary && run.nodes.length > 0) integers([codeOf(run), countOf(run), 2]);
    for (let at = 0; at < run.nodes.length; at += places.length) {
      integers([++label, ...head, run.tag, entity + 1, ...places.map((place) => run.nodes[at + place] + 1)]);
    }
  });
  end("Elements");
  return out.finish();
}
