import { clear, type SparsePattern, vectors } from "@proj/linalg";
import { InputError, requireMemory, Scope } from "@proj/runtime";
import { isBarycentric } from "../elements/element";
import { assembleRows, findHomes } from "../generated/assembly";
import { cellRule } from "../quadrature/cell";
import { componentsOf, MappedElement } from "../spaces/mapped";
import { checkedSpans, ownedRows, RUN } from "../spaces/runs";
import type { AnySpace } from "../spaces/space";
import { isAtPoints } from "./forms";
import { packSums, type Sum } from "./terms";

/** In the order of their codes in `kernels/assembly.ts`. */
const KINDS = ["linear cells", "cells", "faces", "functionals"] as const;
/** `FEW_DOFS` of `kernels/assembly.ts`, and `POINT_BLOCK` of `kernels/lib/terms.ts`. */
const FEW_DOFS = 12;
const POINT_BLOCK = 24;

/** What `kernels/lib/face.ts` makes the operands on faces from. */
export interface FaceData {
  readonly sides: Int32Array;
  readonly measures: Float64Array;
  readonly factors: Float64Array;
  readonly operands: number;
}

/** The cells or the faces that the loop visits. */
export interface Items {
  readonly kind: (typeof KINDS)[number];
  readonly mapped: MappedElement;
  readonly count: number;
  /** Functions and points in each. */
  readonly n: number;
  readonly points: number;
  readonly dofs: Int32Array;
  readonly spans: Int32Array;
  readonly faces?: FaceData;
}

const NO_FACES: FaceData = {
  sides: new Int32Array(0),
  measures: new Float64Array(0),
  factors: new Float64Array(0),
  operands: 0,
};

/** The work space of `kernels/lib/face.ts`. */
export const faceBytes = ({ n, points, faces = NO_FACES }: Items): number => 16 * points * (1 + faces.operands * n);

/** The cells of a space, with the rule that the coefficients or the caller ask for, or else one that suits the space. */
export function cellItems(space: AnySpace, sums: readonly Sum[], wanted?: number): Items {
  const { mesh, element, geometry, cellDofs: dofs, spans } = space;
  const degrees = new Set(sums.flat().flatMap(({ coefficient: part }) => (isAtPoints(part) ? [part.degree] : [])));
  if (wanted !== undefined) degrees.add(wanted);
  if (degrees.size > 1) {
    throw new InputError(
      `One assembly cannot use rules of the degrees ${[...degrees].join(" and ")}.`,
      "Give all coefficients at the points of one rule, or assemble them apart.",
    );
  }
  const linear = degrees.size === 0 && [element, geometry.element].every(isBarycentric);
  const [degree = linear ? 1 : 2 * Math.max(element.degree, geometry.element.degree)] = degrees;
  const rule = cellRule(mesh, degree);
  const mapped = new MappedElement(space, rule);
  const kind = linear ? "linear cells" : "cells";
  return { kind, mapped, count: mesh.cellCount, n: element.size, points: rule.count, dofs, spans };
}

/**
 * A space of higher degree numbers its vertices, edges and faces apart, so each cell has rows in every range of dofs and
 * would be integrated by every task. Its rows are therefore owned by the number of their first cell.
 */
function homesByCell({ count, n, dofs }: Items, rows: number, scope: Scope): { homes: Int32Array; spans: Int32Array } {
  const homes = scope.array(Int32Array, dofs.length, { zero: false });
  findHomes({ items: count, n, dofs, firstItem: scope.i32(rows), homes });
  return { homes, spans: checkedSpans(homes, { cells: count, perCell: n, limit: count, what: "cells" }, scope) };
}

/** Writes the entries of each sum to `out`, one matrix after another, or adds them. The pattern must hold them all. */
export function assembleItems(
  items: Items,
  sums: readonly Sum[],
  { pattern, out, add = false }: { pattern: SparsePattern; out: Float64Array; add?: boolean },
): void {
  using scope = new Scope();
  const { mapped, count, n, points, dofs, faces = NO_FACES } = items;
  const byCell = items.kind === "cells";
  const { homes, spans } = byCell ? homesByCell(items, pattern.rows, scope) : { homes: dofs, spans: items.spans };
  if (byCell && !add) clear(vectors(out));
  const packed = packSums(sums, { items: count, points }, scope);
  const used = sums.flat().flatMap(({ test, trial }) => [test, trial]);
  const { value } = componentsOf(mapped.space);
  const pairs = sums.length * (n + 2) ** 2 + 2 * POINT_BLOCK * n + 2;
  mapped.run(faceBytes(items) + 4 * RUN + 16 * pairs, (cells) =>
    assembleRows(ownedRows(byCell ? count : pattern.rows), {
      ...cells,
      ...faces,
      ...packed,
      kind: KINDS.indexOf(items.kind),
      items: count,
      n,
      dofs,
      homes,
      spans,
      withValues: used.some((component) => component < value),
      withDerivatives: used.some((component) => component >= value),
      count: sums.length,
      starts: pattern.rowStart,
      columns: pattern.columnIndex,
      entryCount: pattern.columnIndex.length,
      places: n > FEW_DOFS ? 4 * pattern.columns : 16,
      add: add || byCell,
      out,
    }),
  );
}

/** The matrix of each item by itself, as [item][row][column]: what assembly gives if no two items share a dof. */
export function localMatrices(items: Items, sum: Sum): Float64Array {
  using scope = new Scope();
  const { count, n } = items;
  const rows = count * n;
  requireMemory(20 * rows * n, `Keeping ${count} local matrices`);
  const dofs = scope.i32(rows);
  const rowStart = scope.i32(rows + 1);
  const columnIndex = scope.i32(rows * n);
  for (let row = 0; row < rows; row++) {
    dofs[row] = row;
    rowStart[row + 1] = (row + 1) * n;
    for (let j = 0, first = row - (row % n); j < n; j++) columnIndex[row * n + j] = first + j;
  }
  const spans = checkedSpans(dofs, { cells: count, perCell: n, limit: rows, what: "dofs" }, scope);
  const out = scope.array(Float64Array, rows * n, { zero: false });
  assembleItems({ ...items, dofs, spans }, [sum], { pattern: { rows, columns: rows, rowStart, columnIndex }, out });
  return new Float64Array(out);
}
