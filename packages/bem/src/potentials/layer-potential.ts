import type { Space } from "@proj/fem";
import { type Vectors, zeros } from "@proj/linalg";
import { InputError, type Progress, partOf, Resource, requireMemory } from "@proj/runtime";
import { type Equation, type GreensFunction, greenOf, isBuiltIn } from "../green/green";
import { addFarField } from "./far-field";
import { Layer } from "./layer";
import { OFF_SURFACE, ON_EDGE } from "./layout";
import { addNearField, type Field, type NearFieldOptions } from "./near-field";

/** A limit is taken this many contact gaps from the surface, which is 1e-9 cell sizes. */
const STEP = 32;
/** A gradient has no limit if it changes by this share of its scale over a further factor of `STEP` in distance. */
const DRIFT = 1e-4;

/** Coefficients in a space, real or complex, with as many lanes as wanted. Either may be left out. */
export type Densities = Equation & { readonly single?: Vectors; readonly double?: Vectors };

export interface PointOptions {
  /** The side from which a point on the surface is approached. The default, "exterior", is that of the normal. */
  readonly side?: "exterior" | "interior";
  /** For the interpolation that speeds up many points, relative to the largest field. The default is 1e-5. */
  readonly tolerance?: number;
  /** Integrates with rules of low degree: several times as fast, and good enough for a picture. */
  readonly rough?: boolean;
  readonly progress?: Progress;
}

export interface PotentialValues extends Field {
  /** The points that lie on the surface, ascending. */
  readonly onSurface: readonly number[];
  /**
   * Those of them, on edges and vertices, at which the gradient of some lane grows without bound. Their rows hold the
   * gradient at 1e-9 cell sizes from the surface.
   */
  readonly singular: readonly number[];
}

function countPoints(coordinates: Float64Array): number {
  if (coordinates instanceof Float64Array && coordinates.length % 3 === 0 && coordinates.every(Number.isFinite))
    return coordinates.length / 3;
  throw new InputError("These are not points in space.", "Give a Float64Array with three finite coordinates for each.");
}

/** u(x) = int (G single + dG/dn_y double) dy */
export class LayerPotential extends Resource {
  private readonly layers: readonly Layer[];
  private readonly lanes: number;

  /** The sum over densities in several spaces. */
  constructor(
    private readonly green: GreensFunction,
    parts: readonly { space: Space; single?: Vectors; double?: Vectors }[],
  ) {
    super();
    const lanes = (parts[0]?.single ?? parts[0]?.double)?.lanes;
    if (!lanes) throw new InputError("A potential has no density.", "Give `single`, `double` or both.");
    this.lanes = lanes;
    try {
      this.layers = parts.map((part) => this.scope.own(new Layer(part.space, green, lanes, part)));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /**
   * The potential and its gradient at points given as x, y, z, x, ..., however close to the surface. On the surface they
   * are limits along the normal; on an edge or a vertex that is the mean of the normals around it, weighted by angle.
   */
  at(points: Float64Array, options: PointOptions | Progress = {}): PotentialValues {
    const {
      side = "exterior",
      tolerance = 1e-5,
      rough,
      progress,
    }: PointOptions = typeof options === "function" ? { progress: options } : options;
    if (!["exterior", "interior"].includes(side))
      throw new InputError(`A surface has no side "${side}".`, 'Give "exterior" or "interior".');
    if (!(tolerance >= 0 && tolerance <= 1e-3))
      throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a number from 0 to 1e-3.");
    const step = side === "exterior" ? STEP : -STEP;
    const { places, ...field } = this.evaluate(points, { tolerance, rough, step, progress });
    const onSurface = [...places.keys()].filter((p) => places[p] !== OFF_SURFACE);
    if (this.green.wavenumber === undefined && this.layers.some((layer) => layer.double)) {
      return {
        values: field.values,
        onSurface,
        singular: [],
        get gradients(): Vectors {
          throw new InputError(
            "The gradient of a double layer is integrated by parts, which needs a Green's function of x - y that solves the Helmholtz equation.",
            "If yours is one, give it a `wavenumber`. If not, take differences of the values.",
          );
        },
      };
    }
    const onEdges = onSurface.filter((p) => places[p] === ON_EDGE);
    const again = Float64Array.from(onEdges.flatMap((p) => [...points.subarray(3 * p, 3 * p + 3)]));
    const further = this.evaluate(again, { tolerance, rough, step: STEP * step }).gradients;
    return {
      ...field,
      onSurface,
      singular: this.drifting(onEdges, field.gradients, further, Math.max(DRIFT, 10 * tolerance)),
    };
  }

  /** The limit of r exp(-i k r) u(r s), one row for each unit vector s of a list x, y, z, x, ... */
  farField(directions: Float64Array, progress?: Progress): Vectors {
    const rows = countPoints(directions);
    if (!isBuiltIn(this.green))
      throw new InputError(
        "The far field of a supplied Green's function is not known.",
        "Take the potential at distant points.",
      );
    for (let d = 0; d < rows; d++) {
      if (Math.abs(Math.hypot(...directions.subarray(3 * d, 3 * d + 3)) - 1) < 5e-7) continue;
      throw new InputError(`Direction ${d} is not a unit vector.`, "Divide it by its length.");
    }
    const pattern = zeros({ rows, lanes: this.lanes, field: "complex" });
    for (const [l, layer] of this.layers.entries()) addFarField(layer, directions, pattern, this.share(progress, l));
    if (pattern.data.every(Number.isFinite)) return pattern;
    throw new InputError(
      "The far field overflows: the surface lies too many decay lengths from the origin.",
      "Move it there.",
    );
  }

  private share(progress: Progress | undefined, layer: number): Progress | undefined {
    return partOf(progress, layer / this.layers.length, (layer + 1) / this.layers.length);
  }

  private evaluate(points: Float64Array, options: NearFieldOptions): Field & { places: Int32Array } {
    const count = countPoints(points);
    requireMemory(64 * count * this.lanes, `The field at ${count} points`, "Ask for fewer points or lanes at a time.");
    const [values, gradients] = [count, 3 * count].map((rows) => zeros({ rows, lanes: this.lanes, field: "complex" }));
    const places = new Int32Array(count);
    for (const [l, layer] of count > 0 ? this.layers.entries() : [])
      addNearField(
        layer,
        points,
        { ...options, progress: this.share(options.progress, l) },
        { values, gradients },
        places,
      );
    return { values, gradients, places };
  }

  /** The points at which the two gradients differ. `further` has rows for these points only. */
  private drifting(points: readonly number[], gradients: Vectors, further: Vectors, drift: number): number[] {
    if (points.length === 0) return [];
    const { lanes } = this;
    // What the densities make of a gradient sets the scale where the gradient itself happens to vanish.
    const scale = new Float64Array(lanes);
    for (const { single, double, maps } of this.layers) {
      for (const [density, length] of [
        [single, 1],
        [double, maps.tree.root.diameter],
      ] as const) {
        density?.data.forEach((x, i) => {
          scale[i % lanes] = Math.max(scale[i % lanes], Math.abs(x) / length);
        });
      }
    }
    return points.filter((p, k) =>
      gradients.data
        .subarray(6 * lanes * p, 6 * lanes * (p + 1))
        .some((g, i) => Math.abs(g - further.data[6 * lanes * k + i]) > drift * (Math.abs(g) + scale[i % lanes])),
    );
  }
}

/** The potential of densities given by their coefficients in one space. */
export function layerPotential(space: Space, densities: Densities): LayerPotential {
  return new LayerPotential(greenOf(densities), [{ space, single: densities.single, double: densities.double }]);
}
