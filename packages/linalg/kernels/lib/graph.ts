// Weighted graphs for the ordering, and the stack that they live on.
//
// A graph is one record of integers: the number of vertices, their weights, where the edges of each start, and the
// edges as pairs (neighbour, weight). The edges come last, so they can be written before their number is known.
import { at, get } from "../../../runtime/kernels/lib/memory";

let top: usize = 0;
let limit: usize = 0;
let state: u32 = 0;

/** Starts an empty stack and a new random sequence, so that a result depends on nothing the thread did before. */
export function openStack(begin: usize, end: usize, seed: i32): void {
  top = begin;
  limit = end;
  state = seed;
}

/** Space for `count` integers, not cleared. */
export function take(count: i32): usize {
  const address = top;
  top = at<i32>(top, (count + 1) & ~1);
  return address;
}

/** Gives back all that was taken from `address` on. */
export function release(address: usize): void {
  top = address;
}

export function hasRoom(count: i32): bool {
  return (count as usize) <= (limit - top) >> 2;
}

// @inline
export function randomBelow(bound: i32): i32 {
  state = state * 1664525 + 1013904223;
  return (((state as u64) * (bound as u64)) >> 32) as i32;
}

// @inline
export function sizeOf(graph: usize): i32 {
  return load<i32>(graph);
}

// @inline
export function weightsOf(graph: usize): usize {
  return graph + 4;
}

// @inline
export function startsOf(graph: usize): usize {
  return at<i32>(graph, 1 + sizeOf(graph));
}

// @inline
export function edgesOf(graph: usize): usize {
  return at<i32>(graph, 2 + 2 * sizeOf(graph));
}

/** The address of the first edge of v, which is also the end of the edges of v - 1. An edge takes 8 bytes. */
// @inline
export function firstEdge(edges: usize, starts: usize, v: i32): usize {
  return at<i64>(edges, get<i32>(starts, v));
}

export function edgeCountOf(graph: usize): i32 {
  return get<i32>(startsOf(graph), sizeOf(graph));
}

/** Begins a graph on top of the stack. Its maker writes the edges and then takes their space. */
export function beginGraph(size: i32): usize {
  const graph = take(2 * size + 2);
  store<i32>(graph, size);
  store<i32>(startsOf(graph), 0);
  return graph;
}
