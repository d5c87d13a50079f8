import type { Element, Space } from "@proj/fem";
import { boundingBox } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import { CENTRE, CORNERS, CURLS, DIAMETER, JACOBIAN, MAP, NORMAL } from "../layout";
import { polynomials } from "./polynomials";
import { isConstant, isLinear, requireOneSurface, sameEntries } from "./spaces";

/** Completes the record of the flat triangle whose corners it has. */
function describeTriangle(record: Float64Array): void {
  const edge = (opposite: number, c: number): number =>
    record[CORNERS + 3 * ((opposite + 1) % 3) + (c % 3)] - record[CORNERS + 3 * ((opposite + 2) % 3) + (c % 3)];
  const length = (i: number): number => Math.hypot(edge(i, 0), edge(i, 1), edge(i, 2));
  const cross = (c: number): number => edge(1, c + 1) * edge(2, c + 2) - edge(1, c + 2) * edge(2, c + 1);
  const jacobian = Math.hypot(cross(0), cross(1), cross(2));
  record[JACOBIAN] = jacobian;
  record[DIAMETER] = Math.max(length(0), length(1), length(2));
  for (let c = 0; c < 3; c++) {
    record[CENTRE + c] = (record[CORNERS + c] + record[CORNERS + 3 + c] + record[CORNERS + 6 + c]) / 3;
    record[NORMAL + c] = cross(c) / jacobian;
    for (let i = 0; i < 3; i++) record[CURLS + 3 * i + c] = edge(i, c) / jacobian;
  }
}

/** A space as kernels see it. Both spaces of a pair have the same number of functions on a panel. */
export interface Side {
  readonly size: number;
  /** For each cell, the dof that each function belongs to. One dof may have several: a constant is the sum of all. */
  readonly cellDofs: Int32Array;
  /** The functions as polynomials. Zeros make up the number. */
  readonly basis: Float64Array;
}

/** The element whose functions stand for those of a space. Constants borrow one, to share its kernels and its symmetry. */
function carrier({ element, geometry }: Space, other: Element): Element {
  if (!isConstant(element)) return element;
  if (isConstant(other)) return isLinear(geometry.element) ? geometry.element : element;
  return other.family === "lagrange" ? other : element;
}

/** The triangles of a space, or of a test and a trial space, as kernels read them. */
export class Panels extends Resource {
  /** Coordinates are kept relative to this point, so that a distant mesh loses no digits in quadrature. */
  readonly origin: readonly number[];
  /** True for hat functions or constants on flat triangles. */
  readonly flat: boolean;
  readonly stride: number;
  /** The longest edge. */
  readonly longest: number = 0;
  readonly test: Side;
  /** The same object as `test` if there is one space. */
  readonly trial: Side;
  /** True if the two sides differ in their dofs at most. */
  readonly oneBasis: boolean;
  /** The arguments by which a kernel knows the surface. */
  readonly tables: { panels: Float64Array; basis: Float64Array; functions: number; degree: number };

  constructor(
    readonly space: Space,
    trial: Space = space,
  ) {
    super();
    requireOneSurface({ test: space, trial });
    const { mesh, geometry } = space;
    const elements = [carrier(space, trial.element), carrier(trial, space.element)];
    const functions = Math.max(elements[0].size, elements[1].size);
    const { min, max } = boundingBox(mesh);
    const origin = min.map((low, c) => (low + max[c]) / 2);
    const degree = Math.max(elements[0].degree, elements[1].degree, geometry.element.degree);
    const shapes = polynomials(geometry.element, degree);
    const nodeCount = geometry.element.size;
    const terms = shapes.length / nodeCount;
    const stride = MAP + 3 * terms;
    const panels = new Float64Array(mesh.cellCount * stride);
    for (let cell = 0; cell < mesh.cellCount; cell++) {
      const record = panels.subarray(cell * stride, (cell + 1) * stride);
      for (let c = 0; c < 3; c++) {
        for (let i = 0; i < 3; i++)
          record[CORNERS + 3 * i + c] = mesh.vertices[3 * mesh.cells[3 * cell + i] + c] - origin[c];
        for (let node = 0; node < nodeCount; node++) {
          const x = geometry.nodes[3 * geometry.cellNodes[cell * nodeCount + node] + c] - origin[c];
          for (let term = 0; term < terms; term++) record[MAP + c * terms + term] += x * shapes[node * terms + term];
        }
      }
      describeTriangle(record);
      if (!(record[JACOBIAN] > 0)) throw new InputError(`Triangle ${cell} has no area.`, "Remove it, or mesh again.");
      this.longest = Math.max(this.longest, record[DIAMETER]);
    }
    this.origin = origin;
    this.flat = elements.every(isLinear) && isLinear(geometry.element);
    this.stride = stride;
    const side = ({ size, cellDofs, element: own }: Space, element: Element): Side => {
      const basis = this.scope.f64(functions * terms);
      basis.set(polynomials(element, degree));
      if (own.size === functions) return { size, basis, cellDofs: this.scope.hold(cellDofs) };
      const spread = new Int32Array(mesh.cellCount * functions).map(
        (_, k) => cellDofs[Math.floor(k / functions) * own.size + Math.min(k % functions, own.size - 1)],
      );
      return { size, basis, cellDofs: this.scope.hold(spread) };
    };
    this.test = side(space, elements[0]);
    this.trial = trial === space ? this.test : side(trial, elements[1]);
    this.oneBasis = sameEntries(this.test.basis, this.trial.basis);
    this.tables = { panels: this.scope.hold(panels), basis: this.test.basis, functions, degree };
  }

  centre(cell: number, axis: number): number {
    return this.tables.panels[cell * this.stride + CENTRE + axis];
  }
}
