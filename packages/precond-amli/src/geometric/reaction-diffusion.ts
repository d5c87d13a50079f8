import { requireDiffusion } from "@proj/fem";
import { type Mesh, macroelements } from "@proj/mesh";
import { aggregation } from "../algebraic/aggregation";
import type { Splitting } from "../engine/splitting";
import { linewiseIlu } from "./linewise-ilu";
import { interpolation, nodalLevel } from "./nodal-level";
import { once } from "./once";
import { matrixMismatch, obstacleToProof, type ReactionDiffusion, worstCbs } from "./reaction-diffusion-proof";
import { TriangleData } from "./triangle-data";
import { linePivot } from "./triangle-lines";
import { requireRows, rowsOfDofs } from "./unknowns";

/**
 * The splitting of linear elements into the old and the new vertices of each uniform refinement (Kraus and Wolfmayr,
 * 2013). Its pivot is the line pivot for two or three parts, and ILU(0) along lines for more. A mesh that has no such
 * levels gets the algebraic splitting.
 */
export function reactionDiffusionSplitting(mesh: Mesh, problem: ReactionDiffusion = {}): Splitting {
  const { diffusivity = 1, reaction = 0, free, coarsestSize = 0, sweeps = 1 } = problem;
  requireDiffusion(mesh, { diffusivity, capacity: reaction });
  const rowOf = rowsOfDofs(mesh.vertexCount, free);
  const levels = macroelements(mesh);

  return (finest, scope) => {
    requireRows(finest, free?.length ?? mesh.vertexCount);
    if (levels.length === 0) {
      const split = aggregation({ coarsestSize: problem.coarsestSize })(finest, scope);
      return split && { ...split, unproved: `${obstacleToProof(mesh, problem)} Aggregation has stood in.` };
    }
    const obstacle = once(() => obstacleToProof(mesh, problem) ?? matrixMismatch(finest, mesh, problem));
    const splitting =
      (depth: number, rows: Int32Array, finer: TriangleData): Splitting =>
      (A) => {
        if (depth === levels.length || A.rows <= coarsestSize) return undefined;
        const level = nodalLevel(levels[depth], rows);
        if (level.coarseSize === 0 || level.fine.length === 0) return undefined;
        const data = finer.coarsen(levels[depth]);
        return {
          coarse: scope.own(interpolation(level)),
          fine: level.fine,
          pivot: linePivot(level, data) ?? linewiseIlu,
          sweeps,
          // Blunt angles bring gamma^2 near 1 - 1/parts^2, which takes a degree above `parts`.
          degree: data.hasBluntAngle() ? levels[depth].parts + 1 : undefined,
          cbs: () => obstacle() ?? worstCbs(levels[depth].parts, reaction),
          next: splitting(depth + 1, level.coarseRowOf, data),
        };
      };
    return splitting(0, rowOf, TriangleData.of(mesh, diffusivity, reaction))(finest, scope);
  };
}
