import type { SparseMatrix, SparsePattern } from "@proj/linalg";
import type { Scope } from "@proj/runtime";
import { convert } from "../generated/setup";
import type { Hierarchy } from "../hierarchy";
import { type Schedule, schedule } from "./schedule";

export type Floats = Float32Array | Float64Array;

export interface Transfer {
  readonly pattern: SparsePattern;
  readonly values: Floats;
}

/** A matrix as the kernels read it: in the cycle's precision, and in the order of the sweep. */
export interface SweptMatrix extends Schedule {
  readonly rows: number;
  readonly rowStart: Int32Array;
  readonly a: Floats;
  readonly b: Floats;
}

/** Its matrices are scaled to a largest diagonal entry of 1. */
export interface PreparedLevel extends SweptMatrix {
  readonly prolongation?: Transfer;
  readonly restriction?: Transfer;
}

export interface Scales {
  /** The largest diagonal entries of A and B. */
  readonly a: number;
  readonly b: number;
  /** The largest diagonal entry of A over its smallest. */
  readonly contrast: number;
}

function extremes(values: Float64Array): { least: number; most: number } {
  let [least, most] = [Infinity, 0];
  for (let i = 0; i < values.length; i++) {
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
  }
  return { least, most };
}

export function scalesOf(hierarchy: Hierarchy): Scales {
  return hierarchy.shared("scales", () => {
    const [{ A, B }] = hierarchy.levels;
    const { least, most } = extremes(A.diagonal());
    return { a: most || 1, b: (B && extremes(B.diagonal()).most) || 1, contrast: most / least };
  });
}

export const floats = (scope: Scope, single: boolean, length: number): Floats =>
  single ? scope.f32(length) : scope.f64(length);

export function prepare(hierarchy: Hierarchy, single: boolean): PreparedLevel[] {
  const scales = scalesOf(hierarchy);
  const schedules = hierarchy.shared("schedules", (scope) =>
    hierarchy.levels.map(({ A }) => {
      const origins = scope.array(Int32Array, A.values.length, { zero: false });
      return { ...schedule(A.pattern, scope, origins), origins };
    }),
  );
  return hierarchy.shared(single ? "single" : "double", (scope) =>
    hierarchy.levels.map(({ A, B, transfer }, index) => {
      const order = schedules[index];
      const converted = ({ values }: SparseMatrix, factor: number, permute: boolean): Floats => {
        const out = floats(scope, single, values.length);
        convert(
          { count: values.length, grain: 32768 },
          { single, permute, origins: order.origins, factor, values, out },
        );
        return out;
      };
      const asTransfer = (T: SparseMatrix): Transfer => ({
        pattern: T.pattern,
        values: single ? converted(T, 1, false) : T.values,
      });
      const a = converted(A, 1 / scales.a, true);
      return {
        ...order,
        rows: A.rows,
        rowStart: A.pattern.rowStart,
        a,
        b: B ? converted(B, 1 / scales.b, true) : a,
        prolongation: transfer && asTransfer(transfer.prolongation),
        restriction: transfer && asTransfer(transfer.restriction),
      };
    }),
  );
}
