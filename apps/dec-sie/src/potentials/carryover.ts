// What one solve leaves to the next on the same discretization, as in a sweep.
import {
  type CouplingInterface,
  type ExteriorBand,
  exteriorBand,
  type RobinExterior,
  robinExterior,
} from "@proj/coupling";
import type { Vectors } from "@proj/linalg";
import { memoryLimit, memoryUsage, type Progress, Resource, Scope } from "@proj/runtime";
import { type ExteriorPlan, storageOf } from "./exterior-plan";
import { areWithin, type Conditions } from "./scene";

/** One value, for as long as it serves. */
export class Slot<Key, Value> extends Resource {
  private held?: { readonly key: Key; readonly value: Value };

  /** The old value is released before a new one is made. `make` puts what it builds into the scope. */
  get(key: Key, serves: (old: Key) => boolean, make: (scope: Scope) => Value): Value {
    if (!(this.held && serves(this.held.key))) {
      this.dispose();
      this.held = { key, value: make(this.scope) };
    }
    return this.held.value;
  }

  override dispose(): void {
    this.held = undefined;
    super.dispose();
  }
}

/** A process that is given only this many points of a band, as one of many workers, does without the table. */
const BEFORE_BAND = 2;
/** Solutions are of no use across more than this factor in the wavenumber or a permittivity. */
const NEIGHBOURHOOD = 3;

export class Carryover extends Resource {
  private readonly slots = new Map<string, Slot<unknown, unknown>>();
  private readonly band = new Slot<NonNullable<ExteriorPlan["band"]>, ExteriorBand>();
  private assemblies = 0;
  /** The latest first. */
  private solutions: { readonly conditions: Conditions; readonly solution: Vectors; readonly scope: Scope }[] = [];

  slot<Key, Value>(name: string): Slot<Key, Value> {
    if (!this.slots.has(name)) this.slots.set(name, new Slot());
    return this.slots.get(name) as Slot<Key, Value>;
  }

  exterior(boundary: CouplingInterface, k: number, plan: ExteriorPlan, progress: Progress): RobinExterior {
    const key = `${k} ${plan.compression}`;
    return this.slot<string, RobinExterior>("exterior").get(
      key,
      (old) => old === key,
      (scope) =>
        scope.own(
          this.bandFor(boundary, k, plan, progress)?.at(k) ??
            robinExterior(boundary, { wavenumber: k, ...storageOf(plan.compression), progress }),
        ),
    );
  }

  neighboursOf(conditions: Conditions): Vectors[] {
    return this.solutions
      .filter((each) => areWithin(NEIGHBOURHOOD, each.conditions, conditions, { anyGrading: true }))
      .map(({ solution }) => solution);
  }

  /** Keeps a copy, and drops the oldest solutions beyond `most` lanes. */
  remember(conditions: Conditions, solution: Vectors, most: number): void {
    const scope = new Scope();
    this.solutions.unshift({ conditions, solution: { ...solution, data: scope.copy(solution.data) }, scope });
    let lanes = 0;
    this.solutions = this.solutions.filter((each) => {
      lanes += each.solution.lanes;
      if (lanes > most) each.scope.dispose();
      return lanes <= most;
    });
  }

  /** Releases everything. It can be filled again. */
  override dispose(): void {
    for (const each of [...this.slots.values(), this.band, ...this.solutions.map(({ scope }) => scope)]) each.dispose();
    this.solutions = [];
  }

  private bandFor(
    boundary: CouplingInterface,
    k: number,
    plan: ExteriorPlan,
    progress: Progress,
  ): ExteriorBand | undefined {
    const { band } = plan;
    if (!band || k > band.highest || ++this.assemblies <= BEFORE_BAND) return undefined;
    if (memoryUsage().used + plan.bytes > memoryLimit()) return undefined;
    return this.band.get(
      band,
      (old) => old.highest === band.highest && old.tolerance <= band.tolerance,
      (scope) => scope.own(exteriorBand(boundary, { ...band, progress })),
    );
  }
}
