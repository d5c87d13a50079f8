// Pairwise aggregation under a bound on the quality of each aggregate (Napov and Notay, 2012).
// Positive couplings count as part of the diagonal. Each row then has a `pull`, the sum of its negative couplings'
// sizes, and an `excess`, its row sum. An aggregate G has the energy A_G of its inner couplings and excesses. The
// Gauss-Seidel smoother lies below M_G = A_G + 2 (outer couplings) + pull. The quality of G is the largest quotient
// of M_G, off the constants, and A_G.
import { at, get, type In, increase, type Out, type Scratch, set } from "../../runtime/kernels/lib/memory";

const UNPAIRED = -2;
/** A later candidate must be better by this factor, so that rounding does not spoil a regular pattern. */
const CLEARLY = 0.999;
const MOST_CANDIDATES = 3;

/** Finds the pull and the excess of each row. */
export function sumPulls(
  begin: i32,
  end: i32,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  pull: Out<f64>,
  excess: Out<f64>,
): void {
  for (let row = begin; row < end; row++) {
    let sizes: f64 = 0;
    let sum: f64 = 0;
    let diagonal: f64 = 0;
    for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++) {
      const value = get<f64>(values, k);
      sum += value;
      if (get<i32>(columnIndex, k) === row) diagonal = value;
      else sizes += abs(value) - value;
    }
    set<f64>(pull, row, sizes / 2);
    set<f64>(excess, row, select<f64>(sum, 0, sum > 1e-14 * diagonal));
  }
}

// @inline
function inSeries(a: f64, b: f64): f64 {
  return a > 0 && b > 0 ? a * (b / (a + b)) : 0;
}

/** Whether the rows `members` have at most this quality: whether quality A_G - M_G (I - projection) is semidefinite. */
function isGood(
  members: usize,
  size: i32,
  rowStart: usize,
  columnIndex: usize,
  values: usize,
  pull: usize,
  excess: usize,
  quality: f64,
  dense: usize,
): bool {
  const weights = at<f64>(dense, size * size);
  let total: f64 = 0;
  for (let i = 0; i < size; i++) {
    const row = get<i32>(members, i);
    let inner: f64 = 0;
    for (let j = 0; j < size; j++) {
      let coupling: f64 = 0;
      if (j < i) coupling = get<f64>(dense, j * size + i);
      else if (j > i) {
        const other = get<i32>(members, j);
        let place = -1;
        for (let k = get<i32>(rowStart, row), last = get<i32>(rowStart, row + 1); k < last; k++)
          place = select<i32>(k, place, get<i32>(columnIndex, k) === other);
        if (place >= 0 && get<f64>(values, place) < 0) coupling = get<f64>(values, place);
      }
      set<f64>(dense, i * size + j, coupling);
      inner -= coupling;
    }
    const outer = 3 * get<f64>(pull, row) - 2 * inner;
    set<f64>(dense, i * size + i, inner + get<f64>(excess, row) - outer / (quality - 1));
    set<f64>(weights, i, get<f64>(excess, row) + outer);
    total += get<f64>(weights, i);
  }
  for (let i = 0; i < size; i++) {
    const factor = get<f64>(weights, i) / (total * (quality - 1));
    for (let j = 0; j <= i; j++) increase<f64>(dense, i * size + j, factor * get<f64>(weights, j));
  }
  for (let k = 0; k < size - 1; k++) {
    const pivot = get<f64>(dense, k * size + k);
    if (!(pivot > 0)) return false;
    for (let i = k + 1; i < size; i++) {
      const factor = get<f64>(dense, i * size + k) / pivot;
      for (let j = k + 1; j <= i; j++) increase<f64>(dense, i * size + j, -factor * get<f64>(dense, j * size + k));
    }
  }
  // Without excess the constants have no energy, and the last pivot is zero.
  return get<f64>(dense, size * size - 1) >= -1e-12 * total;
}

