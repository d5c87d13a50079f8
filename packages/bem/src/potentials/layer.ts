import { type Space, simplexRule } from "@proj/fem";
import { complex, copyLanes, requireShape, type Vectors, zeros } from "@proj/linalg";
import { InputError, Resource, type Scope } from "@proj/runtime";
import { type GreensFunction, waveOf } from "../green/green";
import type { ClusterTree } from "../hmatrix/cluster-tree";
import { pointsOf, type RulePoint, requireFollowable } from "../quadrature/pair-rules";
import { requireOriented } from "../surface/orientation";
import { Panels } from "../surface/panels";
import { requireSurface } from "../surface/spaces";
import { neighbours } from "./neighbours";
import { cellTree } from "./plan";

/** The highest degree whose rule fits a batch. */
const HIGHEST_DEGREE = 21;

/** Some lanes of complex vectors, or zeros. */
export function lanesOf(x: Vectors | undefined, rows: number, first: number, lanes: number, scope: Scope): Vectors {
  const part = zeros({ rows, lanes, field: "complex" }, scope);
  if (x)
    copyLanes(
      x,
      part,
      Array.from({ length: lanes }, (_, to) => ({ from: first + to, to })),
    );
  return part;
}

/** A single and a double layer whose densities lie in one space. */
export class Layer extends Resource {
  readonly panels: Panels;
  /** Complex copies. */
  readonly single?: Vectors;
  readonly double?: Vectors;
  private builtMaps?: { tree: ClusterTree; cells: Int32Array; neighbours: Int32Array };

  constructor(
    space: Space,
    readonly green: GreensFunction,
    readonly lanes: number,
    { single, double }: { single?: Vectors; double?: Vectors },
  ) {
    super();
    requireSurface(space);
    if (double) requireOriented(space.mesh);
    for (const given of [single, double]) {
      if (!given) continue;
      requireShape(given, { rows: space.size, lanes, field: given.field });
      if (!given.data.every(Number.isFinite))
        throw new InputError("A density is not finite.", "Check the solve that gave it.");
    }
    this.panels = this.scope.own(new Panels(space));
    const { wavenumber, damping } = waveOf(green);
    try {
      // A decay length counts as half a radian.
      requireFollowable(Math.hypot(wavenumber, damping / 2) * this.panels.longest);
    } catch (error) {
      this.dispose();
      throw error;
    }
    [this.single, this.double] = [single, double].map(
      (given) => given && lanesOf(given, space.size, 0, lanes, this.scope),
    );
  }

  /** The modulus of the wavenumber times the longest edge. */
  get phase(): number {
    return complex.abs(this.green.wavenumber ?? 0) * this.panels.longest;
  }

  /** What only the field at points needs. */
  get maps(): { tree: ClusterTree; cells: Int32Array; neighbours: Int32Array } {
    if (this.builtMaps) return this.builtMaps;
    const tree = cellTree(this.panels);
    this.builtMaps = {
      tree,
      cells: this.scope.hold(tree.order),
      neighbours: this.scope.hold(neighbours(this.panels.space)),
    };
    return this.builtMaps;
  }

  /** The arguments by which a kernel knows the surface and the equation. */
  get tables() {
    return { ...this.panels.tables, ...waveOf(this.green), dofs: this.panels.test.cellDofs };
  }

  /** A rule for the functions and the geometry, times the wave, times a polynomial of degree `extra`. */
  rule(dimension: number, extra: number): RulePoint[] {
    const degree = 2 * this.panels.tables.degree + Math.floor(this.phase) + extra;
    return pointsOf(simplexRule(dimension, dimension === 2 ? Math.min(degree, HIGHEST_DEGREE) : degree));
  }
}
