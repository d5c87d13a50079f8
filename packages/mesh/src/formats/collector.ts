import { Growing } from "../core/growing";
import { type FileCellType, polygonType } from "./cell-types";
import type { Cursor } from "./cursor";
import type { CellBlock, GroupName, RawMesh } from "./format";
import { LIMITS } from "./limits";
import { Tags } from "./tags";

/** Takes nodes and cells one at a time, in any order, and sorts the cells into blocks. */
export class Collector {
  readonly points: Growing<Float64Array> = new Growing(Float64Array);
  readonly warnings: string[] = [];
  private tags: Tags;
  private readonly types: FileCellType[] = [];
  /** For each cell: where its nodes start, its label, its place in the file, and its set of groups. */
  private readonly cells = new Growing(Float64Array);
  private readonly nodes = new Growing(Float64Array);
  private resolved = 0;
  private readonly groupSets: (readonly number[])[] = [[]];
  private readonly joined = new Map<number, number>();
  private readonly polygons: FileCellType[] = [];
  private readonly names = new Map<number, Omit<GroupName, "dimension">>();
  private readonly tagOfName = new Map<string, number>();

  constructor(readonly cursor: Cursor) {
    this.tags = new Tags(cursor.size / 4);
  }

  get nodeCount(): number {
    return this.points.length / 3;
  }

  get cellCount(): number {
    return this.types.length;
  }

  addNode(tag: number, x: number, y: number, z: number): void {
    if (!Number.isFinite(x + y + z)) this.cursor.fail(`Node ${tag} has the coordinates ${x}, ${y}, ${z}.`);
    if (!this.tags.add(tag, this.nodeCount)) {
      this.cursor.fail(tag < 0 ? `A node has the number ${tag}.` : `Node ${tag} is defined twice.`);
    }
    const at = this.points.extend(3);
    const { values } = this.points;
    [values[at], values[at + 1], values[at + 2]] = [x, y, z];
  }

  /** The cell's nodes are `tags` from `from` on. A group of 0 is none. Returns the cell's index. */
  addCell(type: FileCellType, label: number, tags: ArrayLike<number>, group = 0, from = 0): number {
    const start = this.nodes.extend(type.nodeCount);
    for (let k = 0; k < type.nodeCount; k++) this.nodes.values[start + type.places[k]] = tags[from + k];
    const at = this.cells.extend(4);
    const { values } = this.cells;
    [values[at], values[at + 1], values[at + 2]] = [start, label, this.cursor.offset];
    this.types.push(type);
    if (group !== 0) this.join(at / 4, group);
    return at / 4;
  }

  /** A side of an earlier cell, as a cell of its own. */
  addSide(cell: number, type: FileCellType, corners: readonly number[], group: number): void {
    this.resolve();
    const [start, label] = this.cells.values.subarray(4 * cell);
    const nodes = corners.map((corner) => this.nodes.values[start + corner]);
    this.resolved = this.addCell(type, label, nodes, group) + 1;
  }

  typeOf(cell: number): FileCellType {
    return this.types[cell];
  }

  polygon(corners: number): FileCellType {
    if (corners < 3 || corners > LIMITS.polygonCorners) {
      this.cursor.fail(`A face has ${corners} corners, and must have from 3 to ${LIMITS.polygonCorners}.`);
    }
    this.polygons[corners] ??= polygonType(corners);
    return this.polygons[corners];
  }

  join(cell: number, group: number): void {
    const set = this.cells.values[4 * cell + 3];
    const key = group * 4 * LIMITS.groups + set;
    let next = this.joined.get(key);
    if (next === undefined) {
      if (this.joined.size >= LIMITS.groups) {
        this.cursor.fail(`The file has more than ${LIMITS.groups} groups or overlaps of groups.`, "Merge some.");
      }
      const groups = this.groupSets[set];
      next = groups.includes(group) ? set : this.groupSets.push([...groups, group]) - 1;
      this.joined.set(key, next);
    }
    this.cells.values[4 * cell + 3] = next;
  }

