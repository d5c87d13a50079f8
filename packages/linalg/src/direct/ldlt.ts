import { InputError, type Progress, partOf, Resource, requireMemory, Scope } from "@proj/runtime";
import * as kernels from "../generated/direct-solve";
import { type Operator, requireOperands } from "../operators/operator";
import { SparseMatrix } from "../sparse/matrix";
import { samePattern } from "../sparse/pattern";
import { type Field, type Vectors, widthOf } from "../vectors/vectors";
import { equilibrate, refine, refinementsNeeded, type Solve } from "./accuracy";
import { type Analysis, analyze, type Plan, partsOf } from "./analysis";
import { factorize, rangesOf } from "./factorize";
import { BOUNDARY_SIZE, PANEL_AT, PIVOTS, RECORD, STRIP } from "./layout";
import { storedEntries } from "./schedule";
import { requireSymmetricValues } from "./symmetry";

export interface LdltOptions {
  /** The result of `analyze` for the matrix's pattern. It may be disposed of before the factor. */
  readonly analysis?: Analysis;
  /**
   * The backward error that a trial solve must reach, with iterative refinement if need be; 1e-11 by default.
   * `Infinity` skips the trial, for a preconditioner whose caller checks the residual anyway.
   */
  readonly tolerance?: number;
  readonly progress?: Progress;
}

/** The factors P A P^T = L D L^T of a sparse symmetric matrix. As an operator it is the inverse of A. */
export class LdltFactor extends Resource implements Operator {
  readonly rows: number;
  readonly columns: number;
  readonly field: Field;
  /** Steps of iterative refinement in each solve: 0 unless small pivots have cost accuracy. */
  readonly refinements: number = 0;
  private readonly plan: Plan;
  private readonly stages: readonly { piece: Float64Array; tasks: Int32Array }[];
  /** A copy of A, kept only for refinement. */
  private readonly matrix: SparseMatrix | undefined;

  constructor(matrix: SparseMatrix, { analysis: given, tolerance = 1e-11, progress }: LdltOptions = {}) {
    super();
    const { rows, field, pattern, values, imaginary } = matrix;
    this.rows = this.columns = rows;
    this.field = field;
    if (!(tolerance > 0)) throw new InputError(`The tolerance cannot be ${tolerance}.`, "Give a positive number.");
    if (given && !samePattern(given.pattern, pattern)) {
      throw new InputError("The analysis is of another pattern.", "Pass the result of `analyze(matrix.pattern)`.");
    }
    const scales = equilibrate(matrix);
    requireSymmetricValues(matrix, scales);

    using temporary = new Scope();
    const analyzed = given ? 0 : 0.4;
    const analysis = given ?? temporary.own(analyze(pattern, { progress: partOf(progress, 0, analyzed) }));
    requireMemory(
      analysis.bytes(field),
      `The factorisation of ${rows} unknowns`,
      "Use an iterative solver, a coarser mesh or a machine with more memory.",
    );
    try {
      this.plan = analysis.share(this.scope);
      this.stages = this.plan.stages.map(({ entries, tasks }) => ({
        piece: this.scope.array(Float64Array, partsOf(field) * entries, { zero: false }),
        tasks: this.scope.hold(rangesOf(tasks)),
      }));
      const pieces = this.stages.map(({ piece }) => piece);
      factorize(matrix, this.plan, pieces, partOf(progress, analyzed, 1));
      if (tolerance < Infinity) this.refinements = refinementsNeeded(matrix, scales, this.substitute, tolerance);
      if (this.refinements > 0) {
        this.matrix = this.scope.own(new SparseMatrix(pattern, values.slice(), imaginary?.slice()));
      }
      progress?.(1);
    } catch (error) {
      this.dispose();
      throw error;
    }
  }

  /** Solves A y = x. */
  apply(x: Vectors, y: Vectors): void {
    requireOperands(this, x, y);
    this.substitute(x, y);
    for (let step = 0; this.matrix && step < this.refinements; step++) refine(this.matrix, this.substitute, x, y);
  }

  /** How many entries of D are negative. For a real matrix, that is how many eigenvalues are. */
  negativePivots(): number {
    if (this.field !== "real") throw new InputError("Complex pivots have no sign.", "Factorise a real matrix.");
    const { records } = this.plan;
    let count = 0;
    for (const { piece, tasks } of this.stages) {
      for (let task = 0; task < tasks.length; task += 2) {
        for (let at = RECORD * tasks[task]; at < RECORD * tasks[task + 1]; at += RECORD) {
          const size = records[at + PIVOTS] + records[at + BOUNDARY_SIZE];
          for (let i = 0; i < records[at + PIVOTS]; i++) {
            if (piece[records[at + PANEL_AT] + storedEntries(i, size) + (i % STRIP)] < 0) count++;
          }
        }
      }
    }
    return count;
  }

  private readonly substitute: Solve = (b, x) => {
    const { records, order, boundary, placeInParent, carryRows, largestFront } = this.plan;
    const width = widthOf(b);
    using scope = new Scope();
    // Ordinary arrays are copied once here, instead of at every stage.
    const [right, solution] = [scope.hold(b.data), scope.hold(x.data)];
    const carries = scope.array(Float64Array, width * carryRows, { zero: false });
    const complex = this.field === "complex";
    const common = { records, complex, order, width, x: solution, scratch: 8 * width * (largestFront + 1) };
    for (const stage of this.stages) {
      const range = { count: stage.tasks.length / 2, grain: 1 };
      kernels.forward(range, { ...common, ...stage, placeInParent, b: right, carries });
    }
    for (const stage of this.stages.toReversed()) {
      kernels.backward({ count: stage.tasks.length / 2, grain: 1 }, { ...common, ...stage, boundary });
    }
    if (solution !== x.data) x.data.set(solution);
  };
}

/**
 * Factorises a real symmetric or complex symmetric (not Hermitian) matrix with both triangles stored. There is no
 * pivoting: a matrix that needs it is refused. The matrix is left as it is, and may be disposed of.
 */
export function ldlt(matrix: SparseMatrix, options?: LdltOptions): LdltFactor {
  return new LdltFactor(matrix, options);
}
