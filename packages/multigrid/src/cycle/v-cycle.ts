import {
  complex,
  type Field,
  norms,
  type Operator,
  overPattern,
  type Preconditioner,
  type Renumbering,
  requireOperands,
  requireShape,
  type Scalar,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import { transfer } from "../generated/cycle";
import type { Hierarchy } from "../hierarchy";
import { coarsestSolver } from "./coarsest";
import { conditioning } from "./conditioning";
import { Layout } from "./layout";
import { type Floats, floats, type PreparedLevel, prepare, type Scales, scalesOf, type Transfer } from "./prepare";
import { COMPLEX_SHIFT, PLAIN, postsmooth, presmooth, REAL_SHIFT, requireSweeps } from "./smoother";

export interface CycleOptions {
  /** A z for each lane, with a real part that is not negative: the cycle then approximates the inverse of A + z B. */
  readonly shifts?: readonly Scalar[];
  /** Gauss-Seidel sweeps before, and again after, the coarse correction, in alternating directions. The default is 1. */
  readonly sweeps?: number;
  /** The default, "auto", is single precision unless contrast, shifts or the condition number are too large for it. */
  readonly precision?: "auto" | "single" | "double";
}

/** Rounding the result to single precision perturbs its energy by about 1e-14 times the condition number. */
const SINGLE_CONTRAST = 1e6;
const SINGLE_CONDITION = 1e9;
/** Keeps the square of a diagonal entry well inside the range of single precision. */
const SINGLE_SHIFT = 1e12;

interface Workspace {
  readonly layout: Layout;
  readonly z: Floats;
  readonly vectors: readonly { readonly rhs: Floats; readonly x: Floats }[];
  /** One residual serves all levels. */
  readonly residual: Floats;
  readonly coarse: readonly [Vectors, Vectors];
}

/** A multigrid V-cycle. It is symmetric, and for real shifts positive definite, so it suits CG, COCG and MINRES. */
export class VCycle extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  readonly precision: "single" | "double";
  private readonly levels: PreparedLevel[];
  private readonly renumbering: Renumbering | undefined;
  private readonly scales: Scales;
  private readonly shifts: readonly Scalar[] | undefined;
  private readonly kind: number;
  private readonly sweeps: number;
  private readonly coarsest: Operator | undefined;
  private readonly workScope = this.scope.own(new Scope());
  private work: Workspace | undefined;

  constructor(hierarchy: Hierarchy, { shifts, sweeps = 1, precision = "auto" }: CycleOptions) {
    super();
    const last = hierarchy.levels[hierarchy.levels.length - 1];
    if (shifts && !last.B)
      throw new InputError("This hierarchy has no matrix to shift by.", "Pass `shifted` to coarsen.");
    requireSweeps(sweeps);
    this.rows = this.columns = hierarchy.levels[0].A.rows;
    this.field = shifts?.some((z) => complex.of(z)[1] !== 0) ? "complex" : "real";
    this.kind = this.field === "complex" ? COMPLEX_SHIFT : shifts ? REAL_SHIFT : PLAIN;
    this.sweeps = sweeps;
    this.shifts = shifts;
    this.renumbering = hierarchy.renumbering;
    this.scales = scalesOf(hierarchy);
    const largestShift = (Math.max(0, ...(shifts ?? []).map(complex.abs)) * this.scales.b) / this.scales.a;
    // Coarsening ends early only if the diagonal dominates, and then the smoother is enough.
    if (last.A.rows <= hierarchy.coarsestSize) this.coarsest = this.scope.own(coarsestSolver(last, shifts));
    const fitsSingle = (): boolean =>
      this.scales.contrast <= SINGLE_CONTRAST &&
      largestShift <= SINGLE_SHIFT &&
      conditioning(hierarchy, this.coarsest, shifts) <= SINGLE_CONDITION;
    this.precision = precision === "auto" ? (fitsSingle() ? "single" : "double") : precision;
    this.levels = prepare(hierarchy, this.precision === "single");
  }

  apply(r: Vectors, correction: Vectors): void {
    requireOperands(this, r, correction);
    if (this.shifts) requireShape(r, { ...r, lanes: this.shifts.length });
    if (this.renumbering) this.renumbering.around({ apply: (x, y) => this.correct(x, y) }, r, correction);
    else this.correct(r, correction);
  }

  private correct(r: Vectors, correction: Vectors): void {
    const work = this.workspace(r);
    // Powers of two bring each lane into the range of single precision without changing a digit.
    const sizes = norms(r).map((norm) => (norm > 0 ? 2 ** Math.round(Math.log2(norm)) : 1));
    const [{ rhs, x }] = work.vectors;
    work.layout.pack(r, (lane) => 1 / sizes[lane], rhs);
    this.cycle(0, work);
    work.layout.unpack(x, (lane) => sizes[lane] / this.scales.a, correction);
  }

  private cycle(index: number, work: Workspace): void {
    const level = this.levels[index];
    const { restriction, prolongation } = level;
    const { rhs, x } = work.vectors[index];
    if (!restriction && this.coarsest) {
      const [r, z] = work.coarse;
      work.layout.unpack(rhs, () => 1, r);
      this.coarsest.apply(r, z);
      work.layout.pack(z, () => this.scales.a, x);
      return;
    }
    const system = { single: work.layout.single, kind: this.kind, length: work.layout.padded, z: work.z, rhs, x };
    presmooth(level, system, this.sweeps, restriction && work.residual);
    if (restriction && prolongation) {
      const coarse = work.vectors[index + 1];
      this.transfer(restriction, work.residual, coarse.rhs, false, work);
      this.cycle(index + 1, work);
      this.transfer(prolongation, coarse.x, x, true, work);
    }
    postsmooth(level, system, this.sweeps);
  }

  private transfer(
    { pattern, values }: Transfer,
    x: Floats,
    out: Floats,
    accumulate: boolean,
    { layout }: Workspace,
  ): void {
    const stride = layout.width * x.BYTES_PER_ELEMENT;
    transfer(overPattern(pattern, stride / 8), {
      ...pattern,
      single: layout.single,
      values,
      stride,
      accumulate,
      x,
      out,
    });
  }

  private workspace({ lanes, field }: Vectors): Workspace {
    if (this.work?.layout.shape.lanes === lanes && this.work.layout.shape.field === field) return this.work;
    const scope = this.workScope;
    scope.dispose();
    const single = this.precision === "single";
    const shape = { rows: this.levels[this.levels.length - 1].rows, lanes, field };
    const layout = new Layout(shape, single, this.kind);
    const block = (rows: number): Floats => floats(scope, single, rows * layout.width);
    const z = block(1);
    for (let part = 0; part < layout.parts; part++) {
      const scaled = (lane: number): number =>
        (complex.of(this.shifts?.[lane] ?? 0)[part] * this.scales.b) / this.scales.a;
      z.set(layout.run(scaled), part * layout.padded);
    }
    this.work = {
      layout,
      z,
      vectors: this.levels.map(({ rows }) => ({ rhs: block(rows), x: block(rows) })),
      residual: block(this.rows),
      coarse: [zeros(shape, scope), zeros(shape, scope)],
    };
    return this.work;
  }
}

/** A V-cycle as a preconditioner. Cycles are cheap to make, and valid for as long as their hierarchy is. */
export function vCycle(hierarchy: Hierarchy, options: CycleOptions = {}): VCycle {
  return new VCycle(hierarchy, options);
}
