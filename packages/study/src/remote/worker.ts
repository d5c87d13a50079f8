// The subcommand `worker`.
import { once } from "node:events";
import { realpathSync } from "node:fs";
import { Worker } from "node:worker_threads";
import { InputError } from "@proj/runtime";
import { describeFailure } from "../app/collect";
import type { Cluster, Handler, Member } from "./cluster";
import { errorOf, failureOf, type Reply, type Request } from "./messages";
import type { Order, ThreadSettings } from "./solver-thread";

/** A worker remembers files up to this size in all, so that they travel once. */
const MOST_HELD = 2 ** 28;

/** The thread's next message. A crash becomes a failure. */
function nextReply(thread: Worker): Promise<Reply> {
  return new Promise((resolve) => {
    const end = (reply: Reply): void => {
      thread.off("message", end).off("error", crash).off("exit", crash);
      resolve(reply);
    };
    const crash = (cause: unknown): void => {
      const problem = `A worker's solver stopped (${cause instanceof Error ? cause.message : `status ${cause}`}).`;
      end({ failure: failureOf(new InputError(problem, "Most often the memory ran out: use a larger machine.")) });
    };
    thread.on("message", end).on("error", crash).on("exit", crash);
  });
}

/** Runs the command's own file again on a thread, and a new one after a crash. */
class SolverThread {
  private thread?: Worker;
  /** The sizes of the blobs that the thread holds, the least recently used first. */
  private readonly held = new Map<string, number>();

  constructor(private readonly settings: ThreadSettings) {}

  async start(): Promise<Worker> {
    const thread = new Worker(realpathSync(process.argv[1]), { workerData: this.settings });
    const forget = (): void => {
      if (this.thread === thread) this.thread = undefined;
    };
    this.held.clear();
    this.thread = thread.on("error", forget).on("exit", forget);
    const { failure } = await nextReply(thread);
    if (failure) throw errorOf(failure);
    return thread;
  }

  async ask(request: Request, fetch: Parameters<Handler>[1]): Promise<Reply> {
    const wanted = new Set([request.problem, ...request.inputs.map(([, hash]) => hash)]);
    const thread = this.thread ?? (await this.start());
    const added = new Map<string, Uint8Array>();
    for (const hash of wanted) if (!this.held.has(hash)) added.set(hash, await fetch(hash));
    if (thread !== this.thread) return this.ask(request, fetch);
    const order: Order = { request, added, dropped: this.admit(wanted, added) };
    thread.postMessage(order);
    return nextReply(thread);
  }

  stop(): void {
    void this.thread?.terminate();
  }

  /** Returns the blobs that make room. */
  private admit(wanted: ReadonlySet<string>, added: ReadonlyMap<string, Uint8Array>): string[] {
    for (const hash of wanted) {
      // Even a small one counts for something, which bounds their number.
      const size = this.held.get(hash) ?? Math.max(2 ** 18, added.get(hash)?.length ?? 0);
      this.held.delete(hash);
      this.held.set(hash, size);
    }
    let total = [...this.held.values()].reduce((sum, size) => sum + size, 0);
    const dropped: string[] = [];
    for (const [hash, size] of this.held) {
      if (total <= MOST_HELD || wanted.has(hash)) break;
      total -= size;
      dropped.push(hash);
      this.held.delete(hash);
    }
    return dropped;
  }
}

/** Serves until the process is told to stop. */
export async function work(cluster: Cluster, url: string, member: Member, settings: ThreadSettings): Promise<void> {
  const solver = new SolverThread(settings);
  const handler: Handler = async (request, fetch) => {
    const start = performance.now();
    const reply = await solver.ask(request as Request, fetch);
    const seconds = ((performance.now() - start) / 1000).toFixed(2);
    if (!reply.failure) member.notify(`Solved ${reply.point ? "a point" : "a share"} in ${seconds} s.`);
    else if (!reply.needs) member.notify(`A point failed: ${describeFailure(errorOf(reply.failure))}`);
    return reply;
  };
  try {
    await solver.start();
    const service = await cluster.serve(url, member, handler);
    await Promise.race(["SIGINT", "SIGTERM"].map((signal) => once(process, signal)));
    await service.close();
  } finally {
    solver.stop();
  }
}
