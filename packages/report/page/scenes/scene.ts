import type { Scene } from "../../src/fields/scene";
import { button, checkbox, chooser, element, onWidth } from "../dom";
import { Clock } from "./clock";
import { Panel } from "./panel";
import { liveliestStep, quantitiesOf } from "./quantities";
import { shapesOf } from "./shape";
import { Viewpoint } from "./viewpoint";

const ZOOM = 1.5;

/** Panels side by side, under the controls that they share. */
export function mountScene(live: HTMLElement, scene: Scene, signal: AbortSignal): void {
  const stage = { ...shapesOf(scene), pattern: scene.pattern };
  const quantities = quantitiesOf(scene);
  const byField = scene.beside === "fields";
  const hasEdges = scene.parts.some((part) => part.edges);
  const holder = element("div", "panels");
  let panels: Panel[] = [];
  const options = { edges: hasEdges && quantities[0].categories !== undefined, rescaled: false };
  let current: AbortController | undefined;
  let isDue = false;

  const draw = (): void => {
    isDue = false;
    if (!signal.aborted) for (const panel of panels) panel.draw({ ...options, step: clock?.step ?? 0 });
  };
  const redraw = (): void => {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
  };
  const layOut = (): void => {
    for (const panel of panels) panel.resize();
    draw();
  };
  const clock = scene.clock && new Clock(scene.clock, liveliestStep(quantities[0], scene.clock.steps), redraw, signal);
  const viewpoints = scene.views.map((view) => new Viewpoint(view, stage.shapes, redraw));

  const choose = (index: number): void => {
    current?.abort();
    current = new AbortController();
    const pairs = byField
      ? quantities.map((quantity) => ({ quantity, viewpoint: viewpoints[index], title: quantity.name }))
      : viewpoints.map((viewpoint) => ({
          quantity: { ...quantities[index], ...quantities[index].scaleFor?.(viewpoint.view.parts) },
          viewpoint,
          title: viewpoint.view.name,
        }));
    const { signal: shown } = current;
    panels = pairs.map(
      ({ quantity, viewpoint, title }) => new Panel(stage, viewpoint, quantity, pairs.length > 1 ? title : "", shown),
    );
    holder.replaceChildren(...panels.map((panel) => panel.element));
    clock?.enable(pairs.some(({ quantity }) => quantity.moves));
  };
  signal.addEventListener("abort", () => current?.abort());

  const move = (change: (viewpoint: Viewpoint) => unknown) => (): void => {
    viewpoints.forEach(change);
    redraw();
  };
  const zoom = (factor: number) =>
    move(({ camera }) => Object.assign(camera, { zoom: Math.max(0.5, camera.zoom * factor) }));
  const option = (label: string, key: keyof typeof options): HTMLElement =>
    checkbox(label, options[key], (checked) => {
      options[key] = checked;
      redraw();
    });
  const names = (byField ? scene.views : quantities).map(({ name }) => name);
  const controls = element(
    "div",
    "controls",
    ...chooser(byField ? "View" : "Show", names, (index) => {
      choose(index);
      layOut();
    }),
    ...(clock ? [clock.element] : []),
    ...(scene.fields.some(({ frames }) => frames) ? [option("rescale each time", "rescaled")] : []),
    ...(hasEdges ? [option("cells", "edges")] : []),
    element(
      "span",
      "zoom",
      button("+", "Zoom in", zoom(ZOOM)),
      button("−", "Zoom out", zoom(1 / ZOOM)),
      button(
        "Reset",
        "Reset the view",
        move((viewpoint) => viewpoint.home()),
      ),
    ),
  );
  if (scene.views.some(({ flat }) => !flat)) controls.append(element("span", "hint", "drag to rotate"));
  choose(0);
  live.append(controls, holder);
  onWidth(holder, signal, layOut);
}
