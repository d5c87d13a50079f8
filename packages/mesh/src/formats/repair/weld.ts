import { renumber } from "../../core/arrays";
import { classesOf, scramble } from "../../core/distinct";
import { type Mesh, trustedMesh } from "../../core/mesh";
import { squaredDistance } from "../../geometry/measures";
import { edges } from "../../topology/incidence";
import { counted, type RawMesh, type Reading } from "../format";
import { coincidentVertices } from "./contact";
import { type SelectedCells, selectCells } from "./select-cells";

const withNodes = (raw: RawMesh, newNode: Int32Array): RawMesh => ({
  ...raw,
  blocks: raw.blocks.map((block) => ({ ...block, nodes: renumber(block.nodes, newNode) })),
});

const meshOf = ({ dimension, points, corners }: SelectedCells): Mesh =>
  trustedMesh({ dimension, spaceDimension: 3, vertices: points, cells: corners });

/** For each point, the first with the very same coordinates. */
function firstOfEqualPoints(points: Float64Array): Int32Array {
  // Adding zero takes the sign from -0.
  const words = new Int32Array(points.map((x) => x + 0).buffer);
  const hashes = new Int32Array(points.length / 3);
  for (let point = 0, at = 0; point < hashes.length; point++) {
    for (let k = 0; k < 6; k++) hashes[point] = scramble(hashes[point] ^ words[at++]);
  }
  const { ofItem, first } = classesOf(hashes, (a, b) => squaredDistance(points, 3, a, b) === 0);
  return renumber(ofItem, first);
}

/**
 * The cells once nodes at one place are one. Nodes that are only close are joined where the mesh is open, so that a
 * closed surface keeps its smallest details.
 */
export function weldedCells(given: RawMesh, reading: Reading, distance?: number): SelectedCells {
  const { fileName, warnings, notes } = reading;
  const raw = given.unwelded ? withNodes(given, firstOfEqualPoints(given.points)) : given;
  const apart = selectCells(raw, fileName);
  const twins = coincidentVertices(meshOf(apart), distance);
  if (twins.size === 0) return withSharedEdgeNodes(apart);

  const newNode = new Int32Array(raw.points.length / 3).map((_, node) => twins.get(node) ?? node);
  let widest = 0;
  for (const [a, b] of twins) widest = Math.max(widest, squaredDistance(raw.points, 3, a, b));
  const gap = widest > 0 ? `, across gaps of up to ${Math.sqrt(widest).toPrecision(2)} in the file's units` : "";
  (given.unwelded ? warnings : notes).push(`Welded ${counted(twins.size, "node")} to others at the same place${gap}.`);
  return withSharedEdgeNodes(selectCells(withNodes(raw, newNode), fileName));
}

/** Cells that now share an edge must share the node on it. */
function withSharedEdgeNodes(selected: SelectedCells): SelectedCells {
  const { dimension, secondOrderNodes: nodes } = selected;
  if (!nodes) return selected;
  const { count, ofCell } = edges(meshOf(selected));
  const perCell = dimension === 3 ? 6 : 3;
  const nodeOn = new Int32Array(count).fill(-1);
  ofCell.forEach((edge, slot) => {
    const at = slot + (dimension + 1) * (1 + Math.floor(slot / perCell));
    if (nodeOn[edge] < 0) nodeOn[edge] = nodes[at];
    nodes[at] = nodeOn[edge];
  });
  return selected;
}
