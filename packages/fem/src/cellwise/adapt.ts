// Chooses a rule for each cell.
import { InputError, type Progress } from "@proj/runtime";
import { costOf } from "./fit";
import type { SpatialFunction } from "./function";
import { Assessor, Leaf } from "./leaves";
import { bisect, type Patch, wholePatch } from "./patches";
import { PlainCells } from "./plain";
import type { SimplexList } from "./simplices";
import { SliverPools } from "./slivers";
import { markSuspects, type Survey } from "./survey";
import { fitRule, TOP_LEVEL } from "./tables";

export interface AdaptOptions {
  /** The error to aim for, relative to the function's norm. The default suits linear elements on these simplices. */
  readonly tolerance?: number;
  /** Scales the work after which refinement stops. Default 1. */
  readonly effort?: number;
  readonly progress?: Progress;
}

/** On meshes with more cells, two rules are compared only on suspects, on a sample, and where the error matters. */
const FULLY_CHECKED = 4096;
const AUDITED = 1024;
/** Flat cuts converge slowly, so by default they are held to no less than this. */
const CURVED_TOLERANCE = 1e-5;

/** Far below the error of linear elements in a quadratic functional, and on coarse meshes no more than 1e-6. */
export function defaultTolerance({ count, fineness }: SimplexList): number {
  return Math.min(count > 2 ** 17 ? 1e-5 : 5e-7, 0.03 * fineness ** 2);
}

/** The leaves of the cells that were looked at closely, and the estimates for the others. */
export class Adaptation {
  leaves: Leaf[] = [];
  readonly plain: PlainCells;
  /** Integrals of squares over everything. */
  error = 0;
  square = 0;
  private readonly assessor: Assessor;
  private readonly pools: SliverPools;
  /** Taking the cells with the largest guesses leaves those whose guesses are too low, so it calls for another audit. */
  private audited = true;
  private readonly whole: Patch;

  constructor(
    private readonly simplices: SimplexList,
    private readonly f: SpatialFunction,
    private readonly found: Survey,
    { tolerance, effort = 1, progress }: AdaptOptions,
  ) {
    const { count, corners, dimension } = simplices;
    this.assessor = new Assessor(simplices, f);
    this.whole = wholePatch(corners);
    this.plain = new PlainCells(simplices.measures, found, simplices.fineness);
    this.pools = new SliverPools(simplices.measures, corners);
    const aim = tolerance ?? defaultTolerance(simplices);
    const leniency = tolerance === undefined ? Math.min(1, (aim / CURVED_TOLERANCE) ** 2) : 1;
    if (count <= FULLY_CHECKED) this.startCoarse(() => progress?.(0));
    else this.startFine(aim, () => progress?.(0));

    const start = this.assessor.points;
    const budget = effort * Math.max(Math.min(2e7, 6e7 / costOf(f)), 5e4, (count * fitRule(corners, 0).points) / 4);
    const tick = (): void => progress?.(Math.min(1, (this.assessor.points - start) / budget));
    const smallest = 1e-9 ** dimension;
    const urgency = (leaf: Leaf): number =>
      leaf.share < smallest ? 0 : (leaf.curved ? leniency : 1) * (leaf.error + leaf.bent);
    for (;;) {
      const { open, carriers } = this.addUp(urgency);
      const room = budget - (this.assessor.points - start);
      if (open > aim ** 2 * this.square && room > 0) this.refine(urgency, open / carriers / 2, room, tick);
      else if (this.audited) break;
      else this.audit(tick);
    }
  }

  /** Updates the totals. Returns the error that refinement can remove, and the number of its carriers, in effect. */
  private addUp(urgency: (leaf: Leaf) => number): { open: number; carriers: number } {
    const { plain, leaves } = this;
    let { error, square, roots } = plain;
    let open = error;
    this.pools.settle(leaves);
    for (const leaf of leaves) {
      error += leaf.error + leaf.bent;
      square += leaf.square;
      open += urgency(leaf);
      roots += Math.sqrt(urgency(leaf));
    }
    if (!Number.isFinite(error + square))
      throw new InputError("The data is so large that its square overflows.", "Scale it down.");
    this.error = error;
    this.square = square;
    return { open, carriers: (roots / Math.sqrt(open)) ** 2 };
  }

