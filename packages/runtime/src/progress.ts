import { CancelledError } from "./errors";
import { canShareMemory } from "./platform";

/** Told which share of a step is done, from 0 to 1. It cancels the step by throwing. */
export type Progress = (fraction: number) => void;

export interface ProgressEvent {
  readonly phase: string;
  readonly fraction: number;
}

export interface MonitorOptions {
  readonly onProgress?: (event: ProgressEvent) => void;
  /** An `AbortSignal`, or a `CancelFlag` if another thread is to cancel. */
  readonly signal?: { readonly aborted: boolean };
}

/** Names, times and reports the phases of a computation, and stops it when its signal is aborted. */
export class Monitor {
  /** Seconds by phase. The time of an inner phase does not count for the outer one. */
  readonly timings: Record<string, number> = {};
  private innerSeconds = 0;

  constructor(private readonly options: MonitorOptions = {}) {}

  phase<T>(phase: string, work: (progress: Progress) => T): T {
    const progress: Progress = (fraction) => {
      this.options.onProgress?.({ phase, fraction });
      if (this.options.signal?.aborted) throw new CancelledError();
    };
    const before = this.innerSeconds;
    const start = performance.now();
    try {
      progress(0);
      const result = work(progress);
      progress(1);
      return result;
    } finally {
      const seconds = (performance.now() - start) / 1000;
      this.timings[phase] = (this.timings[phase] ?? 0) + seconds - (this.innerSeconds - before);
      this.innerSeconds = before + seconds;
    }
  }
}

/** The progress of a step that makes up the share `from` to `to` of a larger one. */
export function partOf(progress: Progress | undefined, from: number, to: number): Progress | undefined {
  return progress && ((fraction) => progress(from + fraction * (to - from)));
}

/**
 * A signal that crosses threads. A synchronous solve sees no events, so a page posts `buffer` to the worker that
 * solves, which wraps it in a flag of its own.
 */
export class CancelFlag {
  private readonly flag: Int32Array;

  constructor(readonly buffer: ArrayBufferLike = canShareMemory() ? new SharedArrayBuffer(4) : new ArrayBuffer(4)) {
    this.flag = new Int32Array(buffer);
  }

  get aborted(): boolean {
    return Atomics.load(this.flag, 0) !== 0;
  }

  abort(): void {
    Atomics.store(this.flag, 0, 1);
  }
}
