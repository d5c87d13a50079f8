import type { Mesh } from "../core/mesh";
import { boundsOf } from "../geometry/measures";

const LEAF_SIZE = 12;

// A node is four numbers, followed by its left child. A leaf has the axis -1, and its range of cells as the limits.
const [AXIS, LEFT_MAX, RIGHT_MIN, RIGHT_CHILD, NODE] = [0, 1, 2, 3, 4];

/** A bounding interval hierarchy: each node halves space along one axis, and notes how far its two sides overlap. */
export class CellTree {
  private readonly width: number;
  private readonly order: Int32Array;
  private readonly nodes: number[] = [];

  /** Reorders the `boxes`. */
  constructor(mesh: Mesh, boxes: Float64Array = cellBoxes(mesh)) {
    this.width = mesh.spaceDimension;
    this.order = new Int32Array(mesh.cellCount).map((_, cell) => cell);
    this.split(boxes, 0, mesh.cellCount);
  }

  /** Offers the point every cell whose box, widened by `margin`, may hold it. */
  visit(points: ArrayLike<number>, point: number, margin: number, offer: (point: number, cell: number) => void): void {
    const { nodes, order, width } = this;
    const pending = [0];
    for (let node = pending.pop(); node !== undefined; node = pending.pop()) {
      if (nodes[node + AXIS] < 0) {
        for (let i = nodes[node + 1]; i < nodes[node + 2]; i++) offer(point, order[i]);
        continue;
      }
      const x = points[width * point + nodes[node + AXIS]];
      if (x <= nodes[node + LEFT_MAX] + margin) pending.push(node + NODE);
      if (x >= nodes[node + RIGHT_MIN] - margin) pending.push(nodes[node + RIGHT_CHILD]);
    }
  }

  private split(boxes: Float64Array, begin: number, end: number): void {
    const { nodes, order, width } = this;
    const node = nodes.length;
    nodes.push(-1, begin, end, 0);
    if (end - begin <= LEAF_SIZE) return;
    const row = 2 * width;
    const { min, max } = boundsOf(boxes.subarray(row * begin, row * end), row);
    // Boxes are sorted by their lower ends, along the axis where those are most spread.
    let axis = 0;
    for (let k = 1; k < width; k++) if (max[k] - min[k] > max[axis] - min[axis]) axis = k;
    const plane = (min[axis] + max[axis]) / 2;
    let leftMax = -Infinity;
    let rightMin = Infinity;
    let middle = begin;
    for (let i = begin; i < end; i++) {
      const low = boxes[row * i + axis];
      if (low > plane) {
        rightMin = Math.min(rightMin, low);
        continue;
      }
      leftMax = Math.max(leftMax, boxes[row * i + width + axis]);
      for (let k = 0; k < row; k++) swap(boxes, row * i + k, row * middle + k);
      swap(order, i, middle++);
    }
    if (middle === end) return;
    nodes[node + AXIS] = axis;
    nodes[node + LEFT_MAX] = leftMax;
    nodes[node + RIGHT_MIN] = rightMin;
    this.split(boxes, begin, middle);
    nodes[node + RIGHT_CHILD] = nodes.length;
    this.split(boxes, middle, end);
  }
}

/** For each cell, its least coordinates and then its greatest. */
export function cellBoxes({ cells, cellCount, dimension, spaceDimension: n, vertices: x }: Mesh): Float64Array {
  const boxes = new Float64Array(2 * n * cellCount);
  for (let cell = 0, at = 0; cell < cellCount; cell++, at += dimension + 1) {
    for (let k = 0; k < n; k++) {
      const a = x[n * cells[at] + k];
      const b = x[n * cells[at + 1] + k];
      const c = x[n * cells[at + 2] + k];
      const d = x[n * cells[at + dimension] + k];
      boxes[2 * n * cell + k] = Math.min(a, b, c, d);
      boxes[2 * n * cell + n + k] = Math.max(a, b, c, d);
    }
  }
  return boxes;
}

function swap(values: Float64Array | Int32Array, i: number, j: number): void {
  const value = values[i];
  values[i] = values[j];
  values[j] = value;
}
