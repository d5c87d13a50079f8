// Estimates the error of a rule on parts of cells.
import { Scope } from "@proj/runtime";
import { compareFits } from "../generated/cellwise";
import { batchSize, fit, over, placeOn, refit, sizesOf } from "./fit";
import type { SpatialFunction } from "./function";
import { findInterfaces } from "./interfaces";
import { type Patch, pack } from "./patches";
import { boxesAround, type SimplexList, unset } from "./simplices";
import { fitRule, TOP_LEVEL } from "./tables";
import { rimErrors, spreadsOf, unseenHeight } from "./unseen";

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
  /** Integrals of squares: of the function, of its remainder, and of the error. */
  square = 0;
  remainder = 0;
  error = 0;
  /** Whether the error is mostly that of taking an interface as flat. */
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

/** Fills in the estimates of leaves, and counts the points that this takes. */
export class Assessor {
  points = 0;
  /** The largest mean square on any leaf so far, which stands in for the size of a jump that has no enclosure. */
  private peak = 0;

  constructor(
    private readonly simplices: SimplexList,
    private readonly f: SpatialFunction,
  ) {}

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
      this.points += (count + pieces.length) * fitRule(corners, each).points;
      return fits;
    });
    const gaps = unset(scope, count);
    compareFits(over(count, corners * columns), { corners, columns, fitted: columns - normsOnly, fits, others, gaps });
    const { wholes, remainders, unfitted } = sizesOf(f, placed, others, scope);
    const rims = f.switches ? undefined : rimErrors(f, placed, others, remainders, scope);
    const spreads = f.enclosures && spreadsOf(f.enclosures, boxes);
    for (let i = 0; i < count; i++) this.peak = Math.max(this.peak, wholes[i]);

    for (let i = 0; i < count; i++) {
      const leaf = leaves[i];
      const remainder = remainders[i];
      const width = spreads?.widths[i] ?? Infinity;
      const jump = width < Infinity ? width ** 2 : 4 * this.peak;
      const bent = astray[i] > 0 ? strayError(astray[i], jump, remainder, corners) : 0;
      // Next to an interface, an enclosure spans the jump.
      const height = spreads && !near[i] ? unseenHeight(spreads.surplus[i], remainder, unfitted[i]) : 0;
      const unseen = height ** 2 + (rims?.[i] ?? 0);
      // Two rules that both miss the shape of the remainder may agree by chance.
      const gap = gaps[i] > 1e-3 * remainder && !parts[i] ? Math.max(gaps[i], 0.1 * remainder) : gaps[i];
      const measure = leaf.share * measures[leaf.cell];
      leaf.parts = parts[i];
      leaf.square = measure * wholes[i];
      leaf.remainder = measure * remainder;
      leaf.error = measure * (SAFETY * gap + bent + unseen);
      leaf.curved = bent > gap + unseen;
      leaf.smooth = bent + unseen <= gap && (f.switches ? astray[i] === 0 : gaps[i] < 1e-4 * remainder);
    }
  }
}

/** The mean square error of a fit and of its remainder's root, if a share has the wrong side of a jump of this square. */
function strayError(share: number, jump: number, remainder: number, corners: number): number {
  const change = share * jump;
  if (change === 0) return 0;
  return Math.min(change, 2 * corners * share * change + change ** 2 / remainder);
}