  nameGroup(tag: number, name: string, incidental?: boolean): void {
    this.names.set(tag, { tag, name, ...(incidental && { incidental }) });
  }

  /** The tag of a group that the file knows by name alone. Tags count from 1, in the order of first mention. */
  groupNamed(name: string, incidental?: boolean): number {
    const tag = this.tagOfName.get(name) ?? this.tagOfName.size + 1;
    this.tagOfName.set(name, tag);
    this.nameGroup(tag, name, incidental);
    return tag;
  }

  /** Starts a part of the file that numbers its nodes by itself, most of them below `firstHighTag`. */
  startNumbering(firstHighTag: number): void {
    this.resolve();
    this.tags = new Tags(firstHighTag);
  }

  /** Turns the tags in the cells so far into indices. */
  private resolve(): void {
    const [cells, nodes] = [this.cells.values, this.nodes.values];
    for (; this.resolved < this.cellCount; this.resolved++) {
      const at = 4 * this.resolved;
      for (let k = cells[at]; k < cells[at] + this.types[this.resolved].nodeCount; k++) {
        const index = this.tags.indexOf(nodes[k]);
        if (index < 0) {
          this.cursor.offset = cells[at + 2];
          this.cursor.fail(`Element ${cells[at + 1]} has the node ${nodes[k]}, which the file does not define.`);
        }
        nodes[k] = index;
      }
    }
  }

  /** For formats without a mark at the end. A cut there shows only in a last line without its end, and in idle nodes. */
  requireLastLine(): void {
    if (this.cursor.endsWithNewline) return;
    this.resolve();
    const used = new Uint8Array(this.nodeCount);
    for (const node of this.nodes.finish()) used[node] = 1;
    const problem = "The last line has no end";
    if (used.includes(0) || this.cellCount === 0) {
      this.cursor.offset = this.cursor.size;
      const remedy = "Copy or export it again. If it is whole, end its last line.";
      this.cursor.fail(`${problem}, and some nodes are in no cell: the file may have been cut short.`, remedy);
    }
    this.warnings.push(`${problem}, and this format has no other sign that a file is whole. Check the count of cells.`);
  }

  finish(format: string): RawMesh {
    this.resolve();
    const [cells, nodes] = [this.cells.values, this.nodes.values];
    const open = new Map<FileCellType, { nodes: Growing<Int32Array>; labels: Growing<Float64Array> }[]>();
    this.types.forEach((type, cell) => {
      const ofType = open.get(type) ?? [];
      open.set(type, ofType);
      const set = cells[4 * cell + 3];
      ofType[set] ??= { nodes: new Growing(Int32Array), labels: new Growing(Float64Array) };
      const block = ofType[set];
      const [at, row] = [block.nodes.extend(type.nodeCount), block.labels.extend(1)];
      for (let k = 0; k < type.nodeCount; k++) block.nodes.values[at + k] = nodes[cells[4 * cell] + k];
      block.labels.values[row] = cells[4 * cell + 1];
    });
    const blocks: CellBlock[] = [...open].flatMap(([type, ofType]) =>
      ofType.flatMap((block, set) => ({
        type,
        groups: this.groupSets[set],
        nodes: block.nodes.finish(),
        labels: block.labels.finish(),
      })),
    );
    const names = new Map<string, GroupName>();
    for (const { type, groups } of blocks) {
      for (const named of groups.flatMap((tag) => this.names.get(tag) ?? [])) {
        names.set(`${type.dimension} ${named.tag}`, { ...named, dimension: type.dimension });
      }
    }
    const { points, warnings, tags } = this;
    return {
      format,
      points: points.finish(),
      blocks,
      names: [...names.values()],
      numberingGaps: tags.hasGaps,
      warnings,
    };
  }
}
