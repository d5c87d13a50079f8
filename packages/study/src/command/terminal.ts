import { writeSync } from "node:fs";
import { isatty } from "node:tty";
import type { ProgressEvent } from "@proj/runtime";
import { errorCode } from "./files";

/** Where a command prints. */
export interface Terminal {
  out(text: string): void;
  err(text: string): void;
  /** Writes our own control sequences to standard error, where `err` would escape them. */
  draw?(text: string): void;
  /** The width of standard error, if a person is watching it. */
  readonly columns?: number;
}

const BAR_WIDTH = 24;
const REDRAW_MILLISECONDS = 80;
const CLEAR_LINE = "\r\x1b[K";

/** A solve holds the event loop, so a stream that buffers would show nothing until its end. */
function writeNow(descriptor: number, text: string): void {
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(descriptor, rest));
    } catch (error) {
      // A full pipe is tried again. A reader that has left, such as `head`, is no reason to fail.
      if (errorCode(error) !== "EAGAIN") return;
    }
  }
}

export function processTerminal(): Terminal {
  return {
    out: (text) => writeNow(1, text),
    err: (text) => writeNow(2, text),
    columns: isatty(2) && process.env.TERM !== "dumb" ? process.stderr.columns || 80 : undefined,
  };
}

/** Does `work` under a progress bar, on a terminal only. It changes no mode and traps no signal, so Ctrl-C just kills. */
export async function withProgressBar<T>(
  { err, draw: write = err, columns }: Terminal,
  work: (onProgress?: (event: ProgressEvent) => void) => Promise<T>,
): Promise<T> {
  if (columns === undefined) return work();
  const start = performance.now();
  let drawn = { phase: "", time: 0 };
  const draw = ({ phase, fraction }: ProgressEvent): void => {
    const time = performance.now();
    if (phase === drawn.phase && time - drawn.time < REDRAW_MILLISECONDS) return;
    drawn = { phase, time };
    const share = Math.min(1, Math.max(0, fraction || 0));
    const bar = "#".repeat(Math.round(share * BAR_WIDTH)).padEnd(BAR_WIDTH, "-");
    const line = `[${bar}] ${`${Math.floor(100 * share)}`.padStart(3)}%  ${((time - start) / 1000).toFixed(1)} s  ${phase}`;
    write(CLEAR_LINE + line.slice(0, columns - 1));
  };
  try {
    return await work(draw);
  } finally {
    write(CLEAR_LINE);
  }
}

/** Labels and values in two columns. */
export function formatRows(rows: readonly (readonly [string, string | number])[]): string {
  const width = Math.max(...rows.map(([label]) => label.length));
  return rows.map(([label, value]) => `${`${label.padEnd(width)}  ${value}`.trimEnd()}\n`).join("");
}
