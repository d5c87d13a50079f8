import { type Complex, complex } from "../complex";

const { abs, add, conj, div, mul, sub } = complex;

/** Minimises |length e_1 - H y| for a Hessenberg matrix H that grows by columns, with Givens rotations. */
export class HessenbergQr {
  private readonly columns: Complex[][] = [];
  private readonly rotations: { cosine: Complex; sine: number }[] = [];
  private readonly rotatedTarget: Complex[];

  constructor(length: number) {
    this.rotatedTarget = [[length, 0]];
  }

  get residual(): number {
    return abs(this.rotatedTarget[this.columns.length]);
  }

  /** Adds a column, with the real entry `below` under its diagonal. Returns false, and does not, if H would be singular. */
  append(column: Complex[], below: number): boolean {
    const last = this.columns.length;
    const size = Math.hypot(below, ...column.map(abs));
    this.rotations.forEach(({ cosine, sine }, i) => {
      const [upper, lower] = [column[i], column[i + 1]];
      column[i] = add(mul(conj(cosine), upper), mul(sine, lower));
      column[i + 1] = sub(mul(cosine, lower), mul(sine, upper));
    });
    const pivot = Math.hypot(abs(column[last]), below);
    if (!(pivot > Number.EPSILON * size)) return false;
    const rotation = { cosine: div(column[last], pivot), sine: below / pivot };
    column[last] = [pivot, 0];
    this.columns.push(column);
    this.rotations.push(rotation);
    this.rotatedTarget.push(mul(-rotation.sine, this.rotatedTarget[last]));
    this.rotatedTarget[last] = mul(conj(rotation.cosine), this.rotatedTarget[last]);
    return true;
  }

  solve(): Complex[] {
    const y = this.rotatedTarget.slice(0, this.columns.length);
    for (let j = y.length - 1; j >= 0; j--) {
      y[j] = div(y[j], this.columns[j][j]);
      for (let i = 0; i < j; i++) y[i] = sub(y[i], mul(this.columns[j][i], y[j]));
    }
    return y;
  }
}
