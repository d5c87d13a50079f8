import { requireShape, type Vectors, widthOf, zeros } from "@proj/linalg";
import { type Locations, locate } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { evaluatePoints } from "../generated/fields";
import { cellRule } from "../quadrature/cell";
import { mappedMesh } from "../spaces/geometry";
import { componentsOf, MappedElement, type Part, tileBytes } from "../spaces/mapped";
import type { AnySpace, Space } from "../spaces/space";

/** Points are tabulated this many at a time, which bounds the memory. */
const BATCH = 4096;

/** In ordinary arrays, with the lanes and the field of the coefficients. Row `point * components + c` is component c. */
export interface PointValues {
  readonly values: Vectors;
  /** `spaceDimension` rows a point. For Whitney forms, the curl or the divergence. */
  readonly gradients: Vectors;
}

function allocate(space: AnySpace, part: Part, field: Vectors, count: number): Vectors {
  requireShape(field, { ...field, rows: space.size });
  return zeros({ ...field, rows: count * componentsOf(space)[part] });
}

/** With a `rowStep` of 0, all cells share the one point of `mapped`. */
function fill(
  mapped: MappedElement,
  part: Part,
  field: Vectors,
  cells: Int32Array,
  rowStep: number,
  out: Float64Array,
): void {
  const { cellDofs, element } = mapped.space;
  const width = widthOf(field);
  const derivative = part === "derivative";
  mapped.run(tileBytes(element.size + componentsOf(mapped.space)[part], width), (common) =>
    evaluatePoints(
      { count: cells.length, grain: 1024 },
      { ...common, cells, rowStep, derivative, width, cellDofs, field: field.data, out },
    ),
  );
}

/** Finds points in the cells as the space has them: flat at degree 1 even if its mesh is curved. */
export function locateIn(space: Space, points: ArrayLike<number>): Locations {
  return locate(mappedMesh(space), points);
}

/** The functions with these coefficients, and their gradients. Both are NaN at a point outside the mesh. */
export function evaluate(space: Space, coefficients: Vectors, { cell: cells, barycentric }: Locations): PointValues {
  using scope = new Scope();
  const { dimension, cellCount } = space.mesh;
  if (
    !(cells instanceof Int32Array) ||
    barycentric.length !== (dimension + 1) * cells.length ||
    cells.some((cell) => cell >= cellCount)
  ) {
    throw new InputError("The points do not belong to the space's mesh.", "Find them with `locateIn(space, points)`.");
  }
  const result = {
    value: allocate(space, "value", coefficients, cells.length),
    derivative: allocate(space, "derivative", coefficients, cells.length),
  };
  const field = { ...coefficients, data: scope.hold(coefficients.data) };
  for (let first = 0; first < cells.length; first += BATCH) {
    const count = Math.min(BATCH, cells.length - first);
    const points = new Float64Array(count * dimension);
    for (let p = 0; p < count; p++) {
      for (let a = 0; a < dimension; a++)
        points[p * dimension + a] = barycentric[(first + p) * (dimension + 1) + a + 1];
    }
    const mapped = new MappedElement(space, { count, points }, 1);
    for (const part of ["value", "derivative"] as const) {
      const perPoint = result[part].data.length / cells.length;
      const out = result[part].data.subarray(first * perPoint, (first + count) * perPoint);
      fill(mapped, part, field, cells.subarray(first, first + count), 1, out);
    }
  }
  return { values: result.value, gradients: result.derivative };
}

function atCentroids(space: AnySpace, part: Part, field: Vectors): Vectors {
  const { cellCount } = space.mesh;
  const result = allocate(space, part, field, cellCount);
  const cells = new Int32Array(cellCount).map((_, cell) => cell);
  fill(new MappedElement(space, cellRule(space.mesh, 1)), part, field, cells, 0, result.data);
  return result;
}

/** The values at the centroid of each cell, laid out as by `evaluate`. */
export function cellValues(space: AnySpace, coefficients: Vectors): Vectors {
  return atCentroids(space, "value", coefficients);
}

/** The gradients at the centroid of each cell: row `cell * spaceDimension + axis`. */
export function cellGradients(space: AnySpace, coefficients: Vectors): Vectors {
  return atCentroids(space, "derivative", coefficients);
}
