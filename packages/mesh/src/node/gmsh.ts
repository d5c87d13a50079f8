import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { InputError } from "@proj/runtime";
import type { CadModel } from "../formats/cad/model";
import { MOST_CELLS, meshingScript, TOO_MANY } from "../formats/cad/script";

function cacheFolder(): string {
  const { XDG_CACHE_HOME, LOCALAPPDATA } = process.env;
  return join(XDG_CACHE_HOME || LOCALAPPDATA || join(homedir(), ".cache"), "proj-mesh");
}

/** A `Mesher` that runs the Gmsh on the PATH. Meshes are kept in the user's cache, by a hash of the model and the size. */
export function meshWithGmsh(model: CadModel, size?: number): Uint8Array {
  const script = meshingScript(model.format, size);
  const cached = join(cacheFolder(), `${createHash("sha256").update(script).update(model.bytes).digest("hex")}.msh`);
  const kept = existsSync(cached) ? readFileSync(cached) : undefined;
  if (kept?.subarray(-32).includes("$EndElements")) return kept;

  const mesh = runGmsh(model, script);
  const partial = `${cached}.${process.pid}`;
  try {
    mkdirSync(dirname(cached), { recursive: true });
    writeFileSync(partial, mesh);
    renameSync(partial, cached);
  } catch {
    // A cache that cannot be written only costs time.
    if (existsSync(partial)) rmSync(partial);
  }
  return mesh;
}

/** On a copy under a name of ours: Gmsh would read a name as an option, and run a script that it finds beside a model. */
function runGmsh({ format, bytes, name }: CadModel, script: string): Uint8Array {
  const cwd = mkdtempSync(join(tmpdir(), "proj-mesh-"));
  try {
    writeFileSync(join(cwd, `model.${format}`), bytes);
    writeFileSync(join(cwd, "mesh.geo"), script);
    const flags = ["mesh.geo", "-3", "-v", "1", "-format", "msh41", "-bin", "-o", "mesh.msh"];
    const { error, status, signal, stdout, stderr } = spawnSync("gmsh", flags, { cwd, maxBuffer: 2 ** 26 });
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ENOENT") {
      throw new InputError(
        "A CAD model is meshed by Gmsh, which is not on the PATH.",
        "Install it (apt-get install gmsh, or from https://gmsh.info), or give a mesh file.",
        name,
      );
    }
    const complaint = /Error *: *([ -~]{1,200})/.exec(`${stderr}\n${stdout}`)?.[1];
    if (complaint?.includes(TOO_MANY)) {
      const cells = Number(complaint.split(TOO_MANY)[1]).toPrecision(2);
      const problem = `This size would give about ${cells} cells, and the limit is ${MOST_CELLS.toExponential()}.`;
      throw new InputError(problem, "Give a larger size, and check its unit.", name);
    }
    if (complaint || status !== 0 || !existsSync(join(cwd, "mesh.msh"))) {
      const cause = complaint ?? error?.message ?? `it ended with ${signal ?? `status ${status}`}`;
      const remedy = "Check that the file is whole, try a smaller size, or mesh it in Gmsh and give the mesh file.";
      throw new InputError(`Gmsh cannot mesh the model: ${cause}.`, remedy, name);
    }
    return readFileSync(join(cwd, "mesh.msh"));
  } finally {
    rmSync(cwd, { recursive: true, force: true });
  }
}
