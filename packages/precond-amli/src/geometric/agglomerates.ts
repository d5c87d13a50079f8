import {
  type AnyMesh,
  type CubeMesh,
  faceTopology,
  isCubeMesh,
  latticeTriangles,
  type Macroelements,
  macroelements,
  referenceNodes,
} from "@proj/mesh";
import { everyOther, upTo } from "./axis";
import { type LogicalGrid, logicalGrid } from "./logical-grid";

/** The cells of one level, each as cells of the next finer one. A slot is `sides * cell + side`. */
export interface Agglomerates {
  readonly count: number;
  /** The most pieces that a side has. */
  readonly parts: number;
  /** `parts`^2 fine cells for each; -1 where it has fewer. */
  readonly children: Int32Array;
  /** `parts` fine slots for each coarse one, in their order along it; -1 where it has fewer. */
  readonly pieces: Int32Array;
}

/** All the levels that a plane mesh has, the finest first. */
export function agglomeratesOf(mesh: AnyMesh): Agglomerates[] {
  if (!isCubeMesh(mesh)) return macroelements(mesh).map(triangleAgglomerates);
  const grid = logicalGrid(mesh);
  return grid ? gridAgglomerates(grid) : parentAgglomerates(mesh);
}

/** Side k of a triangle faces its corner k. */
function triangleAgglomerates({ parts, count, cells, turns }: Macroelements): Agglomerates {
  const [weights, lattice] = [referenceNodes(2, parts), latticeTriangles(parts)];
  const along = [0, 1, 2].flatMap((side) =>
    lattice.flatMap((nodes, child) => (nodes.filter((node) => weights[node][side] === 0).length === 2 ? [child] : [])),
  );
  const pieces = new Int32Array(3 * parts * count);
  for (let macro = 0, at = 0; macro < count; macro++) {
    for (let k = 0; k < along.length; k++) {
      const child = lattice.length * macro + along[k];
      pieces[at++] = 3 * cells[child] + ((turns[child] + Math.floor(k / parts)) % 3);
    }
  }
  return { count, parts, children: cells, pieces };
}

/** Blocks of two by two cells, and narrower ones where a count is odd, until the grid is one cell wide. */
function gridAgglomerates({ nx, ny, cellAt, southSide }: LogicalGrid): Agglomerates[] {
  const levels: Agglomerates[] = [];
  let axes = [upTo(nx + 1), upTo(ny + 1)];
  while (axes.every((axis) => axis.length > 2)) {
    const [xs, ys] = axes.map(everyOther);
    const [finest, across] = [levels.length === 0, axes[0].length - 1];
    const count = (xs.length - 1) * (ys.length - 1);
    const [children, pieces] = [new Int32Array(4 * count).fill(-1), new Int32Array(8 * count).fill(-1)];
    for (let macro = 0; macro < count; macro++) {
      const x = macro % (xs.length - 1);
      const y = (macro - x) / (xs.length - 1);
      for (let j = ys[y]; j < ys[y + 1]; j++) {
        for (let i = xs[x]; i < xs[x + 1]; i++) {
          const cell = finest ? cellAt[i + across * j] : i + across * j;
          const south = finest ? southSide[i + across * j] : 0;
          children[4 * macro + i - xs[x] + 2 * (j - ys[y])] = cell;
          if (j === ys[y]) pieces[8 * macro + i - xs[x]] = 4 * cell + south;
          if (i + 1 === xs[x + 1]) pieces[8 * macro + 2 + j - ys[y]] = 4 * cell + ((south + 1) % 4);
          if (j + 1 === ys[y + 1]) pieces[8 * macro + 4 + i - xs[x]] = 4 * cell + ((south + 2) % 4);
          if (i === xs[x]) pieces[8 * macro + 6 + j - ys[y]] = 4 * cell + ((south + 3) % 4);
        }
      }
    }
    levels.push({ count, parts: 2, children, pieces });
    axes = [xs, ys].map((kept, axis) => kept.map((index) => axes[axis][index]));
  }
  return levels;
}

/** The children of `refineCubes` keep their parent's directions. */
function parentAgglomerates(mesh: CubeMesh): Agglomerates[] {
  if (!mesh.parent) return [];
  const { mesh: coarse, ofCell: parentOf } = mesh.parent;
  const { cells, ofCell } = faceTopology(mesh);
  const count = coarse.cellCount;
  const [children, pieces] = [new Int32Array(4 * count).fill(-1), new Int32Array(8 * count).fill(-1)];
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    children[children.indexOf(-1, 4 * parentOf[cell])] = cell;
    for (let side = 0; side < 4; side++) {
      const face = ofCell[4 * cell + side];
      if (parentOf[cells[2 * face]] !== parentOf[cells[2 * face + 1]])
        pieces[pieces.indexOf(-1, 8 * parentOf[cell] + 2 * side)] = 4 * cell + side;
    }
  }
  return [{ count, parts: 2, children, pieces }, ...parentAgglomerates(coarse)];
}
