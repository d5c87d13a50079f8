import type { BoundaryConditions } from "@proj/fem";
import { type Boundary, boundaryFacets, byBoundary, type Mesh } from "@proj/mesh";
import { transferRange } from "@proj/multiharmonic";
import { InputError } from "@proj/runtime";
import type { Expression } from "@proj/study";
import type { Problem } from "../schema";

type Condition = Problem["boundaries"][string];

/** Data on some of `boundaryFacets(mesh)`. */
export interface FacetData {
  readonly facets: Int32Array;
  readonly f: Expression;
  readonly factor?: number;
  /** A further factor that varies in time. */
  readonly signal?: Expression;
}

/** A transfer coefficient that varies in time, and bounds on it. */
export interface Varying extends FacetData {
  readonly least: number;
  readonly greatest: number;
}

export interface Boundaries {
  /** Left out if every facet is fixed. A transfer that varies has its least value here. */
  readonly conditions?: BoundaryConditions;
  /** Data that is zero is left out of both. */
  readonly values: readonly FacetData[];
  readonly fluxes: readonly FacetData[];
  readonly varying: readonly Varying[];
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

function rangeOf(transfer: Expression | undefined, period: number): { least: number; greatest: number } {
  if (transfer?.dependsOnSpace) {
    throw new InputError(
      "A transfer coefficient may vary in time, but not in space.",
      "Split the boundary into named parts.",
      transfer.key,
    );
  }
  if (transfer?.dependsOnTime) return transferRange(transfer, period, transfer.key);
  const value = transfer?.constant ?? 0;
  if (value < 0)
    throw new InputError(`The transfer coefficient ${value} is negative.`, "Give zero or more.", transfer?.key);
  return { least: value, greatest: value };
}

/** The conditions with the middle of its range for each transfer that varies, which is what the solver iterates on. */
export function steadyConditions({ conditions, varying }: Boundaries): BoundaryConditions | undefined {
  if (!conditions || varying.length === 0) return conditions;
  const transfer = conditions.transfer.slice();
  for (const each of varying) for (const facet of each.facets) transfer[facet] = middleOf(each);
  return { ...conditions, transfer };
}

export const middleOf = ({ least, greatest }: Varying): number => (least + greatest) / 2;

/** Facets with no condition are held at zero. */
export function resolveBoundaries(mesh: Mesh, { boundaries: written, period }: Problem): Boundaries {
  const keys = Object.keys(written);
  const owners = keyOfFacets(mesh, keys);
  const conditions = { fixed: new Uint8Array(owners.length).fill(1), transfer: new Float64Array(owners.length) };
  const [values, fluxes]: FacetData[][] = [[], []];
  const varying: Varying[] = [];
  keys.forEach((key, owner) => {
    requireOneKind(written[key], `boundaries.${key}`);
    const { value, flux, transfer, ambient } = written[key];
    const { least, greatest } = rangeOf(transfer, period);
    const facets = owners.map((_, facet) => facet).filter((facet) => owners[facet] === owner);
    const add = (list: FacetData[], f: Expression | undefined, factor: number, signal?: Expression): void => {
      if (f && f.constant !== 0 && factor !== 0 && facets.length > 0) list.push({ facets, f, factor, signal });
    };
    add(values, value, 1);
    add(fluxes, flux, 1);
    if (transfer && least < greatest && facets.length > 0) {
      varying.push({ facets, f: transfer, least, greatest });
      add(fluxes, ambient, 1, transfer);
    } else add(fluxes, ambient, least);
    for (const facet of value ? [] : facets) [conditions.fixed[facet], conditions.transfer[facet]] = [0, least];
  });
  return { conditions: conditions.fixed.includes(0) ? conditions : undefined, values, fluxes, varying };
}
