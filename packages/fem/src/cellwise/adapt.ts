// Chooses a rule for each cell.
import { InputError, type Progress } from "@proj/runtime";
import { costOf } from "./fit";
import type { SpatialFunction } from "./function";
import { Assessor, Leaf } from "./leaves";
import { bisect, type Patch, wholePatch } from "./patches";
import type { SimplexList } from "./simplices";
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
const GOLDEN = (Math.sqrt(5) - 1) / 2;

/** Far below the error of linear elements in a quadratic functional, and on coarse meshes no more than 1e-6. */
export function defaultTolerance({ count, fineness }: SimplexList): number {
  return Math.min(count > 2 ** 17 ? 1e-5 : 5e-7, 0.03 * fineness ** 2);
}

/** The leaves of the cells that were looked at closely, and the estimates for the others. */
export class Adaptation {
  leaves: Leaf[] = [];
  /** The squared error of each cell that has no leaves, and -1 for the others. */
  readonly plain: Float64Array;
  /** Integrals of squares over everything. */
  error = 0;
  square = 0;
  private readonly assessor: Assessor;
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
    this.plain = new Float64Array(count);
    const aim = tolerance ?? defaultTolerance(simplices);
    const leniency = tolerance === undefined ? Math.min(1, (aim / CURVED_TOLERANCE) ** 2) : 1;
    if (count <= FULLY_CHECKED) this.startCoarse(() => progress?.(0));
    else this.startFine(aim, () => progress?.(0));

    const start = this.assessor.points;
    const budget = effort * Math.max(Math.min(4e6, 6e7 / costOf(f)), 5e4, (count * fitRule(corners, 0).points) / 4);
    const tick = (): void => progress?.(Math.min(1, (this.assessor.points - start) / budget));
    const smallest = 1e-9 ** dimension;
    const urgency = (leaf: Leaf): number =>
      leaf.share < smallest ? 0 : leaf.curved ? leniency * leaf.error : leaf.error;
    for (;;) {
      const { open, carriers } = this.addUp(urgency);
      const room = budget - (this.assessor.points - start);
      if (open <= aim ** 2 * this.square || room <= 0) break;
      this.refine(urgency, open / carriers / 2, room, tick);
    }
  }

  /** Updates the totals. Returns the error that refinement can remove, and the number of its carriers, in effect. */
  private addUp(urgency: (leaf: Leaf) => number): { open: number; carriers: number } {
    const { plain, leaves } = this;
    const { wholes } = this.found;
    const { measures } = this.simplices;
    let error = 0;
    let square = 0;
    let roots = 0;
    for (let i = 0; i < plain.length; i++) {
      if (plain[i] < 0) continue;
      error += plain[i];
      roots += Math.sqrt(plain[i]);
      square += measures[i] * wholes[i];
    }
    let open = error;
    for (const leaf of leaves) {
      error += leaf.error;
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
    this.plain.fill(-1);
    this.assessor.assess(this.leaves, tick);
  }

  /** Most cells are judged by how fast their expansion decays. An audit of some of them calibrates that. */
  private startFine(tolerance: number, tick: () => void): void {
    const { simplices, plain } = this;
    const { count, measures, measure } = simplices;
    const { wholes, remainders, roughness, suspects } = this.found;
    let square = 0;
    for (let i = 0; i < count; i++) square += measures[i] * wholes[i];
    markSuspects(simplices, this.f, this.found, 0.1 * tolerance * Math.sqrt(square / measure));
    for (let n = 0; n < AUDITED; n++) plain[Math.floor(((n * GOLDEN) % 1) * count)] = -1;
    for (let cell = 0; cell < count; cell++) {
      if (suspects[cell]) plain[cell] = -1;
      if (plain[cell] < 0) this.leaves.push(new Leaf(cell, this.whole, 0));
    }
    this.assessor.assess(this.leaves, tick);

    let errors = 0;
    let signs = 0;
    for (const { cell, error } of this.leaves) {
      if (suspects[cell]) continue;
      errors += error;
      signs += measures[cell] * roughness[cell];
    }
    const audited = signs > 0 ? Math.min(100, errors / signs) : 100;
    for (let i = 0; i < count; i++) {
      if (plain[i] < 0 || roughness[i] === 0) continue;
      plain[i] = measures[i] * roughness[i] * Math.max(audited, 16 * Math.min(1, roughness[i] / remainders[i]));
    }
  }

  /** Improves what has an error from `threshold` on, the worst first, for about `room` more points. */
  private refine(urgency: (leaf: Leaf) => number, threshold: number, room: number, tick: () => void): void {
    const { plain } = this;
    const { corners, dimension } = this.simplices;
    const halvings = Math.min(2, dimension);
    const prices = Array.from(
      { length: TOP_LEVEL + 1 },
      (_, level) => fitRule(corners, level).points + fitRule(corners, level + 1).points,
    );
    const raises = (leaf: Leaf): boolean => leaf.smooth && leaf.level < TOP_LEVEL;
    const priceOf = (leaf: Leaf): number =>
      (1 + (leaf.parts?.length ?? 0)) *
      (raises(leaf) ? prices[leaf.level + 1] : 2 ** halvings * prices[leaf.smooth ? leaf.level : 0]);
    // Taking at most half of what is left keeps room for the errors that this round uncovers.
    for (let least = threshold, price = Infinity; price > Math.max(room / 2, 2e4); least *= 2) {
      price = 0;
      for (const leaf of this.leaves) if (urgency(leaf) >= least) price += priceOf(leaf);
      for (let i = 0; i < plain.length; i++) if (plain[i] >= least) price += prices[0];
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
    for (let cell = 0; cell < plain.length && room > 0; cell++) {
      if (plain[cell] < threshold) continue;
      room -= prices[0];
      plain[cell] = -1;
      fresh.push(new Leaf(cell, this.whole, 0));
    }
    this.assessor.assess(fresh, tick);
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
