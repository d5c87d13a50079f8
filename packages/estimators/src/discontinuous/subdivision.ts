// The search of Lazarov, Repin and Tomar (2006, section 5.1.1) for the width of the layer along each cell's boundary.
import { brokenSpace, discontinuous, type QuadratureRule } from "@proj/fem";
import type { Scope } from "@proj/runtime";
import { overCells } from "./cells";
import { innerElement, piecewiseRule } from "./pieces";
import { type DiscreteField, type Setting, transferred } from "./setting";

/** A function that vanishes on all faces. It takes the means to the approximation at the inner nodes of the pieces. */
export interface Subdivision {
  /** For each cell, the parts into which a side is cut. */
  readonly parts: Uint16Array;
  /** Entry m - 1 is the function with m parts in every cell. */
  readonly corrections: readonly DiscreteField[];
}

export const ruleOnPieces = (setting: Setting, rule: QuadratureRule, parts: number): QuadratureRule =>
  parts === 1 ? rule : piecewiseRule(setting.solution.space, rule, parts);

/** What a correction z adds to each cell's energy a(v, v) / 2 - (f, v). */
function energyChanges(setting: Setting, v: DiscreteField, z: DiscreteField, parts: number): Float64Array {
  const { conductor, method } = setting;
  const changes = new Float64Array(setting.mesh.cellCount);
  overCells(setting, ruleOnPieces(setting, setting.rule(), parts), (cells) => {
    const [value, slope] = [cells.value(z), cells.gradient(z)];
    cells.integrate(changes, cells.times(conductor.tensor, cells.add(cells.gradient(v), 0.5, slope)), slope);
    if (method.reaction !== 0) cells.integrate(changes, cells.add(cells.value(v), 0.5, value), value, method.reaction);
    cells.integrate(changes, cells.source(), value, -1);
  });
  return changes;
}

export function leastEnergySubdivision(
  setting: Setting,
  means: DiscreteField,
  most: number,
  owner: Scope,
): Subdivision {
  const { mesh, degree, solution } = setting;
  const nodal = owner.own(discontinuous(mesh, { degree }));
  const [u, v] = [solution, means].map((field) => transferred(field, nodal).values);
  const values = owner.hold(u.map((value, dof) => value - v[dof]));
  const parts = new Uint16Array(mesh.cellCount);
  const least = new Float64Array(mesh.cellCount).fill(Infinity);
  const corrections = Array.from({ length: most }, (_, k) => {
    const correction = { space: owner.own(brokenSpace(mesh, innerElement(nodal, k + 1))), values };
    energyChanges(setting, means, correction, k + 1).forEach((change, cell) => {
      if (change < least[cell]) [least[cell], parts[cell]] = [change, k + 1];
    });
    return correction;
  });
  return { parts, corrections };
}
