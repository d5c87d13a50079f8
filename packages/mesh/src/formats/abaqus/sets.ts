// Element sets and surfaces, which become groups.
import { LINEAR } from "../cell-types";
import type { Collector } from "../collector";
import { mostExpanded } from "../limits";
import { Tags } from "../tags";
import { sideOf } from "./element-types";
import { eachLine, fieldsOf, type Keyword } from "./keywords";

/** The elements and sets of one instance, or those outside all. Abaqus ignores the case of names. */
export class Scope {
  readonly sets: Map<string, number[]> = new Map();
  readonly elements: Tags;
  /** Whether it has elements of a type that is left out, which a set may still list. */
  hasOthers = false;

  /** @param groupName what a set or a surface of this scope is called in the whole model */
  constructor(
    firstHighLabel: number,
    readonly groupName: (name: string) => string = (name) => name,
  ) {
    this.elements = new Tags(firstHighLabel);
  }
}

export class Sets {
  readonly instances: Map<string, Scope> = new Map();
  private readonly spelling = new Map<string, string>();
  /** The members that sets may still have in all. Sets of sets could otherwise double them on every line. */
  private room: number;

  constructor(private readonly mesh: Collector) {
    this.room = mostExpanded(mesh.cursor.size) / 32;
  }

  /** A set that the program made for itself is no group, unless it has a material. */
  add(scope: Scope, name: string, cells: readonly number[], internal = false): void {
    const members = scope.sets.get(name.toUpperCase()) ?? [];
    scope.sets.set(name.toUpperCase(), members);
    for (const cell of cells) members.push(cell);
    if (!internal) this.group(scope.groupName(name), cells);
  }

  readElementSet(scope: Scope, keyword: Keyword): void {
    const { cursor } = this.mesh;
    const { parameters } = keyword;
    const source = this.instances.get(parameters.get("INSTANCE")?.toUpperCase() ?? "") ?? scope;
    const cells: number[] = [];
    eachLine(cursor, keyword, () => {
      const { offset } = cursor;
      const fields = fieldsOf(cursor.restOfLine());
      const end = cursor.offset;
      cursor.offset = offset;
      if (parameters.has("GENERATE")) {
        const [first, last, step = 1] = fields.map(Number);
        if (![first, last, step].every(Number.isInteger) || step < 1)
          cursor.fail("Expected a first and a last element, and a step.");
        this.spend((last - first) / step);
        for (let label = first; label <= last; label += step) {
          const cell = source.elements.indexOf(label);
          if (cell >= 0) cells.push(cell);
        }
      } else for (const field of fields) for (const cell of this.cellsOf(source, field)) cells.push(cell);
      cursor.offset = end;
    });
    this.add(scope, parameters.get("ELSET") ?? "", cells, parameters.has("INTERNAL"));
  }

  readSection(scope: Scope, { parameters }: Keyword): void {
    const [set = "", material] = [parameters.get("ELSET"), parameters.get("MATERIAL")];
    const cells = scope.sets.get(set.toUpperCase());
    if (cells && material && !this.spelling.has(scope.groupName(set).toUpperCase())) this.group(material, cells);
  }

  readSurface(scope: Scope, keyword: Keyword): void {
    const { mesh } = this;
    const name = keyword.parameters.get("NAME");
    if (!name || !/^ELEMENT$/i.test(keyword.parameters.get("TYPE") ?? "ELEMENT")) return;
    eachLine(mesh.cursor, keyword, () => {
      const [field = "", side = ""] = fieldsOf(mesh.cursor.restOfLine());
      const number = /^[SE](\d)$/i.exec(side)?.[1];
      // Without a side it is a whole shell, or the skin of a solid, which needs no name to be found.
      for (const cell of number ? this.cellsOf(scope, field) : []) {
        const corners =
          sideOf(mesh.typeOf(cell), Number(number)) ?? mesh.cursor.fail(`An element has no side ${side}.`);
        mesh.addSide(
          cell,
          corners.length === 2 ? LINEAR.line : mesh.polygon(corners.length),
          corners,
          this.tagOf(scope.groupName(name)),
        );
      }
    });
  }

  /** An element's number or a set's name, either of them perhaps after an instance's name and a point. */
  private cellsOf(scope: Scope, field: string): readonly number[] {
    const name = field.toUpperCase();
    const dot = scope.sets.has(name) ? -1 : name.indexOf(".");
    const [source, local] = dot < 0 ? [scope, name] : [this.instances.get(name.slice(0, dot)), name.slice(dot + 1)];
    const cell = /^\d+$/.test(local) ? (source?.elements.indexOf(Number(local)) ?? -1) : -1;
    const cells = cell >= 0 ? [cell] : source?.sets.get(local);
    this.spend(cells?.length ?? 0);
    if (cells || source?.hasOthers) return cells ?? [];
    return this.mesh.cursor.unexpected(field, "an element or a set that is defined above");
  }

  private spend(members: number): void {
    this.room -= Math.max(0, members);
    if (this.room < 0) this.mesh.cursor.fail("The sets list far more elements than the file can define.");
  }

  private tagOf(name: string): number {
    const first = this.spelling.get(name.toUpperCase()) ?? name;
    this.spelling.set(name.toUpperCase(), first);
    return this.mesh.groupNamed(first);
  }

  private group(name: string, cells: readonly number[]): void {
    const tag = this.tagOf(name);
    for (const cell of cells) this.mesh.join(cell, tag);
  }
}
