import { conditionsOf, type Diffusion, floatingComponents, requireDiffusion } from "@proj/fem";
import type { Mesh } from "@proj/mesh";
import { type Body, floatingParts, refined } from "./body";
import { closedForm } from "./closed-forms";
import { coarsened } from "./coarsen";
import { crouzeixRaviartBound } from "./crouzeix-raviart";
import type { NetworkOptions } from "./network";
import { supersolutionBound } from "./supersolution";
import { type TraceConstants, traceConstants } from "./trace";

/** They hold for every mesh of the same polyhedron. Refining a round mesh changes the polyhedron. */
export interface DomainConstants {
  /**
   * A proved lower bound of a(z, z) / |z|^2, for z that vanishes on the fixed facets and has no mean on any floating
   * component. Zero if none could be proved.
   */
  readonly least: number;
  readonly floating: boolean;
  /** Computed at the first call. */
  trace(): TraceConstants;
}

export interface ConstantsOptions extends NetworkOptions {
  /** Whether to solve an eigenvalue problem where no closed form is known to be close. The default is true. */
  readonly sharp?: boolean;
  /** The most cells of a mesh whose matrix is factorised: by default 120,000 triangles or 30,000 tetrahedra. */
  readonly directLimit?: number;
}

/** By dimension: the cells below which a mesh is refined unseen, and those above which a coarser one is looked for. */
const FEW_CELLS = { 2: 500, 3: 1000 };
const MANY_CELLS = { 2: 4000, 3: 12000 };
const DIRECT_LIMIT = { 2: 120000, 3: 30000 };

function bodyOf(mesh: Mesh, diffusion: Diffusion): Body {
  requireDiffusion(mesh, diffusion);
  return { mesh, diffusivity: diffusion.diffusivity, boundary: conditionsOf(mesh, diffusion) };
}

/** Whether the closed forms may be far below the eigenvalue, so that `sharp` has work to do. */
export function needsSharpConstants(mesh: Mesh, diffusion: Diffusion): boolean {
  return !closedForm(bodyOf(mesh, diffusion), floatingComponents(mesh, diffusion).length > 0).tight;
}

function computedBound(given: Body, known: number, options: ConstantsOptions): number {
  const d = given.mesh.dimension;
  const { directLimit = DIRECT_LIMIT[d], progress } = options;
  let body = given;
  while (body.mesh.cellCount > MANY_CELLS[d]) {
    const coarse = coarsened(body);
    if (!coarse) break;
    body = coarse;
  }
  if (body.mesh.cellCount > directLimit) return supersolutionBound(body, options);
  while (body.mesh.cellCount < FEW_CELLS[d]) body = refined(body);
  for (let best = known; ; body = refined(body)) {
    const { least, discrete } = crouzeixRaviartBound(body, progress);
    best = Math.max(best, least);
    if (best >= 0.87 * discrete || body.mesh.cellCount * 2 ** d > directLimit) return best;
  }
}

/** The constants of the inequalities of Friedrichs, of Poincaré and of the trace, in the energy a of `diffusion`. */
export function domainConstants(mesh: Mesh, diffusion: Diffusion, options: ConstantsOptions = {}): DomainConstants {
  const body = bodyOf(mesh, diffusion);
  const floating = floatingComponents(mesh, diffusion).length;
  const closed = closedForm(body, floating > 0);
  let { least } = closed;
  // A part that hangs on by an edge or a vertex has a constant of its own with no energy, and then zero is the truth.
  if (!closed.tight && options.sharp !== false && floatingParts(body).length === floating) {
    least = Math.max(least, computedBound(body, least, options));
  }
  options.progress?.(1);
  let trace: TraceConstants | undefined;
  return {
    least,
    floating: floating > 0,
    trace: () => (trace ??= traceConstants(body, least, { preconditioner: options.preconditioner })),
  };
}

/** A C with |z| <= C |grad z| for z that vanishes on the whole boundary. A closed form unless `sharp` is asked for. */
export function friedrichsConstant(mesh: Mesh, options: ConstantsOptions = {}): number {
  return 1 / Math.sqrt(domainConstants(mesh, { diffusivity: 1, capacity: 0 }, { sharp: false, ...options }).least);
}
