import {
  box,
  cylinder,
  disk,
  ellipsoid,
  lens,
  lShape,
  type Mesh,
  type Mesher,
  plate,
  readMesh,
  refine,
  reorder,
  sphere,
  torus,
} from "@proj/mesh";
import { InputError } from "@proj/runtime";
import { inOtherFile } from "../problem/document";
import { atKey } from "../problem/key-path";
import type { MeshSpec } from "../schema/mesh";
import type { Context } from "./definition";

function coarsestMesh(spec: MeshSpec, { readFile, warn }: Context, mesher?: Mesher): Mesh {
  if (spec.shape === "box") return box(spec);
  if (spec.shape === "L") return lShape(spec);
  if (spec.shape === "cylinder") return cylinder(spec);
  if (spec.shape === "torus") return torus(spec);
  if (spec.shape === "ellipsoid") return ellipsoid(spec);
  if (spec.shape === "lens") return lens(spec);
  if (spec.shape === "plate") return plate(spec);
  if (spec.shape !== undefined) return { sphere, disk }[spec.shape](spec);
  const { file: name, unit: scale, size, weld } = spec;
  const bytes = readFile(name, "mesh.file");
  const beside = (path: string): Uint8Array => readFile(name.replace(/[^/\\]*$/, "") + path, "mesh.file");
  try {
    const mesh = readMesh(bytes, { name, scale, size, weld, mesher, readFile: beside });
    for (const warning of mesh.warnings) warn(warning);
    return mesh;
  } catch (error) {
    throw error instanceof InputError && error.where ? inOtherFile(error) : error;
  }
}

/** The generators and `refine` refuse a mesh that is too large before they build it. */
export function loadMesh(spec: MeshSpec, context: Context, mesher?: Mesher): Mesh {
  const coarsest = atKey("mesh", () => coarsestMesh(spec, context, mesher));
  if (spec.shape !== undefined && spec.refine === 0) return coarsest;
  return reorder(atKey("mesh.refine", () => refine(coarsest, spec.refine)));
}
