// The block preconditioners of multiharmonic against the papers that they come from.
import { lagrange, lumpedMass, prolongations } from "@proj/fem";
import { extremeEigenvalues, image, minres, type Vectors, vectors } from "@proj/linalg";
import { box, createMesh, type Mesh, refine } from "@proj/mesh";
import { coarsen, constrainProlongations, vCycle } from "@proj/multigrid";
import {
  type BlockSolver,
  type ControlProblem,
  type MinresSystem,
  minresSystem,
  optimalControl,
  type PeriodicDiffusion,
  periodicDiffusion,
} from "@proj/multiharmonic";
import { Scope } from "@proj/runtime";
import { PUBLISHED_STEPS, type StepTable } from "./published-steps";
import type { Section } from "./report";

/** The unit square cut by both diagonals, and refined. */
export function crossedSquare(level: number): Mesh {
  const vertices = [0, 0, 1, 0, 1, 1, 0, 1, 0.5, 0.5];
  return refine(createMesh({ dimension: 2, vertices, cells: [0, 1, 4, 1, 2, 4, 2, 3, 4, 3, 0, 4] }), level);
}

function generator(): () => number {
  let seed = 2011;
  return () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  };
}

function normals(length: number): Vectors {
  const random = generator();
  return vectors(
    Float64Array.from({ length }, () => Math.sqrt(-2 * Math.log(random())) * Math.cos(2 * Math.PI * random())),
  );
}

function byCell({ cells, cellCount, vertices }: Mesh, f: (x: number, y: number) => number): Float64Array {
  const centre = (cell: number, axis: number): number =>
    cells.subarray(3 * cell, 3 * cell + 3).reduce((sum, vertex) => sum + vertices[2 * vertex + axis] / 3, 0);
  return Float64Array.from({ length: cellCount }, (_, cell) => f(centre(cell, 0), centre(cell, 1)));
}

/** One V-cycle down to the coarsest mesh, with a symmetric Gauss-Seidel step before and after. */
function symmetricCycle({ space, free }: PeriodicDiffusion): BlockSolver {
  return (A, B) => {
    using scope = new Scope();
    const nested = constrainProlongations(
      prolongations(space).map((P) => scope.own(P)),
      free,
    ).map((P) => scope.own(P));
    const hierarchy = coarsen(A, { shifted: B, prolongations: nested, coarsestSize: 1 });
    return {
      at: (shifts) => vCycle(hierarchy, { shifts, sweeps: 2, precision: "double" }),
      dispose: () => hierarchy.dispose(),
    };
  };
}

export interface Variant {
  readonly variant: StepTable["variant"];
  /** The frequency times the capacity. */
  readonly frequency?: number;
  readonly regularization?: number;
  readonly exact?: boolean;
}

/** The experiments of Kollmann and Kolmbauer (2011). */
export function variantSystem(
  mesh: Mesh,
  { variant, frequency = 1, regularization = 1, exact }: Variant,
  scope: Scope,
): MinresSystem {
  const diffusion = { period: 2 * Math.PI, harmonics: 1, capacity: frequency, diffusivity: 1 };
  const system = scope.own(periodicDiffusion(scope.own(lagrange(mesh)), diffusion));
  const within = (distance: (x: number, y: number) => number, radius: number): Uint8Array =>
    Uint8Array.from(byCell(mesh, (x, y) => Number(distance(Math.abs(x - 0.5), Math.abs(y - 0.5)) < radius)));
  const problem: Pick<ControlProblem, "observe" | "control"> =
    variant === "regions"
      ? { observe: { cells: within((x, y) => x + y, 0.5) }, control: { cells: within(Math.max, 0.25) } }
      : { observe: { quantity: variant === "gradient" ? "gradient" : "state" } };
  const random = generator();
  const active = Uint8Array.from({ length: 2 * system.free.length }, (_, i) =>
    Number((i % 2 ? mesh.vertices[2 * system.free[i >> 1] + 1] : random()) > 0.5),
  );
  return scope.own(
    minresSystem(
      system,
      { ...problem, regularization },
      {
        harmonic: 1,
        diagonal: "energy",
        blocks: exact ? undefined : symmetricCycle(system),
        active: variant === "limits" ? active : undefined,
      },
    ),
  );
}

