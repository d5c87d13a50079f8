import { inertText } from "../src/document/markup";

/** Strings become text, never markup. */
export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className = "",
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children.map((child) => (typeof child === "string" ? inertText(child) : child)));
  return made;
}

export function button(text: string, label: string, onClick: () => void): HTMLButtonElement {
  const made = Object.assign(element("button", "", text), { type: "button", title: label, onclick: onClick });
  made.setAttribute("aria-label", label);
  return made;
}

/** Nothing, if there is nothing to choose. */
export function chooser(label: string, names: readonly string[], onChoice: (index: number) => void): HTMLElement[] {
  if (names.length < 2) return [];
  const select = element("select", "", ...names.map((name) => element("option", "", name)));
  select.setAttribute("aria-label", label);
  select.onchange = () => onChoice(select.selectedIndex);
  return [element("label", "", label, select)];
}

export function checkbox(label: string, checked: boolean, onChange: (checked: boolean) => void): HTMLElement {
  const input = Object.assign(element("input"), { type: "checkbox", checked });
  input.onchange = () => onChange(input.checked);
  return element("label", "", input, label);
}

/** Calls `draw` now, and whenever the element's width has changed. */
export function onWidth(target: HTMLElement, signal: AbortSignal, draw: (width: number) => void): void {
  let last = 0;
  const check = (): void => {
    const width = target.clientWidth;
    if (width === last || width === 0 || signal.aborted) return;
    last = width;
    draw(width);
  };
  // Drawing changes the height, which an observer may not do while it is being told.
  const observer = new ResizeObserver(() => requestAnimationFrame(check));
  observer.observe(target);
  signal.addEventListener("abort", () => observer.disconnect());
  check();
}
