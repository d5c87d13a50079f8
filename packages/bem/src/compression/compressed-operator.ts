import type { Vectors } from "@proj/linalg";
import type { HMatrix, InexactProductOptions } from "../hmatrix/hmatrix";
import { BoundaryOperator } from "../operators/boundary-operator";
import type { SpacePair } from "../surface/spaces";

/** A Galerkin matrix that is stored as an H-matrix, which it takes over. */
export class CompressedOperator extends BoundaryOperator {
  readonly bytes: number;

  constructor(
    spaces: SpacePair,
    private readonly matrix: HMatrix,
  ) {
    super(spaces, matrix.field);
    this.bytes = this.scope.own(matrix).bytes;
  }

  apply(x: Vectors, y: Vectors, options?: InexactProductOptions): void {
    this.matrix.apply(x, y, options);
  }
}
