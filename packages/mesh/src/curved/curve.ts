import { InputError } from "@proj/runtime";
import { type Mesh, trustedMesh } from "../core/mesh";
import { Bending } from "./bending";
import { fitWalls } from "./fit";
import { placeOf, type Repairs, repair } from "./repair";
import { resample } from "./resample";
import { wallsOf } from "./walls";

/** What is known of a mesh's curvature: its exact shape, the nodes of curved cells, or nothing. */
export type CurvatureSource = "shape" | "nodes" | "none";

export interface Curving extends Repairs {
  readonly source: CurvatureSource;
  readonly warnings: readonly string[];
}

export interface CurveOptions {
  /** If false, a cell that only less curvature would save is refused. By default it is relaxed, with a warning. */
  readonly relax?: boolean;
}

export function curvatureSource({ shape, curved }: Mesh): CurvatureSource {
  return shape ? "shape" : curved ? "nodes" : "none";
}

export function requireOrder(order: number): void {
  if (![1, 2, 3, 4].includes(order)) throw new InputError(`Cells cannot have order ${order}.`, "Give 1, 2, 3 or 4.");
}

/**
 * The mesh with curved cells of exactly this order, whose nodes are numbered as by `lattice` and whose Jacobians are
 * proved positive. At order 1, and where nothing is known of the curvature, the result has no `curved`.
 */
export function curve(mesh: Mesh, order: number, { relax = true }: CurveOptions = {}): Mesh & { curving: Curving } {
  requireOrder(order);
  const source = curvatureSource(mesh);
  const result = (curved: Mesh["curved"], repairs: Repairs): Mesh & { curving: Curving } =>
    Object.freeze({
      ...trustedMesh({ ...mesh, curved }),
      curving: { source, ...repairs, warnings: warningsOf(mesh, repairs) },
    });
  if (order === 1 || source === "none") {
    return result(undefined, { repaired: new Int32Array(0), relaxed: new Int32Array(0) });
  }
  // Given nodes are repaired at their own order, so that every higher order describes the same cells.
  const bending = new Bending(mesh, mesh.curved && !mesh.shape ? Math.min(order, mesh.curved.order) : order);
  if (mesh.shape) fitWalls(bending, wallsOf(mesh));
  else bending.adopt(mesh.curved?.order === bending.order ? mesh.curved : resample(mesh, bending.order));
  const repairs = repair(bending, relax);
  const curved = bending.geometry();
  return result(bending.order === order ? curved : resample({ ...mesh, curved }, order), repairs);
}

function warningsOf(mesh: Mesh, { relaxed }: Repairs): string[] {
  if (relaxed.length === 0) return [];
  const cells = relaxed.length === 1 ? "1 cell inside out, at" : `${relaxed.length} cells inside out, the first at`;
  return [
    `Curving would turn ${cells} ${placeOf({ mesh }, relaxed[0])}, so the surface is flatter there than it should be. ` +
      "Use smaller cells there.",
  ];
}
