import { type Space, simplexRule } from "@proj/fem";
import { complex, copyLanes, requireShape, type Shape, type Vectors, zeros } from "@proj/linalg";
import { InputError, type Progress, Resource, Scope } from "@proj/runtime";
import * as kernels from "../generated/potentials";
import { COLUMN, DEEPEST, PIECE } from "../layout";
import { pointsOf } from "../quadrature/pair-rules";
import { Panels } from "../surface/panels";
import { requireWavenumber } from "../wavenumber";

/** Pieces are cut until the point is this many of their radii away. */
const SEPARATION = 4;
/** Directions that share one evaluation of the densities. */
const DIRECTIONS = 32;

export interface Densities {
  /** 0 gives the potentials of Laplace's equation. */
  readonly wavenumber: number;
  /** Coefficients in the space, real or complex, with as many lanes as wanted. Either may be left out. */
  readonly single?: Vectors;
  readonly double?: Vectors;
}

/** Complex, in ordinary arrays, with the lanes of the densities. */
export interface PotentialValues {
  readonly values: Vectors;
  /** Row `3 * point + axis`. */
  readonly gradients: Vectors;
}

function countPoints(coordinates: Float64Array): number {
  if (coordinates.length % 3 === 0 && coordinates.every(Number.isFinite)) return coordinates.length / 3;
  throw new InputError("These are not points in space.", "Give three finite coordinates for each.");
}

/** u(x) = int (G single + dG/dn_y double) dy, off the surface. */
export class LayerPotential extends Resource {
  private readonly panels: Panels;
  private readonly shape: Shape;
  private readonly data: { k: number; vectors: number; single: Float64Array; double: Float64Array };

  constructor(space: Space, { wavenumber, single, double }: Densities) {
    super();
    requireWavenumber(wavenumber);
    const lanes = (single ?? double)?.lanes;
    if (!lanes) throw new InputError("A potential has no density.", "Give `single`, `double` or both.");
    for (const given of [single, double])
      if (given) requireShape(given, { rows: space.size, lanes, field: given.field });
    this.panels = this.scope.own(new Panels(space));
    this.shape = { rows: space.size, lanes, field: "complex" };
    const all = Array.from({ length: lanes }, (_, lane) => ({ from: lane, to: lane }));
    const keep = (given: Vectors | undefined): Float64Array => {
      const copy = zeros(this.shape, this.scope);
      if (given) copyLanes(given, copy, all);
      return copy.data;
    };
    this.data = { k: wavenumber, vectors: lanes, single: keep(single), double: keep(double) };
    this.scope.hold(space.cellDofs);
  }

  /**
   * The potential and its gradient at points given as x, y, z, x, ..., however close to the surface; a point on it
   * is refused. On an open surface, the gradient needs a `double` density that vanishes on the rim.
   */
  at(points: Float64Array, progress?: Progress): PotentialValues {
    using scope = new Scope();
    const count = countPoints(points);
    const width = 2 * this.shape.lanes;
    const [out, depths] = [scope.f64(4 * width * count), scope.i32(count)];
    const relative = points.map((x, i) => x - this.panels.origin[i % 3]);
    const args = { ...this.arguments(4), separation: SEPARATION, points: relative, out, depths };
    kernels.nearField({ count, grain: 1, progress }, args);
    const stuck = depths.indexOf(DEEPEST);
    if (stuck >= 0) {
      throw new InputError(
        `The point [${points.subarray(3 * stuck, 3 * stuck + 3).join(", ")}] lies on the surface, where potentials jump.`,
        "Move it off, to the side that is wanted.",
      );
    }
    const [values, gradients] = [count, 3 * count].map((rows) => zeros({ ...this.shape, rows }));
    for (let p = 0; p < count; p++) {
      values.data.set(out.subarray(4 * p * width, (4 * p + 1) * width), p * width);
      gradients.data.set(out.subarray((4 * p + 1) * width, 4 * (p + 1) * width), 3 * p * width);
    }
    return { values, gradients };
  }

  /** The limit of r exp(-i k r) u(r s), one row for each unit vector s of a list x, y, z, x, ... */
  farField(directions: Float64Array, progress?: Progress): Vectors {
    const count = countPoints(directions);
    const along = (d: number, v: ArrayLike<number>): number =>
      directions[3 * d] * v[0] + directions[3 * d + 1] * v[1] + directions[3 * d + 2] * v[2];
    for (let d = 0; d < count; d++) {
      if (Math.abs(along(d, directions.subarray(3 * d)) - 1) < 1e-6) continue;
      throw new InputError(`Direction ${d} is not a unit vector.`, "Divide it by its length.");
    }
    const pattern = zeros({ ...this.shape, rows: count });
    const { lanes, data } = pattern;
    kernels.farField({ count, grain: DIRECTIONS, progress }, { ...this.arguments(DIRECTIONS), directions, out: data });
    for (let d = 0; d < count; d++) {
      const [cos, sin] = complex.exp([0, -this.data.k * along(d, this.panels.origin)]);
      for (let i = 2 * lanes * d; i < 2 * lanes * d + lanes; i++) {
        const re = data[i];
        data[i] = cos * re - sin * data[i + lanes];
        data[i + lanes] = sin * re + cos * data[i + lanes];
      }
    }
    return pattern;
  }

  /** What both kernels take, for this many sums a lane. */
  private arguments(sums: number) {
    const { tables, space } = this.panels;
    const { lanes } = this.shape;
    const rule = pointsOf(simplexRule(2, 2 * tables.degree + 3));
    return {
      ...tables,
      ...this.data,
      cellCount: space.mesh.cellCount,
      nodes: space.cellDofs,
      rulePoints: Float64Array.from(rule.flat()),
      ruleCount: rule.length,
      scratch: COLUMN * (15 + 4 * tables.functions + 10 * lanes) + PIECE * (DEEPEST + 1) + 32 * lanes * sums,
    };
  }
}

export function layerPotential(space: Space, densities: Densities): LayerPotential {
  return new LayerPotential(space, densities);
}
