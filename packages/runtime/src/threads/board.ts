/** Integers in a cache line. */
const LINE = 16;
const SHARES_START = 2048;

/**
 * The shared record through which the calling thread offers one job at a time. Whoever is free takes any chunk left,
 * so a worker that is still starting, or that lacks the job's module or memory, delays nobody.
 */
export class Board {
  readonly flags: Int32Array;
  readonly job: Float64Array;
  private readonly text: Uint16Array;
  /** A line for each share: its next chunk, and its end. */
  private readonly shares: Int32Array;

  static forThreads(threads: number): Board {
    return new Board(new SharedArrayBuffer(SHARES_START + 4 * LINE * threads));
  }

  constructor(readonly buffer: SharedArrayBuffer) {
    this.flags = new Int32Array(buffer, 0, 64);
    this.job = new Float64Array(buffer, 256, 160);
    this.text = new Uint16Array(buffer, 1536, 256);
    this.shares = new Int32Array(buffer, SHARES_START);
  }

  /** Cuts the job's chunks into a share for each thread. */
  deal(threads: number): void {
    const chunks = Math.ceil(this.job[COUNT] / this.job[GRAIN]);
    const shares = Math.min(threads, chunks);
    this.job[SHARES] = shares;
    for (let share = 0; share < shares; share++) {
      this.shares[LINE * share] = Math.floor((share * chunks) / shares);
      this.shares[LINE * share + 1] = Math.floor(((share + 1) * chunks) / shares);
    }
  }

  /**
   * Runs chunks until none is left. A thread starts on its own share, whose data the last job is likely to have left in
   * its cache, and then helps with the others. The chunks are the same however many threads take them.
   */
  work(kernel: RawKernel, values: number[], thread: number, onChunk?: (fraction: number) => void): void {
    const { job, flags, shares } = this;
    const count = job[COUNT];
    const grain = job[GRAIN];
    for (let step = 0; step < job[SHARES]; step++) {
      const next = LINE * ((thread + step) % job[SHARES]);
      while (Atomics.load(flags, OPEN) === 1 && Atomics.load(shares, next) < shares[next + 1]) {
        onChunk?.(1 - this.chunksLeft() / Math.ceil(count / grain));
        const chunk = Atomics.add(shares, next, 1);
        if (chunk < shares[next + 1]) kernel(chunk * grain, Math.min(count, (chunk + 1) * grain), ...values);
      }
    }
  }

  /** Returns once a flag differs from `value`. It spins first: jobs follow each other faster than a thread wakes. */
  awaitChange(flag: number, value: number, mayBlock: boolean): void {
    for (let spins = 0; Atomics.load(this.flags, flag) === value; spins++) {
      if (mayBlock && spins > 400_000) Atomics.wait(this.flags, flag, value);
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

  private chunksLeft(): number {
    let left = 0;
    for (let next = 0; next < LINE * this.job[SHARES]; next += LINE) {
      left += Math.max(0, this.shares[next + 1] - Atomics.load(this.shares, next));
    }
    return left;
  }
}

export type RawKernel = (...values: number[]) => number;

// Places in `flags`. Those that different threads write lie on different cache lines.
/** Counts jobs and messages; workers sleep on it. */
export const EPOCH = 0;
export const MESSAGES = 1;
export const OPEN = 2;
const FAILED = 3;
/** Workers that may be reading the job. */
export const ACTIVE = 32;

// Places in `job`. Each argument is a pair: its value on thread 0, and its step from thread to thread.
export const MODULE = 0;
export const HEAP = 1;
export const EXPORT = 2;
export const COUNT = 3;
export const GRAIN = 4;
export const ARITY = 5;
const SHARES = 6;
export const ARGUMENTS = 7;

/** What a worker is sent. The first message has the board; later ones bring one module or memory each. */
export interface Message {
  readonly start?: { readonly board: SharedArrayBuffer; readonly thread: number };
  readonly module?: { readonly id: number; readonly compiled: WebAssembly.Module };
  readonly heap?: { readonly id: number; readonly memory: WebAssembly.Memory };
}
