import type { Element, Space } from "@proj/fem";
import { boundingBox } from "@proj/mesh";
import { InputError, Resource } from "@proj/runtime";
import { CENTRE, CORNERS, CURLS, DIAMETER, JACOBIAN, MAP, NORMAL } from "../layout";
import { polynomials } from "./polynomials";

const isLinear = ({ family, degree }: Element): boolean => family === "lagrange" && degree === 1;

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

function requireSurface({ mesh, element, cellSigns }: Space): void {
  if (mesh.dimension === 2 && mesh.spaceDimension === 3 && element.formDegree === 0 && !cellSigns) return;
  throw new InputError(
    "Boundary operators need continuous scalar functions on triangles in space.",
    "Give `lagrange(surfaceMesh)`, or `trace(volumeSpace).space`.",
  );
}

/** The triangles of a space as kernels read them. */
export class Panels extends Resource {
  /** Coordinates are kept relative to this point, so that a distant mesh loses no digits in quadrature. */
  readonly origin: readonly number[];
  /** True for hat functions on flat triangles. */
  readonly flat: boolean;
  readonly stride: number;
  /** The arguments by which a kernel knows the surface. */
  readonly tables: { panels: Float64Array; basis: Float64Array; functions: number; degree: number };

  constructor(readonly space: Space) {
    super();
    requireSurface(space);
    const { mesh, element, geometry } = space;
    const { min, max } = boundingBox(mesh);
    const origin = min.map((low, c) => (low + max[c]) / 2);
    const degree = Math.max(element.degree, geometry.element.degree);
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
    }
    this.origin = origin;
    this.flat = isLinear(element) && isLinear(geometry.element);
    this.stride = stride;
    const basis = this.scope.hold(polynomials(element, degree));
    this.tables = { panels: this.scope.hold(panels), basis, functions: element.size, degree };
  }

  centre(cell: number, axis: number): number {
    return this.tables.panels[cell * this.stride + CENTRE + axis];
  }
}
