import { type Element, tabulate } from "@proj/fem";
import { DenseMatrix, image, lu, vectors } from "@proj/linalg";

/**
 * The functions of an element as polynomials, laid out as [function][term]. The terms xi^a eta^b come in the order
 * of Horner's rule: b descending, and within it a. Adaptive rules have no fixed points at which to tabulate.
 */
export function polynomials(element: Element, degree: number): Float64Array {
  const powers: [a: number, b: number][] = [];
  for (let b = degree; b >= 0; b--) for (let a = degree - b; a >= 0; a--) powers.push([a, b]);
  const count = powers.length;
  const lattice = powers.map(([a, b]) => [a / degree, b / degree]);
  const monomials = lattice.flatMap(([xi, eta]) => powers.map(([a, b]) => xi ** a * eta ** b));
  using vandermonde = new DenseMatrix({ rows: count, columns: count }, Float64Array.from(monomials));
  using interpolation = lu(vandermonde);
  const { values } = tabulate(element, { count, points: Float64Array.from(lattice.flat()) });
  const { data } = image(interpolation, vectors(values, { lanes: element.size }));
  return data.map((_, k) => data[(k % count) * element.size + Math.floor(k / count)]);
}
