import { cellValues } from "@proj/fem";
import { requireShape, type Vectors, vectors, widthOf, zeros } from "@proj/linalg";
import { cellMeasures } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { cochain } from "../cochains/cochain";
import { type Cochain, type CochainComplex, type Degree, requirePrimal } from "../cochains/kind";
import { componentCount, extents } from "../metric/geometry";
import { orientedVertices } from "../topology/incidence";
import { localSimplices } from "../topology/local";

/** A field is linear between its vectors at the vertices, or constant in each cell. */
export type Place = "vertices" | "cells";

/** Row `place * spaceDimension + axis` is one component of one vector. */
export interface VectorField extends Vectors {
  readonly complex: CochainComplex;
  readonly at: Place;
}

/** Reads interleaved components, without copying them, as a vector at each vertex or in each cell. */
export function vectorField(complex: CochainComplex, at: Place, values: Float64Array | Vectors): VectorField {
  if (at !== "vertices" && at !== "cells")
    throw new InputError(`There are no vectors at "${at}".`, 'Give "vertices" or "cells".');
  const { vertexCount, cellCount, spaceDimension } = complex.mesh;
  const { rows, lanes, field, data } = "data" in values ? values : vectors(values);
  const x = { rows, lanes, field, data };
  requireShape(x, { ...x, rows: spaceDimension * (at === "cells" ? cellCount : vertexCount) });
  return { ...x, complex, at };
}

function requireVectorForm({ mesh }: CochainComplex, degree: number): void {
  if ((degree === 1 || degree === 2) && componentCount(mesh, degree) > 1) return;
  throw new InputError(
    `On a mesh of dimension ${mesh.dimension}, a ${degree}-form is no vector field.`,
    "Use degree 1, or 2 on tetrahedra. `deRhamMap` and `whitneyMap` take every degree.",
  );
}

/** For each simplex, the share of each of its slots: the measure of that cell over that of all cells around it. */
export function cellShares(complex: CochainComplex, degree: Degree): Float64Array {
  const { corners, numbers } = localSimplices(complex, degree);
  const measures = cellMeasures(complex.mesh);
  const shares = new Float64Array(numbers.length).map((_, slot) => measures[Math.floor(slot / corners.length)]);
  const around = new Float64Array(complex.count(degree));
  for (let slot = 0; slot < numbers.length; slot++) around[numbers[slot]] += shares[slot];
  return shares.map((measure, slot) => measure / around[numbers[slot]]);
}

/** Of `size` numbers a cell, the mean around each simplex. */
function meansOverCells(complex: CochainComplex, degree: Degree, values: Float64Array, size: number): Float64Array {
  const { corners, numbers } = localSimplices(complex, degree);
  const shares = cellShares(complex, degree);
  const means = new Float64Array(complex.count(degree) * size);
  for (let slot = 0; slot < numbers.length; slot++) {
    const from = Math.floor(slot / corners.length) * size;
    for (let i = 0; i < size; i++) means[numbers[slot] * size + i] += shares[slot] * values[from + i];
  }
  return means;
}

/** The vector of a field at the centroid of each simplex: all components of all columns, simplex after simplex. */
export function atCentroids(field: VectorField, degree: Degree): Float64Array {
  const { complex, at, data } = vectorField(field.complex, field.at, field);
  const size = complex.mesh.spaceDimension * widthOf(field);
  if (at === "cells") return meansOverCells(complex, degree, data, size);
  const corners = orientedVertices(complex.mesh, degree);
  const means = new Float64Array(complex.count(degree) * size);
  for (let slot = 0; slot < corners.length; slot++) {
    const to = Math.floor(slot / (degree + 1)) * size;
    for (let i = 0; i < size; i++) means[to + i] += data[corners[slot] * size + i] / (degree + 1);
  }
  return means;
}

/** The integrals of a field along the edges, or for degree 2 its fluxes. Where cells disagree, their mean counts. */
export function flat<K extends 1 | 2 = 1>(field: VectorField, degree: K = 1 as K): Cochain<K> {
  const { complex } = field;
  requireVectorForm(complex, degree);
  const [means, extent] = [atCentroids(field, degree), extents(complex.mesh, degree)];
  const [axes, width] = [complex.mesh.spaceDimension, widthOf(field)];
  const result = zeros({ ...field, rows: complex.count(degree) });
  for (let row = 0; row < extent.length; row++) {
    const to = Math.floor(row / axes) * width;
    for (let column = 0; column < width; column++)
      result.data[to + column] += extent[row] * means[row * width + column];
  }
  return cochain(complex, degree, result);
}

/** The vectors of a Whitney form at the centroids of the cells, or the means of those around each vertex. */
export function sharp(form: Cochain<1 | 2>, at: Place = "cells"): VectorField {
  const { complex, degree } = form;
  requirePrimal(form);
  requireVectorForm(complex, degree);
  const inCells = cellValues(complex.space(degree), form);
  if (at === "cells") return vectorField(complex, at, inCells);
  const means = meansOverCells(complex, 0, inCells.data, complex.mesh.spaceDimension * widthOf(form));
  return vectorField(complex, at, vectors(means, form));
}
