import { KernelError } from "../errors";
import { currentPool } from "../runtime";
import type { Job, Range } from "../threads/pool";
import { type Argument, Frame, type Role } from "./frame";
import { Instances } from "./instances";
import { compile, type KernelModule } from "./module";

type Arguments = Record<string, Argument>;
/** The role of each parameter, in the kernel's order. */
type Signature<A> = Record<keyof A, Role>;

const instances = /* @__PURE__ */ new Instances();

/** Returns a function that lays out a call's arguments and hands the job to `run`. Nothing is compiled until then. */
function caller<A extends Arguments>(source: KernelModule, name: string, signature: Signature<A>) {
  const names = Object.keys(signature);
  const roles = Object.values<Role>(signature);
  return <T>(args: A, threads: number, run: (job: Job) => T): T => {
    const module = compile(source);
    const exportIndex = module.exportNames.indexOf(name);
    const list = names.map((key) => args[key]);
    const missing = names.find((key) => args[key] === undefined);
    if (missing) throw new KernelError(`Kernel ${name} was called without ${missing}.`);
    const frame = new Frame(roles, list, threads);
    const { heap, values, steps } = frame;
    try {
      const kernel = instances.of(module.id, module.compiled, heap.id, heap.memory)[exportIndex];
      return run({ module, exportIndex, heap, kernel, values, steps });
    } catch (cause) {
      throw cause instanceof WebAssembly.RuntimeError
        ? new KernelError(`Kernel ${name} failed: ${cause}`, { cause })
        : cause;
    } finally {
      frame.close();
    }
  };
}

/** A kernel that runs once, on the calling thread. */
export function serialKernel<A extends Arguments, R>(
  module: KernelModule,
  name: string,
  signature: Signature<A>,
): (args: A) => R {
  const call = caller(module, name, signature);
  return (args) => call(args, 1, ({ kernel, values }) => kernel(...values) as R);
}

/** A kernel whose first two parameters are `begin` and `end`. The pool runs it on each chunk of a range. */
export function parallelKernel<A extends Arguments>(
  module: KernelModule,
  name: string,
  signature: Signature<A>,
): (range: Range, args: A) => void {
  const call = caller(module, name, signature);
  return (range, args) => {
    const { count, grain, progress } = range;
    if (!(Number.isInteger(grain) && grain > 0))
      throw new KernelError(`Kernel ${name} cannot run in chunks of ${grain}.`);
    const pool = count > grain ? currentPool() : undefined;
    if (pool && !pool.busy) call(args, pool.threads, (job) => pool.run(job, range));
    else
      call(args, 1, ({ kernel, values }) => {
        for (let begin = 0; begin < count; begin += grain) {
          progress?.(begin / count);
          kernel(begin, Math.min(count, begin + grain), ...values);
        }
      });
  };
}
