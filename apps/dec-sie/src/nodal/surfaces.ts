// Surfaces beyond which the potentials are free waves, and follow from their values and normal derivatives.
import { type LayerPotential, layerPotential } from "@proj/bem";
import type { CouplingInterface } from "@proj/coupling";
import { assemble, forms, lagrange, mass, type Space, trace } from "@proj/fem";
import { copyLanes, image, ldlt, type Operator, scale, type Vectors, widthOf, zeros } from "@proj/linalg";
import { createMesh, perCell } from "@proj/mesh";
import { type Progress, Resource, Scope } from "@proj/runtime";
import type { Discretization } from "../potentials/discretization";

/** The four potentials on a surface, and their derivatives from outside. */
export interface Traces {
  readonly values: Vectors;
  readonly flux: Vectors;
}

export function takeRows(all: Vectors, rows: Int32Array): Vectors {
  const width = widthOf(all);
  const data = new Float64Array(rows.length * width);
  for (let i = 0; i < data.length; i++) data[i] = all.data[rows[Math.floor(i / width)] * width + (i % width)];
  return { ...all, rows: rows.length, data };
}

/** The waves D u - S lambda of several excitations, each with its first `lanes` potentials. */
export function wavesOf(surface: Space, wavenumber: number, list: readonly Traces[], lanes: number): LayerPotential {
  const [double, single] = (["values", "flux"] as const).map((key) => {
    const all = zeros({ rows: surface.size, lanes: lanes * list.length, field: "complex" });
    list.forEach((traces, e) => {
      copyLanes(
        traces[key],
        all,
        Array.from({ length: lanes }, (_, from) => ({ from, to: lanes * e + from })),
      );
    });
    return all;
  });
  scale(-1, single);
  return layerPotential(surface, { wavenumber, single, double });
}

/** Below this k, the rule for far fields is that of statics. */
const SLOW = 0.01;

/**
 * The far field of a, with three lanes for each excitation. At a low frequency the net flux of a current loop is far
 * smaller than the error of integrating it over curved triangles. So it is taken as the equations have it.
 */
export function farFieldOf(
  boundary: CouplingInterface,
  k: number,
  list: readonly Traces[],
  directions: Float64Array,
  progress?: Progress,
): Vectors {
  const { space } = boundary.trace;
  using waves = wavesOf(space, k, list, 3);
  const far = waves.farField(directions, progress);
  if (k >= SLOW || space.geometry.element.degree === 1) return far;
  using statics = wavesOf(space, 0, list, 3);
  const excess = statics.farField(Float64Array.of(0, 0, 1)).data;
  list.forEach(({ flux }, e) => {
    image(boundary.load, flux).data.forEach((load, i) => {
      if (i % 4 < 3) excess[(i % 8 < 4 ? 0 : far.lanes) + 3 * e + (i % 4)] += load / (4 * Math.PI);
    });
  });
  return { ...far, data: far.data.map((value, i) => value - excess[i % excess.length]) };
}

/** The space on some of the cells, and for each of its dofs that of the whole. */
function restricted(
  { mesh, element, geometry, cellDofs }: Space,
  cells: Int32Array,
): { part: Space; dofs: Int32Array } {
  const rows = (all: Int32Array, width: number): Int32Array =>
    new Int32Array(width * cells.length).map((_, i) => all[width * cells[Math.floor(i / width)] + (i % width)]);
  const corners = rows(mesh.cells, 4);
  const numbers = new Map(Array.from(new Set(corners), (vertex, number) => [vertex, number]));
  const { nodes, cellNodes, element: shape } = geometry;
  const sub = createMesh({
    dimension: 3,
    vertices: [...numbers.keys()].flatMap((vertex) => [...mesh.vertices.subarray(3 * vertex, 3 * vertex + 3)]),
    cells: corners.map((vertex) => numbers.get(vertex) ?? -1),
    curved: shape.degree > 1 ? { order: shape.degree, nodes, cellNodes: rows(cellNodes, shape.size) } : undefined,
  });
  const part = lagrange(sub, { degree: element.degree });
  const dofs = new Int32Array(part.size);
  rows(cellDofs, element.size).forEach((dof, slot) => {
    dofs[part.cellDofs[slot]] = dof;
  });
  return { part, dofs };
}

/**
 * The surface of the material, where some regions are only background. The flux through it is what balances the
 * equations of those regions, which is far more accurate than the derivative in a cell beside it.
 */
export class MaterialSurface extends Resource {
  readonly space: Space;
  private readonly dofs: Int32Array;
  private readonly helmholtz: Operator;
  private readonly inverseMass: Operator;

  /** @param free for each region, whether it holds neither material nor a current. */
  constructor(
    private readonly discretization: Discretization,
    k: number,
    free: readonly boolean[],
  ) {
    super();
    using temporary = new Scope();
    const { space } = discretization;
    const { mesh } = space;
    const cells = Int32Array.from(mesh.cellRegion.keys()).filter((cell) => !free[mesh.cellRegion[cell]]);
    const { part, dofs } = restricted(space, cells);
    const surface = this.scope.own(trace(temporary.own(part)));
    const weights = perCell(mesh, free.map(Number));
    const form = forms.sum(forms.stiffness(weights), forms.mass(weights.map((weight) => -k * k * weight)));
    this.space = surface.space;
    this.dofs = surface.dofs.map((dof) => dofs[dof]);
    this.helmholtz = this.scope.own(assemble(space, [form])[0]);
    this.inverseMass = this.scope.own(ldlt(temporary.own(mass(surface.space))));
  }

  /** From the potentials in the whole mesh, and their flux through its boundary. */
  tracesOf(inside: Vectors, flux: Vectors): Traces {
    const balance = takeRows(image(this.discretization.boundary.load, flux), this.dofs);
    takeRows(image(this.helmholtz, inside), this.dofs).data.forEach((used, i) => {
      balance.data[i] -= used;
    });
    return { values: takeRows(inside, this.dofs), flux: image(this.inverseMass, balance) };
  }
}
