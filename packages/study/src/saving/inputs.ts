import { createHash } from "node:crypto";
import { InputError } from "@proj/runtime";
import type { SolveOptions } from "../app/call";
import { requireFileSize } from "../limits";

/** Files are held up to this size in all, so that editing one does not disturb a running sweep. */
const MOST_HELD = 2 ** 26;

export const sha256 = (contents: string | Uint8Array): string => createHash("sha256").update(contents).digest("hex");

/** The files that a problem names, as they were when the command first read them. */
export class Inputs {
  private readonly seen = new Map<string, { hash: string; size: number; bytes?: Uint8Array }>();
  private held = 0;

  constructor(private readonly source: SolveOptions["readFile"]) {}

  readonly read = (path: string, mostBytes = Infinity): Uint8Array | undefined => {
    const known = this.seen.get(path);
    if (known?.bytes) {
      requireFileSize(known.size, mostBytes, path);
      return known.bytes;
    }
    const contents = this.source?.(path, mostBytes);
    if (contents === undefined) return undefined;
    const bytes = typeof contents === "string" ? new TextEncoder().encode(contents) : contents;
    const hash = sha256(bytes);
    if (known && known.hash !== hash)
      throw new InputError(`The file "${path}" has changed while the command ran.`, "Repeat the command.");
    const isHeld = this.held + bytes.length <= MOST_HELD;
    if (isHeld) this.held += bytes.length;
    this.seen.set(path, { hash, size: bytes.length, bytes: isHeld ? bytes : undefined });
    return bytes;
  };

  /** Whether the file has been read. */
  has(path: string): boolean {
    return this.seen.has(path);
  }

  /** The hash and the size, or undefined if the file cannot be read or is larger than `mostBytes`. */
  identify(path: string, mostBytes?: number): { readonly hash: string; readonly size: number } | undefined {
    try {
      if (!this.seen.has(path)) this.read(path, mostBytes);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
    }
    const known = this.seen.get(path);
    return known && { hash: known.hash, size: known.size };
  }
}
