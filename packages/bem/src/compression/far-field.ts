// The low-rank blocks. A row of a Galerkin matrix costs about a hundred values of G for each entry, and a row of G at
// the quadrature points only six for each function. So G and its normal derivatives are approximated at the points, once
// for all operators and for a block's mirror image. Integrating the factors gives each operator as a sum of products, and
// a second cross approximation, of that sum, finds its rank. Borm and Grasedyck (2005) also work on G at points.
import { type Complex, complex } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import { pursueMoments } from "../generated/low-rank-blocks";
import { isBuiltIn, waveOf } from "../green/green";
import type { Block } from "../hmatrix/block-tree";
import { type Cluster, distance, sizeOf } from "../hmatrix/cluster-tree";
import { type Request, shapeOf } from "../hmatrix/compress";
import { type Blocks, type Lines, lowRank, padded } from "../hmatrix/crosses";
import { toleranceOf } from "./accuracy";
import { expand, type Wanted } from "./expansions";
import { isZero } from "./factors";
import { SLOPE_X, SLOPE_Y, VALUE } from "./layout";
import type { Setting } from "./setting";

/** A factor times the products of some channels of an expansion. */
interface Term {
  readonly kind: number;
  readonly factor: Complex;
  readonly firstChannel: number;
  readonly channels: number;
}

function termsOf({ sums, green }: Setting, { matrix, mirrored }: Request): Term[] {
  const [single, double, adjoint, hyper] = sums[matrix].layers;
  const k = green.wavenumber ?? 0;
  return [
    { kind: VALUE, factor: single, firstChannel: 0, channels: 1 },
    { kind: mirrored ? SLOPE_X : SLOPE_Y, factor: double, firstChannel: 0, channels: 1 },
    { kind: mirrored ? SLOPE_Y : SLOPE_X, factor: adjoint, firstChannel: 0, channels: 1 },
    { kind: VALUE, factor: hyper, firstChannel: 1, channels: 3 },
    { kind: VALUE, factor: complex.mul(complex.mul(-1, hyper), complex.mul(k, k)), firstChannel: 4, channels: 3 },
  ].filter(({ factor }) => !isZero(factor));
}

/** The share of the tolerance for the expansions. */
const POINT_SHARE = 0.3;
/** Below this, crosses would chase the rounding of G. */
const FINEST = 2e-14;

/**
 * The size below which a function does not matter, however small the block is itself: the double layer on a face that
 * is flat but for rounding, and whatever damping has all but removed.
 */
function negligible({ green, test }: Setting, { rows, columns }: Block, kind: number): number {
  if (!isBuiltIn(green)) return 0;
  const { diameter } = test.tree.root;
  const decay = waveOf(green).damping * diameter;
  if (kind === VALUE) return 0.01 / (4 * Math.PI * diameter * (1 + decay));
  return 0.03 / (4 * Math.PI * (distance(rows, columns) + rows.diameter) * diameter * (1 + decay));
}

export function farField(setting: Setting, requests: readonly Request[], scope: Scope): Blocks {
  const { complex: isComplex } = setting;
  const tolerances = requests.map(({ matrix }) => toleranceOf(setting.sums[matrix], setting));
  const termLists = requests.map((request) => termsOf(setting, request));
  const wanted: Wanted[] = [];
  const numbers = new Map<Block, number[]>();
  for (const [r, { pair }] of requests.entries()) {
    const own = numbers.get(pair) ?? [];
    numbers.set(pair, own);
    for (const { kind, firstChannel, channels: count } of termLists[r]) {
      own[kind] ??= wanted.length;
      const channels = Math.max(firstChannel + count, wanted[own[kind]]?.channels ?? 0);
      const needed = tolerances[r] * (firstChannel > 0 ? setting.derivativeShare : POINT_SHARE);
      const share = Math.max(FINEST, Math.min(needed, wanted[own[kind]]?.tolerance ?? 1));
      wanted[own[kind]] = { pair, kind, channels, tolerance: share, floor: share * negligible(setting, pair, kind) };
    }
  }
  using work = new Scope();
  const { expansions, moments } = expand(setting, wanted, work);

  const vectorLength = (cluster: Cluster): number => (isComplex ? 2 : 1) * padded(sizeOf(cluster));
  const termStart = work.i32(requests.length + 1);
  const count = termLists.reduce((sum, list) => sum + list.length, 0);
  const [terms, factors] = [work.i32(3 * count), work.f64(2 * count)];
  let [t, longest] = [0, 16];
  for (const [r, { pair, mirrored }] of requests.entries()) {
    for (const { kind, factor, firstChannel, channels } of termLists[r]) {
      const { rank, test, trial } = expansions[(numbers.get(pair) as number[])[kind]];
      const u = test + firstChannel * rank * vectorLength(pair.rows);
      const v = trial + firstChannel * rank * vectorLength(pair.columns);
      terms.set(mirrored ? [v, u, channels * rank] : [u, v, channels * rank], 3 * t);
      factors.set(factor, 2 * t++);
      longest = Math.max(longest, 16 * channels * rank + 8 * padded(Math.max(sizeOf(pair.rows), sizeOf(pair.columns))));
    }
    termStart[r + 1] = t;
  }
  const shapes = requests.map((request, r) => ({ ...shapeOf(request), tolerance: tolerances[r] }));
  const common = { termStart, terms, factors, moments };
  const advance: Lines["advance"] = (round) =>
    pursueMoments(
      { count: round.active.length, grain: 1 },
      { ...common, ...round, scratch: Math.max(longest, round.scratch) },
    );
  return lowRank(shapes, { complex: isComplex, probes: 2, mixes: true, advance }, scope);
}
