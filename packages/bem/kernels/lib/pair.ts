// Quadrature over any pair of panels. src/quadrature/pair-rules.ts explains the cones.
import { at, get, set } from "../../../runtime/kernels/lib/memory";
import { zero } from "../../../runtime/kernels/lib/simd";
import { BATCH, CONE_RULE, CORNERS, DIAMETER, ENTRY, FAR_RULE, JACOBIAN, NEAR_RULE, PIECE } from "../../src/layout";
import { column } from "./batch";
import { addClosedForm } from "./close";
import { addFlatCone, beginFlat, completeFlat, endFlat, useFlatCones } from "./flat";
import { damping, oscillation } from "./green";
import { batchEnd } from "./integrand";
import {
  bisect,
  dimensionOf,
  distanceSquared,
  faceOf,
  MARGIN,
  middleOf,
  pointOf,
  radiusOf,
  shareOf,
  simplicesOf,
} from "./piece";
import { sample, sampleColumns, size, XI } from "./surface";
import { playing, recording } from "./tape";
import { addProducts, PAIR_COLUMNS } from "./tensor";

// The columns of the cone's rule: (1 - rho) times its point of the shared face, on either panel; rho; the weight.
const APEX = 0;
const RHO = 4;
const CONE_WEIGHT = 5;

/** At the default separation, this many pairs of pieces cost as much as the closed form. */
const MOST_PIECES: f64 = 100;
/** Up to this many radians or decay lengths along a panel, the closed form has the leading terms of G. */
const LONGEST_PHASE: f64 = 4;

let rules: usize = 0;
let ruleStart: usize = 0;
let separation: f64 = 0;
let bisections: i32 = 0;
/** Hat functions on flat panels, and a built-in Green's function. */
let flat: bool = false;
let batch: usize = 0;
/** For panels of any degree: two samples, each after a column of weights, and the kernels between them. */
let factors: usize = 0;
let cone: usize = 0;
let pieces: usize = 0;
/** The entries of the last pair, row by row. */
export let local: usize = 0;

// The pair at hand.
let test: usize = 0;
let trial: usize = 0;
let shared: i32 = 0;
let conePoints: i32 = 0;
let unresolved: f64 = 0;
/** The pairs of pieces that may still be taken. */
let budget: f64 = 0;
/** Whether the integrand is the smooth rest that the closed form leaves. */
let smooth: bool = false;

/** Call it after `useTape`. Takes what it needs from the start of `scratch`, and returns the rest. */
export function usePairRules(table: usize, starts: usize, apart: f64, depth: i32, isFlat: bool, scratch: usize): usize {
  rules = table;
  ruleStart = starts;
  separation = apart;
  bisections = depth;
  flat = isFlat && !recording && !playing;
  batch = scratch;
  useFlatCones(rule(1), rule(2), batch);
  factors = batchEnd(batch);
  cone = flat ? factors : column(factors, 2 * (sampleColumns() + 1) + PAIR_COLUMNS);
  local = column(cone, CONE_WEIGHT + 1);
  pieces = local + ((size * size * ENTRY) as usize);
  return pieces + (((2 + depth) * PIECE + 63) & ~63);
}

// @inline
function rule(index: i32): usize {
  return at<f64>(rules, 4 * get<i32>(ruleStart, index));
}

// @inline
function countOf(index: i32): i32 {
  return get<i32>(ruleStart, index + 1) - get<i32>(ruleStart, index);
}

/** Puts into a sample the points of a rule on one simplex of a piece, for the points of the cone from `first` up to `last`. */
function placeFactor(piece: usize, simplex: i32, index: i32, isTrial: bool, first: i32, last: i32, to: usize): void {
  const share = shareOf(piece, simplex);
  const apex = column(cone, isTrial ? APEX + 2 : APEX);
  let count = 0;
  for (let c = first; c < last; c++) {
    const weight = isTrial ? share : share * get<f64>(column(cone, CONE_WEIGHT), c);
    const rho = get<f64>(column(cone, RHO), c);
    for (let p = rule(index); p < rule(index + 1); p += 32, count++) {
      const base = pointOf(piece, simplex, p);
      set<f64>(column(to, XI), count, get<f64>(apex, c) + rho * f64x2.extract_lane(base, 0));
      set<f64>(column(to, XI + 1), count, get<f64>(column(apex, 1), c) + rho * f64x2.extract_lane(base, 1));
      set<f64>(column(to, -1), count, weight * get<f64>(p, 3));
    }
  }
  for (let c = 0; c < 2; c++) set<f64>(column(to, XI + c), count, 0.25);
  sample(isTrial ? trial : test, to, count, isTrial);
}

