// Matrices of reaction-diffusion problems on which multilevel solvers are tried.
import { execFileSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { interiorDofs, lagrange, mass, stiffness } from "@proj/fem";
import { linearCombination, type SparseMatrix, submatrix, type Vectors, vectors } from "@proj/linalg";
import { createMesh, type Mesh, perCell, readMesh } from "@proj/mesh";

const INCLUSIONS = {
  2: "Rectangle(1) = {0, 0, 0, 1, 1}; Disk(2) = {0.3, 0.35, 0, 0.2}; Rectangle(3) = {0.6, 0.5, 0, 0.25, 0.35};",
  3: "Box(1) = {0, 0, 0, 1, 1, 1}; Sphere(2) = {0.3, 0.35, 0.4, 0.2}; Box(3) = {0.6, 0.5, 0.3, 0.25, 0.35, 0.5};",
};

/** The unit square or cube with a round and a square inclusion, as its second and third regions. Needs Gmsh. */
export function gmshInclusions(dimension: 2 | 3, size: number): Mesh {
  const kind = dimension === 2 ? "Surface" : "Volume";
  const geometry = [
    `SetFactory("OpenCASCADE"); ${INCLUSIONS[dimension]}`,
    `BooleanFragments{${kind}{1}; Delete;}{${kind}{2, 3}; Delete;}`,
    `Physical ${kind}(1) = {4}; Physical ${kind}(2) = {2}; Physical ${kind}(3) = {3};`,
    `Mesh.MeshSizeMin = ${size}; Mesh.MeshSizeMax = ${size}; Mesh.Algorithm3D = 10;`,
  ];
  const folder = mkdtempSync(join(tmpdir(), "proj-gmsh-"));
  try {
    const [geo, msh] = ["shape.geo", "shape.msh"].map((name) => join(folder, name));
    writeFileSync(geo, `${geometry.join("\n")}\n`);
    execFileSync("gmsh", [geo, `-${dimension}`, "-bin", "-nt", "1", "-o", msh], { stdio: "ignore", timeout: 600_000 });
    return readMesh(readFileSync(msh));
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The triangles of a mesh under a map of the plane. */
export function mapped({ vertices, cells }: Mesh, map: (x: number, y: number) => [number, number]): Mesh {
  const moved = new Float64Array(vertices.length);
  for (let i = 0; i < moved.length; i += 2) moved.set(map(vertices[i], vertices[i + 1]), i);
  return createMesh({ dimension: 2, vertices: moved, cells });
}

export interface Coefficients {
  /** The diffusivity of the round inclusion. The square one has its reciprocal, and the rest 1. */
  readonly jump?: number;
  readonly reaction?: number;
  readonly degree?: number;
  /** Leaves the boundary free instead of fixing it. */
  readonly neumann?: boolean;
}

export function reactionDiffusion(
  mesh: Mesh,
  { jump, reaction = 0, degree, neumann }: Coefficients = {},
): SparseMatrix {
  using space = lagrange(mesh, { degree });
  using K = stiffness(space, jump ? perCell(mesh, [1, jump, 1 / jump]) : 1);
  using M = mass(space);
  using A = linearCombination([
    [1, K],
    [reaction, M],
  ]);
  return submatrix(A, neumann ? new Int32Array(A.rows).map((_, i) => i) : interiorDofs(space));
}

/** A load with rough and smooth parts in every material. It sums to zero. */
export function roughLoad({ rows }: SparseMatrix): Vectors {
  let seed = 2012;
  const load = Float64Array.from({ length: rows }, () => {
    seed = (seed * 48271) % 2147483647;
    return seed / 2147483647;
  });
  const mean = load.reduce((sum, value) => sum + value, 0) / rows;
  return vectors(load.map((value) => value - mean));
}
