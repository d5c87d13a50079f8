import type { SparseMatrix } from "@proj/linalg";

const SAMPLES = 2000;

export interface Row {
  readonly diagonal: number;
  readonly sum: number;
  /** The sizes of the negative entries, the largest first. */
  readonly pulls: readonly number[];
}

/** Enough rows to tell what kind of matrix this is. */
export function sampleRows({ rows, values, pattern: { rowStart, columnIndex } }: SparseMatrix): Row[] {
  return Array.from({ length: Math.min(Math.ceil(rows / 4), SAMPLES) }, (_, sample) => {
    // The golden ratio keeps the samples out of step with the lines of a grid.
    const row = Math.floor((((sample + 1) * 0.6180339887498949) % 1) * rows);
    const pulls: number[] = [];
    let [sum, diagonal] = [0, 0];
    for (let k = rowStart[row]; k < rowStart[row + 1]; k++) {
      sum += values[k];
      if (columnIndex[k] === row) diagonal = values[k];
      else if (values[k] < 0) pulls.push(-values[k]);
    }
    return { diagonal, sum, pulls: pulls.sort((a, b) => b - a) };
  });
}

/** Whether many rows have negative sums, or some have and the diagonal was made constant. Diffusion has next to none. */
export function looksRescaled(sample: readonly Row[]): boolean {
  const deficient = sample.filter(({ sum, diagonal }) => sum < -0.01 * diagonal).length;
  const isLevel = sample.every(({ diagonal }) => Math.abs(diagonal - sample[0].diagonal) < 1e-5 * diagonal);
  return deficient > (isLevel ? 0 : sample.length / 5);
}

/** Whether in many rows two like couplings dwarf the others, as on stretched cells. Pairs then make long thin aggregates. */
export function looksStretched(sample: readonly Row[]): boolean {
  const isLine = ({ diagonal, pulls: [first, second, third] }: Row): boolean =>
    third < second / 6 && second > first / 2 && first + second > 0.8 * diagonal;
  return sample.filter(isLine).length > sample.length / 5;
}
