import type { Chart } from "./blocks";
import { spread } from "./numbers";

const MOST_CURVES = 6;

/** Relative residuals against the `step`, such as "iteration". There is no chart if no solve took a step. */
export function residualCharts(step: string, curves: readonly (readonly [name: string, readonly number[]])[]): Chart[] {
  const moving = curves.filter(([, residuals]) => residuals.length > 1);
  if (moving.length === 0) return [];
  const series = spread(moving, MOST_CURVES).map(([name, residuals]) => ({
    name: curves.length > 1 ? name : "residual",
    x: [...residuals.keys()],
    y: residuals.map((residual) => (residual > 0 && residual < Infinity ? Number(residual.toPrecision(4)) : null)),
  }));
  const share = moving.length > series.length ? ` ${series.length} of ${moving.length} curves.` : "";
  return [
    {
      kind: "chart",
      title: "Residual of the last solve",
      caption: `As the solver tracks it. The table has the final residual, recomputed from the solution.${share}`,
      x: { label: step },
      y: { label: "relative residual", scale: "log" },
      series,
    },
  ];
}
