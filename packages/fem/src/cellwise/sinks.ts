// What can be made of fits as they pass.
import { type Vectors, widthOf } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import type { CellwiseLinear } from "../diffusion/data";
import { addHatMoments, addSquares, storeFits } from "../generated/simplices";
import { over } from "./fit";
import type { SimplexList } from "./simplices";
import type { FitSink } from "./survey";

const columnsOf = ({ corners }: SimplexList, cells: Int32Array, fits: Float64Array): number =>
  fits.length / (cells.length * (corners + 1));

function requireRoom(fits: boolean): void {
  if (!fits) throw new InputError("The arrays do not match the simplices and the function.", "Check their shapes.");
}

/** Adds the integrals of the first columns against the hat functions to `loads`, which has a row for each vertex. */
export function loadSink(simplices: SimplexList, loads: Vectors): FitSink {
  const { corners, cells, measures, vertexCount } = simplices;
  const width = widthOf(loads);
  return (list, values, factor) => {
    const columns = columnsOf(simplices, list, values);
    requireRoom(width <= columns && loads.data.length === vertexCount * width);
    const stride = (corners + 1) * columns;
    addHatMoments({
      count: list.length,
      corners,
      stride,
      columns,
      width,
      factor,
      cells,
      measures,
      list,
      values,
      loads: loads.data,
    });
  };
}

/** Adds the integral of the square of each column to `squares`. */
export function squareSink(simplices: SimplexList, squares: Float64Array): FitSink {
  const { corners, measures } = simplices;
  return (list, fits, sign) => {
    const columns = columnsOf(simplices, list, fits);
    requireRoom(columns === squares.length);
    const totals = new Float64Array(columns);
    addSquares({ count: list.length, corners, columns, measures, list, fits, totals });
    for (let column = 0; column < columns; column++) squares[column] += sign * totals[column];
  };
}

/**
 * Stores the first columns in `values`. The remainders of all columns go to as many lanes as `remainders` has room for,
 * in turn, so that real and imaginary parts add up. Simplex i is stored as number `members[i]`.
 */
export function storeSink(
  simplices: SimplexList,
  { values, remainders }: CellwiseLinear,
  members?: Int32Array,
): FitSink {
  const { corners, measures } = simplices;
  const width = widthOf(values);
  const room = values.rows / corners;
  const lanes = remainders.length / room;
  return (list, fits, sign) => {
    if (sign < 0) return;
    const columns = columnsOf(simplices, list, fits);
    const targets = members ? list.map((cell) => members[cell]) : list;
    requireRoom(width <= columns && Number.isInteger(lanes) && values.data.length === values.rows * width);
    requireRoom(members ? targets.every((target) => target >= 0 && target < room) : room === simplices.count);
    storeFits(over(list.length, corners * columns), {
      corners,
      columns,
      width,
      lanes,
      measures,
      list,
      targets,
      fits,
      values: values.data,
      remainders,
    });
  };
}
