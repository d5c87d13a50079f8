import { InputError, Resource, Scope } from "@proj/runtime";
import { factorRows, substitute } from "../generated/incomplete";
import { type Preconditioner, requireOperands } from "../operators/operator";
import { type Vectors, widthOf } from "../vectors/vectors";
import type { SparseMatrix } from "./matrix";
import { holdPattern, type SparsePattern } from "./pattern";

const ROWS_A_CALL = 16384;
/** A pivot that has shrunk below this share of its diagonal entry is rounding, or has changed its sign. */
const LEAST_PIVOT = 1e-14;
const SHIFTS = [0, 1e-3, 1e-2, 0.03, 0.1, 0.3, 1, 10, 1e3];

/** The factors L U that agree with a matrix on its pattern. As an operator it is their inverse. */
export class IluFactor extends Resource implements Preconditioner {
  readonly rows: number;
  readonly columns: number;
  readonly field = "real";
  /** The share by which the diagonal had to be enlarged to keep the pivots' signs (Manteuffel, 1980). Mostly 0. */
  readonly shift: number;
  private readonly factors: SparsePattern & { diagonalAt: Int32Array; values: Float64Array };
  private readonly runs: { firstRow: number; lastRow: number }[] = [];

  constructor(A: SparseMatrix) {
    super();
    const { rows } = A;
    if (rows !== A.columns || A.imaginary)
      throw new InputError("ILU needs a real square matrix.", "Pass one, or use `ldlt` or `lu`.");
    this.rows = this.columns = rows;
    for (let firstRow = 0; firstRow < rows; firstRow += ROWS_A_CALL)
      this.runs.push({ firstRow, lastRow: Math.min(rows, firstRow + ROWS_A_CALL) });
    const values = this.scope.f64(A.values.length);
    this.factors = { ...holdPattern(A.pattern, this.scope), diagonalAt: this.scope.i32(rows), values };

    using scope = new Scope();
    const places = scope.i32(rows);
    let failed = -1;
    const shift = SHIFTS.find((each) => {
      values.set(A.values);
      places.fill(-1);
      return this.runs.every((run) => {
        failed = factorRows({ ...run, ...this.factors, boost: 1 + each, least: LEAST_PIVOT, places });
        return failed < 0;
      });
    });
    if (shift === undefined) {
      this.dispose();
      throw new InputError(
        `ILU breaks down in row ${failed}, whose diagonal entry is ${A.entry(failed, failed)[0]}.`,
        "It needs finite entries, and a diagonal without zeros.",
      );
    }
    this.shift = shift;
  }

  apply(r: Vectors, x: Vectors): void {
    requireOperands(this, r, x);
    using scope = new Scope();
    // Ordinary arrays are copied once here, instead of for every run.
    const [rhs, out] = [scope.hold(r.data), scope.hold(x.data)];
    const common = { ...this.factors, width: widthOf(r), x: out };
    for (const run of this.runs) substitute({ ...run, ...common, backward: false, rhs });
    for (const run of this.runs.toReversed()) substitute({ ...run, ...common, backward: true, rhs: out });
    if (out !== x.data) x.data.set(out);
  }
}

/** ILU(0), in the given order of rows. Of a symmetric positive definite matrix it is one too: incomplete Cholesky. */
export function ilu(A: SparseMatrix): IluFactor {
  return new IluFactor(A);
}
