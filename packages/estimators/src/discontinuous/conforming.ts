// Continuous functions near a discontinuous one.
import { type AnySpace, continuous, setBoundaryValues } from "@proj/fem";
import type { AnyMesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { overCells } from "./cells";
import type { ConformingChoice } from "./choice";
import { boundaryPart, subtractJumps } from "./faces";
import { type DiscreteField, type Setting, transferred } from "./setting";
import { energySolve, type SolverOptions } from "./solve";
import { leastEnergySubdivision } from "./subdivision";

export interface ProjectionOptions extends SolverOptions {
  /**
   * `"norm"`, the default, is nearest in the broken norm. `"form"` is orthogonal in the method's own form: for an exact
   * solve, and a space within the method's, it is the conforming finite element solution.
   */
  readonly in?: "norm" | "form";
  /** By default those of the approximation. The mesh may be any refinement. */
  readonly degree?: number;
  readonly mesh?: AnyMesh;
}

/** The mean at each node, and the data on the fixed faces. */
export function nodalMeans({ method, data }: Setting, field: DiscreteField, space: AnySpace): DiscreteField {
  const means = transferred(field, space);
  setBoundaryValues(space, means.values, method.boundary.fixed, data.value);
  return means;
}

function averagedIn(setting: Setting, owner: Scope, degree: number = setting.degree): DiscreteField {
  return nodalMeans(setting, setting.solution, owner.own(continuous(setting.mesh, { degree })));
}

/** The same continuous function on a mesh that is at least as fine. */
export function refinedField(field: DiscreteField, mesh: AnyMesh, owner: Scope): DiscreteField {
  const { mesh: own, element } = field.space;
  return own === mesh ? field : transferred(field, owner.own(continuous(mesh, { degree: element.degree })));
}

function project(setting: Setting, options: ProjectionOptions, owner: Scope): DiscreteField {
  using scope = new Scope();
  const { solution: u, conductor, method } = setting;
  const v = averagedIn(setting, owner, options.degree);
  const { space } = v;
  const loads = scope.f64(space.size);
  overCells(setting, setting.rule(space), (cells) => {
    const slope = cells.add(cells.gradient(u), -1, cells.gradient(v));
    cells.addLoads(space, "derivative", cells.times(conductor.tensor, slope), loads);
    if (method.reaction === 0) return;
    cells.addLoads(space, "value", cells.times(method.reaction, cells.add(cells.value(u), -1, cells.value(v))), loads);
  });
  const open = boundaryPart(setting, "free", setting.ruleDegree(space), scope);
  if (open) {
    const own = open.value(u);
    open.addLoads(
      space,
      "value",
      open.value(v).map((value, p) => open.transfer[p] * (own[p] - value)),
      loads,
    );
  }
  if (options.in === "form") subtractJumps(setting, space, loads);
  const step = energySolve(setting, space, loads, options);
  return { space, values: step.map((change, dof) => v.values[dof] + change) };
}

/** The choices for the option `conforming`. */
export const conforming = {
  /** The mean of the values at each node. */
  averaged: (): ConformingChoice => ({
    find: ({ own, finest }, owner) => refinedField(averagedIn(own, owner), finest.mesh, owner),
  }),

  /**
   * The means on the faces, joined to the approximation across a layer inside each cell. Each cell is cut into the
   * number of parts a side, up to `most`, that gives it the least energy.
   */
  subdivided({ most = 8 }: { readonly most?: number } = {}): ConformingChoice {
    if (!(Number.isInteger(most) && most > 0))
      throw new InputError(`A side cannot be cut into ${most} parts.`, "Give a whole number from 1 on.");
    return {
      find({ finest }, owner) {
        const means = averagedIn(finest, owner);
        return { ...means, subdivision: leastEnergySubdivision(finest, means, most, owner) };
      },
    };
  },

  /** The projection onto a continuous space, which takes one solve. */
  projected: (options: ProjectionOptions = {}): ConformingChoice => ({
    mesh: options.mesh,
    find({ own, finest }, owner) {
      const setting = options.mesh === finest.mesh ? finest : own.on(options.mesh ?? own.mesh, owner);
      return refinedField(project(setting, options, owner), finest.mesh, owner);
    },
  }),
} as const;
