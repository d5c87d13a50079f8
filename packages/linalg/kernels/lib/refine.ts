// Improves a vertex separator by local moves, in the manner of Fiduccia and Mattheyses. Each vertex has a side: 0, 1
// or SEPARATOR. Moving a vertex of the separator to one side draws its neighbours on the other side in.
import { get, set } from "../../../runtime/kernels/lib/memory";
import { edgesOf, firstEdge, sizeOf, startsOf, take, weightsOf } from "./graph";
import { clearQueue, dequeue, enqueue, openQueue, queueLength, raiseKey } from "./queue";

export const SEPARATOR = 2;
/** No move gives a side more than this share of the graph, which bounds the depth of the dissection. */
const LARGEST_SHARE = 0.7;
/** Moves that a pass tries beyond its best state. */
const PATIENCE = 200;
const PASSES = 12;

let members: usize = 0;
let memberCount = 0;
/** The vertices that left the separator in this pass, and, complemented, those that joined it. */
let journal: usize = 0;
let weight0 = 0;
let weight1 = 0;
let separatorWeight = 0;

export function openRefinement(capacity: i32): void {
  openQueue(capacity);
  members = take(capacity);
  journal = take(2 * capacity);
}

/** A ratio cut: a smaller separator is worth some imbalance. The offsets make an empty side costly, not infinite. */
// @inline
function costOf(separator: i32, one: i32, other: i32): f64 {
  return ((separator as f64) + 0.01) / (((one as f64) + 0.01) * ((other as f64) + 0.01));
}

/** The weight that the separator would lose if v left it for the side opposite `other`. */
// @inline
function gainOf(v: i32, other: i32, side: usize, weights: usize, starts: usize, edges: usize, joins: bool): i32 {
  const own = get<i32>(weights, v);
  let gain = own;
  for (let edge = firstEdge(edges, starts, v), end = firstEdge(edges, starts, v + 1); edge < end; edge += 8) {
    const u = load<i32>(edge);
    const where = get<u8>(side, u) as i32;
    gain -= get<i32>(weights, u) & -((where === other) as i32);
    if (joins && where === SEPARATOR) raiseKey(u, own);
  }
  return gain;
}

/** Pushes the separator away from the side `to`, and keeps the best state on the way. True if that is a new one. */
function pass(graph: usize, side: usize, to: i32): bool {
  const weights = weightsOf(graph);
  const starts = startsOf(graph);
  const edges = edgesOf(graph);
  const other = 1 - to;
  let growing = to ? weight1 : weight0;
  let shrinking = to ? weight0 : weight1;
  let separator = separatorWeight;
  const largest = (LARGEST_SHARE * (growing + shrinking + separator)) as i32;
  clearQueue();
  for (let k = 0; k < memberCount; k++) {
    const v = get<i32>(members, k);
    enqueue(v, gainOf(v, other, side, weights, starts, edges, false));
  }

  const patience = min(memberCount + 4, PATIENCE);
  let bestCost = costOf(separator, growing, shrinking);
  let kept = 0;
  let length = 0;
  for (let idle = 0; idle < patience && queueLength() > 0; idle++) {
    const v = dequeue();
    growing += get<i32>(weights, v);
    if (growing > largest) break;
    separator -= get<i32>(weights, v);
    set<u8>(side, v, to as u8);
    set<i32>(journal, length++, v);
    for (let edge = firstEdge(edges, starts, v), end = firstEdge(edges, starts, v + 1); edge < end; edge += 8) {
      const u = load<i32>(edge);
      if ((get<u8>(side, u) as i32) !== other) continue;
      set<u8>(side, u, SEPARATOR as u8);
      set<i32>(journal, length++, ~u);
      separator += get<i32>(weights, u);
      shrinking -= get<i32>(weights, u);
      enqueue(u, gainOf(u, other, side, weights, starts, edges, true));
    }
    const cost = costOf(separator, growing, shrinking);
    if (cost >= bestCost) continue;
    bestCost = cost;
    kept = length;
    idle = -1;
    weight0 = to ? shrinking : growing;
    weight1 = to ? growing : shrinking;
    separatorWeight = separator;
  }

  while (length > kept) {
    const v = get<i32>(journal, --length);
    set<u8>(side, v < 0 ? ~v : v, (v < 0 ? other : SEPARATOR) as u8);
  }
  let count = 0;
  for (let k = 0; k < memberCount; k++) {
    const v = get<i32>(members, k);
    if (get<u8>(side, v) === SEPARATOR) set<i32>(members, count++, v);
  }
  for (let k = 0; k < kept; k++) {
    const v = ~get<i32>(journal, k);
    if (v >= 0 && get<u8>(side, v) === SEPARATOR) set<i32>(members, count++, v);
  }
  memberCount = count;
  return kept > 0;
}

/** Refines the separator in `side` until neither direction gains, and returns its cost. */
export function refine(graph: usize, side: usize): f64 {
  const weights = weightsOf(graph);
  weight0 = weight1 = separatorWeight = memberCount = 0;
  for (let v = 0, size = sizeOf(graph); v < size; v++) {
    const where = get<u8>(side, v) as i32;
    const weight = get<i32>(weights, v);
    weight0 += weight & -((where === 0) as i32);
    weight1 += weight & -((where === 1) as i32);
    if (where !== SEPARATOR) continue;
    separatorWeight += weight;
    set<i32>(members, memberCount++, v);
  }
  const lighter = (weight1 < weight0) as i32;
  for (let k = 0; k < PASSES; k++) {
    if (!pass(graph, side, lighter ^ (k & 1)) && k > 0) break;
  }
  return costOf(separatorWeight, weight0, weight1);
}
