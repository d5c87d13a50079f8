import type { RefinementStep } from "../core/mesh";

/** Coarse cells more stretched than this would slow a point smoother. */
const MOST_STRETCH = 4;

interface CoarseAxis {
  readonly widths: number[];
  /** The coarse grid lines at or before, and at or after, each fine one. */
  readonly below: Int32Array;
  readonly above: Int32Array;
}

/**
 * The hierarchy of a Kuhn grid, down to two cells a side. Even counts are halved, which gives nested spaces. An odd
 * count leaves its last interval as it is: every vertex is still an exact midpoint, but in that strip the coarse
 * cells are not unions of fine ones.
 */
export function gridAncestry(counts: readonly number[]): RefinementStep[] {
  const steps: RefinementStep[] = [];
  let axes = counts.map((n) => coarsen(new Array<number>(n).fill(1)));
  while (isUseful(axes)) {
    steps.push(refinementStep(axes));
    axes = axes.map(({ widths }) => coarsen(widths));
  }
  return steps;
}

function isUseful(axes: readonly CoarseAxis[]): boolean {
  if (axes.some(({ widths, below }) => widths.length < 2 || widths.length === below.length - 1)) return false;
  // Widths never grow along an axis.
  const widest = Math.max(...axes.map(({ widths }) => widths[0]));
  return axes.every(({ widths }) => widest <= MOST_STRETCH * widths[widths.length - 1]);
}

/** Joins neighbouring intervals of equal width. */
function coarsen(fine: readonly number[]): CoarseAxis {
  const widths: number[] = [];
  const below = new Int32Array(fine.length + 1);
  const above = new Int32Array(fine.length + 1);
  for (let i = 0; i < fine.length; i++) {
    const joined = fine[i] === fine[i + 1];
    widths.push(joined ? 2 * fine[i] : fine[i]);
    if (joined) {
      i++;
      below[i] = widths.length - 1;
      above[i] = widths.length;
    }
    below[i + 1] = above[i + 1] = widths.length;
  }
  return { widths, below, above };
}

function refinementStep([x, y, z = coarsen([])]: readonly CoarseAxis[]): RefinementStep {
  const [nx, ny, nz] = [x, y, z].map(({ widths }) => widths.length + 1);
  const parents = new Int32Array(2 * x.below.length * y.below.length * z.below.length);
  for (let k = 0, row = 0; k < z.below.length; k++) {
    for (let j = 0; j < y.below.length; j++) {
      fillRow(parents, row++, x, nx * (y.below[j] + ny * z.below[k]), nx * (y.above[j] + ny * z.above[k]));
    }
  }
  return { coarseVertexCount: nx * ny * nz, parents };
}

function fillRow(parents: Int32Array, row: number, { below, above }: CoarseAxis, low: number, high: number): void {
  for (let i = 0, at = 2 * row * below.length; i < below.length; i++) {
    parents[at++] = low + below[i];
    parents[at++] = high + above[i];
  }
}
