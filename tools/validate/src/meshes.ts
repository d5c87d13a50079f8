// Mesh files exchanged with Gmsh, meshio and VTK, in both directions.
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import {
  boundaryMesh,
  curve,
  curvedMeasures,
  disk,
  type Mesh,
  sphere,
  totalMeasure,
  writeGmsh,
  writeStl,
  writeVtu,
} from "@proj/mesh";
import { readMeshFile } from "@proj/mesh/node";
import type { Section } from "./report";

const PEERS = fileURLToPath(new URL("../peers/mesh_files.py", import.meta.url));
const MIXED = fileURLToPath(new URL("../../../packages/mesh/test/fixtures/mixed.geo", import.meta.url));

type Figures = { readonly cells: number; readonly measure: number };

const run = (command: string, ...args: string[]): string =>
  execFileSync(command, args, { encoding: "utf8", stdio: "pipe" });
const python = (...args: string[]): string => run("/usr/bin/python3", PEERS, ...args);

const OPENERS: Record<string, { extensions: string[]; open(path: string): Figures }> = {
  Gmsh: {
    extensions: ["msh", "stl"],
    open(path) {
      run("gmsh", path, "-v", "1", "-save", "-save_all", "-format", "vtk", "-o", `${path}.vtk`);
      return JSON.parse(python("open", "meshio", `${path}.vtk`));
    },
  },
  meshio: { extensions: ["msh", "vtu", "stl"], open: (path) => JSON.parse(python("open", "meshio", path)) },
  VTK: { extensions: ["vtu", "stl"], open: (path) => JSON.parse(python("open", "vtk", path)) },
};

function written(folder: string): Section {
  const ball = sphere({ radii: [0.5, 1], size: 0.4 });
  const [curved, plane, skin] = [curve(ball, 2), disk({ radii: [1, 2], size: 0.5 }), boundaryMesh(ball).mesh];
  const files: [name: string, mesh: Mesh, bytes: Uint8Array][] = [
    ["ball.msh", ball, writeGmsh(ball)],
    ["curved.msh", curved, writeGmsh(curved, { binary: true })],
    ["disk.msh", plane, writeGmsh(plane)],
    ["ball.vtu", ball, writeVtu(ball)],
    ["disk.vtu", plane, writeVtu(plane)],
    ["text.stl", skin, writeStl(ball)],
    ["binary.stl", skin, writeStl(ball, { binary: true })],
  ];
  for (const [name, , bytes] of files) writeFileSync(join(folder, name), bytes);
  const failures: string[] = [];
  const rows = Object.entries(OPENERS).map(([program, { extensions, open }]) => {
    const tried = files.filter(([name]) => extensions.includes(name.slice(-3)));
    const wrong = tried.filter(([name, mesh]) => {
      const { cells, measure } = open(join(folder, name));
      return cells !== mesh.cellCount || !(Math.abs(measure / totalMeasure(mesh) - 1) < 1e-6);
    });
    failures.push(...wrong.map(([name]) => `${program} reads ${name} wrongly`));
    return [program, extensions.join(", "), String(tried.length), String(tried.length - wrong.length)];
  });
  return { title: "Our files in other programs", header: ["Program", "Formats", "Files", "Right"], rows, failures };
}

const GMSH_VARIANTS = [
  ...["msh22", "msh41", "vtk"].flatMap((format) => [[format], [format, "-bin"]]),
  ...[["msh40"], ["inp"]],
  ...[0, 1, 2].map((fields) => ["bdf", "-setnumber", "Mesh.BdfFieldFormat", String(fields)]),
];

/** The volume of the body as its cells describe it: a prism on two chords, or on two parabolas through the arc. */
const CHORDS = 3 * 4 * Math.sin(Math.PI / 4);
const PARABOLAS = CHORDS + 3 * 2 * (2 / 3) * 4 * Math.sin(Math.PI / 8) * 2 * (1 - Math.cos(Math.PI / 8));

function read(top: string): Section {
  const failures: string[] = [];
  const orders = [
    ["first", "1", "0"],
    ["second, no nodes on faces", "2", "1"],
    ["second", "2", "0"],
  ];
  const rows = orders.flatMap(([label, order, incomplete]) => {
    const folder = join(top, `${order}-${incomplete}`);
    mkdirSync(folder);
    const settings = ["-order", order, "-setnumber", "Mesh.SecondOrderIncomplete", incomplete];
    for (const [format, ...flags] of GMSH_VARIANTS) {
      const own = format.startsWith("msh");
      // Gmsh has nodes on faces, and pyramids of the second order, in its own format alone, and no pyramids for Abaqus.
      if (!own && order === "2" && incomplete === "0") continue;
      const body = ["-setnumber", "layered", !own && (order === "2" || format === "inp") ? "1" : "0"];
      const path = join(folder, `Gmsh-${format}${flags.at(-1) ?? ""}.${format.slice(0, 3)}`);
      run("gmsh", MIXED, "-3", "-v", "1", ...body, ...settings, "-format", format, ...flags, "-o", path);
    }
    if (order === "1" || incomplete === "1") python("convert", "vtk", join(folder, "Gmsh-vtk.vtk"), folder);
    if (order === "1") python("convert", "meshio", join(folder, "Gmsh-msh41.msh"), folder);

    return ["Gmsh", "VTK", "meshio"].flatMap((program) => {
      const errors = readdirSync(folder)
        .filter((name) => name.startsWith(program))
        .map((name) => {
          const mesh = readMeshFile(join(folder, name));
          const volume = curvedMeasures(mesh).reduce((sum, part) => sum + part, 0);
          const error = Math.abs(volume / (order === "1" ? CHORDS : PARABOLAS) - 1);
          const warnings = mesh.warnings.filter((warning) => !warning.startsWith("The groups"));
          // Nastran's small fields and VTK's text hold about six digits.
          if (!(error < 1e-5) || warnings.length > 0) failures.push(`${name}, ${label}: ${error} ${warnings}`);
          return error;
        });
      return errors.length > 0 ? [[program, label, String(errors.length), Math.max(...errors).toExponential(0)]] : [];
    });
  });
  const header = ["Written by", "Order", "Files", "Largest error of the volume"];
  return { title: "A body of tetrahedra, pyramids, prisms and hexahedra, from other programs", header, rows, failures };
}

export async function meshes(): Promise<Section[]> {
  const folder = mkdtempSync(join(tmpdir(), "proj-meshes-"));
  try {
    return [written(folder), read(folder)];
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