/** Adds the cone over one simplex of each of two pieces. At each point of the cone, its points are the product of two lists. */
function addCone(a: usize, simplexA: i32, ruleA: i32, b: usize, simplexB: i32, ruleB: i32): void {
  const countA = countOf(ruleA);
  const countB = countOf(ruleB);
  if (flat) {
    addFlatCone(a, simplexA, rule(ruleA), countA, b, simplexB, rule(ruleB), countB);
    return;
  }
  const x = column(factors, 1);
  const y = column(x, sampleColumns() + 1);
  const step = BATCH / max(countA, countB);
  for (let first = 0; first < conePoints; first += step) {
    const last = min(conePoints, first + step);
    placeFactor(a, simplexA, ruleA, false, first, last, x);
    placeFactor(b, simplexB, ruleB, true, first, last, y);
    addProducts(x, countA, y, countB, last - first, batch, column(y, sampleColumns()), local);
  }
}

// @inline
function ruleFor(piece: usize): i32 {
  return shared === 0 ? NEAR_RULE : dimensionOf(piece);
}

// @inline
function modulusOfWavenumber(): f64 {
  return sqrt(oscillation * oscillation + damping * damping);
}

/** Cuts the larger of two disjoint pieces until they are far enough apart for their rules, or the budget is spent. */
function subdivide(a: usize, b: usize, depth: i32): void {
  const distance = sqrt(distanceSquared(middleOf(a), middleOf(b)));
  const larger = max(radiusOf(a), radiusOf(b));
  const apart = smooth
    ? modulusOfWavenumber() * larger <= 0.5
    : MARGIN * distance >= min(radiusOf(a), radiusOf(b)) + separation * larger;
  if (apart || depth === bisections) {
    budget = !apart && budget < Infinity ? -1 : budget - 1;
    for (let i = 0; i < simplicesOf(a); i++) {
      for (let j = 0; j < simplicesOf(b); j++) {
        if (!apart && distance < 1.5 * larger) unresolved += min(shareOf(a, i), shareOf(b, j));
        addCone(a, i, ruleFor(a), b, j, ruleFor(b));
      }
    }
    return;
  }
  const half = pieces + (((2 + depth) * PIECE) as usize);
  for (let side = 0; side < 2 && budget >= 0; side++) {
    if (MARGIN * radiusOf(a) >= larger) {
      bisect(test, a, side, half);
      subdivide(half, b, depth + 1);
    } else {
      bisect(trial, b, side, half);
      subdivide(a, half, depth + 1);
    }
  }
}

/** For each corner of the test panel, in two bits, the corner of the trial panel at the same place, or else 3. */
function matchCorners(): i32 {
  let matches = 0;
  for (let i = 0; i < 3; i++) {
    let j = 0;
    while (j < 3 && distanceSquared(at<f64>(test, CORNERS + 3 * i), at<f64>(trial, CORNERS + 3 * j)) > 0) j++;
    matches |= j << (2 * i);
  }
  return matches;
}

/** Makes `piece` the face whose corners are the bits of `set`. */
function faceOfSet(panel: usize, set: i32, piece: usize): void {
  let corners = 0;
  for (let i = 2; i >= 0; i--) if (set & (1 << i)) corners = (corners << 2) | i;
  faceOf(panel, corners, popcnt(set), piece);
}

