import type { Contents, OpenBlock, Sections } from "./contents";

/** Version 2 lists an element once for each physical group that it is in. Its counts are text even in a binary file. */
export function version2Sections(contents: Contents): Sections {
  return {
    Nodes: () => readNodes(contents, false),
    ParametricNodes: () => readNodes(contents, true),
    Elements: () => readElements(contents),
  };
}

function readCount({ cursor }: Contents, things: string): number {
  const count = cursor.textInteger();
  if (cursor.binary) cursor.line();
  return cursor.plausible(count, 8, things);
}

function readNodes(contents: Contents, parametric: boolean): void {
  const count = readCount(contents, "nodes");
  const first = contents.addNodes(count);
  for (let node = first; node < first + count; node++) {
    contents.readNodeTag(node);
    contents.readCoordinates(node);
    if (!parametric) continue;
    const entityDimension = contents.int();
    contents.int();
    contents.skipFloats(entityDimension < 3 ? entityDimension : 0);
  }
}

function readElements(contents: Contents): void {
  const { cursor } = contents;
  const blocks = new Map<string, OpenBlock>();
  let last: { code: number; group: number; block: OpenBlock } | undefined;
  const readElement = (label: number, code: number, tagCount: number): void => {
    if (tagCount < 0) cursor.fail(`Element ${label} has ${tagCount} tags.`);
    const group = tagCount > 0 ? Math.abs(contents.int()) : 0;
    for (let i = 1; i < tagCount; i++) contents.int();
    if (last?.code !== code || last.group !== group) {
      const key = `${code} ${group}`;
      last = { code, group, block: blocks.get(key) ?? contents.openBlock(code, group === 0 ? [] : [group]) };
      blocks.set(key, last.block);
    }
    contents.readElementNodes(last.block, contents.addElements(last.block, 1), label);
  };

  let left = readCount(contents, "elements");
  if (!cursor.binary) {
    for (; left > 0; left--) readElement(contents.int(), contents.int(), contents.int());
    return;
  }
  // A binary file has runs of elements that share their type and number of tags.
  while (left > 0) {
    const code = contents.int();
    const run = contents.int();
    const tagCount = contents.int();
    if (run < 0 || run > left) cursor.fail(`A run of ${run} elements begins where ${left} are left.`);
    for (let i = 0; i < run; i++) readElement(contents.int(), code, tagCount);
    left -= run;
  }
}
