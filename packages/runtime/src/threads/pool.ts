import { KernelError } from "../errors";
import type { CompiledModule } from "../kernels/module";
import type { Heap } from "../memory/heap";
import { canWait } from "../platform";
import type { Progress } from "../progress";
import {
  ACTIVE,
  ARGUMENTS,
  ARITY,
  Board,
  COUNT,
  EPOCH,
  EXPORT,
  GRAIN,
  HEAP,
  MESSAGES,
  type Message,
  MODULE,
  OPEN,
  type RawKernel,
} from "./board";
import { type PoolWorker, spawn } from "./spawn";

/** The indices 0 to `count`, cut into chunks of `grain`. Chunk number `begin / grain` is the same on any pool. */
export interface Range {
  readonly count: number;
  readonly grain: number;
  /** Called on the calling thread between its chunks. */
  readonly progress?: Progress;
}

export interface Job {
  readonly module: CompiledModule;
  readonly exportIndex: number;
  readonly heap: Heap;
  /** The calling thread's instance of the kernel. */
  readonly kernel: RawKernel;
  readonly values: number[];
  /** What each further thread adds to each value: the size of its scratch space, or 0. */
  readonly steps: number[];
}

/** Workers that share the chunks of a job with the calling thread. Fork and join are synchronous. */
export class Pool {
  /** True while a job runs; a kernel called from a progress callback then runs alone. */
  busy = false;
  private readonly board: Board;
  private readonly workers: PoolWorker[];
  private readonly sent = new Set<object>();
  private readonly mayBlock = canWait();

  constructor(readonly threads: number) {
    this.board = Board.forThreads(threads);
    this.workers = Array.from({ length: threads - 1 }, (_, index) => {
      const worker = spawn();
      worker.postMessage({ start: { board: this.board.buffer, thread: index + 1 } });
      return worker;
    });
  }

  /** The number of threads that work, once all have started or failed to. */
  async started(): Promise<number> {
    return 1 + (await Promise.all(this.workers.map((worker) => worker.started()))).filter(Boolean).length;
  }

  run({ module, exportIndex, heap, kernel, values, steps }: Job, { count, grain, progress }: Range): void {
    const { board } = this;
    const { job, flags } = board;
    if (!this.sent.has(module)) this.send(module, { module: { id: module.id, compiled: module.compiled } });
    if (!this.sent.has(heap)) this.send(heap, { heap: { id: heap.id, memory: heap.memory } });
    job[MODULE] = module.id;
    job[HEAP] = heap.id;
    job[EXPORT] = exportIndex;
    job[COUNT] = count;
    job[GRAIN] = grain;
    job[ARITY] = values.length;
    for (let i = 0; i < values.length; i++) {
      job[ARGUMENTS + 2 * i] = values[i];
      job[ARGUMENTS + 2 * i + 1] = steps[i];
    }
    board.deal(this.threads);
    Atomics.store(flags, OPEN, 1);
    board.signal(EPOCH, 1);
    this.busy = true;
    let failure: string | undefined;
    try {
      board.work(kernel, values, 0, progress);
    } finally {
      Atomics.store(flags, OPEN, 0);
      this.join();
      this.busy = false;
      failure = board.takeFailure();
    }
    if (failure) throw new KernelError(`A kernel failed on a worker thread: ${failure}`);
  }

  dispose(): void {
    for (const worker of this.workers) worker.terminate();
  }

  private join(): void {
    for (let active = 1; active > 0; ) {
      active = Atomics.load(this.board.flags, ACTIVE);
      if (active > 0) this.board.awaitChange(ACTIVE, active, this.mayBlock);
    }
  }

  private send(key: object, message: Message): void {
    this.sent.add(key);
    for (const worker of this.workers) worker.postMessage(message);
    Atomics.add(this.board.flags, MESSAGES, 1);
  }
}