/** Appends the fine rows of a node, which are linked from its head through `following`, to a list. */
// @inline
function listRows(head: i32, following: usize, list: usize, count: i32): i32 {
  for (let row = head; row >= 0; row = get<i32>(following, row)) set<i32>(list, count++, row);
  return count;
}

/**
 * Pairs each node that is still UNPAIRED with its best such neighbour, if their union is good. Nodes are the aggregates
 * so far, with their own matrix and the sums `totalPull` and `totalExcess` over their rows. On one thread, in order.
 * Returns the new number of pairs, whose two nodes (or one and -1) are listed in `pairs`.
 */
export function pairNodes(
  firstNode: i32,
  lastNode: i32,
  nodeStart: In<i32>,
  nodeColumns: In<i32>,
  nodeValues: In<f64>,
  outerPull: In<f64>,
  totalPull: In<f64>,
  totalExcess: In<f64>,
  heads: In<i32>,
  following: In<i32>,
  areRows: bool,
  rowStart: In<i32>,
  columnIndex: In<i32>,
  values: In<f64>,
  pull: In<f64>,
  excess: In<f64>,
  quality: f64,
  count: i32,
  pairOf: Out<i32>,
  pairs: Out<i32>,
  members: Scratch,
  dense: Scratch,
): i32 {
  for (let node = firstNode; node < lastNode; node++) {
    if (get<i32>(pairOf, node) !== UNPAIRED) continue;
    set<i32>(pairOf, node, count);
    const ownExcess = get<f64>(totalExcess, node);
    const ownWeight = ownExcess + get<f64>(totalPull, node) + 2 * get<f64>(outerPull, node);
    let partner = -1;
    let refused0 = -1;
    let refused1 = -1;
    for (let attempt = 0; attempt < MOST_CANDIDATES; attempt++) {
      // The quotient for vectors that are constant on both nodes: exact for two rows, and otherwise from below.
      let best = quality;
      let candidate = -1;
      for (let k = get<i32>(nodeStart, node), last = get<i32>(nodeStart, node + 1); k < last; k++) {
        const other = get<i32>(nodeColumns, k);
        const coupling = -get<f64>(nodeValues, k);
        if (!(coupling > 0) || get<i32>(pairOf, other) !== UNPAIRED || other === refused0 || other === refused1)
          continue;
        const otherExcess = get<f64>(totalExcess, other);
        const otherWeight = otherExcess + get<f64>(totalPull, other) + 2 * get<f64>(outerPull, other);
        const estimate =
          (coupling + inSeries(ownWeight - 2 * coupling, otherWeight - 2 * coupling)) /
          (coupling + inSeries(ownExcess, otherExcess));
        if (estimate >= best) continue;
        best = CLEARLY * estimate;
        candidate = other;
      }
      if (candidate < 0) break;
      if (!areRows) {
        const own = listRows(get<i32>(heads, node), following, members, 0);
        const size = listRows(get<i32>(heads, candidate), following, members, own);
        if (!isGood(members, size, rowStart, columnIndex, values, pull, excess, quality, dense)) {
          refused1 = refused0;
          refused0 = candidate;
          continue;
        }
      }
      partner = candidate;
      set<i32>(pairOf, partner, count);
      break;
    }
    set<i32>(pairs, 2 * count, node);
    set<i32>(pairs, 2 * count + 1, partner);
    count++;
  }
  return count;
}

/** Rows so dominant that the smoother alone meets the quality join no aggregate. Each row starts as a list of one. */
export function startNodes(
  begin: i32,
  end: i32,
  pull: In<f64>,
  excess: In<f64>,
  quality: f64,
  pairOf: Out<i32>,
  heads: Out<i32>,
  following: Out<i32>,
): void {
  for (let row = begin; row < end; row++) {
    set<i32>(pairOf, row, 3 * get<f64>(pull, row) <= (quality - 1) * get<f64>(excess, row) ? -1 : UNPAIRED);
    set<i32>(heads, row, row);
    set<i32>(following, row, -1);
  }
}

