import type { AnyMesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { type RealCoefficient, requireCoefficient } from "../assembly/forms";

/** A few symmetric positive definite matrices, and which of them each cell has. */
export interface TensorCoefficient {
  readonly tensors: readonly (readonly (readonly number[])[])[];
  /** May be left out if there is only one. */
  readonly ofCell?: Int32Array;
}

export type Diffusivity = RealCoefficient | TensorCoefficient;

export const isTensor = (diffusivity: Diffusivity): diffusivity is TensorCoefficient =>
  typeof diffusivity === "object" && "tensors" in diffusivity;

/** The least and the greatest eigenvalue of a small symmetric matrix, by Jacobi rotations. */
export function eigenvalueRange(tensor: readonly (readonly number[])[]): [least: number, greatest: number] {
  const a = tensor.map((row) => [...row]);
  const n = a.length;
  for (let step = 0; step < 12 * n; step++) {
    const [p, q] = [step % n, (step + 1) % n];
    if (p === q || a[p][q] === 0) continue;
    const angle = Math.atan((2 * a[p][q]) / (a[p][p] - a[q][q])) / 2;
    const [c, s] = [Math.cos(angle), Math.sin(angle)];
    for (const row of a) [row[p], row[q]] = [c * row[p] + s * row[q], c * row[q] - s * row[p]];
    for (let j = 0; j < n; j++) [a[p][j], a[q][j]] = [c * a[p][j] + s * a[q][j], c * a[q][j] - s * a[p][j]];
    a[p][q] = a[q][p] = 0;
  }
  const diagonal = a.map((row, i) => row[i]);
  return [Math.min(...diagonal), Math.max(...diagonal)];
}

/** The least and the greatest eigenvalue in each cell. */
export function diffusivityRange(
  mesh: AnyMesh,
  diffusivity: Diffusivity,
): [least: RealCoefficient, greatest: RealCoefficient] {
  if (!isTensor(diffusivity)) return [diffusivity, diffusivity];
  const ranges = diffusivity.tensors.map(eigenvalueRange);
  return [tensorPart(mesh, diffusivity, (i) => ranges[i][0]), tensorPart(mesh, diffusivity, (i) => ranges[i][1])];
}

/** The coefficient that has a number for each tensor. */
export function tensorPart(
  mesh: AnyMesh,
  { tensors, ofCell }: TensorCoefficient,
  value: (tensor: number) => number,
): RealCoefficient {
  const values = tensors.map((_, i) => value(i));
  if (!ofCell || values.every((each) => each === values[0])) return values[0];
  return new Float64Array(mesh.cellCount).map((_, cell) => values[ofCell[cell]]);
}

/** The least and the greatest value. */
export function extremes(coefficient: RealCoefficient): [least: number, greatest: number] {
  if (typeof coefficient === "number") return [coefficient, coefficient];
  let [least, greatest] = [Infinity, -Infinity];
  for (let i = 0; i < coefficient.length; i++) {
    least = Math.min(least, coefficient[i]);
    greatest = Math.max(greatest, coefficient[i]);
  }
  return [least, greatest];
}

export function requireTensor(tensor: readonly (readonly number[])[], dimension: number, where?: string): void {
  if (tensor.length !== dimension || tensor.some((row) => row.length !== dimension)) {
    throw new InputError(
      `The diffusivity does not fit a mesh in ${dimension}D.`,
      `Give a ${dimension} by ${dimension} matrix.`,
      where,
    );
  }
  if (
    tensor.some((row, i) =>
      row.some((value, j) => !(Math.abs(value - tensor[j][i]) <= 1e-14 * Math.abs(row[i] + tensor[j][j]))),
    )
  ) {
    throw new InputError(
      "The diffusivity is not a symmetric matrix.",
      "Make entry (i, j) equal to entry (j, i).",
      where,
    );
  }
  const [least] = eigenvalueRange(tensor);
  if (!(least > 0)) {
    throw new InputError(
      `The diffusivity has the eigenvalue ${Number(least.toPrecision(4))}.`,
      "Give a positive definite matrix.",
      where,
    );
  }
}

export function requireDiffusivity(mesh: AnyMesh, diffusivity: Diffusivity): void {
  if (!isTensor(diffusivity)) {
    requireCoefficient(diffusivity, mesh.cellCount);
    const [least] = extremes(diffusivity);
    if (!(least > 0)) throw new InputError(`The diffusivity cannot be ${least}.`, "Give a positive value.");
    return;
  }
  const { tensors, ofCell } = diffusivity;
  for (const tensor of tensors) requireTensor(tensor, mesh.dimension);
  if (ofCell ? ofCell.length !== mesh.cellCount || ofCell.some((i) => !tensors[i]) : tensors.length !== 1) {
    throw new InputError(
      "It is not clear which tensor each cell has.",
      "Give `ofCell` an index into `tensors` for each cell.",
    );
  }
}
