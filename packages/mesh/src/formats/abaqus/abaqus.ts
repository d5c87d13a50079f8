import { LINEAR } from "../cell-types";
import { Collector } from "../collector";
import { Cursor, openingOf } from "../cursor";
import type { MeshFormat, RawMesh } from "../format";
import { mostExpanded } from "../limits";
import { elementType } from "./element-types";
import { eachLine, includesOf, type Keyword, readKeywords, readNumbers } from "./keywords";
import { place } from "./placement";
import { Scope, Sets } from "./sets";

/** Input files of Abaqus and CalculiX, flat or as an assembly of parts. Element sets and surfaces are the groups. */
export const abaqus: MeshFormat = {
  name: "Abaqus (.inp)",
  extensions: ["inp"],
  recognises: (bytes) => /^\*(heading|node|part|include)[ \t]*(,|\r?$)/im.test(openingOf(bytes)),
  includes: includesOf,
  parse: (bytes, fileName) => new InputFile(new Cursor(bytes, fileName)).read(),
};

const GENERATORS = ["NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM"];
const upper = ({ parameters }: Keyword, name: string): string => parameters.get(name)?.toUpperCase() ?? "";

/** The names that more than one part gives to a set or a surface, as they all do with "Set-1". */
function namesInSeveral(parts: Iterable<readonly Keyword[]>): Set<string> {
  const [seen, again] = [new Set<string>(), new Set<string>()];
  for (const part of parts) {
    for (const name of new Set(part.map((keyword) => upper(keyword, keyword.name === "SURFACE" ? "NAME" : "ELSET")))) {
      (seen.has(name) ? again : seen).add(name);
    }
  }
  return again;
}

class InputFile {
  private readonly mesh: Collector;
  private readonly sets: Sets;
  private readonly otherTypes = new Set<string>();

  constructor(private readonly cursor: Cursor) {
    cursor.delimiter = ",".charCodeAt(0);
    this.mesh = new Collector(cursor);
    this.sets = new Sets(this.mesh);
  }

  read(): RawMesh {
    const { cursor, mesh } = this;
    const keywords = readKeywords(cursor);
    const { parts, instances, rest } = this.divide(keywords);
    // A file of parts alone is taken to mean each of them once, where it is.
    const placed = instances.length > 0 ? instances : [...parts.values()].map(([part]) => [part]);
    const bodies = placed.map(([head, ...own]) => {
      cursor.offset = head.from;
      const part = parts.get(upper(head, head.name === "PART" ? "NAME" : "PART"));
      return { head, own, part: part ?? cursor.fail("An instance names a part that is not defined.") };
    });
    const size = bodies.reduce((sum, { part }) => sum + part[part.length - 1].to - part[0].from, 0);
    if (size > mostExpanded(cursor.size)) cursor.fail("The instances repeat their parts too often.", "Use fewer.");

    const clashing = namesInSeveral(parts.values());
    for (const { head, own, part } of bodies) {
      const [room, first] = [(part[part.length - 1].to - part[0].from) / 4, mesh.points.length];
      const prefix = `${head.parameters.get("NAME")}.`;
      const scope = new Scope(1 + room, (name) => (clashing.has(name.toUpperCase()) ? prefix + name : name));
      mesh.startNumbering(room);
      this.define(scope, [...part, ...own]);
      const data: number[] = [];
      if (head.name === "INSTANCE") eachLine(cursor, head, () => readNumbers(cursor, data));
      place(mesh.points.finish().subarray(first), data);
      this.sets.instances.set(upper(head, "NAME"), scope);
    }
    mesh.startNumbering(cursor.size / 4);
    this.define(new Scope(cursor.size / 4), rest);

    if (this.otherTypes.size > 0)
      mesh.warnings.push(`Left out: the elements of type ${[...this.otherTypes].join(", ")}.`);
    if (!keywords.at(-1)?.name.startsWith("END")) mesh.requireLastLine();
    return mesh.finish("Abaqus");
  }

