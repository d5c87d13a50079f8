import { InputError } from "@proj/runtime";
import type { Boundary, Group } from "../core/mesh";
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

/** The index in `mesh.regions` of the region with this name or, failing that, this tag. */
export function findRegion(mesh: AnyMesh, nameOrTag: string | number, { where }: LookupOptions = {}): number {
  return findGroup(mesh.regions, "region", String(nameOrTag), where);
}

/** The boundary with this name or, failing that, this tag. */
export function findBoundary(mesh: AnyMesh, nameOrTag: string | number, { where }: LookupOptions = {}): Boundary {
  return mesh.boundaries[findGroup(mesh.boundaries, "boundary", String(nameOrTag), where)];
}

/** A value for each of `mesh.regions`, from values by name or tag. `all` stands for the regions not named. */
export function byRegion<T>(mesh: AnyMesh, values: Readonly<Record<string, T>>, options: LookupOptions = {}): T[] {
  const { what = "value", where } = options;
  const keys = keysOfGroups(mesh.regions, "region", values, options);
  return keys.map((key, i) => {
    if (key !== undefined) return values[key];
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
  groups: readonly Group[],
  kind: Kind,
  values: object,
  { what = "value", where }: LookupOptions,
): (string | undefined)[] {
  const keys: (string | undefined)[] = groups.map(() => undefined);
  for (const key of Object.keys(values)) {
    if (key === REST) continue;
    const i = findGroup(groups, kind, key, where);
    if (keys[i] !== undefined) {
      throw new InputError(`"${keys[i]}" and "${key}" are the same ${kind}.`, `Give its ${what} once.`, where);
    }
    keys[i] = key;
  }
  return Object.hasOwn(values, REST) ? keys.map((key) => key ?? REST) : keys;
}

function findGroup(groups: readonly Group[], kind: Kind, key: string, where: string | undefined): number {
  const named = groups.findIndex(({ name }) => name === key);
  const found = named >= 0 ? named : groups.findIndex(({ tag }) => String(tag) === key);
  if (found >= 0) return found;
  const problem = `The mesh has no ${kind} "${key}".`;
  if (groups.length === 0)
    throw new InputError(problem, `It names none: use "${REST}", or name it in the mesher.`, where);
  const nearest = nearestName(key, [...groups.map(({ name }) => name), REST]);
  const listed = groups.slice(0, MOST_LISTED).map(({ name, tag }) => `"${name}" (tag ${tag})`);
  if (groups.length > MOST_LISTED) listed.push(`${groups.length - MOST_LISTED} more`);
  throw new InputError(problem, `${nearest ? `Did you mean "${nearest}"? ` : ""}It has ${listed.join(", ")}.`, where);
}
