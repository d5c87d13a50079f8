// The two integrals over the volume that involve the incident field. They must sample it alike: in a conductor the
// field is the small difference between that and the scattered one.
import { CellQuadrature, type Space } from "@proj/fem";
import { copyLanes, scale, type Vectors, zeros } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import { addScaled, dissipate, polarize } from "../generated/fields";
import { isBackground, isLossless } from "../media/medium";
import { lawOn, type Permittivity } from "../media/permittivity";
import { PHI } from "../potentials/equations";
import { permittivityOn, type Scene, volumeRule } from "../potentials/scene";
import type { Loads } from "../potentials/solve";
import { incidentField, overPoints } from "../sources/incident";
import type { PlacedSources } from "./placement";
import { addCurrent, addDipole } from "./source-loads";

const POINTS_AT_ONCE = 32768;

/** Some cells and their quadrature points, as the planes x, y, z and weight. */
interface Batch {
  readonly begin: number;
  readonly end: number;
  readonly count: number;
  readonly points: Float64Array;
}

export class VolumeIntegrals extends Resource {
  private readonly quadrature: CellQuadrature;
  private readonly permittivity: Permittivity;
  private readonly cellsAtOnce: number;
  private readonly points: Float64Array;
  /** Room for a complex vector field each. */
  private readonly field: Float64Array;
  private readonly spare: Float64Array;

  constructor(
    private readonly space: Space,
    private readonly scene: Scene,
  ) {
    super();
    const { scope } = this;
    const permittivity = permittivityOn(space, scene);
    const rule = volumeRule(space);
    this.quadrature = scope.own(new CellQuadrature(space, rule));
    this.permittivity = { ...permittivity, data: scope.hold(permittivity.data) };
    this.cellsAtOnce = Math.min(space.mesh.cellCount, Math.ceil(POINTS_AT_ONCE / rule.count));
    [this.points, this.field, this.spare] = [4, 6, 6].map((planes) =>
      scope.f64(planes * this.cellsAtOnce * rule.count),
    );
  }

  /** The loads -i k int P N_i of a and int P . grad N_i of phi, where P = chi E_inc + P_source. */
  loads(sources: readonly PlacedSources[]): Loads[] {
    using scope = new Scope();
    const { space, scene, quadrature, field: E, spare: P } = this;
    const loads = sources.map((): Loads => [this.lanes(3, scope), this.lanes(1, scope)]);
    const potentials = sources.map(({ potential }) => potential && { ...potential, data: scope.hold(potential.data) });
    for (const batch of this.batches(scene.media.map(isBackground))) {
      const { begin, end } = batch;
      const [range, law] = lawOn(this.permittivity, begin, end, quadrature.pointsPerCell);
      loads.forEach(([a, phi], s) => {
        this.fieldOf(batch, sources[s], potentials[s]);
        polarize(range, { ...law, E, P });
        quadrature.addLoads(begin, end, P, a);
        quadrature.addGradientLoads(begin, end, P, phi);
      });
    }
    return loads.map((each, s) => {
      const [a, phi] = each;
      scale(Array(3).fill([0, -scene.k]), a);
      for (const { source } of sources[s].embedded) addDipole(space, scene.k, source, each);
      for (const current of sources[s].currents) addCurrent(space, scene, current, each);
      return [
        { ...a, data: a.data.slice() },
        { ...phi, data: phi.data.slice() },
      ];
    });
  }

  /** k int conj(E) . Im(eps) E over each region. That is infinite around a dipole. */
  absorption(sources: PlacedSources, potentials: Vectors): number[] {
    using scope = new Scope();
    const { scene, quadrature, field: E, spare } = this;
    const lossless = scene.media.map(isLossless);
    const sums = new Float64Array(lossless.length);
    if (!lossless.includes(false)) return [...sums];
    const [a, phi] = [[0, 1, 2], [PHI]].map((lanes) => {
      const part = this.lanes(lanes.length, scope);
      copyLanes(
        potentials,
        part,
        lanes.map((from, to) => ({ from, to })),
      );
      return part;
    });
    sources.potential?.data.forEach((value, i) => {
      phi.data[i] += value;
    });
    const [{ cellRegion }, { pointsPerCell }] = [scene.mesh, quadrature];
    for (const batch of this.batches(lossless)) {
      const { begin, end, count, points } = batch;
      this.fieldOf(batch, sources, phi);
      quadrature.interpolate(begin, end, a, spare);
      addScaled(overPoints(count), { count, re: 0, im: scene.k, x: spare, y: E });
      const [range, law] = lawOn(this.permittivity, begin, end, pointsPerCell);
      dissipate(range, { ...law, E, out: spare });
      for (let cell = begin, q = 0; cell < end; cell++) {
        let sum = 0;
        for (const last = q + pointsPerCell; q < last; q++) sum += points[3 * count + q] * spare[q];
        sums[cellRegion[cell]] += sum;
      }
    }
    for (const { region } of sources.embedded) if (sums[region] !== 0) sums[region] = Infinity;
    return Array.from(sums, (sum) => scene.k * sum);
  }

  /** Sets `field` to the incident induction less the gradient of phi. */
  private fieldOf(batch: Batch, { incident }: PlacedSources, phi?: Vectors): void {
    const { begin, end, count } = batch;
    incidentField("induction", incident, this.scene.k, batch, this.field);
    if (!phi) return;
    this.quadrature.interpolateGradients(begin, end, phi, this.spare);
    addScaled(overPoints(count), { count, re: -1, im: 0, x: this.spare, y: this.field });
  }

  private *batches(skipped: readonly boolean[]): Generator<Batch> {
    const { points, quadrature, cellsAtOnce } = this;
    const { cellCount, cellRegion } = this.space.mesh;
    for (let begin = 0; begin < cellCount; begin += cellsAtOnce) {
      const end = Math.min(cellCount, begin + cellsAtOnce);
      if (cellRegion.subarray(begin, end).every((region) => skipped[region])) continue;
      quadrature.points(begin, end, points);
      yield { begin, end, count: (end - begin) * quadrature.pointsPerCell, points };
    }
  }

  private lanes(lanes: number, scope: Scope): Vectors {
    return zeros({ rows: this.space.size, lanes, field: "complex" }, scope);
  }
}
