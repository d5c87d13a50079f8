// The scattered potentials a = c A and phi in the vacuum Lorenz gauge, as four 0-cochains, or four fields of a higher degree:
//
//   -lap a - k^2 a = -i k P,   -lap phi - k^2 phi = -div P,   P = chi E,   E = E_inc + i k a - grad phi.
//
// No equation divides by k, and all interface conditions are natural.
import type { Interior, InteriorLink } from "@proj/coupling";
import { assemble, type Form, forms, type Space } from "@proj/fem";
import { linearCombination, type SparseMatrix, transpose } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import { coefficientsOf } from "./coefficients";
import type { Scene } from "./scene";

/** The lane of phi, after the three of a. */
export const PHI = 3;

const AXES = [0, 1, 2];

/**
 * Eliminating a leaves phi an operator whose symbol in a uniform medium is eps (xi^2 - k^2)^2 / (xi^2 - k^2 eps). Its
 * inverse is that of `weighted`, followed by 1 - `free`^-1 `contrast`. Phi's own block has the other sign for all xi^2
 * between k^2 / eps and k^2 eps, which in a large body are many modes.
 */
export interface SchurParts {
  /** L(eps) - k^2 M(eps) */
  readonly weighted: SparseMatrix;
  /** L - k^2 M */
  readonly free: SparseMatrix;
  /** k^2 M(chi) */
  readonly contrast: SparseMatrix;
}

export class VolumeEquations extends Resource {
  /** One block for a, or three if eps is a tensor; one for phi; and the links between them. */
  readonly interior: Interior;
  /** For each block, a positive definite matrix of the same strength. */
  readonly definite: readonly SparseMatrix[];
  /** The diagonal of L(1). */
  readonly laplacian: Float64Array;
  /** The diagonal of L(eps). */
  readonly electric: { readonly re: Float64Array; readonly im: Float64Array };
  readonly schur?: SchurParts;

  /** `schur` is for a scalar eps. */
  constructor(space: Space, scene: Scene, { schur = false } = {}) {
    super();
    using temporary = new Scope();
    const { k } = scene;
    const { eps, minusIkChi, size, scalar } = coefficientsOf(space, scene);
    const { stiffness, mass, derivative } = forms;
    const matrices = (list: Form[], owner: Scope): SparseMatrix[] =>
      assemble(space, list).map((matrix) => owner.own(matrix));
    const [L, Leps, Lsize, M, Msize, ...Meps] = matrices(
      [
        stiffness(),
        stiffness(scalar ? eps[0][0] : eps),
        stiffness(size),
        mass(),
        mass(size),
        ...(scalar ? [0] : AXES).map((c) => mass(eps[c][c])),
      ],
      temporary,
    );
    const sum = (first: SparseMatrix, factor: number, second: SparseMatrix): SparseMatrix =>
      this.scope.own(
        linearCombination([
          [1, first],
          [factor, second],
        ]),
      );
    const bothWays = (equation: number, unknown: number, matrix: SparseMatrix, mirror = matrix): InteriorLink[] => [
      { equation, unknown, matrix },
      { equation: unknown, unknown: equation, matrix: mirror },
    ];

    const B = matrices(
      AXES.map((c) => forms.sum(...(scalar ? [c] : AXES).map((d) => derivative(d, minusIkChi[c][d])))),
      this.scope,
    );
    const across = scalar
      ? []
      : matrices(
          AXES.map((c) => mass(eps[c][(c + 1) % 3])),
          temporary,
        );
    this.interior = {
      blocks: [
        ...Meps.map((each) => ({ components: scalar ? 3 : 1, matrix: sum(L, -k * k, each) })),
        { components: 1, matrix: sum(Leps, -k * k, M) },
      ],
      links: [
        ...B.flatMap((matrix, c) => bothWays(c, PHI, matrix, this.scope.own(transpose(matrix)))),
        ...across.flatMap((each, c) => bothWays(c, (c + 1) % 3, this.scope.own(linearCombination([[-k * k, each]])))),
      ],
    };
    if (schur) {
      const free = sum(L, -k * k, M);
      const contrast = sum(free, -1, this.interior.blocks[0].matrix);
      this.schur = { weighted: sum(Leps, -k * k, Meps[0]), free, contrast };
    }
    const ofA = sum(L, k * k, Msize);
    this.definite = [...Meps.map(() => ofA), sum(Lsize, k * k, M)];
    this.laplacian = L.diagonal();
    this.electric = { re: Leps.diagonal("real"), im: Leps.diagonal("imaginary") };
  }
}
