import { complex, copy, type Preconditioner, requireOperands, scale, uninitialized, zeros } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { CoupledSystem } from "./system";

/**
 * Solves for the blocks from the last to the first, and then for the flux. Each of `solvers` approximates the inverse of
 * its block's A + beta S, in which an absorbing condition stands in for the exterior. No dense matrix is inverted.
 */
export function blockTriangular(system: CoupledSystem, solvers: readonly Preconditioner[]): Preconditioner {
  system.requireOnePerBlock(solvers, "solvers");
  const { rows, columns, field, layout, spans, interior, exterior } = system;
  const { trace, inverseMass } = exterior.boundary;
  return {
    rows,
    columns,
    field,
    apply(r, z) {
      requireOperands(system, r, z);
      using scope = new Scope();
      const rest = uninitialized(r, scope);
      copy(r, rest);
      for (let b = spans.length - 1; b >= 0; b--) {
        const { first, count } = spans[b];
        for (const { equation, unknown, matrix } of interior.links ?? []) {
          if (equation < first || equation >= first + count || unknown < first + count) continue;
          matrix.apply(layout.volume(z, unknown), layout.volume(rest, equation), { factor: -1, accumulate: true });
        }
        const load = layout.gather(rest, spans[b], layout.nodes, scope);
        const u = zeros(load, scope);
        solvers[b].apply(load, u);
        layout.scatter(u, spans[b], z);
      }

      const [from, to] = [r, z].map((each) => layout.gather(each, layout.all, layout.height, scope));
      const [defect, flux] = [layout.boundary(from), layout.boundary(to)];
      const onBoundary = uninitialized(flux, scope);
      trace.restriction.apply(layout.volume(to), onBoundary);
      exterior.onTrace.apply(onBoundary, defect, { factor: -1, accumulate: true });
      // D_lam is close to eta M / 2.
      inverseMass.apply(defect, flux);
      scale(Array(flux.lanes).fill(complex.mul(2, exterior.beta)), flux);
      layout.scatter(to, layout.all, z);
    },
  };
}

export interface Diagonals {
  /** For each block, the diagonal of a positive definite matrix of the same strength as its own. */
  readonly blocks: readonly Float64Array[];
  /** The diagonal of the volume's stiffness matrix with coefficient 1. */
  readonly laplacian: Float64Array;
}

/** Weights for the rows of a residual, under which its norm depends little on the units, the mesh and the contrast. */
export function residualWeights(system: CoupledSystem, { blocks, laplacian }: Diagonals): Float64Array {
  system.requireOnePerBlock(blocks, "diagonals");
  const { layout, spans, exterior } = system;
  if (![...blocks, laplacian].every((diagonal) => diagonal.length === layout.nodes && diagonal.every((d) => d > 0))) {
    throw new InputError(
      `A diagonal is not ${layout.nodes} positive numbers.`,
      "Take it from a positive definite matrix.",
    );
  }
  const onBoundary = Float64Array.from(
    exterior.boundary.trace.dofs,
    (dof) => complex.abs(exterior.beta) / Math.sqrt(laplacian[dof]),
  );
  const weights = new Float64Array(system.rows);
  spans.forEach(({ first, count }, b) => {
    const inVolume = blocks[b].map((entry) => 1 / Math.sqrt(entry));
    for (let c = first; c < first + count; c++) {
      weights.set(inVolume, c * layout.height);
      weights.set(onBoundary, c * layout.height + layout.nodes);
    }
  });
  return weights;
}
