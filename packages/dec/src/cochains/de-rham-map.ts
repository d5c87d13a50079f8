import { gaussLegendre } from "@proj/fem";
import { type Field, widthOf, zeros } from "@proj/linalg";
import { edges } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { cochain } from "./cochain";
import type { Cochain, CochainComplex } from "./kind";

/** Simplices in one call of a field. */
const BATCH = 4096;

/**
 * Fills `out`, as [column][component][point], at `count` points given as all x, all y and in space all z. A 0-form has
 * one component and a 1-form one for each axis. The columns are the real parts of all lanes, then any imaginary parts.
 */
export type SmoothForm = (points: Float64Array, count: number, out: Float64Array) => void;

export interface DeRhamMapOptions {
  readonly lanes?: number;
  readonly field?: Field;
  /** Gauss points on each edge. The default, 3, is exact to degree 5. */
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

/** The cochain of a form: its values at the vertices for degree 0, and its integrals along the edges for degree 1. */
export function deRhamMap<K extends 0 | 1>(
  complex: CochainComplex,
  degree: K,
  form: SmoothForm,
  { lanes = 1, field = "real", pointsPerEdge = 3 }: DeRhamMapOptions = {},
): Cochain<K> {
  if (degree !== 0 && degree !== 1) {
    throw new InputError(`The de Rham map does not take forms of degree ${degree}.`, "Give degree 0 or 1.");
  }
  const { vertices, spaceDimension: axes } = complex.mesh;
  const result = zeros({ rows: complex.count(degree), lanes, field });
  const width = widthOf(result);
  // A vertex is treated as an edge from itself to itself, with one point and one component.
  const ends = degree === 1 ? edges(complex.mesh).vertices : undefined;
  const start = (simplex: number, end: number): number => axes * (ends ? ends[2 * simplex + end] : simplex);
  const components = ends ? axes : 1;
  const rule = gaussLegendre(ends ? pointsPerEdge : 1);
  for (let first = 0; first < result.rows; first += BATCH) {
    const size = Math.min(BATCH, result.rows - first);
    const count = size * rule.count;
    const points = new Float64Array(axes * count);
    for (let s = 0, p = 0; s < size; s++) {
      const a = start(first + s, 0);
      const b = start(first + s, 1);
      for (let q = 0; q < rule.count; q++, p++) {
        for (let c = 0; c < axes; c++) {
          points[c * count + p] = vertices[a + c] + rule.points[q] * (vertices[b + c] - vertices[a + c]);
        }
      }
    }
    const samples = new Float64Array(width * components * count);
    form(points, count, samples);
    for (let plane = 0, p = 0; plane < width * components; plane++) {
      const c = plane % components;
      const column = (plane - c) / components;
      for (let s = first; s < first + size; s++) {
        let mean = 0;
        for (let q = 0; q < rule.count; q++) mean += rule.weights[q] * samples[p++];
        if (!Number.isFinite(mean)) {
          throw new InputError(
            `The form is not finite on ${ends ? "edge" : "vertex"} ${s}.`,
            "Keep its singularities off the mesh.",
          );
        }
        result.data[s * width + column] += ends ? mean * (vertices[start(s, 1) + c] - vertices[start(s, 0) + c]) : mean;
      }
    }
  }
  return cochain(complex, degree, result);
}
