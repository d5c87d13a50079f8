import { type Complex, dots, ldlt, type Operator, product, type SparseMatrix, transpose } from "@proj/linalg";
import { InputError, Resource, Scope } from "@proj/runtime";
import { cochain, combination, d } from "../cochains/cochain";
import {
  type Cochain,
  type CochainComplex,
  type Degree,
  type Previous,
  requireKind,
  requirePrimal,
} from "../cochains/kind";
import { promoted } from "../cochains/promote";
import { type BoundaryOptions, fixedSimplices } from "../topology/fixed";
import { type CellWeight, type CircumcentricStar, circumcentricStar } from "./circumcentric";
import { hodgeStar, type ToDual, toDual } from "./hodge";
import { StarInverse } from "./star-inverse";
import { type PositiveWeight, requirePositiveWeight } from "./weights";

export interface MetricOptions extends BoundaryOptions {
  /** The default is "galerkin", which is positive definite on every mesh. */
  readonly stars?: "galerkin" | "circumcentric";
  /** By degree; 1 by default. For Maxwell's equations on tetrahedra it is `{ 1: epsilon, 2: inverseOfMu }`. */
  readonly weights?: { readonly [K in Degree]?: PositiveWeight };
  /** Makes the inverse of a symmetric positive definite matrix, which outlives it. The default is `ldlt`. */
  readonly solver?: (matrix: SparseMatrix) => Operator;
}

/** A Hodge star for each degree and boundary conditions, and the operators that follow. It owns all that it makes. */
export class Metric extends Resource {
  readonly fixed: readonly Uint8Array[];
  readonly solver: (matrix: SparseMatrix) => Operator;
  private readonly kept = new Map<string, object>();

  constructor(
    readonly complex: CochainComplex,
    private readonly options: MetricOptions = {},
  ) {
    super();
    const { stars = "galerkin", weights = {}, solver = ldlt } = options;
    if (stars !== "galerkin" && stars !== "circumcentric") {
      throw new InputError(`There are no "${stars}" stars.`, 'Give "galerkin" or "circumcentric".');
    }
    for (const [degree, weight] of Object.entries(weights)) {
      complex.count(Number(degree) as Degree);
      requirePositiveWeight(weight ?? 1, Number(degree), complex.mesh.cellCount);
    }
    this.fixed = fixedSimplices(complex, options);
    this.solver = solver;
  }

  /** What `make` gave at the first call under this name. It is disposed of with the metric. */
  keep<T extends object>(name: string, make: () => T): T {
    if (!this.kept.has(name)) this.kept.set(name, this.scope.own(make()));
    return this.kept.get(name) as T;
  }

  override dispose(): void {
    this.kept.clear();
    super.dispose();
  }

  star<K extends Degree>(degree: K): ToDual<K> {
    const weight = this.options.weights?.[degree];
    return this.keep(`star ${degree}`, () =>
      this.options.stars === "circumcentric"
        ? circumcentricStar(this.complex, degree, weight as CellWeight)
        : hodgeStar(this.complex, degree, weight),
    );
  }

  /** d^T star d, the weak form of delta d, on all simplices: the Laplacian, curl curl or -grad div. */
  stiffness<K extends 0 | 1 | 2>(degree: K): ToDual<K> {
    return this.keep(`stiffness ${degree}`, () => {
      using scope = new Scope();
      const D = this.complex.d(degree);
      const weighted = scope.own(product(this.star((degree + 1) as Degree), D));
      return toDual(this.complex, degree, product(scope.own(transpose(D)), weighted));
    });
  }

  /** The integral of conj(a) . w b, for each lane. */
  inner<K extends Degree>(a: Cochain<K>, b: Cochain<NoInfer<K>>): Complex[] {
    requireKind(a, b);
    return dots(promoted(a, b.field), promoted(this.star(b.degree).of(b), a.field));
  }

  norm(form: Cochain): number[] {
    return this.inner(form, form).map(([square]) => {
      if (square < 0) this.requireDefinite(form.degree);
      return Math.sqrt(square);
    });
  }

  /** The cochain that vanishes on `zeroOn`, and whose star is `dual` elsewhere. */
  inverseStar<K extends Degree>(dual: Cochain<K, "dual">): Cochain<K> {
    const { complex } = this;
    const { degree } = dual;
    requireKind(dual, { complex, degree, side: "dual" });
    const inverse = this.keep(`inverse star ${degree}`, () => new StarInverse(this.star(degree), this.fixed[degree]));
    return cochain(complex, degree, inverse.solve(dual));
  }

  /** delta, the adjoint of d: (delta a, b) = (a, d b) for all b that vanish on `zeroOn`. For degree 1 it is -div. */
  codifferential<K extends 1 | 2 | 3>(form: Cochain<K>): Cochain<Previous<K>> {
    if (form.degree < 1) throw new InputError("A 0-form has no codifferential.", "Give degree 1 or more.");
    return combination([(-1) ** form.degree, this.inverseStar(d(this.star(form.degree).of(form)))]);
  }

  /** d delta + delta d, which is positive semidefinite: minus the Laplacian of vector calculus. */
  laplaceDeRham<K extends Degree>(form: Cochain<K>): Cochain<K> {
    requirePrimal(form, this.complex);
    const terms: Cochain[] = [];
    if (form.degree > 0) terms.push(d(this.codifferential(form as Cochain<1>)));
    if (form.degree < this.complex.mesh.dimension) terms.push(this.codifferential(d(form as Cochain<0>)));
    return (terms.length === 1 ? terms[0] : combination([1, terms[0]], [1, terms[1]])) as Cochain<K>;
  }

  /** Throws unless the star is an inner product on the cochains that vanish on `zeroOn`, or on the closed ones. */
  requireDefinite(degree: Degree, among: "all" | "closed" = "all"): void {
    if (this.options.stars !== "circumcentric") return;
    // On closed 1-cochains the cotangent weights give the Galerkin product, whatever their signs.
    if (among === "closed" && degree === 1 && this.complex.mesh.dimension === 2) return;
    const { zero, negative } = (this.star(degree) as CircumcentricStar<Degree>).report;
    const faulty = [...zero, ...negative].filter((simplex) => !this.fixed[degree][simplex]);
    if (faulty.length === 0) return;
    throw new InputError(
      `The circumcentric star of degree ${degree} is not positive on ${faulty.length} simplices, such as number ${faulty[0]}.`,
      "Use the Galerkin stars, or a mesh whose simplices contain their circumcentres.",
    );
  }
}

/** The inner products of cochains on a complex, with materials and boundary conditions. */
export function metric(complex: CochainComplex, options?: MetricOptions): Metric {
  return new Metric(complex, options);
}
