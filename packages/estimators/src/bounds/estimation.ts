import { type CellwiseLinear, extremes, floatingComponents, type PeriodicData } from "@proj/fem";
import { type Complex, copyLanes, requireShape, scale, uninitialized, type Vectors, zeros } from "@proj/linalg";
import { boundaryFacets, cellMeasures, connectedComponents } from "@proj/mesh";
import { InputError, Resource, Scope } from "@proj/runtime";
import { type DomainConstants, domainConstants } from "../constants/constants";
import { Domain } from "../residual/domain";
import { equilibrate, type MeasuredResidual, measureResidual } from "../residual/flux";
import { Residual, type Term } from "../residual/residual";
import { GalerkinCorrection } from "./correction";
import { Gains, NO_RESPONSE, plus, type Response, times } from "./gains";
import type { BoundaryFlux, BoundOptions, PeriodicProblem } from "./problem";

/** Harmonics that share one pass. Their data takes about 70 bytes each in every tetrahedron. */
const LANES = 4;
/** The share of the bound that a flux's imbalance may have before it is corrected. */
const LARGEST_IMBALANCE = 0.05;

/** What the bounds on errors and on costs share: the domain, its constants, and the passes over the harmonics. */
export class Estimation extends Resource {
  readonly domain: Domain;
  readonly constants: DomainConstants;
  readonly harmonics: number;
  /** The numbers of the components on which constants have no energy. */
  readonly floating: readonly number[];
  readonly capacity: { readonly least: number; readonly most: number };
  /** Whether a transfer varies in time. The fluxes then include what it makes of the state. */
  readonly mixes: boolean;
  readonly fluxes: readonly BoundaryFlux[];
  private readonly floatingCapacities: { measure: number; mean: number; meanSquare: number }[];
  private corrector: GalerkinCorrection | undefined;

  constructor(
    readonly problem: PeriodicProblem,
    state: Vectors,
    private readonly options: BoundOptions,
  ) {
    super();
    const { mesh, diffusion, period } = problem;
    if (!(period > 0 && period < Infinity))
      throw new InputError(`The period cannot be ${period}.`, "Give a positive time.");
    requireShape(state, { rows: mesh.vertexCount, lanes: state.lanes, field: "complex" });
    this.harmonics = state.lanes - 1;
    this.mixes = Boolean(problem.varyingTransfer?.length);
    this.fluxes = [...(problem.fluxes ?? []), ...this.transferFluxes(state)];
    this.requireSpectrum([...(problem.source ? [problem.source] : []), ...this.fluxes.map(({ data }) => data)]);
    this.constants = problem.constants ?? domainConstants(mesh, diffusion, { preconditioner: options.preconditioner });
    this.domain = this.scope.own(new Domain(mesh, diffusion));
    this.floating = floatingComponents(mesh, diffusion);
    const [least, most] = extremes(diffusion.capacity);
    this.capacity = { least, most };
    const capacity = (cell: number): number =>
      typeof diffusion.capacity === "number" ? diffusion.capacity : diffusion.capacity[cell];
    this.floatingCapacities = this.floating.map((component) => {
      const [measure, total, square] = [0, 1, 2].map((power) =>
        this.integral(component, (cell) => capacity(cell) ** power),
      );
      return { measure, mean: total / measure, meanSquare: square / measure };
    });
  }

  /** Data that keeps more harmonics than the solution would have some in neither the kept part nor the tail. */
  requireSpectrum(list: readonly PeriodicData[]): void {
    for (const { period, harmonics } of list.map(({ spectrum }) => spectrum)) {
      if (period === this.problem.period && harmonics === this.harmonics) continue;
      throw new InputError(
        `Data with ${harmonics} harmonics of the period ${period} does not fit a solution with ${this.harmonics} of the period ${this.problem.period}.`,
        "Use the same for both.",
      );
    }
  }

  transferFluxes(field: Vectors): BoundaryFlux[] {
    return (this.problem.varyingTransfer ?? []).map((transfer) => ({
      facets: transfer.facets,
      data: transfer.flux(field),
    }));
  }

