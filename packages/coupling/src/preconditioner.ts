import {
  combine,
  complex,
  copy,
  type Preconditioner,
  requireOperands,
  scale,
  uninitialized,
  zeros,
} from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import type { CoupledSystem } from "./system";

/**
 * In terms of the incoming wave mu = lambda + beta u, the boundary equation hardly involves u, and the volume's
 * equations are (A + beta S) u = f + T^T M mu. So this finds mu first, and then the blocks from the last to the first.
 * Each of `solvers` approximates the inverse of its block's A + beta S. D_lam is taken for eta M, which it is on smooth
 * functions; on rough ones it is half of that. No boundary operator is applied or inverted.
 */
export function blockTriangular(system: CoupledSystem, solvers: readonly Preconditioner[]): Preconditioner {
  system.requireOnePerBlock(solvers, "solvers");
  const { rows, columns, field, layout, spans, interior, exterior } = system;
  const { trace, inverseMass, load } = exterior.boundary;
  return {
    rows,
    columns,
    field,
    nonlinear: solvers.some((solver) => solver.nonlinear),
    apply(r, z) {
      requireOperands(system, r, z);
      using scope = new Scope();
      const defect = layout.gather(r, layout.all, "boundary", scope);
      const incoming = uninitialized(defect, scope);
      inverseMass.apply(defect, incoming);
      scale(Array(incoming.lanes).fill(exterior.beta), incoming);
      layout.scatter(incoming, layout.all, "boundary", z);

      for (const [b, span] of [...spans.entries()].reverse()) {
        using work = new Scope();
        // Until a component is solved for, its place in z holds its right-hand side.
        const end = span.first + span.count;
        for (let c = span.first; c < end; c++) {
          copy(layout.volume(r, c), layout.volume(z, c));
          load.apply(layout.boundary(z, c), layout.volume(z, c), { accumulate: true });
          for (const { equation, unknown, matrix } of interior.links ?? []) {
            if (equation !== c || unknown < end) continue;
            matrix.apply(layout.volume(z, unknown), layout.volume(z, c), { factor: -1, accumulate: true });
          }
        }
        const f = layout.gather(z, span, "volume", work);
        const u = zeros(f, work);
        solvers[b].apply(f, u);
        layout.scatter(u, span, "volume", z);
      }

      const onBoundary = uninitialized(layout.boundary(z, 0), scope);
      for (let c = 0; c < layout.all.count; c++) {
        trace.restriction.apply(layout.volume(z, c), onBoundary);
        combine(Array(z.lanes).fill(complex.neg(exterior.beta)), onBoundary, 1, layout.boundary(z, c));
      }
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
