import { type Field, requireShape, type Vectors, widthOf, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { CellwiseLinear } from "../diffusion/data";
import { addHatMoments, addSlopeMoments } from "../generated/simplices";
import type { AdaptOptions } from "./adapt";
import { batched, type PlainFunction, type SpatialFunction } from "./function";
import { CellwiseRule } from "./rule";
import { SimplexList, type Simplices } from "./simplices";
import { storeSink } from "./sinks";

export interface ProjectionOptions extends AdaptOptions {
  /** If complex, the columns are the real parts and then the imaginary parts. */
  readonly field?: Field;
  /** Owns the result, which is otherwise in ordinary arrays. */
  readonly scope?: Scope;
}

export interface CellwiseProjection extends CellwiseLinear, Pick<CellwiseRule, "error" | "resolved"> {}

/** The L2 projection onto the functions that are linear on each simplex, by adaptive quadrature. */
export function projectCellwise(
  simplices: Simplices,
  f: SpatialFunction | PlainFunction,
  options: ProjectionOptions = {},
): CellwiseProjection {
  const { field = "real", scope: owner } = options;
  const g = typeof f === "function" ? batched(f) : f;
  const lanes = field === "real" ? g.columns : g.columns / 2;
  if (!(Number.isInteger(lanes) && lanes > 0))
    throw new InputError(`${g.columns} columns do not make ${field} functions.`, "Check `columns` and `field`.");
  using scope = new Scope();
  const list = scope.own(new SimplexList(simplices));
  const values = zeros({ rows: list.count * list.corners, lanes, field }, scope);
  const remainders = scope.f64(list.count * lanes);
  const { error, resolved } = new CellwiseRule(list, g, [storeSink(list, { values, remainders })], options);
  const keep = (array: Float64Array): Float64Array => owner?.hold(array) ?? array.slice();
  return { values: { ...values, data: keep(values.data) }, remainders: keep(remainders), error, resolved };
}

/** The integrals of a projection against the hat function of each vertex. They are those of the function itself. */
export function cellwiseLoads(
  simplices: Simplices,
  { values }: Pick<CellwiseLinear, "values">,
  scope?: Scope,
): Vectors {
  using list = new SimplexList(simplices);
  const { count, corners, cells, measures, all } = list;
  requireShape(values, { ...values, rows: count * corners });
  const loads = zeros({ ...values, rows: list.vertexCount }, scope);
  const width = widthOf(values);
  addHatMoments({
    count,
    corners,
    stride: corners * width,
    columns: width,
    width,
    factor: 1,
    cells,
    measures,
    list: all,
    values: values.data,
    loads: loads.data,
  });
  return loads;
}

/** The integrals of a vector field, given by a projection for each axis, against the gradient of each hat function. */
export function cellwiseGradientLoads(
  mesh: Simplices,
  components: readonly Pick<CellwiseLinear, "values">[],
  scope?: Scope,
): Vectors {
  using list = new SimplexList(mesh);
  const { count, corners, dimension: axes, vertices, cells } = list;
  if (axes < 2 || axes !== list.spaceDimension || components.length !== axes) {
    throw new InputError(
      `A field of ${components.length} components does not fit simplices of dimension ${axes} in ${list.spaceDimension}D.`,
      "Give a flat mesh of triangles or one of tetrahedra, and a component for each axis.",
    );
  }
  const shape = components[0].values;
  const loads = zeros({ ...shape, rows: list.vertexCount }, scope);
  components.forEach(({ values }, axis) => {
    requireShape(values, { ...shape, rows: count * corners });
    addSlopeMoments({
      count,
      axes,
      axis,
      width: widthOf(shape),
      vertices,
      cells,
      values: values.data,
      loads: loads.data,
    });
  });
  return loads;
}
