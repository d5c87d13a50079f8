// Continuous functions that vanish on the fixed faces and resemble the error. The residual of each bounds it from below.
import { continuous } from "@proj/fem";
import type { AnyMesh } from "@proj/mesh";
import { Scope } from "@proj/runtime";
import { overCells, stateOf } from "./cells";
import type { DependentChoice } from "./choice";
import { nodalMeans } from "./conforming";
import { boundaryPart } from "./faces";
import { type DiscreteField, transferred } from "./setting";
import { energySolve, type SolverOptions } from "./solve";

export interface MaximiserOptions extends SolverOptions {
  /** The default is one more than that of the conforming function, or with a `mesh` the same. */
  readonly degree?: number;
  /** A refinement of the approximation's mesh. */
  readonly mesh?: AnyMesh;
}

/** The choices for the option `witness`. */
export const witnesses = {
  /** The averaged solution on a refined mesh, less the conforming function. It solves nothing. */
  finer: (solution: DiscreteField): DependentChoice => ({
    mesh: solution.space.mesh,
    find({ setting, conforming }, owner) {
      const degree = Math.max(solution.space.element.degree, conforming.space.element.degree);
      const space = owner.own(continuous(setting.mesh, { degree }));
      const coarse = transferred(conforming, space).values;
      return { space, values: nodalMeans(setting, solution, space).values.map((value, dof) => value - coarse[dof]) };
    },
  }),

  /** The best function of a richer space, which takes one solve. */
  maximised: (options: MaximiserOptions = {}): DependentChoice => ({
    mesh: options.mesh,
    find({ setting, conforming }, owner) {
      using scope = new Scope();
      const { degree = conforming.space.element.degree + (options.mesh ? 0 : 1) } = options;
      const space = owner.own(continuous(setting.mesh, { degree }));
      const loads = scope.f64(space.size);
      overCells(setting, setting.rule(space, conforming.space), (cells) => {
        const { flux, source } = stateOf(setting, cells, conforming);
        cells.addLoads(space, "value", source, loads);
        cells.addLoads(space, "derivative", cells.times(-1, flux), loads);
      });
      const open = boundaryPart(setting, "free", setting.ruleDegree(space, conforming.space), scope);
      open?.addLoads(space, "value", open.wanted(conforming), loads);
      return { space, values: energySolve(setting, space, loads, options) };
    },
  }),
} as const;
