import { InputError } from "./errors";
import { memorySettings } from "./memory/heaps";
import { canShareMemory, coreCount } from "./platform";
import { Pool } from "./threads/pool";

export interface RuntimeOptions {
  /** Threads that run kernels, the calling one included. The default is one for each core. Results do not depend on it. */
  readonly threads?: number;
  /** Bytes that arrays may take in all. The default is the machine's memory. */
  readonly memoryLimit?: number;
  /** The size of each further memory. The default is 4 GiB with shared memory and 1 GiB without. */
  readonly heapBytes?: number;
}

export interface Runtime {
  /** Threads that run kernels: 1 without shared memory. */
  readonly threads: number;
  readonly sharedMemory: boolean;
  /** Stops the workers and returns to the default options. Arrays stay valid. */
  dispose(): void;
}

// A process has one set of cores, so it has one pool, which starts when it is first needed.
let threads: number | undefined;
let pool: Pool | undefined;

/** The number of threads that share a parallel kernel. */
export function threadCount(): number {
  threads ??= canShareMemory() ? coreCount() : 1;
  return threads;
}

export function currentPool(): Pool | undefined {
  if (!pool && threadCount() > 1) pool = new Pool(threadCount());
  return pool;
}

function resize(count: number | undefined): void {
  if (count === threads) return;
  pool?.dispose();
  pool = undefined;
  threads = count;
}

/**
 * Starts the pool and waits for its workers. In Node this is optional. In a browser, await it before computing:
 * workers start only while their parent yields.
 */
export async function createRuntime(options: RuntimeOptions = {}): Promise<Runtime> {
  const wanted = options.threads ?? threadCount();
  if (!Number.isInteger(wanted) || wanted < 1 || wanted > 256) {
    throw new InputError(`The number of threads cannot be ${wanted}.`, "Give a whole number from 1 to 256.");
  }
  memorySettings.limit = options.memoryLimit ?? memorySettings.limit;
  memorySettings.heapBytes = options.heapBytes ?? memorySettings.heapBytes;
  resize(canShareMemory() ? wanted : 1);
  return {
    threads: (await currentPool()?.started()) ?? 1,
    sharedMemory: canShareMemory(),
    dispose: () => {
      resize(undefined);
      memorySettings.limit = memorySettings.heapBytes = undefined;
    },
  };
}
