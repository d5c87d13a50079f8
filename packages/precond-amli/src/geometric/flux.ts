import { type AnySpace, assemble, type Form, Space } from "@proj/fem";
import { type SparseMatrix, submatrix, symmetricEigen } from "@proj/linalg";
import { faceTopology, isCubeMesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import type { Splitting } from "../engine/splitting";
import { agglomeratesOf } from "./agglomerates";
import { upTo } from "./axis";
import { fluxConstants } from "./flux-cbs";
import { type FluxLevel, splitFluxes } from "./flux-level";
import { linewiseIlu } from "./linewise-ilu";
import { once } from "./once";
import { TriangleData } from "./triangle-data";
import { type CoarsestLevel, differs, requireRows, rowsOfDofs } from "./unknowns";

export interface FluxOptions extends CoarsestLevel {
  /** The dofs that the matrix keeps, ascending. The default is all. */
  readonly free?: Int32Array;
  /** The form of the matrix. Only a proof needs it, for the CBS constants of all macroelements. */
  readonly form?: Form;
}

/** Lifts a mass term that has drowned in the rounding of the other term back above it. */
const SHIFT = 1e-13;
/** With more, the dense interior of a macroelement costs more than a direct solve. */
const MOST_PARTS = 8;
/** Whitney's edges 01, 02 and 12 are the sides 2, 1 and 0, and the second runs clockwise. */
const WHITNEY = { functions: [2, 1, 0], signs: [1, -1, 1] };

/** For each side of a cell, its function and that function's direction. */
function localSides({ element, mesh }: AnySpace): { functions: readonly number[]; signs: readonly number[] } {
  if (mesh.dimension === 2 && element.family === "whitney" && element.formDegree === 1) return WHITNEY;
  if (element.family === "raviart-thomas" && element.degree === 1)
    return { functions: [0, 1, 2, 3].slice(0, element.size), signs: [1, 1, 1, 1] };
  throw new InputError(
    `This splitting is not for ${element.family} elements of degree ${element.degree} in ${mesh.dimension}D.`,
    "Give `raviartThomas(mesh)` or `whitney(mesh, 1)`, on triangles or quadrilaterals.",
  );
}

function finestLevel(space: AnySpace, free: Int32Array | undefined): FluxLevel {
  const { mesh, cellDofs, cellSigns, size } = space;
  const local = localSides(space);
  const [sides, rowOfDof] = [local.functions.length, rowsOfDofs(size, free)];
  const [rowOf, signs] = [new Int32Array(cellDofs.length), new Int8Array(cellDofs.length)];
  for (let first = 0; first < cellDofs.length; first += sides) {
    for (let side = 0; side < sides; side++) {
      rowOf[first + side] = rowOfDof[cellDofs[first + local.functions[side]]];
      signs[first + side] = local.signs[side] * (cellSigns?.[first + local.functions[side]] ?? 1);
    }
  }
  // The pieces of a triangle's side are equal.
  const measures = isCubeMesh(mesh) ? faceTopology(mesh).measures : undefined;
  const lengths = new Float64Array(free?.length ?? size).map((_, row) => measures?.[free?.[row] ?? row] ?? 1);
  return { sides, rowOf, signs, lengths };
}

/** The element matrices of A, side by side, or why no proof can be built on them. */
function elementMatrices(A: SparseMatrix, space: AnySpace, { form, free }: FluxOptions): Float64Array | string {
  if (!form) return "The CBS constants depend on the coefficients, and the splitting was given no `form`.";
  using scope = new Scope();
  const whole = scope.own(assemble(space, [form])[0]);
  if (differs(A, free ? scope.own(submatrix(whole, free)) : whole))
    return "The matrix is not that of the `form` given.";
  const { mesh, element, geometry, cellSigns, cellDofs } = space;
  const apart = scope.own(
    new Space({ mesh, element, geometry, cellSigns, size: cellDofs.length, cellDofs: upTo(cellDofs.length) }),
  );
  const { values } = scope.own(assemble(apart, [form])[0]);
  const [n, { functions }] = [element.size, localSides(space)];
  const elements = new Float64Array(values.length);
  for (let first = 0; first < values.length; first += n * n) {
    for (let k = 0; k < n * n; k++)
      elements[first + k] = values[first + n * functions[Math.floor(k / n)] + functions[k % n]];
    const spectrum = symmetricEigen(elements.subarray(first, first + n * n)).values;
    if (!(spectrum[0] > 1e5 * SHIFT * spectrum[n - 1]))
      return "The mass term is too close to the rounding of the other one.";
  }
  return elements;
}

/**
 * The first-reduce splitting of Kraus and Tomar (2008), for mass plus div-div on the lowest Raviart-Thomas space and,
 * turned by a quarter, for mass plus curl-curl on plane edge elements. It coarsens any logically rectangular grid, and
 * undoes any uniform refinement. What is left is solved directly.
 */
export function fluxSplitting(space: AnySpace, options: FluxOptions = {}): Splitting {
  const { free, coarsestSize = 600 } = options;
  const finest = finestLevel(space, free);
  const hierarchy = agglomeratesOf(space.mesh);
  // Blunt angles bring gamma^2 near 1 - 1/parts^2, as for linear elements.
  const isBlunt = hierarchy.length > 0 && !isCubeMesh(space.mesh) && TriangleData.of(space.mesh, 1, 0).hasBluntAngle();
  const splitting =
    (depth: number, level: FluxLevel, elements: () => Float64Array | string): Splitting =>
    (A, scope) => {
      if (!(hierarchy[depth]?.parts <= MOST_PARTS) || A.rows <= coarsestSize) return undefined;
      const shift = depth === 0 ? SHIFT : 0;
      const split = splitFluxes(A, shift, level, hierarchy[depth], scope);
      if (split.coarse.columns === 0 || split.fine.columns === 0) return undefined;
      const constant = once(() => {
        const given = elements();
        return typeof given === "string"
          ? { cbs: given, coarseElements: given }
          : fluxConstants(level, hierarchy[depth], split, given);
      });
      return {
        ...split,
        shift,
        pivot: level.sides === 3 ? linewiseIlu : undefined,
        degree: isBlunt ? hierarchy[depth].parts + 1 : undefined,
        cbs: () => constant().cbs,
        next: splitting(depth + 1, split.next, () => constant().coarseElements),
      };
    };
  return (A, scope) => {
    requireRows(A, finest.lengths.length);
    return splitting(0, finest, () => elementMatrices(A, space, options))(A, scope);
  };
}
