// A patch is a piece of surface between free edges and junctions. Its sides, 2 p in front and 2 p + 1 behind, join
// across those edges into shells, each the wall of one chamber of space.
import { groupByKey } from "../../core/arrays";
import { type Mesh, trustedMesh } from "../../core/mesh";
import { cellTurner } from "../../core/orient";
import { cellMeasures } from "../../geometry/measures";
import { cross, dot, frameAbout, minus, pointAt } from "../../geometry/vectors";
import { root } from "../../topology/components";
import { facets } from "../../topology/incidence";
import { counted, position, type Reading } from "../format";
import { nestingDepths } from "./nesting";

interface Patches {
  readonly count: number;
  readonly ofCell: Int32Array;
  /** 1 for a cell that faces the other way than the first of its patch. */
  readonly against: Uint8Array;
}

/** For each edge, the slots of `facets(mesh).ofCell` that hold it. */
type Fans = ReturnType<typeof groupByKey>;

const cellOf = (slot: number): number => Math.floor(slot / 3);

/** 1 if the cell runs along the edge in this slot from its lower vertex to its higher. */
function ascends({ cells }: Mesh, slot: number): number {
  const at = 3 * cellOf(slot);
  return Number(cells[at + ((slot + 1) % 3)] < cells[at + ((slot + 2) % 3)]);
}

function patchesOf(mesh: Mesh, { start, order }: Fans): Patches {
  const edgeAt = facets(mesh).ofCell;
  const ofCell = new Int32Array(mesh.cellCount).fill(-1);
  const against = new Uint8Array(mesh.cellCount);
  let count = 0;
  for (let seed = 0; seed < mesh.cellCount; seed++) {
    if (ofCell[seed] >= 0) continue;
    ofCell[seed] = count;
    const reached = [seed];
    for (const cell of reached) {
      for (let slot = 3 * cell; slot < 3 * cell + 3; slot++) {
        const from = start[edgeAt[slot]];
        if (start[edgeAt[slot] + 1] !== from + 2) continue;
        const other = order[from] + order[from + 1] - slot;
        if (ofCell[cellOf(other)] >= 0) continue;
        ofCell[cellOf(other)] = count;
        against[cellOf(other)] = against[cell] ^ ascends(mesh, slot) ^ ascends(mesh, other) ^ 1;
        reached.push(cellOf(other));
      }
    }
    count++;
  }
  return { count, ofCell, against };
}

/** For each side of a patch, the lowest side of its shell. */
function shellsOf(mesh: Mesh, { start, order }: Fans, { count, ofCell, against }: Patches): Int32Array {
  const link = new Int32Array(2 * count).map((_, side) => side);
  const edges = facets(mesh);
  /** The side that looks anticlockwise about the edge. */
  const leading = (slot: number): number =>
    2 * ofCell[cellOf(slot)] + (ascends(mesh, slot) ^ against[cellOf(slot)] ^ 1);
  for (let edge = 0; edge < edges.count; edge++) {
    const slots = order.subarray(start[edge], start[edge + 1]);
    if (slots.length > 2) {
      const [a, b] = [0, 1].map((k) => pointAt(mesh.vertices, edges.vertices[2 * edge + k]));
      const [u, v] = frameAbout(minus(b, a));
      const angle = (slot: number): number => {
        const wing = minus(pointAt(mesh.vertices, mesh.cells[slot]), a);
        return Math.atan2(dot(wing, v), dot(wing, u));
      };
      slots.sort((p, q) => angle(p) - angle(q));
    }
    for (let k = 0; k < slots.length; k++) {
      const [p, q] = [root(link, leading(slots[k])), root(link, leading(slots[(k + 1) % slots.length]) ^ 1)];
      link[Math.max(p, q)] = Math.min(p, q);
    }
  }
  return link.map((_, side) => root(link, side));
}

/** For each patch that parts a body from the space around it, the side that looks out; -1 for the others. */
function outerSides(mesh: Mesh, { count, ofCell, against }: Patches, shellOf: Int32Array): Int32Array {
  const enclosed = new Float64Array(2 * count);
  // Each shell's volume is taken from a point of its own, so that a small body far away loses no digits.
  const apex = new Int32Array(2 * count).fill(-1);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    const shells = [0, 1].map((behind) => shellOf[2 * ofCell[cell] + (behind ^ against[cell])]);
    if (shells[0] === shells[1]) continue;
    shells.forEach((shell, behind) => {
      if (apex[shell] < 0) apex[shell] = mesh.cells[3 * cell];
      const from = pointAt(mesh.vertices, apex[shell]);
      const [a, b, c] = [0, 1, 2].map((k) => minus(pointAt(mesh.vertices, mesh.cells[3 * cell + k]), from));
      enclosed[shell] += (behind ? -1 : 1) * dot(a, cross(b, c));
    });
  }
  return new Int32Array(count).map(
    (_, patch) =>
      [2 * patch, 2 * patch + 1].find((side) => enclosed[shellOf[side]] > 0 && shellOf[side] !== shellOf[side ^ 1]) ??
      -1,
  );
}

/**
 * Turns the triangles of a surface in space so that neighbours agree and closed parts face away from the material:
 * outward, but inward where one lies within another. Sheets and inner walls keep the way that most of their area has.
 */
export function orientSurface(mesh: Mesh, { warnings, notes }: Reading): Mesh {
  const { count, ofCell: edgeAt } = facets(mesh);
  const fans = groupByKey(edgeAt, count);
  const patches = patchesOf(mesh, fans);
  const { ofCell, against } = patches;
  const shellOf = shellsOf(mesh, fans, patches);
  const outer = outerSides(mesh, patches, shellOf);
  const bodyOf = outer.map((side) => (side < 0 ? -1 : shellOf[side]));
  const crossing: number[] = [];
  const bodyOfCell = ofCell.map((patch) => bodyOf[patch]);
  const depths = nestingDepths(mesh, bodyOfCell, (cell) => crossing.push(cell));
  if (crossing.length > 0) {
    const place = position(mesh.vertices, 3, mesh.cells[3 * crossing[0]]);
    warnings.push(`Closed surfaces cut or touch each other near ${place}. Unite the bodies before meshing them.`);
  }

  const votes = new Float64Array(patches.count);
  cellMeasures(mesh).forEach((area, cell) => {
    votes[ofCell[cell]] += against[cell] ? -area : area;
  });
  const reversed = outer.map((side, patch) =>
    side < 0 ? Number(votes[patch] < 0) : (side + (depths.get(bodyOf[patch]) ?? 0)) % 2,
  );
  const cavities = [...depths.values()].filter((depth) => depth % 2 === 1).length;
  if (cavities > 0) notes.push(`Facing inward, as the wall of a cavity: ${counted(cavities, "closed surface")}.`);

  const wrong = [...against.keys()].filter((cell) => against[cell] !== reversed[ofCell[cell]]);
  if (wrong.length === 0) return mesh;
  warnings.push(`Turned ${counted(wrong.length, "triangle")} of ${mesh.cellCount} that faced the wrong way.`);
  // New cells, since what is known of the old ones is kept under their array.
  const turned = trustedMesh({ ...mesh, cells: mesh.cells.slice() });
  wrong.forEach(cellTurner(turned));
  return turned;
}
