// Liftings of the interpolated tail, each about as deep as a band of harmonics penetrates. No solve need converge.
import { type Diffusion, energyMatrix, lagrange, mass } from "@proj/fem";
import { cg, dots, image, linearCombination, type SparseMatrix, submatrix, vectors } from "@proj/linalg";
import type { Mesh } from "@proj/mesh";
import { Resource, Scope } from "@proj/runtime";
import { inverseDiagonal, type NetworkOptions } from "../constants/network";
import type { Collar } from "./collar";
import { addLifting, emptyLifting, type Lifting } from "./cost";
import type { Nodal } from "./fixed";

/** Between two frequencies this far apart, the better of their liftings costs at most a quarter too much. */
const BAND = 16;
const MOST_BANDS = 8;

export class Layers extends Resource {
  private readonly energy: SparseMatrix;
  private readonly capacity: SparseMatrix;
  private readonly free: Int32Array;

  constructor(
    private readonly mesh: Mesh,
    diffusion: Diffusion,
    private readonly nodal: Nodal,
    private readonly collar: Collar,
  ) {
    super();
    using scope = new Scope();
    const space = scope.own(lagrange(mesh));
    this.energy = this.scope.own(energyMatrix(space, diffusion));
    this.capacity = this.scope.own(mass(space, diffusion.capacity));
    this.free = nodal.rowOf.map((_, vertex) => vertex).filter((vertex) => nodal.rowOf[vertex] < 0);
  }

  /** The lifting of a lane that is zero at all other vertices. */
  thinnest(lane: number): Lifting {
    const w = this.onBoundary(lane);
    const lifting = this.measure(w);
    const corners = this.mesh.dimension + 1;
    for (const [cell, cutOff] of this.collar.cutOffs) {
      let peak = 0;
      for (let i = 0; i < corners; i++) peak = Math.max(peak, w[this.mesh.cells[corners * cell + i]] ** 2);
      addLifting(lifting, peak, cutOff);
    }
    return lifting;
  }

  /** Liftings of a lane for the angular frequencies from `lowest` up to where the thinnest is as good. */
  deeper(lane: number, lowest: number, options: NetworkOptions): Lifting[] {
    const { free } = this;
    const start = this.onBoundary(lane);
    const thinnest = this.measure(start);
    const kappas = Array.from({ length: MOST_BANDS }, (_, band) => lowest * BAND ** band).filter(
      (kappa, band) =>
        free.length > 0 && 4 * kappa * thinnest.mass < thinnest.energy && (band === 0 || thinnest.mass > 0),
    );
    const solution = vectors(new Float64Array(free.length));
    const maxIterations = Math.ceil(200 + 4 * Math.sqrt(free.length));
    return kappas.reverse().map((kappa) => {
      using scope = new Scope();
      const whole = scope.own(
        linearCombination([
          [1, this.energy],
          [kappa, this.capacity],
        ]),
      );
      const matrix = scope.own(submatrix(whole, free));
      const preconditioner = scope.own((options.preconditioner ?? inverseDiagonal)(matrix));
      const pull = image(whole, vectors(start)).data;
      const b = vectors(Float64Array.from(free, (vertex) => -pull[vertex]));
      cg(matrix, b, { preconditioner, solution, tolerance: 1e-4, maxIterations, mustConverge: false });
      const w = start.slice();
      for (const [i, vertex] of free.entries()) w[vertex] = solution.data[i];
      return this.measure(w);
    });
  }

  private onBoundary(lane: number): Float64Array {
    const { lanes, vertices, data } = this.nodal;
    const w = new Float64Array(this.mesh.vertexCount);
    for (const [row, vertex] of vertices.entries()) w[vertex] = data[row * lanes + lane];
    return w;
  }

  private measure(values: Float64Array): Lifting {
    const w = vectors(values);
    const [energy, mass] = [this.energy, this.capacity].map((form) => Math.abs(dots(w, image(form, w))[0][0]));
    return { ...emptyLifting(), energy, mass };
  }
}
