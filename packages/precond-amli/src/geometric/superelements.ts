import { InputError, type Scope } from "@proj/runtime";
import { coarsenMacros, harmonicSides } from "../generated/discontinuous";
import { ShortRows } from "./short-rows";

/**
 * How a fine cell follows the coarse ones (Georgiev, Kraus and Margenov, 2008). "mean": each unknown is the mean of
 * all theirs. "centre": so are those between two coarse cells, while those between four take the least energy.
 * "harmonic": all take the least energy.
 */
export type Interpolation = "mean" | "centre" | "harmonic";

/** The energy of `nx` by `ny` cells with `b` unknowns each. */
export interface SuperelementGrid {
  readonly nx: number;
  readonly ny: number;
  readonly b: number;
  /** The number of cell (i, j), at i + nx j. */
  readonly cellAt: Int32Array;
  /** The face matrices on the finest level. On the others, those of the 2 by 2 cells around each inner vertex. */
  readonly matrices: Float64Array;
  readonly finest: boolean;
  /** On the finest level, the south, east, north and west face of each (i, j): twice its number, plus 1 if second. */
  readonly faces: Int32Array;
}

export function coarseGrid(nx: number, ny: number, b: number, matrices: Float64Array): SuperelementGrid {
  const cellAt = new Int32Array(nx * ny).map((_, cell) => cell);
  return { nx, ny, b, cellAt, matrices, finest: false, faces: new Int32Array(1) };
}

export interface GridCoarsening {
  /** The rows of P. */
  readonly rows: ShortRows;
  readonly coarse: SuperelementGrid;
  /** The other cells, line by line. */
  readonly fineCells: readonly number[];
}

/** For each index along an axis, the coarse one at or before it. */
function coarseBefore(kept: Int32Array): Int32Array {
  const before = new Int32Array(kept[kept.length - 1] + 1);
  for (const [coarse, index] of kept.entries()) before.fill(coarse, index, index + 2);
  return before;
}

/** Keeps the cells where the columns `xs` cross the lines `ys`. The results belong to `scope`. */
export function coarsenGrid(
  grid: SuperelementGrid,
  [xs, ys]: readonly Int32Array[],
  interpolation: Interpolation,
  scope: Scope,
): GridCoarsening {
  const { nx, ny, b, cellAt } = grid;
  const rows = scope.own(new ShortRows(b * nx * ny, 4 * b));
  const [left, below] = [coarseBefore(xs), coarseBefore(ys)];
  const [fineCells, sides]: number[][] = [[], []];
  for (let j = 0; j < ny; j++) {
    for (let i = 0; i < nx; i++) {
      const cell = cellAt[i + nx * j];
      const dx = i - xs[left[i]];
      const dy = j - ys[below[j]];
      const weight = dx + dy === 0 ? 1 : 1 / (2 * b * (dx + dy));
      if (dx + dy === 1) sides.push(i, j, dx);
      if (dx + dy > 0) fineCells.push(cell);
      for (let k = 0; k < b; k++) {
        for (let y = 0, place = 0; y <= dy; y++) {
          const first = b * (left[i] + xs.length * (below[j] + y));
          for (let c = 0; c < b * (dx + 1); c++) {
            const isUsed = dx + dy > 0 || c === k;
            rows.set(b * cell + k, place++, isUsed ? first + c : -1, isUsed ? weight : 0);
          }
        }
      }
    }
  }

  const [across, count] = [xs.length - 1, (xs.length - 1) * (ys.length - 1)];
  const [coarse, indefinite] = [scope.f64(16 * b * b * count), new Int32Array(1)];
  const common = { ...grid, weights: rows.weights, indefinite, scratch: 64 + 8 * 160 * b * b };
  if (interpolation === "harmonic")
    harmonicSides({ count: sides.length / 3, grain: 64 }, { ...common, sides: Int32Array.from(sides) });
  coarsenMacros({ count, grain: 32 }, { ...common, across, xs, ys, harmonic: interpolation !== "mean", coarse });
  if (indefinite[0]) {
    throw new InputError(
      "The energy around a cell is not positive, so the penalty is below its threshold.",
      "Raise the penalty.",
    );
  }
  return { rows, coarse: coarseGrid(xs.length, ys.length, b, coarse), fineCells };
}
