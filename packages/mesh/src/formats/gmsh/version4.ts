import type { Contents, Sections } from "./contents";

/** For each dimension, the physical groups of each entity, by its tag. */
type Entities = readonly Map<number, number[]>[];

/** Version 4.1 lists nodes and elements by entity of the model, and it is the entities that are in physical groups. */
export function version4Sections(contents: Contents): Sections {
  const entities: Entities = [new Map(), new Map(), new Map(), new Map()];
  return {
    Entities: () => readEntities(contents, entities, false),
    PartitionedEntities: () => {
      contents.size();
      const ghosts = contents.count(2, "ghost entities");
      for (let i = 0; i < 2 * ghosts; i++) contents.int();
      readEntities(contents, entities, true);
    },
    Nodes: () => readBlocks(contents, "nodes", () => readNodeBlock(contents)),
    Elements: () => readBlocks(contents, "elements", () => readElementBlock(contents, entities)),
  };
}

function readTags(contents: Contents): number[] {
  return Array.from({ length: contents.count(1, "tags") }, () => contents.int());
}

function readEntities(contents: Contents, entities: Entities, partitioned: boolean): void {
  const counts = entities.map(() => contents.count(5, "entities"));
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const tag = contents.int();
      const parentDimension = partitioned ? contents.int() : dimension;
      if (partitioned) {
        contents.int();
        readTags(contents);
      }
      contents.skipFloats(dimension === 0 ? 3 : 6);
      // A negative tag puts the entity in the group with its orientation reversed.
      const groups = [...new Set(readTags(contents).map(Math.abs))];
      if (dimension > 0) readTags(contents);
      // The wall between two partitions carries the tags of the volume that it cuts, which name no group of surfaces.
      entities[dimension].set(tag, parentDimension === dimension ? groups : []);
    }
  });
}

function readBlocks(contents: Contents, things: string, readBlock: () => number): void {
  const blockCount = contents.count(4, `blocks of ${things}`);
  const announced = contents.count(2, things);
  // The least and the greatest tag follow.
  contents.size();
  contents.size();
  let found = 0;
  for (let block = 0; block < blockCount; block++) found += readBlock();
  if (found !== announced) contents.cursor.fail(`The file announces ${announced} ${things}, but has ${found}.`);
}

function readNodeBlock(contents: Contents): number {
  const entityDimension = contents.int();
  contents.int();
  const parameters = contents.int() === 0 ? 0 : entityDimension;
  const count = contents.count(4, "nodes");
  const first = contents.addNodes(count);
  for (let node = first; node < first + count; node++) contents.readNodeTag(node);
  for (let node = first; node < first + count; node++) {
    contents.readCoordinates(node);
    contents.skipFloats(parameters);
  }
  return count;
}

function readElementBlock(contents: Contents, entities: Entities): number {
  const groups = entities[contents.int()] ?? contents.cursor.fail("A block of elements has no valid dimension.");
  const entity = contents.int();
  const block = contents.openBlock(contents.int(), groups.get(entity) ?? []);
  const count = contents.count(1 + block.type.nodeCount, "elements");
  contents.addElements(block, count);
  for (let element = 0; element < count; element++) contents.readElementNodes(block, element, contents.size());
  return count;
}