/** To a relative residual of 1e-8, which is recomputed, for a random solution. */
export function minresSteps({ operator, preconditioner }: MinresSystem): number {
  return minres(operator, image(operator, normals(operator.rows)), { preconditioner }).report.iterations;
}

export function conditionNumber({ operator, preconditioner }: MinresSystem, steps: number): number {
  const [{ least, greatest }] = extremeEigenvalues(operator, normals(operator.rows), {
    preconditioner,
    moduli: true,
    steps,
  });
  return greatest / least;
}

export function stepTable({ variant, varied, columns, steps }: StepTable, levels: readonly number[]): Section {
  const failures: string[] = [];
  const rows = levels.map((level) => {
    const mesh = crossedSquare(level);
    const counts = columns.map((value, column) => {
      using scope = new Scope();
      // The paper's tables by diffusivity are those of the scaled problem.
      const parameters = varied === "diffusivity" ? { frequency: 1 / value } : { [varied]: value };
      const [count, published] = [
        minresSteps(variantSystem(mesh, { variant, ...parameters }, scope)),
        steps[level - 2][column],
      ];
      if (count > (varied === "regularization" && value < 0.1 ? 1.25 * published : published + 3))
        failures.push(`${variant}, ${varied} ${value}, level ${level}: ${count} steps against ${published}`);
      return `${count} (${published})`;
    });
    return [String(level), ...counts];
  });
  const title = `MINRES steps by ${varied} with ${variant}, and in brackets those of Kollmann and Kolmbauer (2011)`;
  return { title, header: ["Level", ...columns.map((value) => value.toExponential())], rows, failures };
}

/** Examples 2 and 7 of Wolfmayr (2014), with the steps that an independent prototype took on exact blocks. */
const JUMPS = [
  {
    example: 2,
    cells: 27,
    interface: 1 / 3,
    diffusivities: [1e-2, 1],
    patch: [1 / 3, 2 / 3],
    known: [15, 16, 16, 14, 14],
  },
  {
    example: 2,
    cells: 81,
    interface: 1 / 3,
    diffusivities: [1e-2, 1],
    patch: [1 / 3, 2 / 3],
    known: [15, 18, 16, 16, 16],
  },
  { example: 7, cells: 64, interface: 1 / 2, diffusivities: [1e-4, 1e4], patch: [1 / 2, 1], known: [8, 6, 10, 8, 8] },
];
const REGULARIZATIONS = [1e-8, 1e-4, 1, 1e4, 1e8];

export function jumpingCoefficients(mostCells: number): Section {
  const failures: string[] = [];
  const rows = JUMPS.filter(({ cells }) => cells <= mostCells).map(
    ({ example, cells, diffusivities, patch, known, ...jump }) => {
      using space = lagrange(box({ min: [0, 0], max: [1, 1], cells }));
      const layered = ([below, above]: number[]): Float64Array =>
        byCell(space.mesh, (_x, y) => (y < jump.interface ? below : above));
      using system = periodicDiffusion(space, {
        period: 1,
        harmonics: 1,
        capacity: layered([1, 100]),
        diffusivity: layered(diffusivities),
      });
      const loads = vectors(new Float64Array(4 * space.size), { lanes: 2, field: "complex" });
      const inside = byCell(space.mesh, (...point) => Number(point.every((x) => x > patch[0] && x < patch[1])));
      for (const [dof, load] of lumpedMass(space, inside).entries()) loads.data[4 * dof + 1] = load;
      const counts = REGULARIZATIONS.map((regularization, i) => {
        const problem = { target: { loads, squaredNorm: 1 }, regularization };
        using optimum = optimalControl(system, problem, { method: "minres", tolerance: 1e-6 });
        const count = optimum.report.iterations;
        if (Math.abs(count - known[i]) > 2)
          failures.push(`Example ${example}, ${cells} cells, ${regularization}: ${count} steps against ${known[i]}`);
        return `${count} (${known[i]})`;
      });
      return [String(example), String(cells), ...counts];
    },
  );
  const title = "MINRES steps by regularization for the jumping coefficients of Wolfmayr (2014), and a prototype's";
  return {
    title,
    header: ["Example", "Cells a side", ...REGULARIZATIONS.map((value) => value.toExponential())],
    rows,
    failures,
  };
}

export async function preconditioners(): Promise<Section[]> {
  return [...PUBLISHED_STEPS.map((table) => stepTable(table, [2, 3, 4, 5, 6, 7])), jumpingCoefficients(Infinity)];
}
