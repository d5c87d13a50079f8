// Loading a mesh file, against meshio.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, statSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { box, sphere, writeGmsh } from "@proj/mesh";
import type { Section } from "../../validate/src/report";
import { alternate, type Measured, measureProcess, Targets } from "./measure";

const READER = new URL("../../../packages/mesh/dist/node.js", import.meta.url).href;

/** Each prints the number of tetrahedra, and the seconds that reading took once the library was loaded. */
const OURS = `const { readMeshFile } = await import(process.argv[1]);
const start = performance.now();
console.log(readMeshFile(process.argv[2]).cellCount, (performance.now() - start) / 1000);`;
const MESHIO = `import meshio, sys, time
start = time.perf_counter()
mesh = meshio.read(sys.argv[1])
print(sum(len(block.data) for block in mesh.cells if block.type == "tetra"), time.perf_counter() - start)`;

function load(command: readonly string[], cells: number): Measured<number> {
  const measured = measureProcess(command);
  const [found, seconds] = measured.output.trim().split(/\s+/).slice(-2).map(Number);
  if (found !== cells) throw new Error(`${command[0]} found ${found} cells of ${cells}.`);
  return { ...measured, output: seconds };
}

const ours = (path: string, cells: number): Measured<number> =>
  load([process.execPath, "--input-type=module", "-e", OURS, READER, path], cells);

async function againstMeshio(folder: string): Promise<Section> {
  const ball = sphere({ radii: [0.5, 1], size: 1 / 28 });
  const source = join(folder, "ball.msh");
  writeFileSync(source, writeGmsh(ball, { binary: true }));
  const targets = new Targets();
  const rows: string[][] = [];
  for (const version of ["4.1", "2.2"]) {
    for (const encoding of ["ASCII", "binary"]) {
      const [name, path] = [`${version} ${encoding}`, join(folder, "saved.msh")];
      const flags = ["-format", `msh${version.replace(".", "")}`, ...(encoding === "binary" ? ["-bin"] : [])];
      execFileSync("gmsh", [source, "-v", "1", "-save", ...flags, "-o", path]);
      // With version 2.2 meshio takes so long that one round tells.
      const [us, them] = await alternate(
        [() => ours(path, ball.cellCount), () => load(["/usr/bin/python3", "-c", MESHIO, path], ball.cellCount)],
        version === "4.1" ? 5 : 1,
      );
      const times = [us, them].map(({ seconds, output }) => `${seconds.toFixed(2)} (${output.toFixed(2)})`);
      const memory = [us, them].map(({ mebibytes }) => mebibytes.toFixed(0)).join(" / ");
      rows.push([name, ...times, targets.atLeast(`Loading ${name}`, them.seconds / us.seconds, 1), memory]);
    }
  }
  return {
    title: `${ball.cellCount.toLocaleString("en")} tetrahedra from Gmsh files`,
    header: ["Format", "Ours (s)", "meshio (s)", "Ratio", "MiB, ours / meshio"],
    rows,
    failures: targets.failures,
  };
}

function tenTimes(folder: string): Section {
  const [small, large] = [55, 550].map((layers) => {
    const mesh = box({ min: [0, 0, 0], max: [1, 1, layers / 55], cells: [55, 55, layers] });
    const path = join(folder, "box.msh");
    writeFileSync(path, writeGmsh(mesh));
    return { cells: mesh.cellCount, size: statSync(path).size / 2 ** 20, ...ours(path, mesh.cellCount) };
  });
  const targets = new Targets();
  targets.atLeast("The large file's size in units of 512 MiB", large.size / 512, 1);
  const rows = [small, large].map(({ cells, size, seconds, mebibytes }) => [
    cells.toLocaleString("en"),
    size.toFixed(0),
    seconds.toFixed(2),
    mebibytes.toFixed(0),
  ]);
  rows.push([
    "Ratio",
    (large.size / small.size).toFixed(2),
    targets.atMost("Loading ten times the cells, time", large.seconds / small.seconds, 12),
    targets.atMost("Loading ten times the cells, memory", large.mebibytes / small.mebibytes, 12),
  ]);
  const header = ["Tetrahedra", "File (MiB)", "Time (s)", "Memory (MiB)"];
  return { title: "Ten times the cells, from text", header, rows, failures: targets.failures };
}

export async function meshes(): Promise<Section[]> {
  const folder = mkdtempSync(join(tmpdir(), "proj-bench-"));
  try {
    return [await againstMeshio(folder), tenTimes(folder)];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
