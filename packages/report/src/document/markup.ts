// Blocks as HTML. The file is written with this, and its script uses it again when another run is chosen.
import type { Answer, Block, Section, Table } from "../blocks";
import { formatBound, formatNumber, scaledUnit } from "../numbers";

/** Control characters but the line feed, and those that turn the direction of text. */
const STEERING = /[^\P{Cc}\n\t]|[\u202A-\u202E\u2066-\u2069]/gu;

export const inertText = (text: string): string => text.replace(STEERING, "\uFFFD");

/** Safe between tags and in a quoted attribute. */
export const escaped = (text: string | number): string =>
  inertText(String(text)).replace(/[&<>"']/g, (sign) => `&#${sign.charCodeAt(0)};`);

const isNumber = (value: unknown): value is number => typeof value === "number";

function answerMarkup({ label, value, unit: given = "", lower, upper, note, digits = 5 }: Answer): string {
  // Dividing by a prefix would round a bound, perhaps inward.
  const bounded = isNumber(lower) || isNumber(upper);
  const { unit, size } = bounded ? { unit: given, size: 1 } : scaledUnit(given, Math.abs(value ?? 0));
  const low = isNumber(lower) && formatBound(lower, "lower", digits);
  const high = isNumber(upper) && formatBound(upper, "upper", digits);
  const bounds = low && high ? `between ${low} and ${high}` : low ? `at least ${low}` : high ? `at most ${high}` : "";
  const isBound = value !== null && value === upper && value !== 0 && high;
  const number = isBound ? `≤ ${high}` : isNumber(value) ? formatNumber(value / size, digits) : "–";
  return [
    `<div class="answer"><dt>${escaped(label)}</dt>`,
    `<dd class="value"><data value="${escaped(value ?? "")}">${number}</data> <span>${isNumber(value) ? escaped(unit) : ""}</span></dd>`,
    bounds && (low || !isBound) ? `<dd class="bounds">${bounds}</dd>` : "",
    note ? `<dd class="note">${escaped(note)}</dd>` : "",
    "</div>",
  ].join("");
}

const cellText = (cell: string | number | null): string =>
  isNumber(cell) ? (Number.isInteger(cell) && Math.abs(cell) < 1e9 ? String(cell) : formatNumber(cell)) : (cell ?? "–");

/** A long key path may wrap at its dots. */
const breakable = (key: string): string => (key.length > 20 ? key.replaceAll(".", ".<wbr>") : key);

const captionMarkup = (caption?: string): string => (caption ? `<p class="caption">${escaped(caption)}</p>` : "");

const folded = (title: string, body: string): string =>
  `<details class="card wide"><summary>${escaped(title)}</summary>${body}</details>`;

function tableMarkup({ title, caption, columns, rows, folded: isFolded }: Table): string {
  const align = (c: number): string =>
    columns && c > 0 && rows.some((row) => Number.isFinite(Number(row[c] ?? NaN))) ? ' class="number"' : "";
  const aligns = (columns ?? []).map((_, c) => align(c));
  const head = columns?.map((name, c) => `<th scope="col"${aligns[c]}>${escaped(name)}</th>`).join("");
  const cellMarkup = (cell: string | number | null, c: number): string =>
    c === 0 && !columns
      ? `<th scope="row">${breakable(escaped(cellText(cell)))}</th>`
      : `<td${aligns[c] ?? ""}>${escaped(cellText(cell))}</td>`;
  const lines = rows.map((row) => `<tr>${row.map(cellMarkup).join("")}</tr>`).join("");
  const table = `<table class="${columns ? "columns" : rows.length > 14 ? "pairs long" : "pairs"}">${head ? `<thead><tr>${head}</tr></thead>` : ""}<tbody>${lines}</tbody></table>`;
  const body = `<div class="scroll" tabindex="0">${table}</div>${captionMarkup(caption)}`;
  if (isFolded) return folded(title, body);
  return `<div class="card${(columns?.length ?? 0) > 4 ? " wide" : ""}"><h3>${escaped(title)}</h3>${body}</div>`;
}

/** Always one element. The script fills each that has the class "live". */
function blockMarkup(block: Block): string {
  switch (block.kind) {
    case "answers": {
      const { length } = block.answers;
      // Rows of even length.
      const across = Math.ceil(length / Math.ceil(length / 4)) || 1;
      return `<dl class="answers wide" style="--across: ${across}">${block.answers.map(answerMarkup).join("")}</dl>`;
    }
    case "notes":
      return `<ul class="notes wide ${escaped(block.tone)}">${block.lines.map((line) => `<li>${escaped(line)}</li>`).join("")}</ul>`;
    case "table":
      return tableMarkup(block);
    case "stack":
      return `<div class="stack">${block.tables.map(tableMarkup).join("")}</div>`;
    case "listing":
      return folded(block.title, `<pre>${escaped(block.text)}</pre>`);
    case "choice":
      return '<div class="live choice wide"></div>';
    default: {
      const wide = block.kind === "scene" && block[block.beside].length > 1 ? " wide" : "";
      return `<figure class="card ${escaped(block.kind)}${wide}"><h3>${escaped(block.title)}</h3><div class="live"></div>${captionMarkup(block.caption)}</figure>`;
    }
  }
}

export const blocksMarkup = (blocks: readonly Block[] = []): string => blocks.map(blockMarkup).join("\n");

export const blocksOf = ({ byRun, blocks = [] }: Section, run: number): Block[] => [...(byRun?.[run] ?? []), ...blocks];
