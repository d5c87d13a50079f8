// Which solver runs, and what it is expected to take.
import { eigenvalueRange, prolongations } from "@proj/fem";
import { complex, linearCombination, type Preconditioner, perLane, type SparseMatrix } from "@proj/linalg";
import { LOCAL_EDGES, type Mesh } from "@proj/mesh";
import { coarsen, constrainProlongations, saddleCycle, vCycle } from "@proj/multigrid";
import { type BlockSolver, directSolver, type PeriodicDiffusion, type ShiftedInverses } from "@proj/multiharmonic";
import { aggregation, amli } from "@proj/precond-amli";
import { Scope } from "@proj/runtime";
import { pluginPreconditioner } from "@proj/study";
import type { Model } from "./problem/model";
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

function multigrid({ space, free }: PeriodicDiffusion, sweeps: number) {
  return (A: SparseMatrix, B: SparseMatrix): Required<ShiftedInverses> => {
    using scope = new Scope();
    const nested = typicalStretch(space.mesh) <= MOST_STRETCH ? prolongations(space).map((P) => scope.own(P)) : [];
    const hierarchy = coarsen(A, {
      shifted: B,
      prolongations: constrainProlongations(nested, free).map((P) => scope.own(P)),
    });
    return {
      at: (shifts) => vCycle(hierarchy, { shifts, sweeps }),
      saddle: (shifts, upper, lower) => saddleCycle(hierarchy, { shifts, upper, lower }),
      dispose: () => hierarchy.dispose(),
    };
  };
}

/**
 * A cycle for each shift, AMLI's or a plug-in's; COCG and MINRES need a linear one. A + |z| B stands in for A + z B, from
 * which it differs by a factor of at most sqrt(2) in modulus. The optimality system as a whole is indefinite, and goes
 * to multigrid.
 */
function onDefinite(system: PeriodicDiffusion, invert: (matrix: SparseMatrix) => Preconditioner): BlockSolver {
  return (A, B) => {
    const scope = new Scope();
    let coupled: Required<ShiftedInverses> | undefined;
    const cycle = (modulus: number): Preconditioner => {
      using definite = linearCombination([
        [1, A],
        [modulus, B],
      ]);
      return invert(definite);
    };
    return {
      at(shifts) {
        // Conjugate shifts share a cycle.
        const moduli = shifts.map(complex.abs);
        const cycles = new Map([...new Set(moduli)].map((modulus) => [modulus, cycle(modulus)]));
        return perLane(moduli.map((modulus) => cycles.get(modulus) as Preconditioner));
      },
      saddle(shifts, upper, lower) {
        coupled ??= scope.own(multigrid(system, 1)(A, B));
        return coupled.saddle(shifts, upper, lower);
      },
      dispose: () => scope.dispose(),
    };
  };
}

type Blocks = Exclude<Problem["solver"]["preconditioner"], "auto">;

/** The bound on MINRES's steps is proved for exact blocks, so it gets them while they are cheap. */
export function preconditionerOf({ solver }: Problem, { dimension, vertexCount }: Mesh): Blocks {
  if (solver.preconditioner !== "auto") return solver.preconditioner;
  return solver.method === "minres" && vertexCount <= (dimension === 2 ? 80_000 : 20_000) ? "direct" : "multigrid";
}

export function blockSolver(problem: Problem, system: PeriodicDiffusion): BlockSolver {
  const blocks = preconditionerOf(problem, system.space.mesh);
  if (blocks === "direct") return directSolver;
  // MINRES gains most from accurate blocks.
  const accurate = problem.solver.method === "minres";
  if (blocks === "multigrid") return multigrid(system, accurate ? 2 : 1);
  if (blocks !== "amli") return onDefinite(system, (matrix) => pluginPreconditioner(blocks, matrix));
  // In the plane smoothed aggregates halve the steps at no greater cost. In 3D they are dearer than pairs.
  const smoothed = accurate || system.space.mesh.dimension === 2 || undefined;
  const splitting = aggregation({ smoothed, sweeps: accurate ? 2 : 1 });
  return onDefinite(system, (matrix) => amli(matrix, { linear: true, splitting }));
}

/**
 * Fluxes that are equilibrated star by star are two to three times as fast as global ones and as sharp, except for
 * strong anisotropy in 3D, where the bounds are up to four times as wide. The global flux needs a factorisation.
 */
export function needsGlobalFlux({ mesh, materials }: Model): boolean {
  const ranges = materials.flatMap(({ diffusivity }) =>
    typeof diffusivity === "number" ? [] : [eigenvalueRange(diffusivity)],
  );
  return mesh.dimension === 3 && mesh.cellCount <= 200_000 && ranges.some(([least, greatest]) => greatest > 10 * least);
}

/** The solver's work space: its complex numbers for each vertex, and how many scalar factors exact blocks amount to. */
function workSpace(problem: Problem, uniformCapacity: boolean): { vectors: number; factors: number } {
  const { method } = problem.solver;
  const harmonics = problem.harmonics + 1;
  const batch = (lanes: number, vectors: number, factors: number) => ({
    vectors: lanes * vectors,
    factors: lanes * factors,
  });
  if (problem.kind !== "control") return batch(Math.min(8, harmonics), method === "presb" ? 36 : 8, 1);
  const { observe, control } = problem;
  // Under limits one Krylov basis holds all harmonics. It is taken to reach 30 vectors, and may reach 60.
  if ([control.min, control.max, control.harmonics].some((limit) => limit !== undefined))
    return batch(harmonics, 95, 8);
  const everywhere = [observe.region, control.region].flat().every((region) => region === "all");
  const plain = everywhere && observe.quantity === "state";
  if (plain && uniformCapacity && (method === "auto" || method === "decoupled"))
    return batch(Math.min(8, 2 * harmonics), 8, 1);
  return batch(Math.min(4, harmonics), 60, plain ? 2 : 8);
}

/** An estimate of the peak, in bytes: the mesh and its matrices, the amplitudes, and the solver's work space. */
export function expectedMemory(problem: Problem, mesh: Mesh, uniformCapacity: boolean): number {
  const { dimension, vertexCount: n } = mesh;
  const { vectors, factors } = workSpace(problem, uniformCapacity);
  const fill = dimension === 2 ? 4 * Math.log2(n) : 6 * Math.cbrt(n);
  // An AMLI cycle has its own matrices for each shift.
  const blocks = preconditionerOf(problem, mesh);
  const block = blocks === "direct" ? fill : blocks === "multigrid" ? 0 : dimension === 2 ? 25 : 45;
  const amplitudes = (problem.kind === "control" ? 5 : 3) * (problem.harmonics + 1);
  return 80e6 + n * ((dimension === 2 ? 700 : 1500) + 16 * (amplitudes + vectors + factors * block));
}
