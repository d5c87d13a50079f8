import type { Chart } from "../../src/blocks";
import { rangeOf } from "../../src/numbers";
import { checkbox, element, onWidth } from "../dom";
import { cartesian, ranking } from "./cartesian";
import { allValues, type Curve, curvesOf, inDecibels } from "./points";
import { polar } from "./polar";

/** A button that hides and shows a curve. */
function legendEntry(curve: Curve, onToggle: (shown: boolean) => void): HTMLElement {
  const swatch = element("i", curve.dashed ? "stroke dashed" : "stroke");
  swatch.style.color = curve.colour;
  const entry = element("button", "entry", swatch, curve.name);
  entry.ariaPressed = "true";
  entry.onclick = () => {
    entry.ariaPressed = String(entry.ariaPressed !== "true");
    onToggle(entry.ariaPressed === "true");
  };
  return entry;
}

function markKeys(curves: readonly Curve[]): HTMLElement[] {
  const marks = new Set(curves.flatMap(({ points }) => points.map(({ mark, y }) => Number.isFinite(y) && mark)));
  return [
    ...(marks.has("interpolated") ? ["● solved", "○ interpolated"] : []),
    ...(marks.has("not converged") ? ["✕ not converged"] : []),
  ].map((text) => element("span", "entry", text));
}

export function mountChart(live: HTMLElement, chart: Chart, signal: AbortSignal): void {
  const { x, y, curves } = curvesOf(chart);
  const hidden = new Set<Curve>();
  const canvas = element("div", "plot");
  const isRanking = chart.style === "bars" && typeof curves[0]?.points[0]?.x === "string";
  let { scale } = y;

  const draw = (): void => {
    const shown = curves.filter((curve) => !hidden.has(curve));
    if (allValues(shown).length === 0) {
      canvas.replaceChildren(element("p", "empty", "No values to draw."));
      return;
    }
    const drawing = { x, y: { ...y, scale }, curves: shown, width: canvas.clientWidth };
    const svg =
      chart.style === "polar"
        ? polar(drawing)
        : isRanking
          ? ranking(drawing)
          : cartesian(drawing, chart.style === "bars");
    svg.setAttribute("role", "img");
    svg.setAttribute("aria-label", chart.title);
    canvas.replaceChildren(svg);
  };

  const entries = curves.map((curve) =>
    legendEntry(curve, (shown) => {
      if (shown) hidden.delete(curve);
      else hidden.add(curve);
      draw();
    }),
  );
  const legend = element(
    "div",
    "legend",
    ...(curves.length > 1 || chart.style === "polar" ? entries : []),
    ...markKeys(curves),
  );
  const [least, greatest] = rangeOf(allValues(curves));
  if (
    !(isRanking || chart.style === "polar" || inDecibels(y)) &&
    (scale === "log" || (least > 0 && greatest > 5 * least))
  ) {
    const toggle = (checked: boolean): void => {
      scale = checked ? "log" : "linear";
      draw();
    };
    legend.append(checkbox("log scale", scale === "log", toggle));
  }
  live.append(canvas, legend);
  onWidth(canvas, signal, draw);
}
