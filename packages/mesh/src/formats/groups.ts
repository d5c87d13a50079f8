import { renumber } from "../core/arrays";
import { type Boundary, type Group, type Mesh, WHOLE_DOMAIN } from "../core/mesh";
import { facets, findEntity } from "../topology/incidence";
import { type CellBlock, counted, type RawMesh, type Reading } from "./format";
import { leadingNodes, type SelectedCells } from "./select-cells";

/** A group of the file, with the indices of its blocks and the number of cells in them. */
interface FileGroup extends Group {
  readonly members: number[];
  readonly size: number;
}

const UNTAGGED: Group = { name: "untagged", tag: 0 };

/** Regions do not overlap, so a cell in several groups goes to the smallest: a part wins over the whole. */
export function regionsOf(
  raw: RawMesh,
  { blocks, cellOfEntry, corners, dimension }: SelectedCells,
  { warnings }: Reading,
): Pick<Mesh, "regions" | "cellRegion"> {
  const groups = groupsOf(raw, blocks, warnings);
  const owner = new Int32Array(corners.length / (dimension + 1));
  if (groups.length === 0) return { regions: [WHOLE_DOMAIN], cellRegion: owner };

  const firstEntry = [0];
  for (const { labels } of blocks) firstEntry.push(firstEntry[firstEntry.length - 1] + labels.length);
  owner.fill(groups.length);
  const owned = new Int32Array(groups.length + 1);
  for (const g of [...groups.keys()].sort((a, b) => groups[a].size - groups[b].size)) {
    const lost = new Map<number, number>();
    for (const block of groups[g].members) {
      for (let entry = firstEntry[block]; entry < firstEntry[block + 1]; entry++) {
        const rival = owner[cellOfEntry[entry]];
        if (rival === groups.length) {
          owner[cellOfEntry[entry]] = g;
          owned[g]++;
        } else if (rival !== g) {
          lost.set(rival, (lost.get(rival) ?? 0) + 1);
        }
      }
    }
    for (const [rival, count] of lost) {
      const [loser, winner] = [groups[g].name, groups[rival].name];
      const rest = owned[g] === 0 ? ` That leaves "${loser}" empty, so it is not a region.` : "";
      warnings.push(`"${winner}" and "${loser}" share ${counted(count, "cell")}, counted as "${winner}" only.${rest}`);
    }
  }

  const untagged = owned.reduce((left, count) => left - count, owner.length);
  if (untagged > 0) warnings.push(`The region "${UNTAGGED.name}" holds ${counted(untagged, "cell")} in no group.`);
  owned[groups.length] = untagged;
  const regions: Group[] = [];
  const regionOf = Int32Array.from([...groups, UNTAGGED], ({ name, tag }, g) =>
    owned[g] > 0 ? regions.push({ name, tag }) - 1 : -1,
  );
  return { regions, cellRegion: renumber(owner, regionOf) };
}

/** The groups one dimension below the cells. `newVertex` maps the file's points to the mesh's vertices, or to -1. */
export function boundariesOf(raw: RawMesh, mesh: Mesh, newVertex: Int32Array, { warnings }: Reading): Boundary[] {
  const { dimension } = mesh;
  const blocks = raw.blocks.filter(({ type, nodes }) => type.dimension === dimension - 1 && nodes.length > 0);
  const all = facets(mesh);
  const lastGroup = new Int32Array(all.count).fill(-1);
  return groupsOf(raw, blocks, warnings).flatMap(({ name, tag, members, size }, g) => {
    const simplices = members.map((block) => blocks[block]).filter(({ type }) => type.simplex);
    const listed = renumber(leadingNodes(simplices, dimension), newVertex);
    let kept = 0;
    let stray = size;
    for (let row = 0; row * dimension < listed.length; row++) {
      const facet = findEntity(all, listed, row);
      if (facet < 0) continue;
      stray--;
      if (lastGroup[facet] === g) continue;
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
      return { name, tag, members, size: members.reduce((sum, block) => sum + blocks[block].labels.length, 0) };
    });
}
