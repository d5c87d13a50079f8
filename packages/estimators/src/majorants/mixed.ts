import type { RealCoefficient } from "@proj/fem";
import {
  type Analysis,
  analyze,
  combine,
  fromTriplets,
  ldlt,
  linearCombination,
  type Operator,
  SparseMatrix,
  scaleRows,
  uninitialized,
  type Vectors,
  zeros,
} from "@proj/linalg";
import { cellMeasures } from "@proj/mesh";
import { Resource, Scope } from "@proj/runtime";
import { addLoads, localMasses } from "../generated/mixed";
import type { Domain } from "../residual/domain";
import { ENTERING } from "../residual/passes";
import type { Residual } from "../residual/residual";

export interface FluxSolverOptions {
  /**
   * The inverse of a positive definite H(div) matrix on `facets(mesh)`, which is disposed of after use. Its accuracy
   * affects sharpness only. The default is a sparse factorisation.
   */
  readonly solver?: (matrix: SparseMatrix) => Operator;
}

const GRAIN = 1024;
const asArray = (weight: RealCoefficient): Float64Array =>
  typeof weight === "number" ? Float64Array.of(weight) : weight;
const bitsOf = (flags: readonly unknown[]): number =>
  flags.reduce<number>((bits, flag, i) => (flag ? bits | (1 << i) : bits), 0);

/**
 * The normal equations of distance |t - q|^2 + penalty balance |f + div t|^2, with the first norm in the inverse
 * diffusivity and both weights by cell. They give the step from a flux that has the given values on the boundary.
 */
export class MixedSystem extends Resource {
  private readonly distance: Float64Array;
  private readonly balance: Float64Array;
  private readonly mass: SparseMatrix;
  private readonly divergence: SparseMatrix;
  /** 0 on the facets whose flux is prescribed, and 1 on the others. */
  private readonly free: Float64Array;
  /** On a facet with transfer, what a step costs in the energy of the boundary. */
  private readonly resistance: Float64Array;
  private analysis: Analysis | undefined;

  constructor(
    readonly domain: Domain,
    weights: { readonly distance: RealCoefficient; readonly balance: RealCoefficient },
    private readonly options: FluxSolverOptions,
  ) {
    super();
    const { mesh, facetOf, behind, facetCount, conditions, boundaryMeasures } = domain;
    [this.distance, this.balance] = [weights.distance, weights.balance].map((weight) =>
      typeof weight === "number" ? this.scope.f64(mesh.cellCount).fill(weight) : this.scope.hold(weight),
    );
    [this.free, this.resistance] = [this.scope.f64(facetCount).fill(1), new Float64Array(facetCount)];
    behind.forEach((facet, slot) => {
      if (facet < 0) return;
      const conductance = conditions.transfer[facet] * boundaryMeasures[facet];
      if (conductance > 0) this.resistance[facetOf[slot]] = 1 / conductance;
      else this.free[facetOf[slot]] = 0;
    });

    const corners = mesh.dimension + 1;
    const [values, imaginary] = [0, 1].map(() => new Float64Array(mesh.cellCount * corners ** 2));
    const [rowIndex, columnIndex] = [0, 1].map(() => new Int32Array(values.length));
    const scale = asArray(domain.scale);
    localMasses(
      { count: mesh.cellCount, grain: GRAIN },
      {
        ...this.cells(),
        scale,
        given: bitsOf([domain.tensorOf]),
        varies: bitsOf([scale.length > 1]),
        out: values,
        scratch: 1024,
      },
    );
    const measures = cellMeasures(mesh);
    for (let cell = 0, k = 0; cell < mesh.cellCount; cell++) {
      for (let i = corners * cell; i < corners * (cell + 1); i++) {
        for (let j = corners * cell; j < corners * (cell + 1); j++, k++) {
          const sign = (behind[i] === ENTERING) === (behind[j] === ENTERING) ? 1 : -1;
          rowIndex[k] = facetOf[i];
          columnIndex[k] = facetOf[j];
          values[k] *= sign * this.distance[cell];
          imaginary[k] = (sign * this.balance[cell]) / measures[cell];
        }
      }
    }
    // As the two parts of one matrix, they are sorted once and share a pattern.
    using both = fromTriplets({ rows: facetCount, columns: facetCount, rowIndex, columnIndex, values, imaginary });
    this.mass = this.scope.own(new SparseMatrix(both.pattern, both.values));
    this.divergence = this.scope.own(new SparseMatrix(both.pattern, both.imaginary as Float64Array));
  }

  private cells() {
    const { mesh, space, tensors, tensorOf = new Int32Array(0) } = this.domain;
    return { d: mesh.dimension, vertices: space.geometry.nodes, cells: space.cellDofs, tensors, tensorOf };
  }

  /** The inverse of the matrix for one penalty. */
  inverse(penalty: number, owner: Scope): Operator {
    const matrix = owner.own(
      linearCombination([
        [1, this.mass],
        [penalty, this.divergence],
      ]),
    );
    const { pattern, values } = matrix;
    for (let row = 0; row < pattern.rows; row++) {
      for (let k = pattern.rowStart[row]; k < pattern.rowStart[row + 1]; k++) {
        const column = pattern.columnIndex[k];
        if (column === row) values[k] += this.resistance[row];
        else values[k] *= this.free[row] * this.free[column];
      }
    }
    if (this.options.solver) return owner.own(this.options.solver(matrix));
    this.analysis ??= this.scope.own(analyze(pattern));
    return owner.own(ldlt(matrix, { analysis: this.analysis, tolerance: Infinity }));
  }

  /** The right-hand side for the step from `flux`, with a penalty for each lane. */
  loads({ parts, lanes }: Residual, flux: Vectors, penalties: readonly number[], owner: Scope): Vectors {
    using scope = new Scope();
    const { domain, distance, balance } = this;
    const [near, balanced] = [zeros(flux, owner), zeros(flux, scope)];
    const [x, y, z] = parts.vectorData ?? [];
    const fields = [parts.potential, parts.tracked?.field, parts.drive?.field, parts.rate];
    const optional = [...fields, ...[parts.data, x, y, z].map((each) => each?.values)];
    const [potential, tracked, first, second, data, dataX, dataY, dataZ] = optional.map(
      (field) => field?.data ?? scope.f64(0),
    );
    const weights = [domain.scale, parts.tracked?.weight ?? 0, parts.drive?.weight ?? 0, domain.diffusion.capacity];
    const [scale, trackedWeight, firstWeight, secondWeight] = weights.map(asArray);
    for (const entering of [false, true]) {
      // biome-ignore format: a line for each group of arguments
      addLoads({ count: domain.mesh.cellCount, grain: GRAIN }, {
        entering, width: 2 * lanes, ...this.cells(), facetOf: domain.facetOf, behind: domain.behind,
        varies: bitsOf(weights.map((weight) => typeof weight !== "number")), scale, trackedWeight, firstWeight, secondWeight,
        given: bitsOf([domain.tensorOf, ...optional]), potential, tracked, first, second, data, dataX, dataY, dataZ,
        dataFactor: parts.dataFactor ?? 1, distance, balance, near: near.data, balanced: balanced.data, scratch: 1024 + 192 * lanes,
      });
    }
    const image = uninitialized(flux, scope);
    this.divergence.apply(flux, image);
    combine(-1, image, 1, balanced);
    this.mass.apply(flux, image);
    combine(-1, image, 1, near);
    combine(penalties, balanced, 1, near);
    scaleRows(this.free, near);
    return near;
  }
}
