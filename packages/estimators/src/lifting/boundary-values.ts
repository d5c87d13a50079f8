import { conditionsOf, type Diffusion, requireDiffusion } from "@proj/fem";
import { type Vectors, zeros } from "@proj/linalg";
import { boundingBox, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { DomainConstants } from "../constants/constants";
import type { NetworkOptions } from "../constants/network";
import type { BoundaryPiece, Spectrum, TimeAnalysis } from "./data";
import { type BoundaryDefect, defectOf } from "./defect";
import { interpolate, piecesOf, scoutsOf } from "./fixed";
import { TimeBasis } from "./time-basis";

export interface BoundaryValueOptions extends Spectrum {
  readonly time: TimeAnalysis;
}

export interface DefectOptions extends NetworkOptions {
  /** They can sharpen the bound near a jump. */
  readonly constants?: Pick<DomainConstants, "least">;
}

export interface BoundaryValues {
  /** Complex amplitudes: a lane for each harmonic and a row for each vertex, zero off the fixed facets. */
  readonly values: Vectors;
  /** Bounds the periodic solution of the homogeneous equation whose boundary values are the data less `values`. */
  defect(options?: DefectOptions): BoundaryDefect;
}

/** Interpolates and truncates the values on the fixed facets. Those in no piece have the value zero. */
export function boundaryValues(
  mesh: Mesh,
  diffusion: Diffusion,
  given: readonly BoundaryPiece[],
  { period, harmonics, time }: BoundaryValueOptions,
): BoundaryValues {
  requireDiffusion(mesh, diffusion);
  if (!(period > 0 && period < Infinity && Number.isInteger(harmonics) && harmonics >= 0)) {
    throw new InputError(
      `There cannot be ${harmonics} harmonics of the period ${period}.`,
      "Give a positive period, and a whole number of harmonics from 0 on.",
    );
  }
  const body = { mesh, diffusivity: diffusion.diffusivity, boundary: conditionsOf(mesh, diffusion) };
  const pieces = piecesOf(body.boundary, given);
  const values = zeros({ rows: mesh.vertexCount, lanes: harmonics + 1, field: "complex" });
  if (!pieces.some(({ f }) => f)) {
    const none = { l2: 0, energy: 0 };
    return { values, defect: () => ({ kept: none, tail: none, indicators: new Float64Array(mesh.cellCount) }) };
  }

  const { min, max } = boundingBox(mesh);
  const domain = { count: 1, dimension: mesh.dimension, lower: Float64Array.from(min), upper: Float64Array.from(max) };
  const basis = new TimeBasis({ period, harmonics }, time, scoutsOf(mesh, pieces), domain);
  const { lanes, vertices, data } = interpolate(mesh, pieces, basis, false);
  for (const [row, vertex] of vertices.entries()) {
    for (let lane = 0; lane < lanes; lane++)
      values.data[lanes * vertex + lane] = basis.peak(lane) * data[lanes * row + lane];
  }
  return {
    values,
    defect: ({ constants, ...options } = {}) => {
      const nodal = interpolate(mesh, pieces, basis, true);
      return defectOf({ mesh, pieces, basis, nodal }, body, diffusion, { ...options, least: constants?.least ?? 0 });
    },
  };
}
