import { Scope } from "@proj/runtime";
import { copyLanes } from "../vectors/arithmetic";
import { requireShape, zeros } from "../vectors/vectors";
import type { Operator } from "./operator";

/** The operator that applies the first of these to lane 0, the second to lane 1, and so on. It takes them over. */
export function perLane(operators: readonly Operator[]): Operator {
  const [{ rows, columns }] = operators;
  return {
    rows,
    columns,
    field: operators.some(({ field }) => field === "complex") ? "complex" : "real",
    nonlinear: operators.some(({ nonlinear }) => nonlinear),
    requireSolvable(b) {
      requireShape(b, { ...b, lanes: operators.length });
      using scope = new Scope();
      operators.forEach((operator, lane) => {
        if (!operator.requireSolvable) return;
        const one = zeros({ ...b, lanes: 1 }, scope);
        copyLanes(b, one, [{ from: lane, to: 0 }]);
        operator.requireSolvable(one);
        scope.dispose();
      });
    },
    apply(x, y) {
      requireShape(x, { ...x, lanes: operators.length });
      using scope = new Scope();
      const [source, target] = [x, y].map((each) => zeros({ ...each, lanes: 1 }, scope));
      operators.forEach((operator, lane) => {
        copyLanes(x, source, [{ from: lane, to: 0 }]);
        operator.apply(source, target);
        copyLanes(target, y, [{ from: 0, to: lane }]);
      });
    },
    dispose() {
      for (const operator of new Set(operators)) operator.dispose?.();
    },
  };
}
