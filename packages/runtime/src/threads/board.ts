/**
 * The shared record through which the calling thread offers one job at a time. Whoever is free takes the next chunk,
 * so a worker that is still starting, or that lacks the job's module or memory, delays nobody.
 */
export class Board {
  static readonly BYTES = 2048;
  readonly flags: Int32Array;
  readonly job: Float64Array;
  private readonly text: Uint16Array;

  constructor(readonly buffer: SharedArrayBuffer) {
    this.flags = new Int32Array(buffer, 0, 64);
    this.job = new Float64Array(buffer, 256, 160);
    this.text = new Uint16Array(buffer, 1536, 256);
  }

  /** Runs chunks until none is left. The chunks are the same however many threads take them. */
  work(kernel: RawKernel, count: number, grain: number, values: number[], onChunk?: (fraction: number) => void): void {
    while (Atomics.load(this.flags, OPEN) === 1) {
      const begin = Atomics.add(this.flags, NEXT_CHUNK, 1) * grain;
      if (begin >= count) return;
      onChunk?.(begin / count);
      kernel(begin, Math.min(count, begin + grain), ...values);
    }
  }

  /** Returns once a flag differs from `value`. It spins first: jobs follow each other faster than a thread wakes. */
  awaitChange(flag: number, value: number, mayBlock: boolean): void {
    for (let spins = 0; Atomics.load(this.flags, flag) === value; spins++) {
      if (mayBlock && spins > 20_000) Atomics.wait(this.flags, flag, value);
    }
  }

  signal(flag: number, change: number): void {
    Atomics.add(this.flags, flag, change);
    Atomics.notify(this.flags, flag);
  }

  fail(message: string): void {
    Atomics.store(this.flags, OPEN, 0);
    if (Atomics.exchange(this.flags, FAILED, 1) === 1) return;
    for (let i = 0; i < this.text.length; i++) this.text[i] = message.charCodeAt(i) || 0;
  }

  takeFailure(): string | undefined {
    if (Atomics.exchange(this.flags, FAILED, 0) === 0) return undefined;
    return String.fromCharCode(...this.text.filter((code) => code > 0));
  }
}

export type RawKernel = (...values: number[]) => number;

// Places in `flags`. Those that different threads write lie on different cache lines.
/** Counts jobs and messages; workers sleep on it. */
export const EPOCH = 0;
export const MESSAGES = 1;
export const OPEN = 2;
const FAILED = 3;
export const NEXT_CHUNK = 16;
/** Workers that may be reading the job. */
export const ACTIVE = 32;

// Places in `job`. Each argument is a pair: its value on thread 0, and its step from thread to thread.
export const MODULE = 0;
export const HEAP = 1;
export const EXPORT = 2;
export const COUNT = 3;
export const GRAIN = 4;
export const ARITY = 5;
export const ARGUMENTS = 6;

/** What a worker is sent. The first message has the board; later ones bring one module or memory each. */
export interface Message {
  readonly start?: { readonly board: SharedArrayBuffer; readonly thread: number };
  readonly module?: { readonly id: number; readonly compiled: WebAssembly.Module };
  readonly heap?: { readonly id: number; readonly memory: WebAssembly.Memory };
}
