// The three free functions of an estimate, and how each is chosen. Any choice gives bounds that hold.
import type { AnyMesh } from "@proj/mesh";
import type { Scope } from "@proj/runtime";
import type { EnergyConstants } from "./constants";
import type { DiscreteField, Setting } from "./setting";
import type { Subdivision } from "./subdivision";

/** A continuous function with the given values on the fixed faces. */
export interface ConformingField extends DiscreteField {
  /** What is added to it inside the cells. */
  readonly subdivision?: Subdivision;
}

/** A vector with continuous normal components, in a space whose derivative is the divergence. */
export interface FluxField extends DiscreteField {
  /** The steps of the linear solver in each sweep of a minimisation. */
  readonly iterations?: readonly number[];
}

export interface ConformingChoice {
  /** A refinement that it needs. The estimate is made on the finest mesh that any choice names. */
  readonly mesh?: AnyMesh;
  /** Returns a field on that finest mesh. `own` has the approximation's mesh. */
  find(given: { readonly own: Setting; readonly finest: Setting }, owner: Scope): ConformingField;
}

/** A choice of the flux, or of the witness of the lower bound. */
export interface DependentChoice<Result extends DiscreteField = DiscreteField> {
  readonly mesh?: AnyMesh;
  /** Returns a field on the mesh of the setting. */
  find(
    given: { readonly setting: Setting; readonly conforming: DiscreteField; readonly constants: EnergyConstants },
    owner: Scope,
  ): Result;
}