  /** However few the cells, no leaf starts large. Without enclosures, only samples can find a small feature. */
  private startCoarse(tick: () => void): void {
    const { count, measures, measure } = this.simplices;
    const largest = (1.001 * measure) / (this.f.enclosures ? 128 : 1024);
    for (let cell = 0; cell < count; cell++) {
      const halvings = measures[cell] > largest ? Math.ceil(Math.log2(measures[cell] / largest)) : 0;
      for (const patch of this.divide(cell, this.whole, halvings)) this.leaves.push(new Leaf(cell, patch, 0));
    }
    this.plain.errors.fill(-1);
    this.assess(this.leaves, tick);
  }

  /** Most cells are judged by how fast their expansion decays. An audit of some of them calibrates that. */
  private startFine(tolerance: number, tick: () => void): void {
    const { simplices } = this;
    const { count, measures, measure } = simplices;
    const { wholes, suspects } = this.found;
    let square = 0;
    for (let i = 0; i < count; i++) square += measures[i] * wholes[i];
    markSuspects(simplices, this.f, this.found, 0.1 * tolerance * Math.sqrt(square / measure));
    for (let cell = 0; cell < count; cell++) {
      if (!suspects[cell]) continue;
      this.plain.errors[cell] = -1;
      this.leaves.push(new Leaf(cell, this.whole, 0));
    }
    this.assess(this.leaves, tick);
    this.plain.guess();
    this.audit(tick);
  }

  /** Compares two rules on a sample of the cells whose errors are only guessed. */
  private audit(tick: () => void): void {
    const { cells, guessed } = this.plain.draw(AUDITED);
    const leaves = cells.map((cell) => new Leaf(cell, this.whole, 0));
    this.assess(leaves, tick);
    const error = leaves.reduce((sum, leaf) => sum + leaf.error + leaf.bent, 0);
    this.plain.calibrate(
      error,
      guessed,
      cells.reduce((sum, cell) => sum + this.simplices.measures[cell], 0),
    );
    this.leaves.push(...leaves);
    this.audited = true;
  }

  private assess(leaves: readonly Leaf[], tick: () => void): void {
    this.assessor.assess(leaves, tick);
    for (const leaf of leaves) this.pools.learn(leaf);
  }

  /** Improves what has an error from `threshold` on, the worst first, for about `room` more points. */
  private refine(urgency: (leaf: Leaf) => number, threshold: number, room: number, tick: () => void): void {
    const { plain } = this;
    const halvings = Math.min(2, this.simplices.dimension);
    const prices = Array.from({ length: TOP_LEVEL + 1 }, (_, level) => this.assessor.price(level));
    const raises = (leaf: Leaf): boolean => leaf.smooth && leaf.level < TOP_LEVEL;
    const priceOf = (leaf: Leaf): number =>
      (1 + (leaf.parts?.length ?? 0)) *
      (raises(leaf) ? prices[leaf.level + 1] : 2 ** halvings * prices[leaf.smooth ? leaf.level : 0]);
    // Taking at most half of what is left keeps room for the errors that this round uncovers.
    for (let least = threshold, price = Infinity; price > Math.max(room / 2, 2e4); least *= 2) {
      price = plain.countFrom(least) * prices[0];
      for (const leaf of this.leaves) if (urgency(leaf) >= least) price += priceOf(leaf);
      if (price > 0) threshold = least;
    }

    const kept: Leaf[] = [];
    const fresh: Leaf[] = [];
    for (const leaf of this.leaves) {
      if (urgency(leaf) < threshold || room <= 0) {
        kept.push(leaf);
        continue;
      }
      room -= priceOf(leaf);
      if (raises(leaf)) fresh.push(new Leaf(leaf.cell, leaf, leaf.level + 1));
      else {
        for (const patch of this.divide(leaf.cell, leaf, halvings))
          fresh.push(new Leaf(leaf.cell, patch, leaf.smooth ? leaf.level : 0));
      }
    }
    for (const cell of plain.take(threshold, room / prices[0])) {
      fresh.push(new Leaf(cell, this.whole, 0));
      this.audited = false;
    }
    this.assess(fresh, tick);
    this.leaves = kept.concat(fresh);
  }

  private divide(cell: number, patch: Patch, halvings: number): Patch[] {
    const { corners, spaceDimension: axes, vertices, cells } = this.simplices;
    const places: number[] = [];
    for (let k = 0; k < corners; k++)
      for (let axis = 0; axis < axes; axis++) places.push(vertices[cells[cell * corners + k] * axes + axis]);
    const patches = [patch];
    for (let n = 0; n < halvings; n++) {
      for (let i = patches.length - 1; i >= 0; i--) {
        const halves = bisect(patches[i], corners, places);
        patches[i] = halves[0];
        patches.push(halves[1]);
      }
    }
    return patches;
  }
}