/** The pairs as nodes: their lists, their sums and their Galerkin matrix. On one thread, in order. `places` starts as -1. */
export function mergePairs(
  firstPair: i32,
  lastPair: i32,
  nodeStart: In<i32>,
  nodeColumns: In<i32>,
  nodeValues: In<f64>,
  totalPull: In<f64>,
  totalExcess: In<f64>,
  heads: In<i32>,
  pairOf: In<i32>,
  pairs: In<i32>,
  following: Out<i32>,
  places: Out<i32>,
  outStart: Out<i32>,
  outColumns: Out<i32>,
  outValues: Out<f64>,
  outOuterPull: Out<f64>,
  outPull: Out<f64>,
  outExcess: Out<f64>,
  outHeads: Out<i32>,
): void {
  for (let pair = firstPair; pair < lastPair; pair++) {
    const first = get<i32>(outStart, pair);
    let next = first;
    let pull: f64 = 0;
    let excess: f64 = 0;
    let outer: f64 = 0;
    for (let side = 0; side < 2; side++) {
      const node = get<i32>(pairs, 2 * pair + side);
      if (node < 0) break;
      pull += get<f64>(totalPull, node);
      excess += get<f64>(totalExcess, node);
      if (side === 0) set<i32>(outHeads, pair, get<i32>(heads, node));
      else {
        let tail = get<i32>(outHeads, pair);
        while (get<i32>(following, tail) >= 0) tail = get<i32>(following, tail);
        set<i32>(following, tail, get<i32>(heads, node));
      }
      for (let k = get<i32>(nodeStart, node), last = get<i32>(nodeStart, node + 1); k < last; k++) {
        const column = get<i32>(pairOf, get<i32>(nodeColumns, k));
        const value = get<f64>(nodeValues, k);
        if (column < 0 || (value === 0 && column !== pair)) continue;
        // Without a branch, which could not be predicted.
        const known = get<i32>(places, column);
        const place = select<i32>(known, next, known >= first);
        set<f64>(outValues, next, 0);
        next += i32(known < first);
        set<i32>(places, column, place);
        set<i32>(outColumns, place, column);
        increase<f64>(outValues, place, value);
      }
    }
    for (let k = first; k < next; k++) outer += abs(get<f64>(outValues, k)) - get<f64>(outValues, k);
    set<i32>(outStart, pair + 1, next);
    set<f64>(outOuterPull, pair, outer / 2);
    set<f64>(outPull, pair, pull);
    set<f64>(outExcess, pair, excess);
  }
}

/** Copies rows with their columns ascending, and gives each fine row the number of its aggregate. */
export function finishAggregates(
  begin: i32,
  end: i32,
  nodeStart: In<i32>,
  nodeColumns: In<i32>,
  nodeValues: In<f64>,
  heads: In<i32>,
  following: In<i32>,
  outColumns: Out<i32>,
  outValues: Out<f64>,
  aggregateOf: Out<i32>,
): void {
  for (let node = begin; node < end; node++) {
    for (let row = get<i32>(heads, node); row >= 0; row = get<i32>(following, row)) set<i32>(aggregateOf, row, node);
    const first = get<i32>(nodeStart, node);
    for (let k = first, last = get<i32>(nodeStart, node + 1); k < last; k++) {
      const column = get<i32>(nodeColumns, k);
      let place = k;
      for (; place > first && get<i32>(outColumns, place - 1) > column; place--) {
        set<i32>(outColumns, place, get<i32>(outColumns, place - 1));
        set<f64>(outValues, place, get<f64>(outValues, place - 1));
      }
      set<i32>(outColumns, place, column);
      set<f64>(outValues, place, get<f64>(nodeValues, k));
    }
  }
}
