import { inBatches } from "../../core/batches";
import { Growing } from "../../core/growing";
import type { FileCellType } from "../cell-types";
import type { Cursor } from "../cursor";
import type { GroupName, RawMesh } from "../format";
import { Tags } from "../tags";
import { ELEMENT_TYPES } from "./element-types";

/** A block of elements that is still being read. */
export interface OpenBlock {
  readonly type: FileCellType;
  readonly groups: readonly number[];
  readonly nodes: Growing<Int32Array>;
  readonly labels: Growing<Float64Array>;
}

/** What has been read of a Gmsh file, and the reading of the fields that its versions have in common. */
export class Contents {
  readonly names: GroupName[] = [];
  private readonly points = new Growing(Float64Array);
  private readonly blocks: OpenBlock[] = [];
  private readonly tags: Tags;

  /**
   * @param wideSizes whether binary counts take eight bytes
   * @param wideTags the same, for the tags of nodes and elements
   */
  constructor(
    readonly cursor: Cursor,
    private readonly wideSizes: boolean,
    private readonly wideTags: boolean,
  ) {
    this.tags = new Tags(cursor.remaining / 4);
  }

  int(): number {
    return this.cursor.binary ? this.cursor.int32() : this.cursor.textInteger();
  }

  size(): number {
    return this.wideSizes ? this.cursor.uint64() : this.int();
  }

  tag(): number {
    return this.wideTags ? this.cursor.uint64() : this.int();
  }

  float(): number {
    return this.cursor.binary ? this.cursor.float64() : this.cursor.textFloat();
  }

  skipFloats(count: number): void {
    for (let i = 0; i < count; i++) this.float();
  }

  /** A count of things that have at least `fields` numbers each. */
  count(fields: number, things: string): number {
    return this.cursor.plausible(this.size(), 2 * fields, things);
  }

  /** Makes room for nodes, and returns the index of the first. */
  addNodes(count: number): number {
    return this.points.extend(3 * count) / 3;
  }

  readNodeTag(node: number): void {
    const tag = this.tag();
    if (!this.tags.add(tag, node)) {
      this.cursor.fail(tag < 0 ? `A node has the number ${tag}.` : `Node ${tag} is defined twice.`);
    }
  }

  readCoordinates(node: number): void {
    for (let k = 0; k < 3; k++) {
      const x = this.float();
      if (!Number.isFinite(x)) this.cursor.fail(`A node has the coordinate ${x}.`);
      this.points.values[3 * node + k] = x;
    }
  }

  openBlock(code: number, groups: readonly number[]): OpenBlock {
    const type =
      ELEMENT_TYPES.get(code) ??
      this.cursor.fail(`The element type ${code} is not known.`, "Mesh with elements of order 1 or 2.");
    const block = { type, groups, nodes: new Growing(Int32Array), labels: new Growing(Float64Array) };
    this.blocks.push(block);
    return block;
  }

  /** Makes room for elements, and returns the index of the first within the block. */
  addElements({ type, nodes, labels }: OpenBlock, count: number): number {
    nodes.extend(type.nodeCount * count);
    return labels.extend(count);
  }

  readElementNodes({ type, nodes, labels }: OpenBlock, element: number, label: number): void {
    labels.values[element] = label;
    for (let k = 0; k < type.nodeCount; k++) {
      const tag = this.tag();
      const node = this.tags.indexOf(tag);
      if (node < 0) this.cursor.fail(`Element ${label} has the node ${tag}, which the file does not define.`);
      nodes.values[type.nodeCount * element + type.places[k]] = node;
    }
  }

  /** Elements that each have a label and then nodes. Binary ones go by words, as far as they are plain. */
  readElements(block: OpenBlock, count: number): void {
    const { cursor } = this;
    this.addElements(block, count);
    inBatches(count, (begin, end) => {
      const plain = cursor.binary && cursor.littleEndian ? this.readWords(block, begin, end) : begin;
      for (let element = plain; element < end; element++) this.readElementNodes(block, element, this.tag());
    });
  }

  /** Returns the first element that it leaves to be read with every check. */
  private readWords({ type, nodes, labels }: OpenBlock, begin: number, end: number): number {
    const { cursor, wideTags } = this;
    const { nodeCount, places } = type;
    const [step, values, indices] = [wideTags ? 8 : 4, nodes.values, this.tags.direct];
    const size = step * (1 + nodeCount);
    const start = cursor.offset;
    const { buffer, byteOffset, byteLength } = cursor.take(size * (end - begin));
    const view = new DataView(buffer, byteOffset, byteLength);
    for (let element = begin, at = 0; element < end; element++) {
      const label = view.getInt32(at, true);
      // The upper halves of wide numbers must be zero, and nothing may be negative.
      let upper = wideTags ? view.getInt32(at + 4, true) : 0;
      let signs = label;
      labels.values[element] = label;
      at += step;
      for (let k = 0; k < nodeCount; k++, at += step) {
        const tag = view.getInt32(at, true);
        const node = tag >= 0 && tag < indices.length ? indices[tag] - 1 : -1;
        if (wideTags) upper |= view.getInt32(at + 4, true);
        values[nodeCount * element + places[k]] = node;
        signs |= node;
      }
      if (signs >= 0 && upper === 0) continue;
      cursor.offset = start + size * (element - begin);
      return element;
    }
    return end;
  }

  finish(): Omit<RawMesh, "format"> {
    const blocks = this.blocks.map((block) => ({
      ...block,
      nodes: block.nodes.finish(),
      labels: block.labels.finish(),
    }));
    return { points: this.points.finish(), blocks, names: this.names, numberingGaps: this.tags.hasGaps };
  }
}

/** The readers of a version's sections, by name. Each starts on the line after the heading. */
export type Sections = Readonly<Record<string, () => void>>;
