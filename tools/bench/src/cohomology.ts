// Cohomology generators from a bare mesh: their growth with its size, and Gmsh's solver on the same mesh.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { deRham, cohomology as generators } from "@proj/dec";
import { createMesh, type Mesh } from "@proj/mesh";
import { fiveHoles, knot } from "../../../packages/dec/test/shapes";
import type { Section } from "../../validate/src/report";
import { alternate, measureProcess, Targets } from "./measure";

const BODIES: [name: string, rank: number, sizes: (() => Mesh)[]][] = [
  ["Box with a knotted cavity", 1, [2, 3, 5].map((fineness) => () => knot(7, "complement", fineness))],
  ["Plate with five holes", 5, [0.08, 0.055, 0.035].map((size) => () => fiveHoles(3, size))],
];

function timeOurs({ dimension, vertices, cells }: Mesh): { seconds: number; rank: number } {
  // A copy has no edges or faces yet.
  const mesh = createMesh({ dimension, vertices, cells });
  const start = performance.now();
  using complex = deRham(mesh);
  const rank = generators(complex, 1).cocycles.length;
  return { seconds: (performance.now() - start) / 1000, rank };
}

/** The time of a run that finds the generators, less that of one that only reads the mesh. */
function timeGmsh({ vertices, vertexCount, cells, cellCount }: Mesh): { seconds: number; rank: number } {
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  try {
    const nodes = Array.from(
      { length: vertexCount },
      (_, v) => `${v + 1} ${vertices.subarray(3 * v, 3 * v + 3).join(" ")}`,
    );
    const numbers = cells.map((v) => v + 1);
    const elements = Array.from(
      { length: cellCount },
      (_, c) => `${c + 1} 4 2 1 1 ${numbers.subarray(4 * c, 4 * c + 4).join(" ")}`,
    );
    const lines = [
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes",
      vertexCount,
      nodes,
      "$EndNodes\n$Elements",
      cellCount,
      elements,
      "$EndElements\n",
    ];
    writeFileSync(join(folder, "body.msh"), lines.flat().join("\n"));
    const settings = [
      'DomainPhysicalGroups = "1"',
      "ComputeHomology = 0",
      "ComputeCohomology = 1",
      'DimensionOfChainsToSave = "1"',
      "CreatePostProcessingViews = 0",
      'Filename = ""',
      "Run",
    ];
    const [reading, solving] = [[], settings].map((list) => {
      const script = join(folder, "run.geo");
      writeFileSync(
        script,
        `Merge "body.msh";\n${list.map((line) => `Plugin(HomologyComputation).${line};\n`).join("")}`,
      );
      return measureProcess(["gmsh", script, "-parse_and_exit"]);
    });
    return { seconds: solving.seconds - reading.seconds, rank: Number(/H\^1 = (\d+)/.exec(solving.output)?.[1]) };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function cohomology(levels = 3): Promise<Section[]> {
  const targets = new Targets();
  const rows: string[][] = [];
  for (const [name, rank, sizes] of BODIES) {
    let first: number | undefined;
    for (const make of sizes.slice(0, levels)) {
      const mesh = make();
      const [ours] = await alternate([() => timeOurs(mesh)]);
      const peer = first === undefined ? timeGmsh(mesh) : undefined;
      if (ours.rank !== rank || (peer && peer.rank !== rank)) targets.failures.push(`${name}: not ${rank} generators`);
      const perCell = ours.seconds / mesh.cellCount;
      first ??= perCell;
      rows.push([
        name,
        String(mesh.cellCount),
        ours.seconds.toFixed(3),
        targets.atMost(`${name}, time per cell`, perCell / first, 2),
        peer?.seconds.toFixed(2) ?? "",
        peer ? targets.atLeast(`${name}, Gmsh over ours`, peer.seconds / ours.seconds, 1) : "",
      ]);
    }
  }
  const header = ["Body", "Tetrahedra", "Time (s)", "Per cell, over the smallest", "Gmsh (s)", "Gmsh over ours"];
  return [{ title: "Generators of the first cohomology", header, rows, failures: targets.failures }];
}
