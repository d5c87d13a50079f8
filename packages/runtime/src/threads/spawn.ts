import type * as NodeThreads from "node:worker_threads";
import { workerSource } from "../generated/worker-source";
import { nodeThreads } from "../platform";
import type { Message } from "./board";

export interface PoolWorker {
  /** Resolves when the worker has answered its first message, to false if it could not start. */
  started(): Promise<boolean>;
  postMessage(message: Message): void;
  terminate(): void;
}

function spawnInNode({ Worker }: typeof NodeThreads): PoolWorker {
  // The parent's flags (loaders, the input type) are not meant for this program.
  const worker = new Worker(workerSource, { eval: true, execArgv: [] });
  const ready = new Promise<boolean>((resolve) => {
    worker.once("message", () => resolve(true));
    for (const event of ["error", "exit"]) worker.once(event, () => resolve(false));
  });
  worker.unref();
  return {
    started: () => {
      // A worker keeps the process alive only while somebody waits for it to start.
      worker.ref();
      return ready.finally(() => worker.unref());
    },
    postMessage: (message) => worker.postMessage(message),
    terminate: () => void worker.terminate(),
  };
}

function spawnInBrowser(): PoolWorker {
  const url = URL.createObjectURL(new Blob([workerSource], { type: "text/javascript" }));
  const worker = new Worker(url);
  const ready = new Promise<boolean>((resolve) => {
    worker.onmessage = () => resolve(true);
    worker.onerror = () => resolve(false);
  }).finally(() => URL.revokeObjectURL(url));
  return {
    started: () => ready,
    postMessage: (message) => worker.postMessage(message),
    terminate: () => worker.terminate(),
  };
}

export function spawn(): PoolWorker {
  const threads = nodeThreads();
  return threads ? spawnInNode(threads) : spawnInBrowser();
}
