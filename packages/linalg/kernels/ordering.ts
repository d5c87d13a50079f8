// Nested dissection. A part of the graph is a range of places in `order`, whose inverse is `position`. The neighbours
// of a part lie in separators, which have their final places, so parts can be dissected at the same time.
import { at, get, type In, type Out, set } from "../../runtime/kernels/lib/memory";
import { beginGraph, edgesOf, openStack, release, startsOf, take, weightsOf } from "./lib/graph";
import { LEAF, orderLeaf } from "./lib/minimum-degree";
import { SEPARATOR } from "./lib/refine";
import { findSeparator } from "./lib/separator";

/** The graph among the places `from` to `to`, with unit weights. */
function subgraph(rowStart: usize, columnIndex: usize, order: usize, position: usize, from: i32, to: i32): usize {
  const size = to - from;
  const graph = beginGraph(size);
  const starts = startsOf(graph);
  const edges = edgesOf(graph);
  let count = 0;
  for (let i = 0; i < size; i++) {
    const v = get<i32>(order, from + i);
    for (let k = get<i32>(rowStart, v), end = get<i32>(rowStart, v + 1); k < end; k++) {
      const j = get<i32>(position, get<i32>(columnIndex, k)) - from;
      set<i32>(edges, 2 * count, j);
      set<i32>(edges, 2 * count + 1, 1);
      count += (((j as u32) < (size as u32)) as i32) & ((j !== i) as i32);
    }
    set<i32>(weightsOf(graph), i, 1);
    set<i32>(starts, i + 1, count);
  }
  take(2 * count);
  return graph;
}

/**
 * Sorts a part into two sides and their separator, and writes where the sides end to `ends`. Sides of a part of up to
 * `whole` vertices are dissected too, while they are in the cache. Then, or if there is no separator, both end at `from`.
 */
function dissect(
  rowStart: usize,
  columnIndex: usize,
  order: usize,
  position: usize,
  from: i32,
  to: i32,
  whole: i32,
  ends: usize,
): void {
  const size = to - from;
  set<i32>(ends, 0, from);
  set<i32>(ends, 1, from);
  if (size <= LEAF) {
    orderLeaf(rowStart, columnIndex, order, position, from, to);
    return;
  }
  const graph = subgraph(rowStart, columnIndex, order, position, from, to);
  const side = findSeparator(graph);
  const vertices = take(size);
  let middle = from;
  let end = to;
  for (let i = 0; i < size; i++) {
    set<i32>(vertices, i, get<i32>(order, from + i));
    middle += (get<u8>(side, i) === 0) as i32;
    end -= (get<u8>(side, i) === SEPARATOR) as i32;
  }
  for (let i = 0, first = from, second = middle, third = end; i < size; i++) {
    const place = get<u8>(side, i) === 0 ? first++ : get<u8>(side, i) === 1 ? second++ : third++;
    set<i32>(order, place, get<i32>(vertices, i));
    set<i32>(position, get<i32>(vertices, i), place);
  }
  release(graph);
  if (middle - from === size || end - middle === size) return;
  if (size <= whole) {
    dissect(rowStart, columnIndex, order, position, from, middle, whole, ends);
    dissect(rowStart, columnIndex, order, position, middle, end, whole, ends);
  }
  set<i32>(ends, 0, size <= whole ? from : middle);
  set<i32>(ends, 1, size <= whole ? from : end);
}

/** Dissects each part, a pair (from, to), on its own share of `stack`. Writes a pair to `ends` for each. */
export function dissectParts(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  order: Out<i32>,
  position: Out<i32>,
  parts: In<i32>,
  whole: i32,
  stackStart: In<i32>,
  stack: Out<i32>,
  ends: Out<i32>,
): void {
  for (let part = begin; part < end; part++) {
    const from = get<i32>(parts, 2 * part);
    const to = get<i32>(parts, 2 * part + 1);
    openStack(at<i32>(stack, get<i32>(stackStart, part)), at<i32>(stack, get<i32>(stackStart, part + 1)), from + to);
    dissect(rowStart, columnIndex, order, position, from, to, whole, at<i32>(ends, 2 * part));
  }
}
