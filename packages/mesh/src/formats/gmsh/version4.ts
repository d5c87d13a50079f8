import type { Contents, Sections } from "./contents";

/** For each dimension, the physical groups of each entity, by its tag. */
type Entities = readonly Map<number, number[]>[];

/**
 * Version 4 lists nodes and elements by entity of the model, and it is the entities that are in physical groups.
 * `early` is for 4.0, which orders some fields in another way than 4.1.
 */
export function version4Sections(contents: Contents, early: boolean): Sections {
  const entities: Entities = [new Map(), new Map(), new Map(), new Map()];
  return {
    Entities: () => readEntities(contents, entities, early, false),
    PartitionedEntities: () => {
      contents.size();
      const ghosts = contents.count(2, "ghost entities");
      for (let i = 0; i < 2 * ghosts; i++) contents.int();
      readEntities(contents, entities, early, true);
    },
    Nodes: () => readBlocks(contents, "nodes", early, () => readNodeBlock(contents, early)),
    Elements: () => readBlocks(contents, "elements", early, () => readElementBlock(contents, entities, early)),
  };
}

function readTags(contents: Contents): number[] {
  return Array.from({ length: contents.count(1, "tags") }, () => contents.int());
}

function readEntities(contents: Contents, entities: Entities, early: boolean, partitioned: boolean): void {
  const counts = entities.map(() => contents.count(5, "entities"));
  counts.forEach((count, dimension) => {
    for (let i = 0; i < count; i++) {
      const tag = contents.int();
      const parentDimension = partitioned ? contents.int() : dimension;
      if (partitioned) {
        contents.int();
        readTags(contents);
      }
      contents.skipFloats(dimension === 0 && !early ? 3 : 6);
      // A negative tag puts the entity in the group with its orientation reversed.
      const groups = [...new Set(readTags(contents).map(Math.abs))];
      if (dimension > 0) readTags(contents);
      // The wall between two partitions carries the tags of the volume that it cuts, which name no group of surfaces.
      entities[dimension].set(tag, parentDimension === dimension ? groups : []);
    }
  });
}

function readBlocks(contents: Contents, things: string, early: boolean, readBlock: () => number): void {
  const blockCount = contents.count(4, `blocks of ${things}`);
  const announced = contents.count(2, things);
  // The least and the greatest tag follow.
  for (let k = 0; k < (early ? 0 : 2); k++) contents.size();
  let found = 0;
  for (let block = 0; block < blockCount; block++) found += readBlock();
  if (found !== announced) contents.cursor.fail(`The file announces ${announced} ${things}, but has ${found}.`);
}

function readEntityOfBlock(contents: Contents, early: boolean): [dimension: number, tag: number] {
  const [first, second] = [contents.int(), contents.int()];
  return early ? [second, first] : [first, second];
}

function readNodeBlock(contents: Contents, early: boolean): number {
  const [entityDimension] = readEntityOfBlock(contents, early);
  const parameters = contents.int() === 0 ? 0 : entityDimension;
  const count = contents.count(4, "nodes");
  const first = contents.addNodes(count);
  for (let node = first; node < first + count && !early; node++) contents.readNodeTag(node);
  for (let node = first; node < first + count; node++) {
    if (early) contents.readNodeTag(node);
    contents.readCoordinates(node);
    contents.skipFloats(parameters);
  }
  return count;
}

function readElementBlock(contents: Contents, entities: Entities, early: boolean): number {
  const [dimension, entity] = readEntityOfBlock(contents, early);
  const groups = entities[dimension] ?? contents.cursor.fail("A block of elements has no valid dimension.");
  const block = contents.openBlock(contents.int(), groups.get(entity) ?? []);
  const count = contents.count(1 + block.type.nodeCount, "elements");
  contents.readElements(block, count);
  return count;
}
