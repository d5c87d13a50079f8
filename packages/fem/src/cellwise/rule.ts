import { InputError, type Progress, partOf, Scope } from "@proj/runtime";
import { Adaptation, type AdaptOptions } from "./adapt";
import { batchSize, fit, refit } from "./fit";
import type { SpatialFunction } from "./function";
import type { Leaf } from "./leaves";
import { nested, type PackedPatches, type Patch, pack, slicePatches } from "./patches";
import { drawScouts, type Scouts } from "./scouts";
import type { SimplexList } from "./simplices";
import { type FitSink, survey } from "./survey";
import { fitRule, TOP_LEVEL } from "./tables";

/** Covers the rounding of samples and of long sums, relative to the norm. */
const ROUNDING = 1e-12;
/** A larger relative error is of little use, and is what data that is not square-integrable is left with. */
const UNRESOLVED = 0.05;

/** A quadrature rule for each simplex, adapted to one function and then fit for any combination of its columns. */
export class CellwiseRule {
  /** An estimate from above of the L2 distance to a function that has exactly the computed fits and remainders. */
  readonly error: number;
  /** False if the error stayed large. */
  readonly resolved: boolean;
  /** As many points as were asked for, drawn with regard to the function's features. */
  readonly scouts: Scouts;
  /** The ascending cells for which the lowest rule is not enough, and by level the patches that tile them. */
  private readonly refined: Int32Array;
  private readonly levels: readonly PackedPatches[];

  /** Passes the fits of f to `sinks` on the way. The rule is valid for as long as `simplices` is. */
  constructor(
    readonly simplices: SimplexList,
    f: SpatialFunction,
    sinks: readonly FitSink[],
    options: AdaptOptions & { readonly scouts?: number } = {},
  ) {
    const { tolerance, progress, scouts = 0 } = options;
    if (tolerance !== undefined && !(tolerance > 0))
      throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a positive number.");
    if (!(Number.isInteger(f.columns) && f.columns > 0))
      throw new InputError(`A function cannot have ${f.columns} columns.`, "Give a whole number from 1 on.");
    const sink: FitSink = (...batch) => {
      for (const each of sinks) each(...batch);
    };
    using scope = new Scope();
    const found = survey(simplices, f, sink, scope, partOf(progress, 0, 0.6));
    const { leaves, plain, error, square } = new Adaptation(simplices, f, found, {
      ...options,
      progress: partOf(progress, 0.6, 0.9),
    });
    this.error = Math.sqrt(error) + ROUNDING * Math.sqrt(square);
    this.resolved = error <= UNRESOLVED ** 2 * square;
    this.scouts = drawScouts(
      simplices,
      scouts,
      scouts > 0 ? { leaves, plain: plain.errors, remainders: found.remainders } : undefined,
    );
    [this.refined, this.levels] = tile(leaves, simplices.corners);
    this.correct(f, sink, partOf(progress, 0.9, 1));
  }

  /** Passes the fits of another function to `sink`. */
  apply(f: SpatialFunction, sink: FitSink): void {
    const { simplices } = this;
    const step = batchSize(f, fitRule(simplices.corners, 0));
    for (let begin = 0; begin < simplices.count; begin += step) {
      using scope = new Scope();
      const cells = simplices.all.subarray(begin, begin + step);
      sink(cells, fit(f, simplices.place(cells, scope), 0, scope).fits, 1);
    }
    this.correct(f, sink);
  }

  private correct(f: SpatialFunction, sink: FitSink, progress?: Progress): void {
    const { simplices, refined } = this;
    const step = batchSize(f, fitRule(simplices.corners, 0));
    const done = this.levels.map(() => 0);
    for (let begin = 0; begin < refined.length; begin += step) {
      progress?.(begin / refined.length);
      using scope = new Scope();
      const cells = scope.hold(refined.subarray(begin, begin + step));
      const placed = simplices.place(cells, scope);
      const { fits } = fit(f, placed, 0, scope);
      sink(cells, fits, -1);
      const levels = this.levels.map((patches, level) => {
        const first = done[level];
        while (done[level] < patches.owners.length && patches.owners[done[level]] < begin + step) done[level]++;
        return [level, slicePatches(patches, first, done[level])] as const;
      });
      refit(f, placed, fits, levels, begin);
      sink(cells, fits, 1);
    }
  }
}

function tile(leaves: readonly Leaf[], corners: number): [cells: Int32Array, levels: PackedPatches[]] {
  const cells: number[] = [];
  const levels = Array.from({ length: TOP_LEVEL + 1 }, () => ({ patches: [] as Patch[], owners: [] as number[] }));
  const special = leaves.filter(({ share, level, parts }) => share < 1 || level > 0 || parts);
  for (const leaf of special.sort((a, b) => a.cell - b.cell)) {
    if (cells.at(-1) !== leaf.cell) cells.push(leaf.cell);
    const { patches, owners } = levels[leaf.level];
    for (const patch of leaf.parts?.map((part) => nested(part, leaf, corners)) ?? [leaf]) {
      patches.push(patch);
      owners.push(cells.length - 1);
    }
  }
  return [new Int32Array(cells), levels.map(({ patches, owners }) => pack(patches, owners, corners))];
}
