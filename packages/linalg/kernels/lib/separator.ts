// A small vertex separator by the multilevel method: coarsen, cut the coarsest graph, and refine on the way back.
import { get, set } from "../../../runtime/kernels/lib/memory";
import { contract, matchVertices } from "./coarsen";
import {
  edgeCountOf,
  edgesOf,
  firstEdge,
  hasRoom,
  randomBelow,
  release,
  sizeOf,
  startsOf,
  take,
  weightsOf,
} from "./graph";
import { openRefinement, refine, SEPARATOR } from "./refine";

/** Graphs of at most this many vertices are cut directly. */
const COARSEST = 48;
/** A graph of more vertices than this is worth several hierarchies, from the level that is `TRIAL_RATIO` times smaller. */
const IMPORTANT = 4000;
const TRIAL_RATIO = 16;
const HIERARCHIES = 4;
const SEEDS = 3;

let totalWeight = 0;
// Two integers for each vertex, which no step keeps.
let spare: usize = 0;
let otherSpare: usize = 0;

/** Grows side 0 breadth first from a random vertex, until it balances side 1. Its rim is the separator. */
function grow(graph: usize, side: usize): void {
  const size = sizeOf(graph);
  const weights = weightsOf(graph);
  const starts = startsOf(graph);
  const edges = edgesOf(graph);
  for (let v = 0; v < size; v++) set<u8>(side, v, 1);
  let inside = 0;
  let outside = totalWeight;
  let seed = randomBelow(size);
  for (let head = 0, tail = 0; inside < outside; ) {
    if (head === tail) {
      // Whole components need no separator, which is worth much imbalance.
      if (8 * (inside as i64) >= totalWeight) return;
      while (get<u8>(side, seed) !== 1) seed = seed + 1 < size ? seed + 1 : 0;
      set<i32>(spare, tail++, seed);
      outside -= get<i32>(weights, seed);
    }
    const v = get<i32>(spare, head++);
    set<u8>(side, v, 0);
    inside += get<i32>(weights, v);
    for (let edge = firstEdge(edges, starts, v), end = firstEdge(edges, starts, v + 1); edge < end; edge += 8) {
      const u = load<i32>(edge);
      if (get<u8>(side, u) !== 1) continue;
      set<u8>(side, u, SEPARATOR as u8);
      set<i32>(spare, tail++, u);
      outside -= get<i32>(weights, u);
    }
  }
}

/** Takes the separator from a coarser graph. False if there is none worth making, or no room for it. */
function inherit(graph: usize, side: usize, trialSize: i32): bool {
  const size = sizeOf(graph);
  if (size <= COARSEST || !hasRoom(4 * size + 2 * edgeCountOf(graph) + 16)) return false;
  // Only the levels that are made several times need to differ.
  const start = trialSize > 0 ? 0 : randomBelow(size);
  const pairs = matchVertices(graph, 2 * (totalWeight / COARSEST) + 1, start, spare);
  if (pairs > size - size / 16) return false;
  const coarseOf = take(size);
  const coarse = contract(graph, pairs, spare, coarseOf, otherSpare);
  const coarseSide = takeSides(pairs);
  separate(coarse, coarseSide, trialSize);
  for (let v = 0; v < size; v++) set<u8>(side, v, get<u8>(coarseSide, get<i32>(coarseOf, v)));
  release(coarseOf);
  return true;
}

function takeSides(size: i32): usize {
  return take((size + 3) >> 2);
}

/** Keeps the best of several attempts on the first level within `trialSize`, and on the coarsest. */
function separate(graph: usize, side: usize, trialSize: i32): void {
  const size = sizeOf(graph);
  const trial = takeSides(size);
  const repeats = size <= trialSize;
  let attempts = repeats ? HIERARCHIES : 1;
  let bestCost = Infinity;
  for (let attempt = 0; attempt < attempts; attempt++) {
    if (!inherit(graph, trial, repeats ? 0 : trialSize)) {
      attempts = SEEDS;
      grow(graph, trial);
    }
    const cost = refine(graph, trial);
    if (cost >= bestCost) continue;
    bestCost = cost;
    for (let k = 0; 4 * k < size; k++) set<i32>(side, k, get<i32>(trial, k));
  }
  release(trial);
}

/** The side of each vertex of a graph with unit weights, as bytes on the stack. It needs 9 integers for each vertex. */
export function findSeparator(graph: usize): usize {
  const size = sizeOf(graph);
  const side = takeSides(size);
  totalWeight = size;
  spare = take(size);
  otherSpare = take(size);
  openRefinement(size);
  separate(graph, side, size > IMPORTANT ? size / TRIAL_RATIO : 0);
  release(spare);
  return side;
}
