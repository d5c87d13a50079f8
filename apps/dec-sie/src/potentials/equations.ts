// The scattered potentials a = c A and phi in the vacuum Lorenz gauge, as four 0-cochains:
//
//   -lap a - k^2 a = -i k P,   -lap phi - k^2 phi = -div P,   P = chi E,   E = E_inc + i k a - grad phi.
//
// No equation divides by k, and all interface conditions are natural.
import type { Interior } from "@proj/coupling";
import { onVertices } from "@proj/dec";
import { assemble, type Space } from "@proj/fem";
import { complex, linearCombination, type SparseMatrix, transpose } from "@proj/linalg";
import { Resource, Scope } from "@proj/runtime";
import { onCells, type Scene } from "./scene";

/** The lane of phi, after the three of a. */
export const PHI = 3;

export class VolumeEquations extends Resource {
  /** The blocks of a and of phi, and the links between them. */
  readonly interior: Interior;
  /** For each block, a positive definite matrix of the same strength. */
  readonly definite: readonly SparseMatrix[];
  /** The diagonal of L(1). */
  readonly laplacian: Float64Array;
  /** The diagonal of L(eps). */
  readonly electric: { readonly re: Float64Array; readonly im: Float64Array };

  constructor(space: Space, scene: Scene) {
    super();
    using temporary = new Scope();
    const { k } = scene;
    const eps = { re: onCells(scene, ([re]) => re), im: onCells(scene, ([, im]) => im) };
    const size = onCells(scene, complex.abs);
    const minusIkChi = { re: onCells(scene, ([, im]) => k * im), im: onCells(scene, ([re]) => -k * (re - 1)) };
    const { laplacian, star, partialDerivative } = onVertices;
    const [L, Leps, Lsize, M, Meps, Msize] = assemble(space, [
      laplacian(),
      laplacian(eps),
      laplacian(size),
      star(),
      star(eps),
      star(size),
    ]).map((matrix) => temporary.own(matrix));
    const sum = (stiffness: SparseMatrix, factor: number, mass: SparseMatrix): SparseMatrix =>
      this.scope.own(
        linearCombination([
          [1, stiffness],
          [factor, mass],
        ]),
      );
    const derivatives = [0, 1, 2].map((axis) => partialDerivative(axis, minusIkChi));
    const B = assemble(space, derivatives).map((matrix) => this.scope.own(matrix));

    this.interior = {
      blocks: [
        { components: 3, matrix: sum(L, -k * k, Meps) },
        { components: 1, matrix: sum(Leps, -k * k, M) },
      ],
      links: B.flatMap((matrix, axis) => [
        { equation: axis, unknown: PHI, matrix },
        { equation: PHI, unknown: axis, matrix: this.scope.own(transpose(matrix)) },
      ]),
    };
    this.definite = [sum(L, k * k, Msize), sum(Lsize, k * k, M)];
    this.laplacian = L.diagonal();
    this.electric = { re: Leps.diagonal("real"), im: Leps.diagonal("imaginary") };
  }
}
