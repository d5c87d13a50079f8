import { InputError } from "@proj/runtime";
import { functionalsOf } from "../elements/functionals";
import type { QuadratureRule } from "../quadrature/gauss";
import { CellMap } from "../spaces/cell-map";
import { componentsOf } from "../spaces/mapped";
import type { AnySpace } from "../spaces/space";
import { CellQuadrature } from "./cell-quadrature";
import { type PointFunction, sample } from "./sample";

/** The points at which `interpolant` needs a field, as a rule for `new CellQuadrature(anySpace, rule)`. */
export function interpolationRule({ element }: AnySpace): QuadratureRule {
  const { count, points } = functionalsOf(element);
  return { count, points, weights: new Float64Array(count) };
}

/** For each dof, 1 over the number of cells that have it. */
export function dofShares({ size, cellDofs }: AnySpace): Float64Array {
  const counts = new Float64Array(size);
  for (let k = 0; k < cellDofs.length; k++) counts[cellDofs[k]]++;
  return counts.map((count) => 1 / count);
}

function sampleField(space: AnySpace, field: PointFunction): Float64Array {
  using quadrature = new CellQuadrature(space, interpolationRule(space));
  const { cellCount, spaceDimension } = space.mesh;
  const count = cellCount * quadrature.pointsPerCell;
  const points = new Float64Array((spaceDimension + 1) * count);
  quadrature.points(0, cellCount, points);
  return sample(field, { points, count, axes: spaceDimension }, componentsOf(space).value);
}

/**
 * The function of the space that has the dofs of a field. A dof that cells share is the mean of what each gives, so this
 * averages the nodal values of a discontinuous function, or the normal components of a flux. The field is a function of
 * position, or values at `interpolationRule(space)` on all cells, as [component][cell][point].
 */
export function interpolant(space: AnySpace, field: PointFunction | Float64Array): Float64Array {
  const { mesh, element, cellDofs, cellSigns } = space;
  const { count, points, factors } = functionalsOf(element);
  const components = componentsOf(space).value;
  const values = typeof field === "function" ? sampleField(space, field) : field;
  const plane = mesh.cellCount * count;
  if (values.length !== components * plane) {
    throw new InputError(
      `${values.length} values are not ${components} components at ${plane} points.`,
      "Give the field at `interpolationRule(space)` on every cell.",
    );
  }
  const piola = element.vector === "normal" ? new CellMap(space.geometry, points) : undefined;
  const length = count * components;
  const used = Int32Array.from(factors.keys()).filter((k) => factors[k] !== 0);
  const [functional, place] = [used.map((k) => k / length), used.map((k) => k % length)];
  const reference = new Float64Array(length);
  const out = new Float64Array(space.size);
  for (let cell = 0; cell < mesh.cellCount; cell++) {
    for (let p = 0, at = cell * count; p < count; p++, at++) {
      const pull = piola?.at(cell, p).adjugate;
      for (let c = 0; c < components; c++) {
        reference[p * components + c] = pull
          ? pull[3 * c] * values[at] + pull[3 * c + 1] * values[plane + at]
          : values[c * plane + at];
      }
    }
    for (let k = 0; k < used.length; k++) {
      const slot = cell * element.size + functional[k];
      out[cellDofs[slot]] += (cellSigns ? cellSigns[slot] : 1) * factors[used[k]] * reference[place[k]];
    }
  }
  return dofShares(space).map((share, dof) => share * out[dof]);
}
