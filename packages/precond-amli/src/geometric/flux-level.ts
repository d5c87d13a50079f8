import type { SparseMatrix } from "@proj/linalg";
import { InputError, type Scope } from "@proj/runtime";
import { indefinite } from "../engine/direct";
import { condense } from "../generated/fluxes";
import type { Agglomerates } from "./agglomerates";
import { ShortRows } from "./short-rows";

/** Unknowns that are the fluxes through the sides of cells, or the circulations along them. */
export interface FluxLevel {
  /** Those of a cell: 3 or 4. */
  readonly sides: number;
  /** For each slot its unknown, or -1 if that is fixed. */
  readonly rowOf: Int32Array;
  /** For each slot, 1 if the unknown counts outwards or anticlockwise, else -1. */
  readonly signs: Int8Array;
  /** For each unknown the length of its edge. */
  readonly lengths: Float64Array;
}

export interface FluxSplit {
  /** P: a unit flux through a coarse edge, spread evenly over its free pieces. */
  readonly coarse: SparseMatrix;
  /** Z: out through one piece of a coarse edge, and back through the next. */
  readonly fine: SparseMatrix;
  /** The inverse of the block of the edges inside coarse cells. On those, P and Z take the least energy. */
  readonly interiorInverse: SparseMatrix;
  /** 1 for the other unknowns. */
  readonly outer: Uint8Array;
  readonly next: FluxLevel;
}

/** Writes the rows of P and Z that lie on coarse edges, and numbers the columns as the coarse cells meet them. */
function splitEdges(
  { sides, rowOf, signs, lengths }: FluxLevel,
  { count, parts, pieces }: Agglomerates,
  P: ShortRows,
  Z: ShortRows,
) {
  const next = { sides, rowOf: new Int32Array(sides * count).fill(-1), signs: new Int8Array(sides * count) };
  const [outer, coarseLengths] = [new Uint8Array(lengths.length), new Float64Array(sides * count)];
  const free = new Int32Array(parts);
  let [aggregates, differences] = [0, 0];
  for (let slot = 0; slot < sides * count; slot++) {
    let found = 0;
    let length = 0;
    for (let k = parts * slot; k < parts * (slot + 1); k++) {
      if (pieces[k] < 0 || rowOf[pieces[k]] < 0) continue;
      free[found++] = pieces[k];
      length += lengths[rowOf[pieces[k]]];
    }
    if (found === 0) continue;
    const first = rowOf[free[0]];
    if (!outer[first]) {
      for (let k = 0; k < found; k++) {
        const row = rowOf[free[k]];
        outer[row] = 1;
        P.set(row, 0, aggregates, (signs[free[k]] * lengths[row]) / length);
        if (k > 0) Z.set(row, 0, differences++, -signs[free[k]]);
        if (k + 1 < found) Z.set(row, 1, differences, signs[free[k]]);
      }
      coarseLengths[aggregates++] = length;
    }
    next.rowOf[slot] = P.index[first * P.width];
    next.signs[slot] = signs[free[0]] * Math.sign(P.weights[first * P.width]);
  }
  return { outer, differences, next: { ...next, lengths: coarseLengths.slice(0, aggregates) } };
}

/** The first-reduce splitting of A + shift diag(A), for any agglomerates. The matrices belong to `scope`. */
export function splitFluxes(
  A: SparseMatrix,
  shift: number,
  level: FluxLevel,
  agglomerates: Agglomerates,
  scope: Scope,
): FluxSplit {
  const { sides, rowOf } = level;
  const { count, parts, children } = agglomerates;
  using P = new ShortRows(A.rows, sides);
  using Z = new ShortRows(A.rows, sides * (parts - 1));
  using W = new ShortRows(A.rows, (sides * parts * (parts - 1)) / 2);
  const { outer, differences, next } = splitEdges(level, agglomerates, P, Z);
  const fault = new Int32Array(2);
  condense(
    { count, grain: 256 },
    {
      ...{ sides, perMacro: parts * parts, children, rowOf, outer },
      ...{ ...A.pattern, values: A.values, boost: 1 + shift },
      ...{ pWidth: P.width, pIndex: P.index, pWeights: P.weights },
      ...{ zWidth: Z.width, zIndex: Z.index, zWeights: Z.weights },
      ...{ wWidth: W.width, wIndex: W.index, wWeights: W.weights },
      fault,
      scratch: 8 * (W.width + 1) * (2 * W.width + P.width + Z.width),
    },
  );
  if (fault[1]) {
    throw new InputError(
      "The matrix couples edges that share no cell.",
      "Assemble it on the space of the splitting, and leave out the same dofs.",
    );
  }
  if (fault[0]) throw indefinite("the block of the edges inside a macroelement has a pivot that is not positive");
  return {
    coarse: scope.own(P.toMatrix(next.lengths.length)),
    fine: scope.own(Z.toMatrix(differences)),
    interiorInverse: scope.own(W.toMatrix(A.rows)),
    outer,
    next,
  };
}
