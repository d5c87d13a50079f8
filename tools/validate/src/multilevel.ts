// The algebraic splitting: level counts under refinement, and its proved bound beside the measured one.
import { cg, type SparseMatrix } from "@proj/linalg";
import { box, type Mesh, refine } from "@proj/mesh";
import { type AmliOptions, aggregation, amli, polynomial, unstabilized } from "@proj/precond-amli";
import { type Coefficients, gmshInclusions, mapped, reactionDiffusion, roughLoad } from "./diffusion-matrices";
import type { Section } from "./report";

const square = (cells: number): Mesh => box({ min: [0, 0], max: [1, 1], cells });

/** To a Euclidean residual of 1e-6. The coarsest level is kept small, so that each refinement adds a level. */
function steps(A: SparseMatrix, options: AmliOptions = {}): number {
  using B = amli(A, { splitting: aggregation({ coarsestSize: 200 }), ...options });
  return B.solve(roughLoad(A), { tolerance: 1e-6 }).report.iterations;
}

interface Family {
  readonly name: string;
  readonly meshes: readonly Mesh[];
  readonly coefficients?: Coefficients;
  /** The growth that is allowed over three levels. */
  readonly growth?: number;
}

function families(): Family[] {
  const plane = [0.016, 0.008, 0.004].map((size) => gmshInclusions(2, size));
  const solid = [0.08, 0.04, 0.02].map((size) => gmshInclusions(3, size));
  const grids = [64, 128, 256].map(square);
  const coarse = gmshInclusions(2, 0.15);
  const refined = (mesh: Mesh): Mesh[] => [3, 4, 5].map((times) => refine(mesh, times));
  const flattened = (meshes: Mesh[], by: number, shear = 0): Mesh[] =>
    meshes.map((mesh) => mapped(mesh, (x, y) => [x + shear * y, y / by]));
  return [
    { name: "Gmsh, 2D", meshes: plane },
    { name: "Gmsh, 2D, jumps of 1e6 up and down", meshes: plane, coefficients: { jump: 1e6 } },
    { name: "Gmsh, 2D, Neumann", meshes: plane, coefficients: { neumann: true } },
    ...[1e2, 1e8, 1e12].map((reaction) => ({
      name: `Gmsh, 2D, mass ${reaction.toExponential()}`,
      meshes: plane,
      coefficients: { reaction },
    })),
    // A fixed mass term is left behind by the stiffness as the mesh is refined, and counts climb to those without it.
    { name: "Gmsh, 2D, mass 1e+4", meshes: plane, coefficients: { reaction: 1e4 } },
    { name: "Gmsh, 3D", meshes: solid },
    { name: "Gmsh, 3D, jumps of 1e5 up and down", meshes: solid, coefficients: { jump: 1e5 } },
    { name: "Gmsh, 3D, mass 1e+12", meshes: solid, coefficients: { reaction: 1e12 } },
    {
      name: "Gmsh, 2D, degree 3",
      meshes: [1, 2, 3].map((times) => refine(coarse, times)),
      coefficients: { degree: 3 },
    },
    { name: "Right triangles, stretched 1000 times", meshes: flattened(grids, 1000) },
    { name: "Needles with an angle of 174 degrees", meshes: flattened(grids, 20, 0.5) },
    { name: "Gmsh, 2D, stretched 3 times", meshes: flattened(plane, 3) },
    { name: "Gmsh, 2D, stretched 10 times", meshes: flattened(plane, 10) },
    { name: "Caps with an angle of 169 degrees", meshes: flattened(grids, 20, -0.5) },
    // No edge follows the short direction here. These counts level off only on meshes finer than the stretch.
    { name: "Gmsh, 2D, stretched 100 times", meshes: flattened(plane, 100), growth: Infinity },
    { name: "Gmsh, 2D, stretched 30 times, then refined", meshes: flattened(refined(coarse), 30), growth: Infinity },
  ];
}

/** So many of the first families also get the V-cycle, which is slow. */
const COMPARED = 3;

function levelCounts(): Section {
  const failures: string[] = [];
  const rows = families().map(({ name, meshes, coefficients, growth = 4 }, index) => {
    const counts = meshes.map((mesh) => {
      using A = reactionDiffusion(mesh, coefficients);
      return {
        rows: A.rows,
        W: steps(A),
        linear: steps(A, { linear: true }),
        V: index < COMPARED ? steps(A, { stabilizer: unstabilized }) : 0,
      };
    });
    const [W, linear, V] = (["W", "linear", "V"] as const).map((cycle) => counts.map((each) => each[cycle]));
    if (Math.max(...W, ...linear) > 35 || Math.max(...W) > W[0] + growth)
      failures.push(`${name}: ${W} and ${linear} steps`);
    if (index === 0 && V[2] <= V[0] + 4) failures.push(`${name}: the V-cycle's ${V} steps would pass for level`);
    return [name, String(counts[2].rows), ...[W, linear, index < COMPARED ? V : []].map((each) => each.join(", "))];
  });
  const header = ["Problem", "Finest unknowns", "Nonlinear W (default)", "Linear W", "V"];
  return { title: "Steps of algebraic AMLI for 1e-6 on three meshes, each twice as fine", header, rows, failures };
}

function provedBounds(): Section {
  const failures: string[] = [];
  const cases: [string, Mesh][] = [
    ["Square, 100 cells a side", square(100)],
    ["Square, 200 cells a side", square(200)],
    ["The same, stretched 100 times", mapped(square(200), (x, y) => [x, y / 100])],
    ["Cube, 30 cells a side", box({ min: [0, 0, 0], max: [1, 1, 1], cells: 30 })],
  ];
  const rows = cases.map(([name, mesh]) => {
    using A = reactionDiffusion(mesh);
    const splitting = aggregation({ ratio: 8, coarsestSize: 100, smoothed: false });
    using B = amli(A, { splitting, stabilizer: polynomial({ degree: 5, alpha: "proved" }) });
    const [proof, { greatest, condition }] = [B.proof(), B.estimate({ steps: 30 })];
    const proved = proof.applies ? proof.condition : Number.NaN;
    if (!(condition <= proved && greatest <= 1 + 1e-9))
      failures.push(`${name}: ${condition} against a proved ${proved}`);
    const { iterations } = cg(A, roughLoad(A), { preconditioner: B, tolerance: 1e-6 }).report;
    return [
      name,
      String(B.levels.length),
      ...[proved, condition, B.complexity].map((x) => x.toFixed(1)),
      `${iterations}`,
    ];
  });
  const header = ["Mesh", "Levels", "Proved condition", "Lanczos estimate", "Complexity", "Steps"];
  return { title: "Aggregation with the proved polynomial of degree 5", header, rows, failures };
}

export async function amliAlgebraic(): Promise<Section[]> {
  return [levelCounts(), provedBounds()];
}
