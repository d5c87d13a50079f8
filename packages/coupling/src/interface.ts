import { mass, type Space, type Trace, trace } from "@proj/fem";
import { ldlt, type Operator, product, type SparseMatrix, transpose } from "@proj/linalg";
import { totalMeasure } from "@proj/mesh";
import { Resource } from "@proj/runtime";

/** The boundary of a meshed volume, with all of a coupling that does not depend on the wavenumber. */
export class CouplingInterface extends Resource {
  readonly trace: Trace;
  /**
   * The length in the Robin condition: the geometric mean of sqrt(area / 4 pi) and 3 volume / area. Both are the radius
   * of a ball, and the second follows the thickness of a slender or flat body.
   */
  readonly radius: number;
  /** T^T M, which turns a flux on the boundary into a load in the volume. */
  readonly load: SparseMatrix;
  /** S = T^T M T, the boundary's mass matrix among the volume's unknowns. */
  readonly robin: SparseMatrix;
  /** The inverse of M. */
  readonly inverseMass: Operator;

  constructor(readonly volume: Space) {
    super();
    const { scope } = this;
    try {
      this.trace = scope.own(trace(volume));
      const { space, restriction } = this.trace;
      using M = mass(space);
      using extension = transpose(restriction);
      const area = totalMeasure(space.mesh);
      this.radius = Math.sqrt(Math.sqrt(area / (4 * Math.PI)) * ((3 * totalMeasure(volume.mesh)) / area));
      this.load = scope.own(product(extension, M));
      this.robin = scope.own(product(this.load, restriction));
      this.inverseMass = scope.own(ldlt(M));
    } catch (error) {
      this.dispose();
      throw error;
    }
  }
}

export function couplingInterface(volume: Space): CouplingInterface {
  return new CouplingInterface(volume);
}
