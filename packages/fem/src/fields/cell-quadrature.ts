import { requireShape, type Vectors, widthOf } from "@proj/linalg";
import { InputError, type Range, Resource, Scope } from "@proj/runtime";
import { interpolateCells, mapPoints } from "../generated/fields";
import { addChunks, testCells } from "../generated/loads";
import { cellRule } from "../quadrature/cell";
import type { QuadratureRule } from "../quadrature/gauss";
import { componentsOf, MappedElement, type Part, tileBytes } from "../spaces/mapped";
import { ownedRows, spanOf } from "../spaces/runs";
import type { AnySpace, Space } from "../spaces/space";

/** Room for the sums of chunks of cells, until they are added up. Where neighbours share dofs, little of it is used. */
const BUFFER_BYTES = 2 ** 23;
/** The table of recent dofs in `kernels/loads.ts`. */
const HASH_BYTES = 4 * 2 ** 11;
/** Points that a kernel transposes at a time. */
const TILE_POINTS = 64;

/**
 * A quadrature rule on every cell, visited in batches of the cells from `beginCell` up to `endCell`.
 *
 * A batch has `(endCell - beginCell) * pointsPerCell` points, cell after cell. Data on it is planar, as
 * [column][component][point], from the start of an array that may be longer. The columns are those of a row of
 * `Vectors`: the real parts of all lanes, then any imaginary parts. Arrays from a `Scope` are used without a copy.
 */
export class CellQuadrature<S extends AnySpace = Space> extends Resource {
  readonly pointsPerCell: number;
  private readonly mapped: MappedElement;
  private readonly cellsPerTile: number;

  constructor(
    readonly space: S,
    readonly rule: QuadratureRule,
  ) {
    super();
    this.pointsPerCell = rule.count;
    this.cellsPerTile = 2 * Math.ceil(TILE_POINTS / (2 * rule.count));
    this.mapped = new MappedElement(space, rule);
    // So the space may be disposed of first.
    const { geometry, cellDofs, cellSigns, spans } = space;
    for (const array of [geometry.nodes, geometry.cellNodes, cellDofs, cellSigns, spans]) {
      if (array) this.scope.hold(array);
    }
  }

  /** Writes `spaceDimension + 1` planes: all x, all y, in space all z, and then the weights times |J|. */
  points(beginCell: number, endCell: number, out: Float64Array): void {
    const planes = this.space.mesh.spaceDimension + 1;
    const plane = this.requireBatch(beginCell, endCell, out, planes);
    const batch = { firstCell: beginCell, plane, out: out.subarray(0, planes * plane) };
    this.mapped.run(0, (cells) => mapPoints(this.over(endCell - beginCell, planes), { ...cells, ...batch }));
  }

  /** Adds int f . N_i to row i of `loads`, for each column f of `values`. */
  addLoads(beginCell: number, endCell: number, values: Float64Array, loads: Vectors): void {
    this.test("value", beginCell, endCell, values, loads);
  }

  /** Adds int P . grad N_i to row i of `loads`. Each column P of `values` has a plane for each axis. */
  addGradientLoads(beginCell: number, endCell: number, values: Float64Array, loads: Vectors): void {
    this.test("derivative", beginCell, endCell, values, loads);
  }

  /** Writes the values of the functions with these coefficients. */
  interpolate(beginCell: number, endCell: number, coefficients: Vectors, out: Float64Array): void {
    this.expand("value", beginCell, endCell, coefficients, out);
  }

  /** Writes their gradients, each with a plane for each axis. */
  interpolateGradients(beginCell: number, endCell: number, coefficients: Vectors, out: Float64Array): void {
    this.expand("derivative", beginCell, endCell, coefficients, out);
  }

