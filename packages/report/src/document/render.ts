import type { Report, Section } from "../blocks";
import { serialize, withinBudget } from "./budget";
import { blocksMarkup, blocksOf, escaped } from "./markup";

/** Nothing may be fetched. */
const POLICY = "default-src 'unsafe-inline' 'unsafe-eval' data:";

function sectionMarkup(section: Section, index: number, run: number): string {
  const blocks = blocksOf(section, run);
  return `<section id="section-${index}"${blocks.length === 0 ? " hidden" : ""}>
<h2>${escaped(section.title)}</h2>
<div class="blocks">${blocksMarkup(blocks)}</div>
</section>`;
}

function pickerMarkup(runs: readonly string[], first: number): string {
  if (runs.length < 2) return "";
  return `<div class="picker">
<label for="run">Run</label>
<select id="run" autocomplete="off">${runs.map((name, i) => `<option${i === first ? " selected" : ""}>${escaped(name)}</option>`).join("")}</select>
<button type="button" id="previous" aria-label="Previous run">‹</button>
<button type="button" id="next" aria-label="Next run">›</button>
</div>`;
}

/** One HTML file that needs no other, and no network. Its answers and tables can be read without scripts. */
export async function renderReport(whole: Report): Promise<string> {
  // The plotting libraries are loaded only by those who get here.
  const { script, style } = await import("../generated/page");
  const { title, subtitle = "", runs = [], first = 0, sections } = withinBudget(whole);
  const arrays = new Map<string, number>();
  const data = serialize(sections, arrays);
  const links = sections.map((section, i) => `<a href="#section-${i}">${escaped(section.title)}</a>`);
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>${escaped(title)}</title>
<style>${style}</style>
</head>
<body>
<header><h1>${escaped(title)}</h1><p>${escaped(subtitle)}</p></header>
<div class="bar"><nav aria-label="Sections">${links.join("")}</nav>${pickerMarkup(runs, first)}</div>
<main>
<noscript><p class="notes remark">The plots need JavaScript, which is turned off here.</p></noscript>
${sections.map((section, i) => sectionMarkup(section, i, first)).join("\n")}
</main>
<script type="application/json" id="sections">${data}</script>
<script type="text/plain" id="arrays">${[...arrays.keys()].join("\n").replaceAll("<", "")}</script>
<script>${script}</script>
</body>
</html>
`;
}
