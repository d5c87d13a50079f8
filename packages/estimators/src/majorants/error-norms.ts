import { type CellwiseLinear, type Diffusivity, eigenvalueRange, isTensor, type PeriodicData } from "@proj/fem";
import type { Vectors } from "@proj/linalg";
import { Estimation } from "../bounds/estimation";
import type { PeriodicProblem } from "../bounds/problem";
import { Domain } from "../residual/domain";
import { Residual } from "../residual/residual";
import { Bound } from "./bound";
import { cellSquares, reciprocal, withPlainConstants } from "./survey";

/** With g the half derivative in time of e, which in a harmonic is the root of the frequency times e. */
export interface ErrorNorms {
  readonly l2: number;
  readonly gradient: number;
  /** H^1: the root of |e|^2 + |grad e|^2. */
  readonly sobolev: number;
  /** H^{1,1/2}: the root of |grad e|^2 + |g|^2, and of that plus |e|^2. */
  readonly seminorm: number;
  readonly norm: number;
  /** The root of (diffusivity grad e, grad e). */
  readonly diffusive: number;
  /** V_0, or P for one harmonic: the root of (diffusivity grad e, grad e) + (capacity g, g), and of that plus |e|^2. */
  readonly energy: number;
  readonly fullEnergy: number;
}

export interface KnownField {
  readonly value: PeriodicData;
  /** A component for each axis. */
  readonly gradient: readonly PeriodicData[];
}

type Squares = [l2: number, gradient: number, half: number, diffusive: number, stored: number];

function normsOf([l2, gradient, half, diffusive, stored]: readonly number[]): ErrorNorms {
  return {
    l2: Math.sqrt(l2),
    gradient: Math.sqrt(gradient),
    sobolev: Math.sqrt(l2 + gradient),
    seminorm: Math.sqrt(gradient + half),
    norm: Math.sqrt(l2 + gradient + half),
    diffusive: Math.sqrt(diffusive),
    energy: Math.sqrt(diffusive + stored),
    fullEnergy: Math.sqrt(l2 + diffusive + stored),
  };
}

function inverseOf(diffusivity: Diffusivity): Diffusivity {
  if (!isTensor(diffusivity)) return reciprocal(diffusivity);
  const tensors = diffusivity.tensors.map((tensor) => {
    const at = (i: number, j: number): number => tensor[i % 3]?.[j % 3] ?? Number(i % 3 === j % 3);
    const cofactor = (i: number, j: number): number =>
      at(i + 1, j + 1) * at(i + 2, j + 2) - at(i + 1, j + 2) * at(i + 2, j + 1);
    const determinant = tensor[0].reduce((sum, entry, j) => sum + entry * cofactor(0, j), 0);
    return tensor.map((row, i) => row.map((_, j) => cofactor(Math.min(i, j), Math.max(i, j)) / determinant));
  });
  return { ...diffusivity, tensors };
}

/** A residual weighs all remainders by the largest eigenvalue. This gives each axis its row's absolute sum instead. */
function reweighted(diffusivity: Diffusivity, components: readonly CellwiseLinear[]): readonly CellwiseLinear[] {
  if (!isTensor(diffusivity)) return components;
  const { tensors, ofCell } = diffusivity;
  return components.map(({ values, remainders }, axis) => {
    const shares = tensors.map(
      (tensor) => tensor[axis].reduce((sum, entry) => sum + Math.abs(entry), 0) / eigenvalueRange(tensor)[1],
    );
    return {
      values,
      remainders: remainders.map((square, i) => square * shares[ofCell?.[Math.floor(i / values.lanes)] ?? 0]),
    };
  });
}

/**
 * The norms of e = field - known, or of the field alone, in the field's harmonics: over one period, and of each
 * amplitude. A tensor that is not diagonal overrates the part of the known gradient that is not linear on a cell.
 */
export function errorNorms(
  problem: Pick<PeriodicProblem, "mesh" | "diffusion" | "period">,
  field: Vectors,
  known?: KnownField,
): ErrorNorms & { readonly harmonics: readonly ErrorNorms[] } {
  const { mesh, diffusion, period } = problem;
  using estimation = new Estimation(withPlainConstants({ mesh, diffusion, period }), field, {});
  if (known) estimation.requireSpectrum([known.value, ...known.gradient]);
  // A domain measures q in its inverse diffusivity.
  using inverted = new Domain(mesh, { ...diffusion, diffusivity: inverseOf(diffusion.diffusivity) });
  const squares: Squares[] = [];
  estimation.forEachBatch((batch) => {
    const { members, scope } = batch;
    const term = { weight: 1, field: batch.take(field) };
    const vectorData = known?.gradient.map((component) => component.project(members, scope));
    const slopes = { lanes: members.length, tracked: term, vectorData };
    const gradients = scope.own(new Residual(inverted, slopes)).integrate().squared;
    const data = known?.value.project(members, scope);
    const weighted = vectorData && reweighted(diffusion.diffusivity, vectorData);
    const both = { ...slopes, vectorData: weighted, drive: term, data, dataFactor: -1 };
    cellSquares(scope.own(new Residual(inverted, both))).forEach(({ balance, distance }, lane) => {
      const [l2, stored] = [1, diffusion.capacity].map((weight) => Bound.ofCells(balance, weight).value ** 2);
      const frequency = estimation.frequency(members[lane]);
      squares.push([l2, gradients[lane], frequency * l2, Bound.ofCells(distance).value ** 2, frequency * stored]);
    });
  });
  const totals = squares[0].map((_, i) => squares.reduce((sum, each, k) => sum + estimation.weight(k) * each[i], 0));
  return { ...normsOf(totals), harmonics: squares.map(normsOf) };
}
