// The program of a pool worker. The build bundles it into a string.
import { Instances } from "../kernels/instances";
import { nodeThreads } from "../platform";
import { ACTIVE, ARGUMENTS, ARITY, Board, EPOCH, EXPORT, HEAP, MESSAGES, type Message, MODULE, OPEN } from "./board";

const modules: WebAssembly.Module[] = [];
const memories: WebAssembly.Memory[] = [];
const instances = new Instances();
const parent = nodeThreads()?.parentPort;
let board: Board;
let thread = 0;
let received = 0;

function joinJob(): void {
  const { job } = board;
  const module = modules[job[MODULE]];
  const memory = memories[job[HEAP]];
  if (!module || !memory) return;
  const kernel = instances.of(job[MODULE], module, job[HEAP], memory)[job[EXPORT]];
  const values: number[] = [];
  for (let i = 0; i < job[ARITY]; i++) {
    const step = job[ARGUMENTS + 2 * i + 1];
    values.push(step ? job[ARGUMENTS + 2 * i] + thread * step : job[ARGUMENTS + 2 * i]);
  }
  board.work(kernel, values, thread);
}

/** Serves jobs until a message is due, which only the event loop can deliver. */
function serve(): void {
  for (;;) {
    const epoch = Atomics.load(board.flags, EPOCH);
    if (Atomics.load(board.flags, MESSAGES) > received) return;
    board.signal(ACTIVE, 1);
    try {
      if (Atomics.load(board.flags, OPEN) === 1) joinJob();
    } catch (error) {
      board.fail(String(error));
    }
    board.signal(ACTIVE, -1);
    board.awaitChange(EPOCH, epoch, true);
  }
}

function receive({ start, module, heap }: Message): void {
  if (start) {
    board = new Board(start.board);
    thread = start.thread;
    (parent ?? globalThis).postMessage("ready");
  } else received++;
  if (module) modules[module.id] = module.compiled;
  if (heap) memories[heap.id] = heap.memory;
  serve();
}

if (parent) parent.on("message", receive);
else globalThis.onmessage = (event: MessageEvent<Message>) => receive(event.data);
