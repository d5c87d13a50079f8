import { type Complex, entry } from "@proj/linalg";
import { InputError } from "@proj/runtime";
import { cochain } from "./cochain";
import { type Cochain, type CochainComplex, type Degree, type Previous, requireKind, requirePrimal } from "./kind";

/** Whole numbers on some of the simplices of one dimension, and zero on the others. */
export interface IntegerValues<K extends Degree = Degree> {
  readonly complex: CochainComplex;
  readonly degree: K;
  readonly simplices: Int32Array;
  readonly coefficients: Int32Array;
}

/** A sum of oriented simplices: a path, a surface or a region to integrate over. */
export interface Chain<K extends Degree = Degree> extends IntegerValues<K> {
  readonly side: "chain";
}

/** A cochain with few values, all whole. `expand` makes a `Cochain` of it. */
export interface IntegerCochain<K extends Degree = Degree> extends IntegerValues<K> {
  readonly side: "sparse";
}

/** The sum of these simplices, all of them by default, each once unless it has a coefficient. */
export function chain<K extends Degree>(
  complex: CochainComplex,
  degree: K,
  simplices: ArrayLike<number> = new Int32Array(complex.count(degree)).map((_, i) => i),
  coefficients: ArrayLike<number> = new Int32Array(simplices.length).fill(1),
): Chain<K> {
  const count = complex.count(degree);
  if (coefficients.length !== simplices.length) {
    throw new InputError(
      `There are ${coefficients.length} coefficients for ${simplices.length} simplices.`,
      "Give one for each.",
    );
  }
  for (let i = 0; i < simplices.length; i++) {
    const [simplex, times] = [simplices[i], coefficients[i]];
    if (Number.isInteger(simplex) && simplex >= 0 && simplex < count && (times | 0) === times) continue;
    throw new InputError(
      `A chain cannot have simplex ${simplex}, ${times} times.`,
      `Give simplices from 0 to ${count - 1}, and whole coefficients.`,
    );
  }
  return {
    complex,
    degree,
    side: "chain",
    simplices: Int32Array.from(simplices),
    coefficients: Int32Array.from(coefficients),
  };
}

/** The boundary, oriented so that `integrate(d(a), c)` is `integrate(a, boundary(c))`. */
export function boundary<K extends 1 | 2 | 3>({
  complex,
  degree,
  simplices,
  coefficients,
}: Chain<K>): Chain<Previous<K>> {
  if (degree < 1) throw new InputError("Vertices have no boundary.", "Give a chain of degree 1 or more.");
  const { pattern, values } = complex.d((degree - 1) as 0 | 1 | 2);
  const sums = new Map<number, number>();
  simplices.forEach((simplex, i) => {
    for (let at = pattern.rowStart[simplex]; at < pattern.rowStart[simplex + 1]; at++) {
      const side = pattern.columnIndex[at];
      const sum = (sums.get(side) ?? 0) + values[at] * coefficients[i];
      if (sum === 0) sums.delete(side);
      else sums.set(side, sum);
    }
  });
  return chain(complex, (degree - 1) as Previous<K>, [...sums.keys()], [...sums.values()]);
}

/** The integral of each lane over a chain. */
export function integrate<K extends Degree>(form: Cochain<K>, over: Chain<NoInfer<K>>): Complex[] {
  requireKind(form, { ...over, side: "primal" });
  requirePrimal(form);
  return Array.from({ length: form.lanes }, (_, lane) => {
    let [re, im] = [0, 0];
    over.simplices.forEach((simplex, i) => {
      const value = entry(form, simplex, lane);
      re += over.coefficients[i] * value[0];
      im += over.coefficients[i] * value[1];
    });
    return [re, im];
  });
}

/** The same cochain with a value on every simplex. */
export function expand<K extends Degree>({ complex, degree, simplices, coefficients }: IntegerCochain<K>): Cochain<K> {
  const form = cochain(complex, degree);
  for (let i = 0; i < simplices.length; i++) form.data[simplices[i]] += coefficients[i];
  return form;
}
