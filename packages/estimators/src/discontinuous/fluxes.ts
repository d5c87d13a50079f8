// Vectors in H(div) near the flux of the approximation.
import {
  type AnySpace,
  continuous,
  discontinuous,
  interpolant,
  interpolationRule,
  isBroken,
  mass,
  raviartThomas,
  vectorSpace,
  whitney,
} from "@proj/fem";
import { image, ldlt, vectors } from "@proj/linalg";
import type { AnyMesh, Mesh } from "@proj/mesh";
import { InputError, Scope } from "@proj/runtime";
import { type Cells, overCells } from "./cells";
import type { DependentChoice, FluxField } from "./choice";
import { subtractJumps } from "./faces";
import { type MinimiserOptions, minimise } from "./minimise";
import { type DiscreteField, type Setting, transferred } from "./setting";

export interface FluxSpaceOptions {
  /** `raviartThomas`, `whitney(mesh, 2)` on tetrahedra, or `continuousVectors`. It is disposed of after use. */
  readonly space?: (mesh: AnyMesh) => AnySpace;
}

/** Vectors whose components are all continuous, as a space for fluxes. */
export function continuousVectors(mesh: AnyMesh, { degree = 1 }: { readonly degree?: number } = {}): AnySpace {
  using scalar = continuous(mesh, { degree });
  return mesh.dimension === 1 ? continuous(mesh, { degree }) : vectorSpace(scalar, { derivative: "divergence" });
}

export function requireFluxSpace(space: AnySpace, mesh: AnyMesh): void {
  const { vector, formDegree, degree, family } = space.element;
  const isVector = vector === "normal" || vector === "divergence" || formDegree === 2;
  const isJoined = mesh.cellCount === 1 || !isBroken(space);
  if (
    space.mesh === mesh &&
    degree > 0 &&
    isJoined &&
    formDegree < mesh.dimension &&
    (isVector || mesh.dimension === 1)
  )
    return;
  throw new InputError(
    `This ${family} space is not in H(div) on the mesh of the estimate.`,
    "Give `raviartThomas(mesh, { order })`, `continuousVectors(mesh, { degree })`, or on tetrahedra `whitney(mesh, 2)`.",
  );
}

/** By default Raviart-Thomas fields of this order, which tetrahedra do not have. */
function spaceFor({ mesh, degree }: Setting, order: number, options: FluxSpaceOptions, owner: Scope): AnySpace {
  const standard = (): AnySpace =>
    mesh.dimension < 3 ? raviartThomas(mesh, { order: Math.min(6, order) }) : continuousVectors(mesh, { degree });
  const space = owner.own(options.space?.(mesh) ?? standard());
  requireFluxSpace(space, mesh);
  return space;
}

/** The diffusivity times a gradient, with the mean of whatever cells share. */
function averagedInto(space: AnySpace, setting: Setting, gradient: (cells: Cells) => Float64Array): FluxField {
  if (space.element.family === "whitney")
    throw new InputError("Fluxes cannot be averaged into Whitney forms.", "Minimise, or give `continuousVectors`.");
  const rule = interpolationRule(space);
  const { cellCount, dimension } = setting.mesh;
  const values = new Float64Array(dimension * cellCount * rule.count);
  overCells(setting, rule, (cells) => {
    const flux = cells.times(setting.conductor.tensor, gradient(cells));
    for (let a = 0; a < dimension; a++)
      values.set(flux.subarray(a * cells.count, (a + 1) * cells.count), (a * cellCount + cells.begin) * rule.count);
  });
  return { space, values: interpolant(space, values) };
}

/** The components of the gradient that the mixed form of the method has: the broken one, less the lifted jumps. */
function liftedGradient(setting: Setting, owner: Scope): DiscreteField[] {
  using scope = new Scope();
  const space = owner.own(discontinuous(setting.mesh, { degree: setting.degree }));
  const loads = Array.from({ length: setting.mesh.dimension }, () => scope.f64(space.size));
  overCells(setting, setting.rule(), (cells) => {
    const gradient = cells.gradient(setting.solution);
    for (const [axis, each] of loads.entries())
      cells.addLoads(space, "value", gradient.subarray(axis * cells.count), each);
  });
  const inverse = scope.own(ldlt(scope.own(mass(space))));
  return loads.map((each, axis) => {
    subtractJumps(setting, space, each, axis);
    return { space, values: image(inverse, vectors(each)).data };
  });
}

/** The choices for the option `flux`. The first three solve nothing, and their spaces have by default one order less. */
export const fluxes = {
  /** The mean of the approximation's flux. */
  averaged: (options: FluxSpaceOptions = {}): DependentChoice<FluxField> => ({
    find: ({ setting }, owner) =>
      averagedInto(spaceFor(setting, setting.degree - 1, options, owner), setting, (cells) =>
        cells.gradient(setting.solution),
      ),
  }),

  /** The mean of the flux of a solution on a refined mesh. */
  finer: (solution: DiscreteField, options: FluxSpaceOptions = {}): DependentChoice<FluxField> => ({
    mesh: solution.space.mesh,
    find({ setting }, owner) {
      const { mesh, element } = solution.space;
      const { degree } = element;
      const field =
        mesh === setting.mesh ? solution : transferred(solution, owner.own(discontinuous(setting.mesh, { degree })));
      return averagedInto(spaceFor(setting, degree - 1, options, owner), setting, (cells) => cells.gradient(field));
    },
  }),

  /** The mean of the flux of the method's mixed form, which counts the jumps. */
  lifted: (options: FluxSpaceOptions = {}): DependentChoice<FluxField> => ({
    find({ setting }, owner) {
      using scope = new Scope();
      const components = liftedGradient(setting, scope);
      return averagedInto(spaceFor(setting, setting.degree - 1, options, owner), setting, (cells) => {
        const gradient = cells.planes(components.length);
        for (const [axis, component] of components.entries()) gradient.set(cells.value(component), axis * cells.count);
        return gradient;
      });
    },
  }),

  /** The flux with the least majorant. By default its divergence has the degree of the approximation. */
  minimised(options: FluxSpaceOptions & MinimiserOptions = {}): DependentChoice<FluxField> {
    const { sweeps = 1, beta = 1 } = options;
    if (!(Number.isInteger(sweeps) && sweeps > 0))
      throw new InputError(`A flux cannot be minimised in ${sweeps} sweeps.`, "Give a whole number from 1 on.");
    if (!(beta > 0 && beta < Infinity)) throw new InputError(`Beta cannot be ${beta}.`, "Give a positive number.");
    return {
      find({ setting, conforming, constants }, owner) {
        // Continuous vectors cannot follow a jump of the diffusivity, and linear functions need no more than these.
        const lowest =
          setting.mesh.dimension === 3 && setting.degree === 1 && ((mesh: AnyMesh) => whitney(mesh as Mesh, 2));
        const space = spaceFor(setting, setting.degree, { space: options.space ?? (lowest || undefined) }, owner);
        const start =
          space.element.family === "whitney"
            ? { space, values: new Float64Array(space.size) }
            : averagedInto(space, setting, (cells) => cells.gradient(conforming));
        return minimise(setting, conforming, start, constants, options);
      },
    };
  },
} as const;
