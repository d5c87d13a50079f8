import { image, SparseMatrix, vectors } from "@proj/linalg";
import { InputError, Scope } from "@proj/runtime";
import { isBarycentric } from "../elements/element";
import { assembleRows, findNonFinite } from "../generated/assembly";
import { simplexRule } from "../quadrature/simplex";
import { componentsOf, MappedElement } from "../spaces/mapped";
import { ownedRows, RUN } from "../spaces/runs";
import type { Space } from "../spaces/space";
import {
  type Coefficient,
  type Form,
  forms,
  type Operand,
  partsOf,
  type RealCoefficient,
  requireCoefficient,
} from "./forms";

export interface AssemblyOptions {
  /** Integrates by the rule of this degree. The default is exact on flat cells, in closed form where there is one. */
  readonly degree?: number;
}

/** Kernels list the components of the value and then those of the derivative. */
function componentRange(space: Space, { of, component }: Operand): { first: number; count: number } {
  const components = componentsOf(space);
  const [first, count] = [of === "value" ? 0 : components.value, components[of]];
  if (component === undefined) return { first, count };
  if (!Number.isInteger(component) || component < 0 || component >= count) {
    throw new InputError(`The ${of} has no component ${component}.`, `Count its ${count} components from 0.`);
  }
  return { first: first + component, count: 1 };
}

/** All coefficients in one array, and where each starts. One that several forms share is stored once. */
function pack(parts: RealCoefficient[], cellCount: number, scope: Scope): [Float64Array, Map<RealCoefficient, number>] {
  const starts = new Map<RealCoefficient, number>();
  let length = 0;
  for (const part of new Set(parts)) {
    requireCoefficient(part, cellCount);
    starts.set(part, length);
    length += typeof part === "number" ? 1 : cellCount;
  }
  const packed = scope.array(Float64Array, length, { zero: false });
  for (const [part, start] of starts) {
    packed.set(typeof part === "number" ? [part] : part, start);
    if (typeof part === "number") continue;
    const found = Int32Array.of(-1);
    findNonFinite({ count: cellCount, grain: 65536 }, { values: packed.subarray(start), found });
    if (found[0] >= 0) {
      throw new InputError(`A coefficient is ${part[found[0]]} in cell ${found[0]}.`, "Give finite numbers.");
    }
  }
  return [packed, starts];
}

/** The matrices of several forms, in one pass over the cells. All have the pattern `space.pattern`. */
export function assemble(space: Space, list: readonly Form[], options: AssemblyOptions = {}): SparseMatrix[] {
  using scope = new Scope();
  const { mesh, element, geometry } = space;
  const parts = list.map((form) => partsOf(form.coefficient));
  const [factors, starts] = pack(parts.flat(), mesh.cellCount, scope);
  const terms = list.flatMap((form, f) => {
    const [test, trial] = [componentRange(space, form.test), componentRange(space, form.trial)];
    if (test.count !== trial.count) {
      throw new InputError(
        `A form multiplies ${test.count} components of the test function with ${trial.count} of the trial function.`,
        "Choose one with `component`.",
      );
    }
    return parts[f].map((part) => [
      test.first,
      trial.first,
      test.count,
      starts.get(part) ?? 0,
      Number(typeof part !== "number"),
    ]);
  });

  const linear = options.degree === undefined && [element, geometry.element].every(isBarycentric);

  const degree = options.degree ?? 2 * Math.max(element.degree, geometry.element.degree);
  const mapped = new MappedElement(space, simplexRule(mesh.dimension, linear ? 1 : degree));
  const { pattern } = space;
  const entryCount = pattern.columnIndex.length;
  const out = scope.array(Float64Array, terms.length * entryCount, { zero: false });
  mapped.run(4 * RUN + 16 * terms.length * element.size ** 2, (cells) =>
    assembleRows(ownedRows(space.size), {
      ...cells,
      linear,
      cells: mesh.cellCount,
      dofs: space.cellDofs,
      spans: space.spans,
      termList: Int32Array.from(terms.flat()),
      count: terms.length,
      factors,
      starts: pattern.rowStart,
      columns: pattern.columnIndex,
      entryCount,
      out,
    }),
  );
  let term = 0;
  return parts.map((ofForm) => {
    const [re, im] = ofForm.map(() => out.subarray(term * entryCount, ++term * entryCount));
    return new SparseMatrix(pattern, re, im);
  });
}

/** Entry (i, j) is int w grad N_i . grad N_j. */
export function stiffness(space: Space, coefficient?: Coefficient): SparseMatrix {
  return assemble(space, [forms.stiffness(coefficient)])[0];
}

/** Entry (i, j) is int w N_i . N_j. */
export function mass(space: Space, coefficient?: Coefficient): SparseMatrix {
  return assemble(space, [forms.mass(coefficient)])[0];
}

/** Entry (i, j) is int w N_i d_axis N_j. */
export function derivative(space: Space, axis: number, coefficient?: Coefficient): SparseMatrix {
  return assemble(space, [forms.derivative(axis, coefficient)])[0];
}

/** The row sums of the mass matrix, in an ordinary array. On a Lagrange space they are int w N_i. */
export function lumpedMass(space: Space, coefficient?: RealCoefficient): Float64Array {
  using matrix = mass(space, coefficient);
  return image(matrix, vectors(new Float64Array(space.size).fill(1))).data;
}
