import { InputError } from "@proj/runtime";
import type { Boundary, Region } from "../core/mesh";
import type { AnyMesh } from "../cubes/mesh";
import { nearestName } from "./nearest-name";

/** Words for the error messages. */
export interface LookupOptions {
  /** What the values are: "material". */
  readonly what?: string;
  /** The key or file that they come from: "materials". */
  readonly where?: string;
}

type Kind = "region" | "boundary";

const REST = "all";
const MOST_LISTED = 30;

/** The indices in `mesh.regions` of a name or, failing that, a tag: one, unless it is a group that others overlap. */
export function findRegions(mesh: AnyMesh, nameOrTag: string | number, { where }: LookupOptions = {}): number[] {
  return findGroups(mesh.regions, "region", String(nameOrTag), where);
}

/** The boundary with this name or, failing that, this tag. */
export function findBoundary(mesh: AnyMesh, nameOrTag: string | number, { where }: LookupOptions = {}): Boundary {
  return mesh.boundaries[findGroups(mesh.boundaries, "boundary", String(nameOrTag), where)[0]];
}

/**
 * A value for each of `mesh.regions`, from values by name or tag. `all` stands for the regions not named. Groups that
 * overlap must have equal values.
 */
export function byRegion<T>(mesh: AnyMesh, values: Readonly<Record<string, T>>, options: LookupOptions = {}): T[] {
  return regionKeys(mesh, values, options).map((key) => values[key]);
}

/** The keys under which `byRegion` finds its values. */
export function regionKeys(
  mesh: AnyMesh,
  values: Readonly<Record<string, unknown>>,
  options: LookupOptions = {},
): string[] {
  const { what = "value", where } = options;
  return keysOfGroups(mesh.regions, "region", values, options).map((key, i) => {
    if (key !== undefined) return key;
    const { name } = mesh.regions[i];
    throw new InputError(
      `The region "${name}" has no ${what}.`,
      `Add one under "${name}", or under "${REST}" for every region not named.`,
      where,
    );
  });
}

/** As `byRegion`, for `mesh.boundaries`. A boundary may go without a value, and then has undefined. */
export function byBoundary<T>(
  mesh: AnyMesh,
  values: Readonly<Record<string, T>>,
  options: LookupOptions = {},
): (T | undefined)[] {
  return keysOfGroups(mesh.boundaries, "boundary", values, options).map((key) =>
    key === undefined ? undefined : values[key],
  );
}

/** Spreads a number for each region over its cells. */
export function perCell(mesh: AnyMesh, numbersByRegion: ArrayLike<number>): Float64Array {
  if (numbersByRegion.length !== mesh.regions.length) {
    throw new InputError(
      `There are ${numbersByRegion.length} values for ${mesh.regions.length} regions.`,
      "Give one for each region, as byRegion returns them.",
    );
  }
  const values = new Float64Array(mesh.cellCount);
  for (let cell = 0; cell < values.length; cell++) values[cell] = numbersByRegion[mesh.cellRegion[cell]];
  return values;
}

function keysOfGroups(
  groups: readonly Region[],
  kind: Kind,
  values: Readonly<Record<string, unknown>>,
  { what = "value", where }: LookupOptions,
): (string | undefined)[] {
  const keys: (string | undefined)[] = groups.map(() => undefined);
  for (const key of Object.keys(values)) {
    if (key === REST) continue;
    for (const i of findGroups(groups, kind, key, where)) {
      const rival = keys[i] ?? key;
      keys[i] = rival;
      if (rival === key) continue;
      if (!groups[i].within) {
        throw new InputError(`"${rival}" and "${key}" are the same ${kind}.`, `Give its ${what} once.`, where);
      }
      if (alike(values[rival], values[key])) continue;
      throw new InputError(
        `The groups "${rival}" and "${key}" overlap, and give the cells that they share more than one ${what}.`,
        `Name groups that do not overlap, with "${REST}" for the rest. The regions are ${listOf(groups)}.`,
        where,
      );
    }
  }
  return Object.hasOwn(values, REST) ? keys.map((key) => key ?? REST) : keys;
}

/** Plain data by its contents, and anything else by its identity. */
function alike(a: unknown, b: unknown): boolean {
  const isData = (value: unknown): value is Record<string, unknown> =>
    Array.isArray(value) || (value instanceof Object && value.constructor === Object);
  if (!isData(a) || !isData(b)) return a === b;
  return Object.keys({ ...a, ...b }).every((key) => alike(a[key], b[key]));
}

function listOf(groups: readonly Region[]): string {
  const listed = groups.slice(0, MOST_LISTED).map(({ name, tag }) => `"${name}" (tag ${tag})`);
  if (groups.length > MOST_LISTED) listed.push(`${groups.length - MOST_LISTED} more`);
  return listed.join(", ");
}

function findGroups(groups: readonly Region[], kind: Kind, key: string, where: string | undefined): number[] {
  for (const field of ["name", "tag"] as const) {
    const matches = (group: Region): boolean => String(group[field]) === key;
    const found = [...groups.keys()].filter((i) => matches(groups[i]) || groups[i].within?.some(matches));
    if (found.length > 0) return found;
  }
  const problem = `The mesh has no ${kind} "${key}".`;
  if (groups.length === 0) {
    throw new InputError(problem, `It names none: use "${REST}", or name it in the mesher.`, where);
  }
  const known = [...new Map(groups.flatMap((group) => group.within ?? group).map((g) => [g.name, g])).values()];
  const nearest = nearestName(key, [...known.map(({ name }) => name), REST]);
  throw new InputError(problem, `${nearest ? `Did you mean "${nearest}"? ` : ""}It has ${listOf(known)}.`, where);
}
