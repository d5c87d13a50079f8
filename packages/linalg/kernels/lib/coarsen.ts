// One level of graph coarsening: match neighbours along heavy edges, and contract the pairs.
import { at, get, increase, set } from "../../../runtime/kernels/lib/memory";
import { beginGraph, edgesOf, firstEdge, sizeOf, startsOf, take, weightsOf } from "./graph";

/**
 * Gives each vertex a mate, itself if need be, so that no pair outweighs `heaviest`. Returns the number of pairs.
 * Vertices take turns in their own order from `start` on, which is faster than a random order and cuts as well.
 */
export function matchVertices(graph: usize, heaviest: i32, start: i32, mate: usize): i32 {
  const size = sizeOf(graph);
  const weights = weightsOf(graph);
  const starts = startsOf(graph);
  const edges = edgesOf(graph);
  for (let v = 0; v < size; v++) set<i32>(mate, v, -1);
  let pairs = 0;
  let island = -1;
  for (let k = 0; k < size; k++) {
    const v = k < size - start ? start + k : start + k - size;
    if (get<i32>(mate, v) >= 0) continue;
    const allowed = heaviest - get<i32>(weights, v);
    const first = firstEdge(edges, starts, v);
    const end = firstEdge(edges, starts, v + 1);
    let best = v;
    let bestRating: f32 = 0;
    for (let edge = first; edge < end; edge += 8) {
      const u = load<i32>(edge);
      const weight = get<i32>(weights, u);
      // Preferring light neighbours keeps the coarse vertices alike in size. The mask spares a branch that would be
      // taken at random.
      const free = (get<i32>(mate, u) & (weight - allowed - 1)) >> 31;
      const rating = ((load<i32>(edge, 4) & free) as f32) / (weight as f32);
      best = select<i32>(u, best, rating > bestRating);
      bestRating = select<f32>(rating, bestRating, rating > bestRating);
    }
    // Vertices without neighbours pair up with each other, or they would stall the coarsening.
    if (first === end) {
      const fits = island >= 0 && get<i32>(weights, island) <= allowed;
      if (fits) best = island;
      island = fits ? -1 : v;
      if (fits) pairs--;
    }
    set<i32>(mate, v, best);
    set<i32>(mate, best, v);
    pairs++;
  }
  return pairs;
}

/** The graph of the pairs, on top of the stack. Writes the pair of each vertex to `coarseOf`. */
export function contract(graph: usize, pairs: i32, mate: usize, coarseOf: usize, slots: usize): usize {
  const size = sizeOf(graph);
  const weights = weightsOf(graph);
  const starts = startsOf(graph);
  const edges = edgesOf(graph);
  for (let v = 0, c = 0; v < size; v++) {
    if (get<i32>(mate, v) < v) continue;
    set<i32>(coarseOf, v, c);
    set<i32>(coarseOf, get<i32>(mate, v), c);
    set<i32>(slots, c++, -1);
  }
  const coarse = beginGraph(pairs);
  const coarseWeights = weightsOf(coarse);
  const coarseStarts = startsOf(coarse);
  const coarseEdges = edgesOf(coarse);
  let count = 0;
  for (let v = 0, c = 0; v < size; v++) {
    const partner = get<i32>(mate, v);
    if (partner < v) continue;
    const first = count;
    let weight = 0;
    for (let member = v; ; member = partner) {
      weight += get<i32>(weights, member);
      const end = firstEdge(edges, starts, member + 1);
      for (let edge = firstEdge(edges, starts, member); edge < end; edge += 8) {
        const neighbour = get<i32>(coarseOf, load<i32>(edge));
        if (neighbour === c) continue;
        // Without a branch: write a new edge in any case, and keep it if the neighbour has none yet.
        const fresh = get<i32>(slots, neighbour) < first;
        const slot = select<i32>(count, get<i32>(slots, neighbour), fresh);
        set<i64>(coarseEdges, count, neighbour as i64);
        set<i32>(slots, neighbour, slot);
        increase<i32>(at<i64>(coarseEdges, slot), 1, load<i32>(edge, 4));
        count += fresh as i32;
      }
      if (member === partner) break;
    }
    set<i32>(coarseWeights, c++, weight);
    set<i32>(coarseStarts, c, count);
  }
  take(2 * count);
  return coarse;
}
