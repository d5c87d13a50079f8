import type { AnySpace } from "@proj/fem";
import { linearCombination } from "@proj/linalg";
import { faceTopology } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { iluPivot } from "../engine/pivots";
import type { Pivot, Splitting } from "../engine/splitting";
import { everyOther, upTo } from "./axis";
import { logicalGrid } from "./logical-grid";
import { ShortRows } from "./short-rows";
import { coarsenGrid, type GridCoarsening, type Interpolation, type SuperelementGrid } from "./superelements";
import { type CoarsestLevel, requireRows } from "./unknowns";

/** A discontinuous Galerkin form on quadrilaterals, as from `interiorPenalty` or `planeStrain`. */
export interface FaceForm {
  readonly space: AnySpace;
  /** In elasticity, the greatest Poisson ratio. */
  readonly poisson?: number;
  /** For each face of `faceTopology`, the matrix on both cells' unknowns. They add up to the global matrix. */
  faceMatrices(): { readonly values: Float64Array };
}

export interface DiscontinuousOptions extends CoarsestLevel {
  /** The default is "harmonic". The others lose rotations, and are for scalar problems only. */
  readonly interpolation?: Interpolation;
}

export function requireInterpolation({ element }: AnySpace, interpolation: Interpolation): void {
  const allowed = element.vector ? ["harmonic"] : ["mean", "centre", "harmonic"];
  if (allowed.includes(interpolation)) return;
  throw new InputError(
    `There is no interpolation "${interpolation}" for a ${element.vector ? "vector" : "scalar"} problem.`,
    `Choose from: ${allowed.join(", ")}.`,
  );
}

/** The finest level. Its arrays belong to `scope`. */
export function faceGrid(form: FaceForm, scope: Scope): SuperelementGrid {
  const { mesh, element } = form.space;
  const grid = logicalGrid(mesh);
  if (!grid) {
    throw new InputError(
      "The cells are not quadrilaterals in columns and lines.",
      "Use a logically rectangular mesh, such as a `grid` with a `map`, or leave out the splitting for an algebraic one.",
    );
  }
  const { nx, ny, cellAt, southSide } = grid;
  const { count, cells, ofCell } = faceTopology(mesh);
  const [b, matrices] = [element.size, scope.hold(form.faceMatrices().values)];
  if (matrices.length !== count * 4 * b * b)
    throw new InputError("The face matrices do not fit the space.", `Give ${count}, each of ${2 * b} rows.`);
  const faces = scope.i32(4 * nx * ny);
  for (let slot = 0; slot < faces.length; slot++) {
    const cell = cellAt[slot >> 2];
    const face = ofCell[4 * cell + ((southSide[slot >> 2] + slot) & 3)];
    faces[slot] = 2 * face + Number(cells[2 * face] !== cell);
  }
  return { nx, ny, b, cellAt, matrices, finest: true, faces };
}

/**
 * Z, and ILU(0) with room for all couplings within superelements. The cells go line by line: taking the centres of the
 * macro superelements first needs several times the iterations on stretched cells and for large Poisson ratios.
 */
function complement({ nx, ny, b, cellAt, finest }: SuperelementGrid, { fineCells }: GridCoarsening, scope: Scope) {
  const size = b * fineCells.length;
  const firstOf = new Int32Array(nx * ny).fill(-1);
  using Z = new ShortRows(b * nx * ny, 1);
  for (const [place, cell] of fineCells.entries()) {
    firstOf[cell] = b * place;
    for (let k = 0; k < b; k++) Z.set(b * cell + k, 0, b * place + k, 1);
  }
  const pivot: Pivot = (A11) => {
    using room = new ShortRows(size, 4 * b);
    for (let at = 0; at < nx * ny; at++) {
      const row = firstOf[cellAt[at]];
      for (let corner = 0; corner < 4 && row >= 0; corner++) {
        const i = (at % nx) + (corner & 1 ? 1 : -1);
        const j = Math.floor(at / nx) + (corner & 2 ? 1 : -1);
        const column = i >= 0 && i < nx && j >= 0 && j < ny ? firstOf[cellAt[i + nx * j]] : -1;
        for (let k = 0; k < b && column >= 0; k++)
          for (let c = 0; c < b; c++) room.set(row + k, b * corner + c, column + c, 0);
      }
    }
    using zeros = room.toMatrix(size);
    using padded = linearCombination([
      [1, A11],
      [1, zeros],
    ]);
    return iluPivot(padded);
  };
  // Coarse matrices have those couplings anyway.
  return { fine: scope.own(Z.toMatrix(size)), pivot: finest ? pivot : iluPivot };
}

/**
 * The splitting of Georgiev, Kraus and Margenov (2008): every other cell of every other line is coarse, with all its
 * unknowns. It takes any discontinuous element, on a logically rectangular grid of any size.
 */
export function discontinuousSplitting(
  form: FaceForm,
  options: DiscontinuousOptions = {},
): Splitting & { readonly warnings: readonly string[] } {
  const { interpolation = "harmonic", coarsestSize = 25 * form.space.element.size } = options;
  requireInterpolation(form.space, interpolation);
  const splitting =
    (gridIn: (scope: Scope) => SuperelementGrid, positions?: readonly Int32Array[]): Splitting =>
    (A, scope) => {
      using temporary = new Scope();
      const grid = gridIn(temporary);
      requireRows(A, grid.b * grid.nx * grid.ny);
      // A strip is solved directly at linear cost.
      if (A.rows <= coarsestSize || Math.min(grid.nx, grid.ny) < 4) return undefined;
      const axes = positions ?? [upTo(grid.nx), upTo(grid.ny)];
      const kept = axes.map(everyOther);
      const coarsening = coarsenGrid(grid, kept, interpolation, temporary);
      const { coarse } = coarsening;
      // The coarse superelements live until the next level has used them.
      const carrier = scope.own(new Scope());
      carrier.hold(coarse.matrices);
      return {
        coarse: scope.own(coarsening.rows.toMatrix(coarse.b * coarse.nx * coarse.ny)),
        ...complement(grid, coarsening, scope),
        unproved: "The constants of the discontinuous splitting are computed, and no bound is proved.",
        next: splitting(
          (user) => {
            user.own(carrier);
            return coarse;
          },
          kept.map((indices, axis) => indices.map((index) => axes[axis][index])),
        ),
      };
    };
  const { poisson = 0 } = form;
  const warning = `Poisson's ratio is ${Number(poisson.toPrecision(6))}. Above 0.4 the splitting degenerates and the iterations grow: take \`exactPivot\` and \`flexibleSteps(3)\`, or \`ldlt\`.`;
  return Object.assign(
    splitting((scope) => faceGrid(form, scope)),
    { warnings: poisson > 0.4 + 1e-12 ? [warning] : [] },
  );
}
