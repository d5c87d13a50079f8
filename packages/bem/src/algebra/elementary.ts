import { complex } from "@proj/linalg";
import { Scope } from "@proj/runtime";
import type { AssemblyOptions, Combination } from "../operators/assemble";
import { type FunctionSpace, parentOf, Subspace } from "../spaces/function-space";
import { embed } from "../spaces/pairing";
import { requireNoLineTerms } from "../surface/orientation";
import { Integral } from "./integral";
import { Mass } from "./mass";
import { SurfaceOperator } from "./surface-operator";

/** One space for all three roles, or each by name. Either of `range` and `dual` defaults to the other, or to `domain`. */
export type Roles =
  FunctionSpace | { readonly domain: FunctionSpace; readonly range?: FunctionSpace; readonly dual?: FunctionSpace };

function spacesOf(roles: Roles): Record<"domain" | "range" | "dual", FunctionSpace> {
  using scope = new Scope();
  const given = "domain" in roles ? roles : { domain: roles };
  const { domain, range = given.dual ?? domain, dual = range } = given;
  for (const other of new Set([domain, range])) embed(dual, other, scope);
  return { domain, range, dual };
}

/** A sum of the five operators below that is stored as one matrix. */
export function combination(roles: Roles, factors: Combination, options: AssemblyOptions): SurfaceOperator {
  const spaces = spacesOf(roles);
  const form = new Integral(spaces.dual, spaces.domain, { ...factors }, { ...options });
  if (complex.abs(factors.hypersingular ?? 0) > 0) {
    // A continuous subspace is one without the rim or a dual space, and both vanish there.
    const zeroOnRim = spaces.dual instanceof Subspace && spaces.domain instanceof Subspace;
    requireNoLineTerms(parentOf(spaces.domain).mesh, zeroOnRim);
  }
  return new SurfaceOperator(spaces, form);
}

/** Its weak form is the sparse mass matrix. */
export function identity(roles: Roles): SurfaceOperator {
  const spaces = spacesOf(roles);
  return new SurfaceOperator(spaces, new Mass(spaces.dual, spaces.domain));
}

/** V u = int G u dy */
export const singleLayer = (roles: Roles, options: AssemblyOptions): SurfaceOperator =>
  combination(roles, { singleLayer: 1 }, options);

/** K u = int dG/dn_y u dy */
export const doubleLayer = (roles: Roles, options: AssemblyOptions): SurfaceOperator =>
  combination(roles, { doubleLayer: 1 }, options);

/** K' u = int dG/dn_x u dy */
export const adjointDoubleLayer = (roles: Roles, options: AssemblyOptions): SurfaceOperator =>
  combination(roles, { adjointDoubleLayer: 1 }, options);

/** W u = -d/dn_x int dG/dn_y u dy */
export const hypersingular = (roles: Roles, options: AssemblyOptions): SurfaceOperator =>
  combination(roles, { hypersingular: 1 }, options);
