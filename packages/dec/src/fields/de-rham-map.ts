import { simplexRule } from "@proj/fem";
import { type Field, widthOf, zeros } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { cochain } from "../cochains/cochain";
import type { Cochain, CochainComplex, Degree } from "../cochains/kind";
import { componentCount, extents } from "../metric/geometry";
import { orientedVertices } from "../topology/incidence";
import { factorial } from "../topology/local";

/** Simplices in one call of a field. */
const BATCH = 4096;

/**
 * Fills `out`, as [column][component][point], at `count` points given as all x, all y and in space all z. A 0-form has
 * one component, and so has a form of the mesh's dimension, which is a density. Other forms are vectors, with one for
 * each axis. The columns are the real parts of all lanes, then any imaginary parts.
 */
export type SmoothForm = (points: Float64Array, count: number, out: Float64Array) => void;

export interface DeRhamMapOptions {
  readonly lanes?: number;
  readonly field?: Field;
  /** Gauss points on each edge; faces and cells get a rule as exact. The default, 3, is exact to degree 5. */
  readonly pointsPerEdge?: number;
}

/** A form from its components at one point, in the order of `SmoothForm`. In the plane z is 0. */
export function pointwise(at: (x: number, y: number, z: number) => number | ArrayLike<number>): SmoothForm {
  return (points, count, out) => {
    for (let p = 0; p < count; p++) {
      const result = at(points[p], points[count + p], points[2 * count + p] ?? 0);
      const components = typeof result === "number" ? [result] : result;
      if (components.length * count !== out.length) {
        throw new InputError(`The form has ${components.length} components.`, `Return ${out.length / count}.`);
      }
      for (let c = 0; c < components.length; c++) out[c * count + p] = components[c];
    }
  };
}

/** The cochain of a form: its values at the vertices, or its integrals along edges, through faces or over cells. */
export function deRhamMap<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  form: SmoothForm,
  { lanes = 1, field = "real", pointsPerEdge = 3 }: DeRhamMapOptions = {},
): Cochain<K> {
  for (const [name, value] of Object.entries({ lanes, pointsPerEdge })) {
    if (!(Number.isInteger(value) && value >= 1))
      throw new InputError(`\`${name}\` is ${value}.`, "Give a whole number from 1 on.");
  }
  const { mesh } = complex;
  const { vertices, spaceDimension: axes } = mesh;
  const result = zeros({ rows: complex.count(degree), lanes, field });
  const width = widthOf(result);
  const [corners, extent, components] = [
    orientedVertices(mesh, degree),
    extents(mesh, degree),
    componentCount(mesh, degree),
  ];
  const rule = degree === 0 ? { count: 1, points: [], weights: [1] } : simplexRule(degree, 2 * pointsPerEdge - 1);
  const shares = Float64Array.from(rule.weights, (weight) => weight * factorial(degree));
  for (let first = 0; first < result.rows; first += BATCH) {
    const size = Math.min(BATCH, result.rows - first);
    const count = size * rule.count;
    const points = new Float64Array(axes * count);
    for (let c = 0, p = 0; c < axes; c++) {
      for (let at = first * (degree + 1); at < (first + size) * (degree + 1); at += degree + 1, p += rule.count) {
        const origin = vertices[axes * corners[at] + c];
        for (let q = 0; q < rule.count; q++) points[p + q] = origin;
        for (let i = 0; i < degree; i++) {
          const side = vertices[axes * corners[at + i + 1] + c] - origin;
          for (let q = 0; q < rule.count; q++) points[p + q] += rule.points[q * degree + i] * side;
        }
      }
    }
    const samples = new Float64Array(width * components * count);
    const returned: unknown = form(points, count, samples);
    // A function of (x, y, z) would fill nothing, and so pass for the zero form.
    if (returned !== undefined && returned !== samples && samples.every((sample) => sample === 0)) {
      throw new InputError(
        "The form returns a value, and fills nothing in.",
        "Wrap a function of x, y and z in `pointwise`. A function of whole batches writes to `out`, and returns nothing.",
      );
    }
    for (let plane = 0, p = 0; plane < width * components; plane++) {
      const c = plane % components;
      const column = (plane - c) / components;
      for (let s = first; s < first + size; s++) {
        let mean = 0;
        for (let q = 0; q < rule.count; q++) mean += shares[q] * samples[p++];
        if (!Number.isFinite(mean)) {
          const name = degree === mesh.dimension ? "cell" : ["vertex", "edge", "face"][degree];
          throw new InputError(`The form is not finite on ${name} ${s}.`, "Keep its singularities off the mesh.");
        }
        result.data[s * width + column] += mean * extent[s * components + c];
      }
    }
  }
  return cochain(complex, degree, result);
}
