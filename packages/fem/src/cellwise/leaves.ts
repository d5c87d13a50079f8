// Estimates the error of a rule on parts of cells.
import { Scope } from "@proj/runtime";
import { compareFits } from "../generated/cellwise";
import { batchSize, costOf, fit, over, placeOn, refit, sizesOf } from "./fit";
import type { SpatialFunction } from "./function";
import { findInterfaces, sliverError } from "./interfaces";
import { type Patch, pack } from "./patches";
import { boxesAround, type SimplexList, unset } from "./simplices";
import { fitRule, TOP_LEVEL } from "./tables";
import { rimErrors, spreadsOf, surplusBesideJump, unseenHeight } from "./unseen";

/** Of the square of the difference between two rules. */
const SAFETY = 9;

/**
 * A part of a cell with a rule of its own. Rules are exact for quadratics, so a function that has the computed fit and
 * remainder on each leaf has them on each cell. The squared errors of the leaves therefore add up to a bound.
 */
export class Leaf implements Patch {
  readonly shape: readonly number[];
  readonly share: number;
  /** Patches of the leaf that the rule is applied to, if interfaces cut it. */
  parts: Patch[] | undefined = undefined;
  /** Integrals of squares: of the function, of its remainder, and of the rule's error. */
  square = 0;
  remainder = 0;
  error = 0;
  /** Integrals of the jump and of its square over the slivers between flat cuts and the true interfaces. */
  sliverMass = 0;
  sliverSquare = 0;
  /** The squared error that they cause on the leaf alone, and the one that is counted. */
  alone = 0;
  bent = 0;
  /** Whether an interface that is not flat passes through it. */
  curved = false;
  /** Whether a higher degree is likely to help more than splitting. */
  smooth = false;

  constructor(
    readonly cell: number,
    patch: Patch,
    readonly level: number,
  ) {
    this.shape = patch.shape;
    this.share = patch.share;
  }
}

/** Fills in the estimates of leaves, and counts the work that this takes, in points. */
export class Assessor {
  points = 0;
  /** The largest mean square on any leaf so far, which stands in for the size of a jump that has no enclosure. */
  private peak = 0;

  constructor(
    private readonly simplices: SimplexList,
    private readonly f: SpatialFunction,
  ) {}

  /** Of a leaf or one of its parts. Keeping its books costs as much as many values. */
  price(level: number): number {
    const { corners } = this.simplices;
    return fitRule(corners, level).points + fitRule(corners, level + 1).points + 120 / costOf(this.f);
  }

  assess(leaves: readonly Leaf[], tick?: () => void): void {
    for (let level = 0; level <= TOP_LEVEL; level++) {
      const alike = leaves.filter((leaf) => leaf.level === level);
      if (alike.length === 0) continue;
      const step = batchSize(this.f, fitRule(this.simplices.corners, level + 1));
      for (let begin = 0; begin < alike.length; begin += step) {
        tick?.();
        this.assessBatch(alike.slice(begin, begin + step), level);
      }
    }
  }

  private assessBatch(leaves: readonly Leaf[], level: number): void {
    using scope = new Scope();
    const { f, simplices } = this;
    const { corners, all, measures } = simplices;
    const { columns, normsOnly = 0 } = f;
    const count = leaves.length;
    const cells = simplices.place(new Int32Array(leaves.map(({ cell }) => cell)), scope);
    const order = count <= all.length ? all.subarray(0, count) : leaves.map((_, i) => i);
    const placed = placeOn(cells, pack(leaves, order, corners), 0, scope);
    const boxes = boxesAround(placed);
    const { parts, astray, near } = findInterfaces(f.switches ?? [], placed, boxes);

    const pieces: Patch[] = [];
    const owners: number[] = [];
    for (let i = 0; i < count; i++) {
      for (const part of parts[i] ?? []) {
        pieces.push(part);
        owners.push(i);
      }
    }
    const patches = pack(pieces, owners, corners);
    const [fits, others] = [level, level + 1].map((each) => {
      const { fits } = fit(f, placed, each, scope);
      if (pieces.length > 0) refit(f, placed, fits, [[each, patches]]);
      return fits;
    });
    this.points += (count + pieces.length) * this.price(level);
    const gaps = unset(scope, count);
    compareFits(over(count, corners * columns), { corners, columns, fitted: columns - normsOnly, fits, others, gaps });
    const { wholes, remainders, unfitted } = sizesOf(f, placed, others, scope);
    const rims = f.switches ? undefined : rimErrors(f, placed, others, remainders, scope);
    const spreads = f.enclosures && spreadsOf(f.enclosures, boxes);
    // The whole cells of a fine mesh are too many for this test, and leave little room to hide.
    const beside = leaves.flatMap(({ cell, share }, i) =>
      near[i] === 1 && (share < 1 || measures[cell] > simplices.measure / 2 ** 14) ? [i] : [],
    );
    const besideJump = surplusBesideJump(f.enclosures ?? [], boxes, beside);
    const heights = new Map(beside.map((i, n) => [i, besideJump[n]]));
    for (let i = 0; i < count; i++) this.peak = Math.max(this.peak, wholes[i]);

    for (let i = 0; i < count; i++) {
      const leaf = leaves[i];
      const remainder = remainders[i];
      const width = spreads?.widths[i] ?? Infinity;
      const jump = width < Infinity ? width : 2 * Math.sqrt(this.peak);
      // Next to several interfaces, or a curved one, an enclosure tells nothing but the jump.
      const blind = near[i] > 0 && !heights.has(i);
      const surplus = heights.get(i) ?? spreads?.surplus[i] ?? 0;
      const height = blind ? 0 : unseenHeight(surplus, parts[i] ? 0 : remainder, unfitted[i]);
      const unseen = height ** 2 + (rims?.[i] ?? 0);
      // Two rules that both miss the shape of the remainder may agree by chance.
      const gap =
        gaps[i] > 1e-3 * remainder && !parts[i] ? Math.max(gaps[i], Math.min(8 * gaps[i], 0.1 * remainder)) : gaps[i];
      const measure = leaf.share * measures[leaf.cell];
      leaf.parts = parts[i];
      leaf.square = measure * wholes[i];
      leaf.remainder = measure * remainder;
      leaf.error = measure * (SAFETY * gap + unseen);
      leaf.curved = astray[i] * jump > 0;
      leaf.sliverMass = measure * astray[i] * jump;
      leaf.sliverSquare = leaf.sliverMass * jump;
      leaf.alone = sliverError(leaf.sliverMass, leaf.sliverSquare, measure, leaf.remainder, corners);
      leaf.bent = leaf.alone;
      leaf.smooth = leaf.alone === 0 && unseen <= gap && (f.switches !== undefined || gaps[i] < 1e-4 * remainder);
    }
  }
}
