// The script of a report: it draws the figures, and shows the run that the reader chooses.
import type { Block, Choice, Section } from "../src/blocks";
import { blocksMarkup, blocksOf } from "../src/document/markup";
import { mountChart } from "./charts/chart";
import { chooser, element } from "./dom";
import { mountScene } from "./scenes/scene";

const byId = (id: string): HTMLElement => document.getElementById(id) as HTMLElement;

const arrays = (byId("arrays").textContent ?? "").split("\n");
const sections: Section[] = JSON.parse(byId("sections").textContent ?? "", (key, value) =>
  key === "base64" ? arrays[value] : value,
);

/** Brings to life the blocks whose markup is in `holders`, until the signal aborts. */
function mount(holders: readonly Element[], blocks: readonly Block[], signal: AbortSignal): void {
  blocks.forEach((block, i) => {
    const live = (holders[i].querySelector(".live") ?? holders[i]) as HTMLElement;
    try {
      if (block.kind === "chart") mountChart(live, block, signal);
      else if (block.kind === "scene") mountScene(live, block, signal);
      else if (block.kind === "choice") mountChoice(live, block, signal);
    } catch (error) {
      live.replaceChildren(element("p", "caption", "This figure could not be drawn."));
      reportError(error);
    }
  });
}

/** A function that puts blocks at the start of `parent`, in place of those that it put there before. */
function slotIn(parent: Element, outer?: AbortSignal): (blocks: readonly Block[]) => void {
  let holders: Element[] = [];
  let current: AbortController | undefined;
  outer?.addEventListener("abort", () => current?.abort());
  return (blocks) => {
    current?.abort();
    current = new AbortController();
    for (const holder of holders) holder.remove();
    parent.insertAdjacentHTML("afterbegin", blocksMarkup(blocks));
    holders = [...parent.children].slice(0, blocks.length);
    mount(holders, blocks, current.signal);
  };
}

function mountChoice(live: HTMLElement, { label, options }: Choice, signal: AbortSignal): void {
  const body = element("div", "blocks");
  const show = slotIn(body, signal);
  const names = options.map(({ name }) => name);
  live.append(element("div", "controls", ...chooser(label, names, (i) => show(options[i].blocks))), body);
  show(options[0].blocks);
}

const picker = document.querySelector<HTMLSelectElement>("#run");
/** The run whose markup the file holds. */
const first = picker?.querySelector<HTMLOptionElement>("option[selected]")?.index ?? 0;

const showers = sections.map((section, i) => {
  const holder = byId(`section-${i}`);
  const parent = holder.querySelector(".blocks") as Element;
  const link = document.querySelector(`nav a[href="#section-${i}"]`) as HTMLElement;
  for (const child of [...parent.children].slice(0, section.byRun?.[first]?.length ?? 0)) child.remove();
  const shared = [...parent.children];
  const show = slotIn(parent);
  return {
    ofRun(run: number): void {
      holder.hidden = blocksOf(section, run).length === 0;
      link.hidden = holder.hidden;
      show(section.byRun?.[run] ?? []);
    },
    shared: () => mount(shared, section.blocks ?? [], new AbortController().signal),
  };
});

function showRun(run: number): void {
  for (const { ofRun } of showers) ofRun(run);
  if (!picker) return;
  picker.selectedIndex = run;
  byId("previous").toggleAttribute("disabled", run === 0);
  byId("next").toggleAttribute("disabled", run === picker.length - 1);
}

if (picker) {
  picker.onchange = () => showRun(picker.selectedIndex);
  byId("previous").onclick = () => showRun(picker.selectedIndex - 1);
  byId("next").onclick = () => showRun(picker.selectedIndex + 1);
}
showRun(first);
for (const { shared } of showers) shared();
