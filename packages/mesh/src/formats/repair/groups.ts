import { compact, renumber, takeRows } from "../../core/arrays";
import { type Boundary, type Group, type Mesh, type Region, WHOLE_DOMAIN } from "../../core/mesh";
import { type Entities, findEntity } from "../../topology/incidence";
import { type CellBlock, counted, type RawMesh, type Reading } from "../format";
import { leadingNodes, type SelectedCells } from "./select-cells";

/** A group of the file, with the indices of its blocks. */
interface FileGroup extends Group {
  readonly members: readonly number[];
}

const UNTAGGED: Group = { name: "untagged", tag: 0 };
const MOST_NAMED = 6;

/** The distinct sets of groups that cells are in, the empty one first, and the set of each cell. */
function membership(
  groups: readonly FileGroup[],
  { blocks, cellOfEntry, corners, dimension }: SelectedCells,
): { sets: number[][]; setOf: Int32Array } {
  const firstEntry = [0];
  for (const { labels } of blocks) firstEntry.push(firstEntry[firstEntry.length - 1] + labels.length);
  const sets: number[][] = [[]];
  const setOf = new Int32Array(corners.length / (dimension + 1));
  groups.forEach(({ members }, g) => {
    const firstNew = sets.length;
    const joined: number[] = [];
    for (const block of members) {
      for (let entry = firstEntry[block]; entry < firstEntry[block + 1]; entry++) {
        const cell = cellOfEntry ? cellOfEntry[entry] : entry;
        const set = setOf[cell];
        if (set >= firstNew) continue;
        joined[set] ??= sets.push([...sets[set], g]) - 1;
        setOf[cell] = joined[set];
      }
    }
  });
  return { sets, setOf };
}

/**
 * Regions do not overlap, though groups may. The cells that are in the same groups form a region, which is named after
 * a group if it is the whole of it. `rows` picks the cells, if not all are kept as they are.
 */
export function regionsOf(
  raw: RawMesh,
  selected: SelectedCells,
  { warnings, notes }: Reading,
  rows?: Int32Array,
): Pick<Mesh, "regions" | "cellRegion"> {
  const groups = groupsOf(raw, selected.blocks, warnings);
  const { sets, setOf: ofListed } = membership(groups, selected);
  const setOf = rows ? takeRows(ofListed, 1, rows) : ofListed;
  if (groups.length === 0) {
    notes.push(`The cells are in no group, and form the region "${WHOLE_DOMAIN.name}".`);
    return { regions: [WHOLE_DOMAIN], cellRegion: setOf };
  }

  // The empty set goes last.
  const used = [...compact(setOf, sets.length).kept].sort((a, b) => Number(a === 0) - Number(b === 0));
  const parts = new Int32Array(groups.length);
  for (const set of used) for (const g of sets[set]) parts[g]++;
  const taken = new Set(groups.map(({ name }) => name));
  let lastTag = groups[groups.length - 1].tag;
  const fresh = (name: string, tag: number): Group => {
    let free = name;
    while (taken.has(free)) free += "'";
    taken.add(free);
    return { name: free, tag };
  };
  const regions = used.map((set): Region => {
    const within = sets[set].map((g) => ({ name: groups[g].name, tag: groups[g].tag }));
    if (set === 0) return fresh(UNTAGGED.name, UNTAGGED.tag);
    const whole = within.findLast((_, k) => parts[sets[set][k]] === 1);
    if (whole && within.length === 1) return whole;
    const names = within.map(({ name }) => name);
    return { ...(whole ?? fresh(names.length === 1 ? `rest of ${names}` : names.join(" & "), ++lastTag)), within };
  });

  if (used.includes(0)) {
    const untagged = setOf.filter((set) => set === 0).length;
    warnings.push(`The region "${regions[regions.length - 1].name}" holds ${counted(untagged, "cell")} in no group.`);
  }
  const shared = [...new Set(used.flatMap((set) => (sets[set].length > 1 ? sets[set] : [])))].map((g) => groups[g]);
  if (shared.length > 0) {
    const names = shared.slice(0, MOST_NAMED).map(({ name }) => `"${name}"`);
    const list = `${names.join(", ")}${shared.length > MOST_NAMED ? " and more" : ""}`;
    warnings.push(`The groups ${list} overlap. A cell in several counts once, and can take only one material.`);
  }
  const regionOf = new Int32Array(sets.length);
  for (const [region, set] of used.entries()) regionOf[set] = region;
  return { regions, cellRegion: renumber(setOf, regionOf) };
}

/** The groups one dimension below the cells. `newVertex` maps the file's points to the mesh's vertices, or to -1. */
export function boundariesOf(
  raw: RawMesh,
  { sides, dimension }: SelectedCells,
  all: Entities,
  newVertex: Int32Array,
  { warnings }: Reading,
): Boundary[] {
  const groups = groupsOf(raw, sides, warnings);
  const lastGroup = new Int32Array(all.count).fill(-1);
  return groups.flatMap(({ name, tag, members }, g) => {
    const blocks = members.map((block) => sides[block]);
    const listed = renumber(leadingNodes(blocks, dimension), newVertex);
    let [kept, stray] = [0, 0];
    for (let row = 0; row * dimension < listed.length; row++) {
      const facet = findEntity(all, listed, row);
      if (facet < 0) stray++;
      if (facet < 0 || lastGroup[facet] === g) continue;
      lastGroup[facet] = g;
      listed.copyWithin(dimension * kept++, dimension * row, dimension * (row + 1));
    }
    if (stray > 0) warnings.push(`Left out of "${name}": ${counted(stray, "element")} on the side of no cell.`);
    return kept > 0 ? [{ name, tag, facets: listed.slice(0, dimension * kept) }] : [];
  });
}

/** The groups of blocks of one dimension, by ascending tag. One with no name is called by its tag. */
function groupsOf({ names }: RawMesh, blocks: readonly CellBlock[], warnings: string[]): FileGroup[] {
  const membersOf = new Map<number, number[]>();
  blocks.forEach(({ groups }, block) => {
    for (const tag of groups) {
      if (!membersOf.has(tag)) membersOf.set(tag, []);
      membersOf.get(tag)?.push(block);
    }
  });
  const ofDimension = names.filter(({ dimension }) => dimension === blocks[0]?.type.dimension);
  const nameOf = new Map(ofDimension.map(({ tag, name }) => [tag, name]));
  const taken = new Set<string>();
  return [...membersOf]
    .sort(([a], [b]) => a - b)
    .map(([tag, members]) => {
      const given = nameOf.get(tag) ?? String(tag);
      const name = taken.has(given) ? `${given} ${tag}` : given;
      if (name !== given) warnings.push(`Two groups are named "${given}". The one with tag ${tag} is now "${name}".`);
      taken.add(name);
      return { name, tag, members };
    });
}