  /** The response to boundary values that the state does not have, with what a varying transfer makes of it. */
  defect(part: "kept" | "tail"): Response {
    const own = this.problem.boundaryDefect?.[part] ?? NO_RESPONSE;
    const excess = Math.max(0, ...(this.problem.varyingTransfer ?? []).map((transfer) => transfer.excess));
    return plus(own, this.gains(0).respond({ l2: 0, energy: times(excess, own.energy) }));
  }

  frequency(k: number): number {
    return (2 * Math.PI * k) / this.problem.period;
  }

  /** What a squared norm of harmonic k adds to the integral over one period. */
  weight(k: number): number {
    return this.problem.period * (k === 0 ? 1 : 0.5);
  }

  /** For harmonic k and, if k > 0, all higher ones. Without a term in time, floating components count up to a constant. */
  gains(k: number): Gains {
    const { least } = this.constants;
    if (this.mixes) return new Gains(this.floating.length > 0 ? 0 : least, 0);
    const frequency = this.frequency(k);
    const damping = frequency * this.capacity.least;
    if (this.floating.length === 0 || frequency * this.capacity.most === 0) return new Gains(least, damping);
    // Split z into its mean, weighted by the capacity, and the rest. Then |z|^2 <= (this) (a + |Im A|) <= (this) sqrt(2) |A|.
    const worst = Math.max(
      ...this.floatingCapacities.map(({ mean, meanSquare }) =>
        mean > 0 ? meanSquare / mean ** 2 / least + 1 / (frequency * mean) : Infinity,
      ),
    );
    return new Gains(0, damping, 1 / (Math.SQRT2 * worst));
  }

  /** The integral over a component of something that is constant on each cell. */
  integral(component: number, value: (cell: number) => number): number {
    const { ofCell } = connectedComponents(this.problem.mesh);
    return cellMeasures(this.problem.mesh).reduce(
      (sum, measure, cell) => (ofCell[cell] === component ? sum + measure * value(cell) : sum),
      0,
    );
  }

  /** The residual, in lane 0, of the function 1 on each floating component. */
  imbalances(residual: Residual): number[] {
    using scope = new Scope();
    const { mesh } = this.problem;
    return this.floating.map((component) => {
      const one = zeros({ rows: mesh.vertexCount, lanes: residual.lanes, field: "complex" }, scope);
      connectedComponents(mesh).ofVertex.forEach((own, vertex) => {
        one.data[2 * residual.lanes * vertex] = Number(own === component);
      });
      return residual.integrate(one).paired[0];
    });
  }

  forEachBatch(visit: (batch: Batch) => void): void {
    for (let first = 0; first <= this.harmonics; first += LANES) {
      this.options.progress?.(first / (this.harmonics + 1));
      using scope = new Scope();
      visit(
        new Batch(
          this,
          Array.from({ length: Math.min(LANES, this.harmonics + 1 - first) }, (_, lane) => first + lane),
          scope,
        ),
      );
    }
  }

  /** `before` is the sum of the squared bounds of earlier harmonics: beside them, an imbalance may not matter. */
  measure(residual: Residual, { members }: Batch, before: number, owner: Scope): MeasuredResidual {
    using scope = new Scope();
    if (this.options.flux) return measureResidual(residual, this.options.flux(residual, scope), owner);
    const { flux, loads } = equilibrate(residual, scope);
    const measured = measureResidual(residual, flux, owner);
    const total = (part: (lane: number) => number): number =>
      members.reduce((sum, k, lane) => sum + this.weight(k) * part(lane) ** 2, 0);
    const imbalance = total(
      (lane) => this.gains(members[lane]).respond({ ...measured.bounds[lane], energy: 0 }).energy,
    );
    if (imbalance <= LARGEST_IMBALANCE ** 2 * (before + total((lane) => measured.bounds[lane].energy))) return measured;
    return measureResidual(residual, this.correction().flux(residual, loads, scope), owner);
  }