  /** The keywords of each part and each instance, led by its own, and all the others. */
  private divide(keywords: readonly Keyword[]): {
    parts: Map<string, Keyword[]>;
    instances: Keyword[][];
    rest: Keyword[];
  } {
    const [parts, instances, rest] = [new Map<string, Keyword[]>(), [] as Keyword[][], [] as Keyword[]];
    let open = rest;
    for (const keyword of keywords) {
      if (keyword.name === "PART" || keyword.name === "INSTANCE") open = [];
      if (keyword.name === "PART") parts.set(upper(keyword, "NAME"), open);
      if (keyword.name === "INSTANCE") instances.push(open);
      open.push(keyword);
      if (keyword.name === "ENDPART" || keyword.name === "ENDINSTANCE") open = rest;
    }
    const has = (name: string): boolean => rest.some((keyword) => keyword.name === name);
    if (open !== rest || has("ASSEMBLY") !== has("ENDASSEMBLY"))
      this.cursor.cutShort("the *End of a part or an assembly");
    return { parts, instances, rest };
  }

  private define(scope: Scope, keywords: readonly Keyword[]): void {
    const { cursor, sets } = this;
    for (const keyword of keywords) {
      const { name } = keyword;
      cursor.offset = keyword.from - 1;
      if (GENERATORS.includes(name)) {
        eachLine(cursor, keyword, () =>
          cursor.fail(`*${name} is not read.`, "Export the mesh with every node and element listed."),
        );
      }
      if (name === "NODE") this.readNodes(keyword);
      else if (name === "ELEMENT") this.readElements(scope, keyword);
    }
    for (const keyword of keywords) if (keyword.name === "ELSET") sets.readElementSet(scope, keyword);
    for (const keyword of keywords) {
      if (keyword.name === "SURFACE") sets.readSurface(scope, keyword);
      else if (keyword.name.endsWith("SECTION")) sets.readSection(scope, keyword);
    }
  }

  private readNodes(keyword: Keyword): void {
    const { cursor } = this;
    const system = upper(keyword, "SYSTEM") || "R";
    if (system !== "R" && system !== "C") cursor.fail("Spherical coordinates are not read.", "Export Cartesian ones.");
    eachLine(cursor, keyword, () => {
      const numbers: number[] = [];
      readNumbers(cursor, numbers);
      const [label, a = 0, b = 0, z = 0] = numbers;
      if (!Number.isSafeInteger(label)) cursor.fail(`A node has the number ${label}.`);
      const angle = (b * Math.PI) / 180;
      if (system === "R") this.mesh.addNode(label, a, b, z);
      else this.mesh.addNode(label, a * Math.cos(angle), a * Math.sin(angle), z);
    });
  }

  private readElements(scope: Scope, keyword: Keyword): void {
    const { cursor, mesh } = this;
    const name = upper(keyword, "TYPE");
    const type = elementType(name);
    const cells: number[] = [];
    if (!type) {
      this.otherTypes.add(name.replace(/\W/g, "").slice(0, 20));
      scope.hasOthers = true;
    }
    let numbers: number[] = [];
    eachLine(cursor, keyword, () => {
      if (!type) return cursor.skipLine();
      readNumbers(cursor, numbers);
      if (numbers.length <= type.nodeCount) return;
      const [label] = numbers;
      // A beam may have one more node, for its orientation.
      if (numbers.length > type.nodeCount + (type.dimension === 1 ? 2 : 1) || !numbers.every(Number.isSafeInteger)) {
        cursor.fail(`Element ${label} does not have the ${type.nodeCount} nodes of its type.`);
      }
      const cell = mesh.addCell(
        numbers.includes(0, 1) && type.order > 1 ? LINEAR[type.shape] : type,
        label,
        numbers,
        0,
        1,
      );
      if (!scope.elements.add(label, cell)) cursor.fail(`Element ${label} is defined twice.`);
      cells.push(cell);
      numbers = [];
    });
    if (numbers.length > 0) cursor.unexpected("", `the other nodes of element ${numbers[0]}`);
    const set = keyword.parameters.get("ELSET");
    if (set) this.sets.add(scope, set, cells);
  }
}