/** Lays out the cone's rule for the shared face that has these corners on the two panels. */
function placeCone(testCorners: i32, trialCorners: i32): void {
  const a = pieces;
  const b = pieces + PIECE;
  faceOf(test, testCorners, max(shared, 1), a);
  faceOf(trial, trialCorners, max(shared, 1), b);
  conePoints = 0;
  for (let p = rule(CONE_RULE + shared); p < rule(CONE_RULE + shared + 1); p += 32) {
    const to = at<f64>(cone, conePoints++);
    const rest = f64x2.splat(1.0 - get<f64>(p, 2));
    const x = f64x2.mul(rest, pointOf(a, 0, p));
    const y = f64x2.mul(rest, pointOf(b, 0, p));
    v128.store64_lane(column(to, APEX), x, 0);
    v128.store64_lane(column(to, APEX + 1), x, 1);
    v128.store64_lane(column(to, APEX + 2), y, 0);
    v128.store64_lane(column(to, APEX + 3), y, 1);
    store<f64>(column(to, RHO), get<f64>(p, 2));
    store<f64>(column(to, CONE_WEIGHT), get<f64>(p, 3));
  }
}

function clearLocal(): void {
  for (let to = local; to < pieces; to += 16) v128.store(to, zero());
}

/** Starts the pair again, with the closed form for the leading terms of G and the near rule for the rest. */
function integrateClosely(): void {
  const covered = addClosedForm(test, trial, local, batch);
  if (modulusOfWavenumber() > 0) {
    shared = 0;
    budget = Infinity;
    smooth = true;
    beginFlat(test, trial, 0, 0, 0, 1e-4 * get<f64>(test, DIAMETER));
    faceOfSet(test, 7, pieces);
    faceOfSet(trial, 7, pieces + PIECE);
    subdivide(pieces, pieces + PIECE, 0);
    endFlat(local);
    smooth = false;
  }
  unresolved = covered;
}

/** Fills `local`. Returns the area over which the panels coincide, or lie too close for the bisections allowed. */
export function integratePair(testPanel: usize, trialPanel: usize, far: bool): f64 {
  test = testPanel;
  trial = trialPanel;
  unresolved = 0;
  clearLocal();
  const phase = modulusOfWavenumber() * max(get<f64>(test, DIAMETER), get<f64>(trial, DIAMETER));
  const hasClosedForm = flat && phase <= LONGEST_PHASE && bisections > 0;

  const matches = far ? 0b111111 : matchCorners();
  let testCorners = 0;
  let trialCorners = 0;
  shared = 0;
  for (let i = 0; i < 3; i++) {
    const j = (matches >> (2 * i)) & 3;
    if (j === 3) continue;
    testCorners |= i << (2 * shared);
    trialCorners |= j << (2 * shared++);
  }
  if (flat) beginFlat(test, trial, shared, testCorners, trialCorners, 0);
  else placeCone(testCorners, trialCorners);
  // The cones of a panel with itself cut segments only, at a cost that grows as a logarithm.
  const strictness = max(1.0, (separation * separation) / 1.69);
  budget = hasClosedForm && shared < 3 ? MOST_PIECES * strictness * strictness : Infinity;

  // Each way of dealing the shared corners out between the two panels leaves a pair of disjoint faces.
  for (let deal = 0; deal < 1 << shared && budget >= 0; deal++) {
    let testSet = 7;
    let trialSet = 7;
    for (let s = 0; s < shared; s++) {
      if (deal & (1 << s)) testSet ^= 1 << ((testCorners >> (2 * s)) & 3);
      else trialSet ^= 1 << ((trialCorners >> (2 * s)) & 3);
    }
    if (testSet === 0 || trialSet === 0) continue;
    faceOfSet(test, testSet, pieces);
    faceOfSet(trial, trialSet, pieces + PIECE);
    if (far) addCone(pieces, 0, FAR_RULE, pieces + PIECE, 0, FAR_RULE);
    else subdivide(pieces, pieces + PIECE, 0);
  }
  if (shared === 3 && test !== trial) unresolved = 1;
  if (budget < 0) integrateClosely();
  else if (flat) endFlat(local);
  if (flat) completeFlat(local);
  // Contact at a point or along a line leaves a small share unresolved, and does no harm.
  if (unresolved < 0.25) return 0;
  return 0.5 * min(unresolved, 1.0) * min(get<f64>(test, JACOBIAN), get<f64>(trial, JACOBIAN));
}