  /** Set up on first use. */
  correction(): GalerkinCorrection {
    this.corrector ??= this.scope.own(new GalerkinCorrection(this.domain, this.options));
    return this.corrector;
  }
}

/** Some consecutive harmonics, one in each lane. */
export class Batch {
  constructor(
    private readonly estimation: Estimation,
    readonly members: readonly number[],
    readonly scope: Scope,
  ) {}

  /** These harmonics of a field. The amplitude of harmonic 0 is real, whatever its imaginary part says. */
  take(field: Vectors): Vectors {
    const { members } = this;
    requireShape(field, {
      rows: this.estimation.problem.mesh.vertexCount,
      lanes: this.estimation.harmonics + 1,
      field: "complex",
    });
    const out = uninitialized({ ...field, lanes: members.length }, this.scope);
    copyLanes(
      field,
      out,
      members.map((from, to) => ({ from, to })),
    );
    if (members[0] === 0) for (let i = out.lanes; i < out.data.length; i += 2 * out.lanes) out.data[i] = 0;
    return out;
  }

  /** The derivative in time, times `factor`. */
  rate(field: Vectors, factor: number): Vectors {
    const out = uninitialized(field, this.scope);
    scale(
      this.members.map((k): Complex => [0, -factor * this.estimation.frequency(k)]),
      field,
      out,
    );
    return out;
  }

  /** The residual of the state equation, with a control beside the source. */
  stateResidual(state: Vectors, control: Term | undefined, owner: Scope): Residual {
    const { domain, problem } = this.estimation;
    const data = problem.source?.project(this.members, owner);
    return owner.own(
      new Residual(domain, {
        lanes: state.lanes,
        potential: state,
        rate: this.rate(state, -1),
        drive: control,
        data,
        boundaryData: this.onBoundary(this.estimation.fluxes, owner),
      }),
    );
  }

  /** The sum of some fluxes, on all boundary facets. */
  onBoundary(fluxes: readonly BoundaryFlux[], owner: Scope): CellwiseLinear | undefined {
    const { mesh } = this.estimation.problem;
    if (fluxes.length === 0) return undefined;
    const lanes = this.members.length;
    const { count } = boundaryFacets(mesh);
    const all = {
      values: zeros({ rows: mesh.dimension * count, lanes, field: "complex" }, owner),
      remainders: owner.f64(count * lanes),
    };
    const size = 2 * lanes * mesh.dimension;
    for (const { facets, data } of fluxes) {
      using scope = new Scope();
      const { values, remainders } = data.project(this.members, scope);
      requireShape(values, { ...all.values, rows: mesh.dimension * facets.length });
      facets.forEach((facet, i) => {
        for (let k = 0; k < size; k++) all.values.data[facet * size + k] += values.data[i * size + k];
        for (let lane = 0, at = facet * lanes; lane < lanes; lane++, at++) {
          all.remainders[at] = (Math.sqrt(all.remainders[at]) + Math.sqrt(remainders[i * lanes + lane])) ** 2;
        }
      });
    }
    return all;
  }
}

/** Adds the squares in each row, times a factor for each lane, to `sums`. */
export function addIndicators(sums: Float64Array, { data, lanes }: Vectors, factors: readonly number[]): void {
  const finite = Float64Array.from(factors, (factor) => (Number.isFinite(factor) ? factor : 0));
  for (let cell = 0; cell < sums.length; cell++) {
    for (let lane = 0; lane < lanes; lane++) sums[cell] += finite[lane] * data[cell * lanes + lane] ** 2;
  }
}

/** Adds `total`, shared out in proportion to `shares`, to `sums`. */
export function spreadOver(sums: Float64Array, shares: Float64Array | undefined, total: number): void {
  const factor = total / (shares?.reduce((sum, share) => sum + share, 0) ?? 0);
  for (let cell = 0; shares && Number.isFinite(factor) && cell < sums.length; cell++)
    sums[cell] += factor * shares[cell];
}
