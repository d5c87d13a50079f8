// Which solver runs, and what it is expected to take.
import { prolongations } from "@proj/fem";
import { LOCAL_EDGES, type Mesh } from "@proj/mesh";
import { coarsen, constrainProlongations, vCycle } from "@proj/multigrid";
import { type BlockSolver, directSolver, type PeriodicDiffusion } from "@proj/multiharmonic";
import { Scope } from "@proj/runtime";
import type { Problem } from "./schema";

/** Beyond this ratio of a typical cell's longest edge to its shortest, only algebraic coarsening stays fast. */
const MOST_STRETCH = 3.5;

function typicalStretch({ dimension, cellCount, cells, vertices }: Mesh): number {
  const samples = Array.from({ length: 101 }, (_, i) => {
    const first = (dimension + 1) * Math.floor(((i + 0.5) / 101) * cellCount);
    const lengths = LOCAL_EDGES[dimension].map((ends) => {
      const [a, b] = ends.map((corner) => vertices.subarray(dimension * cells[first + corner]).subarray(0, dimension));
      return Math.hypot(...a.map((x, axis) => x - b[axis]));
    });
    return Math.max(...lengths) / Math.min(...lengths);
  });
  return samples.sort((a, b) => a - b)[75];
}

function multigrid({ space, free }: PeriodicDiffusion, sweeps: number): BlockSolver {
  return (A, B) => {
    using scope = new Scope();
    const nested = typicalStretch(space.mesh) <= MOST_STRETCH ? prolongations(space).map((P) => scope.own(P)) : [];
    const hierarchy = coarsen(A, {
      shifted: B,
      prolongations: constrainProlongations(nested, free).map((P) => scope.own(P)),
    });
    return { at: (shifts) => vCycle(hierarchy, { shifts, sweeps }), dispose: () => hierarchy.dispose() };
  };
}

/** The bound on MINRES's steps is proved for exact blocks, so it gets them while they are cheap. */
export function preconditionerOf({ solver }: Problem, { dimension, vertexCount }: Mesh): "multigrid" | "direct" {
  if (solver.preconditioner !== "auto") return solver.preconditioner;
  return solver.method === "minres" && vertexCount <= (dimension === 2 ? 80_000 : 20_000) ? "direct" : "multigrid";
}

export function blockSolver(problem: Problem, system: PeriodicDiffusion): BlockSolver {
  if (preconditionerOf(problem, system.space.mesh) === "direct") return directSolver;
  return multigrid(system, problem.solver.method === "minres" ? 2 : 1);
}

/** An estimate of the peak, in bytes: the mesh and its matrices, the amplitudes, and the work space of one batch. */
export function expectedMemory(problem: Problem, mesh: Mesh, uniformCapacity: boolean): number {
  const { dimension, vertexCount: n } = mesh;
  const { method } = problem.solver;
  const control = problem.kind === "control";
  const coupled = control && (method === "presb" || method === "minres" || !uniformCapacity);
  const lanes = Math.min(8, (control ? 2 : 1) * (problem.harmonics + 1));
  const fill = dimension === 2 ? 4 * Math.log2(n) : 6 * Math.cbrt(n);
  const factors = preconditionerOf(problem, mesh) === "direct" ? (coupled ? 2 : 1) * fill : 0;
  const complexPerVertex = (control ? 5 : 3) * (problem.harmonics + 1) + lanes * ((coupled ? 55 : 8) + factors);
  return 80e6 + n * ((dimension === 2 ? 700 : 1500) + 16 * complexPerVertex);
}
