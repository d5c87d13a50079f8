// Keeps a report small enough to mail and to open.
import { type Block, notes, type Report, type Series, type Table } from "../blocks";
import { spread } from "../numbers";

/** With the script and the markup, this stays under 20 MB. */
const MOST_BYTES = 17e6;
/** What the runs' charts and tables may take before any picture of a field, but the first run's, gets its turn. */
const LIGHT_BYTES = 11e6;
const MOST = { points: 6000, rows: 1000, lines: 100, characters: 200_000 };

/** Keeps the lowest and the highest point of each stretch, so that no resonance is lost. */
function thinSeries(series: Series, most: number): Series {
  const { y, marks } = series;
  if (y.length <= most) return series;
  const kept = new Set([0, y.length - 1]);
  const stretch = Math.ceil((4 * y.length) / most);
  for (let start = 0; start < y.length; start += stretch) {
    const all = Array.from({ length: Math.min(stretch, y.length - start) }, (_, i) => start + i);
    kept.add(all.reduce((a, b) => ((y[b] ?? Infinity) < (y[a] ?? Infinity) ? b : a)));
    kept.add(all.reduce((a, b) => ((y[b] ?? -Infinity) > (y[a] ?? -Infinity) ? b : a)));
    for (const mark of marks ? [null, "not converged"] : []) kept.add(all.find((i) => marks?.[i] === mark) ?? 0);
  }
  const indices = [...kept].sort((a, b) => a - b);
  const entries = Object.entries(series).map(([key, value]) => [
    key,
    Array.isArray(value) ? indices.map((i) => value[i]) : value,
  ]);
  return Object.fromEntries(entries);
}

const appended = (caption: string | undefined, text: string): string => (caption ? `${caption} ${text}` : text);

function shortened(block: Block): Block {
  if (block.kind === "stack") return { ...block, tables: block.tables.map(shortened) as Table[] };
  if (block.kind === "choice")
    return { ...block, options: block.options.map(({ name, blocks }) => ({ name, blocks: blocks.map(shortened) })) };
  if (block.kind === "chart") {
    const series = block.series.map((each) => thinSeries(each, MOST.points / block.series.length));
    if (series.every((each, i) => each === block.series[i])) return block;
    return { ...block, series, caption: appended(block.caption, "Thinned out, with the peaks and dips kept.") };
  }
  if (block.kind === "table" && block.rows.length > MOST.rows) {
    const caption = appended(block.caption, `${MOST.rows} of ${block.rows.length} rows, evenly spread.`);
    return { ...block, rows: spread(block.rows, MOST.rows), caption };
  }
  if (block.kind === "notes" && block.lines.length > MOST.lines)
    return { ...block, lines: [...block.lines.slice(0, MOST.lines), `… and ${block.lines.length - MOST.lines} more.`] };
  if (block.kind === "listing" && block.text.length > MOST.characters)
    return { ...block, text: `${block.text.slice(0, MOST.characters)}\n… (cut short)` };
  return block;
}

/** JSON that cannot end the element that holds it. Each array is replaced by its index in `arrays`. */
export function serialize(value: unknown, arrays: Map<string, number>): string {
  const pooled = (key: string, item: unknown): unknown => {
    if (key !== "base64" || typeof item !== "string") return item;
    if (!arrays.has(item)) arrays.set(item, arrays.size);
    return arrays.get(item);
  };
  return JSON.stringify(value, pooled).replaceAll("<", "\\u003c");
}

/** 0, n/2, n/4, 3n/4, ...: however early it is cut off, what it has reached is evenly spread. */
function spreadOrder(count: number): number[] {
  const order = new Set<number>();
  for (let most = 1; order.size < count; most *= 2)
    for (const i of spread([...Array(count).keys()], most + 1)) order.add(i);
  return [...order];
}

const LEFT_OUT = notes("remark", "Some of this section is left out, to keep the file small.");

/** The report with long blocks shortened, and without those for which there is no room. */
export function withinBudget(report: Report): Report {
  const sections = report.sections.map(({ title, byRun, blocks = [] }) => ({
    title,
    blocks: blocks.map(shortened),
    byRun: byRun?.map((each) => each.map(shortened)),
  }));
  const known = new Set<string>();
  const admitted = new Set<Block>();
  let total = 0;
  const admit = (blocks: readonly Block[], limit: number, inMarkup = false): void => {
    for (const block of blocks.filter((each) => !admitted.has(each))) {
      const arrays = new Map<string, number>();
      const text = new TextEncoder().encode(serialize(block, arrays)).length;
      const fresh = [...arrays.keys()].filter((each) => !known.has(each));
      // Escaping may make a text five times as long.
      const copies = inMarkup && block.kind !== "chart" && block.kind !== "choice" ? 6 : 1;
      const bytes = copies * text + fresh.reduce((sum, each) => sum + each.length, 0);
      if (total + bytes > limit) continue;
      total += bytes;
      admitted.add(block);
      for (const each of fresh) known.add(each);
    }
  };
  const ofRun = (run: number): Block[] => sections.flatMap(({ byRun }) => byRun?.[run] ?? []);
  const isText = ({ kind }: Block): boolean => kind === "answers" || kind === "notes";
  const first = [...ofRun(report.first ?? 0), ...sections.flatMap(({ blocks }) => blocks)];
  const others = spreadOrder(report.runs?.length ?? 0).flatMap(ofRun);
  admit(first.filter(isText), MOST_BYTES, true);
  admit(others.filter(isText), LIGHT_BYTES);
  admit(first, MOST_BYTES, true);
  admit(
    others.filter(({ kind }) => kind !== "scene"),
    LIGHT_BYTES,
  );
  admit(others, MOST_BYTES);

  const kept = (blocks: Block[]): Block[] => {
    const fitting = blocks.filter((block) => admitted.has(block));
    return fitting.length < blocks.length ? [...fitting, LEFT_OUT] : blocks;
  };
  return {
    ...report,
    sections: sections
      .map(({ title, blocks, byRun }) => ({ title, blocks: kept(blocks), byRun: byRun?.map(kept) }))
      .filter(({ blocks, byRun }) => blocks.length > 0 || byRun?.some((each) => each.length > 0)),
  };
}
