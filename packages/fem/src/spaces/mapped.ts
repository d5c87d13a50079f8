import { InputError } from "@proj/runtime";
import { componentCount, tabulate } from "../elements/element";
import type { AnySpace } from "./space";

/** The size of a frame in `kernels/lib/frame.ts`. */
const FRAME_PAIRS = 19;

/** The codes of `kernels/lib/cell.ts`. */
const VECTOR_KINDS = [undefined, "normal", "gradient", "divergence"];

export type Part = "value" | "derivative";

/** Bytes for `rows` rows of a kernel's tile. */
export const tileBytes = (rows: number, width: number): number => 16 * rows * Math.ceil(width / 2);

interface Points {
  readonly count: number;
  readonly points: Float64Array;
  readonly weights?: Float64Array;
}

/** The leading arguments of every kernel that visits cells; `kernels/lib/cell.ts` reads them. */
export interface CellArguments {
  layout: Int32Array;
  table: Float64Array;
  nodes: Float64Array;
  cellNodes: Int32Array;
  cellSigns: Int8Array;
  fault: Int32Array;
  work: number;
}

/** The physical components of a function of the space, and of its derivative. */
export function componentsOf({ element, mesh }: AnySpace): Record<Part, number> {
  if (element.vector === "gradient") return { value: mesh.dimension, derivative: mesh.dimension ** 2 };
  if (element.vector === "divergence") return { value: mesh.dimension, derivative: 1 };
  const count = (degree: number): number => componentCount(degree, mesh.dimension, mesh.spaceDimension);
  return { value: count(element.formDegree), derivative: count(element.formDegree + 1) };
}

/** A space's element and geometry, tabulated at reference points and laid out for kernels. */
export class MappedElement {
  private readonly layout: Int32Array;
  private readonly table: Float64Array;
  private readonly pairs: number;

  /** A cell is mapped at `pointsPerCell` consecutive points: all of a rule, or one of a list. */
  constructor(
    readonly space: AnySpace,
    rule: Points,
    pointsPerCell: number = rule.count,
  ) {
    const { element, geometry, mesh } = space;
    const shape = tabulate(geometry.element, rule);
    const functions = tabulate(element, rule);
    const weights = rule.weights ?? new Float64Array(rule.count);
    const parts = [weights, shape.values, shape.derivatives, functions.values, functions.derivatives];
    const columns = [0];
    for (const part of parts) columns.push(columns[columns.length - 1] + part.length / rule.count);
    const [, , , valueColumn, derivativeColumn, rowLength] = columns;
    const table = new Float64Array(rule.count * rowLength);
    parts.forEach((part, p) => {
      const length = columns[p + 1] - columns[p];
      for (let q = 0; q < rule.count; q++) {
        for (let k = 0; k < length; k++) table[q * rowLength + columns[p] + k] = part[q * length + k];
      }
    });
    const { value, derivative } = componentsOf(space);
    this.table = table;
    this.layout = Int32Array.of(
      ...[mesh.dimension, mesh.spaceDimension, element.formDegree, element.size, geometry.element.size],
      ...[pointsPerCell, value, derivative, valueColumn, derivativeColumn, rowLength, space.cellSigns ? 1 : 0],
      VECTOR_KINDS.indexOf(element.vector),
    );
    this.pairs = FRAME_PAIRS + 3 * geometry.element.size + pointsPerCell * (1 + (value + derivative) * element.size);
  }

  /** Calls a kernel that needs `bytes` of work space of its own, and reports a cell that it could not map. */
  run(bytes: number, kernel: (cells: CellArguments) => void): void {
    const { layout, table, space } = this;
    const { nodes, cellNodes } = space.geometry;
    const fault = Int32Array.of(-1);
    const cellSigns = space.cellSigns ?? new Int8Array(0);
    kernel({ layout, table, nodes, cellNodes, cellSigns, fault, work: 16 * this.pairs + bytes });
    if (fault[0] >= 0) {
      throw new InputError(
        `Cell ${fault[0]} has no volume, or its curving turns it inside out.`,
        "Repair the mesh, or refine it where it is strongly curved.",
      );
    }
  }
}
