import {
  type CellwiseProjection,
  type PeriodicData,
  type PlainFunction,
  projectCellwise,
  type Simplices,
} from "@proj/fem";
import { asReal, copyLanes, vectors, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";

/** A number, a function of place, or the values of a function that is constant on each simplex or linear between vertices. */
export type Field =
  number | PlainFunction | { readonly perCell: ArrayLike<number> } | { readonly perVertex: ArrayLike<number> };

function projected(simplices: Simplices, field: Field): Omit<CellwiseProjection, "resolved"> {
  if (typeof field === "function") return projectCellwise(simplices, field);
  const { cells, dimension, vertices, spaceDimension } = simplices;
  const count = cells.length / (dimension + 1);
  const [given, needed] =
    typeof field === "number"
      ? [[field], 1]
      : "perCell" in field
        ? [field.perCell, count]
        : [field.perVertex, vertices.length / spaceDimension];
  if (given.length !== needed || !Array.from(given).every(Number.isFinite)) {
    throw new InputError(
      `A field has ${given.length} values where ${needed} finite ones are needed.`,
      "Give one for each cell, or for each vertex.",
    );
  }
  const index = (slot: number): number =>
    typeof field === "number" ? 0 : "perCell" in field ? Math.floor(slot / (dimension + 1)) : cells[slot];
  return {
    values: vectors(new Float64Array(cells.length).map((_, slot) => given[index(slot)])),
    remainders: new Float64Array(count),
    error: 0,
  };
}

/** The sum over k of `cos` cos(k omega t) + `sin` sin(k omega t). Give a term, if only `{}`, for each harmonic of the solution. */
export function seriesData(
  simplices: Simplices,
  period: number,
  terms: readonly { readonly cos?: Field; readonly sin?: Field }[],
): PeriodicData {
  const parts = terms.map(({ cos = 0, sin = 0 }, k) =>
    [cos, k > 0 ? sin : 0].map((field) => projected(simplices, field)),
  );
  const count = simplices.cells.length / (simplices.dimension + 1);
  return {
    spectrum: { period, harmonics: terms.length - 1 },
    tail: 0,
    error: Math.sqrt(
      parts.reduce((sum, [cos, sin], k) => sum + period * (k === 0 ? 1 : 0.5) * (cos.error ** 2 + sin.error ** 2), 0),
    ),
    project(harmonics, scope) {
      const lanes = harmonics.length;
      const all = {
        values: zeros({ rows: simplices.cells.length, lanes, field: "complex" }, scope),
        remainders: scope.f64(count * lanes),
      };
      harmonics.forEach((k, lane) => {
        parts[k].forEach(({ values, remainders }, part) => {
          copyLanes(values, asReal(all.values), [{ from: 0, to: part * lanes + lane }]);
          for (let cell = 0; cell < count; cell++) all.remainders[cell * lanes + lane] += remainders[cell];
        });
      });
      return all;
    },
  };
}
