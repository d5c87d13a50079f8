import { evaluate, type Space } from "@proj/fem";
import { type Complex, complex, entry, rowRange } from "@proj/linalg";
import { boundaryMesh, type Locations, locate, longestEdges, totalMeasure } from "@proj/mesh";
import type { Progress } from "@proj/runtime";
import type { Body } from "../body/body";
import type { Potentials } from "../potentials/solve";
import type { Setting } from "../problem/setting";
import { totalField } from "./total-field";

export interface ProbeValue {
  /** m */
  readonly point: readonly number[];
  /** The total field, in V/m and A/m. */
  readonly E: readonly Complex[];
  readonly H: readonly Complex[];
}

/** Within this share of its cell from an interface, a probe is on it. */
const ON = 1e-6;
/** Within this share of a triangle from the boundary, a probe outside feels the single facets. */
const CLOSE = 0.1;
const STEPS = [0, 1, 2].flatMap((axis) => [-1, 1].map((sign) => [0, 1, 2].map((c) => (c === axis ? sign : 0))));

/** Points at which the field is wanted, located once for all frequencies. */
export class Probes {
  private readonly own: Float64Array;
  private readonly locations: Locations;

  /** @param points in metres */
  constructor(
    private readonly body: Body,
    private readonly points: readonly (readonly number[])[],
  ) {
    this.own = Float64Array.from(points.flatMap((point) => body.own(point)));
    this.locations = locate(body.mesh, this.own);
  }

  /** Inside the field comes from the cell, and outside from the representation formula. */
  read(space: Space, setting: Setting, { inside, outside }: Potentials, progress: Progress): ProbeValue[] {
    const { body, own, locations } = this;
    const sampled = evaluate(space, inside, locations);
    const external = this.points.flatMap((_, p) => (locations.cell[p] < 0 ? [p] : []));
    const { values, gradients } = outside.at(
      own.filter((_, i) => locations.cell[Math.floor(i / 3)] < 0),
      progress,
    );
    external.forEach((p, i) => {
      rowRange(sampled.values, p, p + 1).data.set(rowRange(values, i, i + 1).data);
      rowRange(sampled.gradients, 3 * p, 3 * p + 3).data.set(rowRange(gradients, 3 * i, 3 * i + 3).data);
    });
    const { E, H } = totalField(body, setting, own, sampled);
    const axes = [0, 1, 2];
    return this.points.map((point, p) => ({
      point,
      E: axes.map((c) => entry(E, p, c)),
      H: axes.map((c) => entry(H, p, c)),
    }));
  }

  /** Names the probes that lie where the field jumps, or so near that place that they are less accurate. */
  warnings({ permittivities }: Setting): string[] {
    if (this.points.length === 0) return [];
    const { mesh } = this.body;
    const { cell } = this.locations;
    const surface = boundaryMesh(mesh).mesh;
    const triangle = Math.sqrt((2 * totalMeasure(surface)) / surface.cellCount);
    const around = this.points.flatMap((_, p) => {
      const distance = cell[p] < 0 ? CLOSE * triangle : ON * longestEdges(mesh)[cell[p]];
      return STEPS.flatMap((step) => step.map((sign, axis) => this.own[3 * p + axis] + sign * distance));
    });
    const neighbours = locate(mesh, around).cell;
    const mediumOf = (c: number): Complex => (c < 0 ? [1, 0] : permittivities[mesh.cellRegion[c]]);
    const flagged = this.points
      .map((_, p) => p)
      .filter((p) =>
        STEPS.some((_, s) => complex.abs(complex.sub(mediumOf(neighbours[6 * p + s]), mediumOf(cell[p]))) > 0),
      );
    const name = (list: number[]): string =>
      `outputs.probes[${list[0]}]${list.length > 1 ? ` (like ${list.length - 1} more)` : ""}`;
    const [on, close] = [flagged.filter((p) => cell[p] >= 0), flagged.filter((p) => cell[p] < 0)];
    const warnings: string[] = [];
    if (on.length > 0) {
      const region = mesh.regions[mesh.cellRegion[cell[on[0]]]].name;
      warnings.push(
        `${name(on)} lies on a surface across which E jumps, and has the value inside "${region}". Move it to the side that is wanted.`,
      );
    }
    if (close.length > 0) {
      warnings.push(
        `${name(close)} lies outside, within a tenth of a cell of the body, where the field shows the mesh's facets. Move it out, or refine the mesh there.`,
      );
    }
    return warnings;
  }
}
