import type { Terminal } from "./terminal";

/** Control characters but the line feed, and those that turn the direction of text. */
const STEERING = /[^\P{Cc}\n]|[\u202A-\u202E\u2066-\u2069]/gu;

const escaped = (text: string): string =>
  text.replace(STEERING, (sign) => (sign === "\t" ? " " : `\\u${sign.charCodeAt(0).toString(16).padStart(4, "0")}`));

/** The same terminal, which a name from a user's file cannot steer. The escapes are JSON's, so JSON stays valid. */
export function inert(terminal: Terminal): Terminal {
  return {
    columns: terminal.columns,
    out: (text) => terminal.out(escaped(text)),
    err: (text) => terminal.err(escaped(text)),
    draw: (text) => terminal.err(text),
  };
}
