import type { BoundaryConditions } from "@proj/fem";
import { type Boundary, boundaryFacets, byBoundary, type Mesh } from "@proj/mesh";
import { InputError } from "@proj/runtime";
import type { Expression } from "@proj/study";
import type { Problem } from "../schema";

type Condition = Problem["boundaries"][string];

/** Data on some of `boundaryFacets(mesh)`. */
export interface FacetData {
  readonly facets: Int32Array;
  readonly f: Expression;
  readonly factor?: number;
}

export interface Boundaries {
  /** Left out if every facet is fixed. */
  readonly conditions?: BoundaryConditions;
  /** Data that is zero is left out of both. */
  readonly values: readonly FacetData[];
  readonly fluxes: readonly FacetData[];
}

function requireOneKind({ value, flux, transfer, ambient }: Condition, where: string): void {
  const natural = [flux, transfer, ambient].some((part) => part !== undefined);
  if (natural === (value !== undefined)) {
    const problem = natural
      ? "A boundary with a given value can have no flux or transfer."
      : "The boundary has no condition.";
    throw new InputError(problem, "Give {value}, {flux} or {transfer, ambient}.", where);
  }
  if (ambient && transfer === undefined)
    throw new InputError("An ambient value acts only through a transfer coefficient.", 'Add "transfer".', where);
}

/** Finds a named boundary's facets among the outer ones. */
function facetFinder(mesh: Mesh): (boundary: Boundary, where: string) => number[] {
  const d = mesh.dimension;
  const keyOf = (list: Int32Array, i: number): string =>
    list
      .slice(d * i, d * (i + 1))
      .sort()
      .join();
  const { count, vertices } = boundaryFacets(mesh);
  let index: Map<string, number> | undefined;
  return ({ name, facets }, where) =>
    Array.from({ length: facets.length / d }, (_, i) => {
      index ??= new Map(Array.from({ length: count }, (_facet, facet) => [keyOf(vertices, facet), facet]));
      const facet = index.get(keyOf(facets, i));
      if (facet !== undefined) return facet;
      throw new InputError(
        `The boundary "${name}" runs inside the mesh.`,
        "Give conditions on the outside only; interfaces need none.",
        where,
      );
    });
}

/** For each outer facet, the index of its key among `keys`, or -1. */
function keyOfFacets(mesh: Mesh, keys: string[]): Int32Array {
  const owners = new Int32Array(boundaryFacets(mesh).count).fill(-1);
  const named = Object.fromEntries(keys.flatMap((key, i) => (key === "all" ? [] : [[key, i]])));
  const find = facetFinder(mesh);
  byBoundary(mesh, named, { what: "condition", where: "boundaries" }).forEach((owner, b) => {
    if (owner === undefined) return;
    const where = `boundaries.${keys[owner]}`;
    for (const facet of find(mesh.boundaries[b], where)) {
      if (owners[facet] >= 0 && owners[facet] !== owner) {
        throw new InputError(
          `The boundaries "${keys[owners[facet]]}" and "${keys[owner]}" overlap.`,
          "Give each part of the boundary one condition.",
          where,
        );
      }
      owners[facet] = owner;
    }
  });
  const rest = keys.indexOf("all");
  return owners.map((owner) => (owner < 0 ? rest : owner));
}

/** Facets with no condition are held at zero. */
export function resolveBoundaries(mesh: Mesh, written: Problem["boundaries"]): Boundaries {
  const keys = Object.keys(written);
  const owners = keyOfFacets(mesh, keys);
  const conditions = { fixed: new Uint8Array(owners.length).fill(1), transfer: new Float64Array(owners.length) };
  const [values, fluxes]: FacetData[][] = [[], []];
  keys.forEach((key, owner) => {
    requireOneKind(written[key], `boundaries.${key}`);
    const { value, flux, transfer = 0, ambient } = written[key];
    const facets = owners.map((_, facet) => facet).filter((facet) => owners[facet] === owner);
    const add = (list: FacetData[], f: Expression | undefined, factor: number): void => {
      if (f && f.constant !== 0 && factor !== 0 && facets.length > 0) list.push({ facets, f, factor });
    };
    add(values, value, 1);
    add(fluxes, flux, 1);
    add(fluxes, ambient, transfer);
    for (const facet of value ? [] : facets) [conditions.fixed[facet], conditions.transfer[facet]] = [0, transfer];
  });
  return { conditions: conditions.fixed.includes(0) ? conditions : undefined, values, fluxes };
}