  private test(part: Part, beginCell: number, endCell: number, values: Float64Array, loads: Vectors): void {
    using scope = new Scope();
    const { cellDofs, spans, element, size } = this.space;
    requireShape(loads, { ...loads, rows: size });
    const width = widthOf(loads);
    const components = componentsOf(this.space)[part];
    const plane = this.requireBatch(beginCell, endCell, values, width * components);
    if (plane * width === 0) return;
    const data = scope.hold(values.subarray(0, width * components * plane));
    const sums = scope.hold(loads.data);
    const { cellsPerTile, pointsPerCell } = this;
    const { grain } = this.over(0, width * components);
    const room = grain * element.size;
    const chunkBytes = tileBytes(room, width);
    const most = Math.ceil(Math.min((endCell - beginCell) / grain, BUFFER_BYTES / chunkBytes));
    const lists = scope.array(Int32Array, most * (room + 1), { zero: false });
    const chunkSums = scope.array(Float64Array, (most * chunkBytes) / 8, { zero: false });
    const rowsPerCell = components * pointsPerCell;
    const work = HASH_BYTES + 16 * element.size * rowsPerCell + tileBytes(cellsPerTile * rowsPerCell, width);
    const common = { width, lists, chunkSums, derivative: part === "derivative", plane, cellsPerTile, grain, cellDofs };
    for (let firstCell = beginCell; firstCell < endCell; firstCell += most * grain) {
      const count = Math.min(most * grain, endCell - firstCell);
      const rest = data.subarray((firstCell - beginCell) * pointsPerCell);
      this.mapped.run(work, (cells) => testCells({ count, grain }, { ...cells, ...common, firstCell, data: rest }));
      const [firstRow, lastRow] = spanOf(spans, firstCell, firstCell + count);
      const chunks = Math.ceil(count / grain);
      addChunks(ownedRows(lastRow + 1 - firstRow), { firstRow, chunks, room, width, lists, chunkSums, loads: sums });
    }
    if (sums !== loads.data) loads.data.set(sums);
  }

  private expand(part: Part, beginCell: number, endCell: number, field: Vectors, out: Float64Array): void {
    const { cellDofs, element, size } = this.space;
    requireShape(field, { ...field, rows: size });
    const width = widthOf(field);
    const components = componentsOf(this.space)[part];
    const plane = this.requireBatch(beginCell, endCell, out, width * components);
    this.mapped.run(tileBytes(element.size + this.cellsPerTile * components * this.pointsPerCell, width), (cells) =>
      interpolateCells(this.over(endCell - beginCell, width * components), {
        ...cells,
        firstCell: beginCell,
        derivative: part === "derivative",
        plane,
        width,
        cellsPerTile: this.cellsPerTile,
        cellDofs,
        field: field.data,
        data: out.subarray(0, width * components * plane),
      }),
    );
  }

  private over(count: number, planes: number): Range {
    return { count, grain: this.cellsPerTile * Math.ceil(512 / (planes + 8)) };
  }

  /** Returns the number of points in the batch. */
  private requireBatch(beginCell: number, endCell: number, data: Float64Array, planes: number): number {
    const { cellCount } = this.space.mesh;
    if (![beginCell, endCell].every(Number.isInteger) || beginCell < 0 || beginCell > endCell || endCell > cellCount) {
      throw new InputError(
        `The cells from ${beginCell} up to ${endCell} are not a batch of this mesh.`,
        `Give whole numbers, in order, from 0 to ${cellCount}.`,
      );
    }
    const plane = (endCell - beginCell) * this.pointsPerCell;
    if (!(data instanceof Float64Array) || data.length < planes * plane) {
      throw new InputError(
        `The batch needs ${planes} planes of ${plane} points, and the array does not hold them.`,
        `Give a Float64Array of at least ${planes * plane} numbers.`,
      );
    }
    return plane;
  }
}

/** The rule of this degree on every cell of the space. */
export function cellQuadrature<S extends AnySpace>(space: S, degree: number): CellQuadrature<S> {
  return new CellQuadrature(space, cellRule(space.mesh, degree));
}
