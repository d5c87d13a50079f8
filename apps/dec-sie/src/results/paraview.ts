import { box, type Fields, writeVtu } from "@proj/mesh";
import { type Grid, pointsOf } from "../problem/grid";
import type { CellField, Field } from "./solution";

/** How own fields become the user's. `sign` is that of imaginary parts. */
export interface Units {
  readonly impedance: number;
  readonly radius: number;
  readonly sign: number;
}

function arraysOf({ count, E, H }: Field, { impedance, sign }: Units): Fields {
  const part = (planes: Float64Array, first: number, factor: number): Float64Array => {
    const values = new Float64Array(3 * count);
    for (let p = 0; p < count; p++)
      for (let c = 0; c < 3; c++) values[3 * p + c] = factor * planes[(first + c) * count + p];
    return values;
  };
  const squares = new Float64Array(count);
  for (let plane = 0; plane < 6; plane++) for (let p = 0; p < count; p++) squares[p] += E[plane * count + p] ** 2;
  return {
    E_re: part(E, 0, 1),
    E_im: part(E, 3, sign),
    H_re: part(H, 0, 1 / impedance),
    H_im: part(H, 3, sign / impedance),
    E_abs: squares.map(Math.sqrt),
  };
}

/** With the absorbed power in W/m^3. */
export function cellFile(field: CellField, units: Units): Uint8Array {
  const loss = field.loss.map((each) => each / (2 * units.impedance * units.radius));
  return writeVtu(field.mesh, { cellData: { ...arraysOf(field, units), loss } });
}

/** The points along each axis that has more than one. */
export const extentOf = ({ axes }: Grid): number[] => axes.map(({ steps }) => steps.length).filter((n) => n > 1);

/** For a plane or a block. The field is zero at the points that `onSource` marks. */
export function gridFile(grid: Grid, field: Field, onSource: Uint8Array, units: Units): Uint8Array {
  const extent = extentOf(grid);
  const max = extent.map((points) => points - 1);
  const lattice = box({ min: max.map(() => 0), max, cells: max });
  const pointOf = (vertex: number): number =>
    extent.reduceRight((index, n, axis) => index * n + Math.round(lattice.vertices[extent.length * vertex + axis]), 0);
  const mesh = { ...lattice, spaceDimension: 3 as const, vertices: pointsOf(grid), cells: lattice.cells.map(pointOf) };
  const [E, H] = [field.E, field.H].map((planes) => planes.map((x, i) => (onSource[i % field.count] ? 0 : x)));
  return writeVtu(mesh, { pointData: { ...arraysOf({ ...field, E, H }, units), onSource } });
}
