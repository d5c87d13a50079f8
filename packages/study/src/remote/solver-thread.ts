// A worker solves on a thread of its own, so that its main thread stays free to renew the lock on the job.
import { isMainThread, parentPort, workerData } from "node:worker_threads";
import { createRuntime, InputError } from "@proj/runtime";
import type { SolveOptions } from "../app/call";
import type { AnyApp } from "../app/definition";
import { PointSolver, type ProblemData } from "../app/point";
import { explained } from "../app/status";
import { collectSooner } from "../command/heap";
import { type LoadedPlugin, loadPlugins } from "../command/load-plugins";
import { failureOf, type Reply, type Request } from "./messages";

export interface ThreadSettings {
  readonly role: "solver";
  readonly threads?: number;
  readonly plugins?: readonly string[];
}

export interface Order {
  readonly request: Request;
  /** Changes to the blobs that the thread holds. */
  readonly added: ReadonlyMap<string, Uint8Array>;
  readonly dropped: readonly string[];
}

export const isSolverThread = (): boolean => !isMainThread && workerData?.role === "solver";

/** Keeps one solver, and with it the mesh and all else that is reused, while the files and plug-ins stay the same. */
class Workbench {
  private readonly blobs = new Map<string, Uint8Array>();
  /** The hash of each file that the solver has read. */
  private readonly read = new Map<string, string>();
  private inputs = new Map<string, string>();
  private needs?: Reply["needs"];
  private current?: { readonly solver: PointSolver; readonly plugins: string };
  private problem?: { readonly hash: string; readonly data: ProblemData };

  constructor(
    private readonly app: AnyApp,
    private readonly plugins: readonly LoadedPlugin[],
    private readonly options: SolveOptions,
  ) {}

  async answer({ request, added, dropped }: Order): Promise<Reply> {
    for (const hash of dropped) this.blobs.delete(hash);
    for (const [hash, bytes] of added) this.blobs.set(hash, bytes);
    try {
      const solver = this.solverFor(request);
      if (this.problem?.hash !== request.problem)
        this.problem = {
          hash: request.problem,
          data: JSON.parse(new TextDecoder().decode(this.blobs.get(request.problem))),
        };
      const task = {
        data: this.problem.data,
        part: request.part,
        swept: request.swept,
        views: request.views,
        pointsLeft: 1,
      };
      if (request.share) return { share: await solver.solveShare(task, request.share) };
      const point = await solver.solve(task);
      return {
        point: { ...point, fields: point.fields.map((file) => ({ name: file.name, contents: file.contents() })) },
      };
    } catch (error) {
      return { failure: failureOf(explained(error)), needs: this.needs };
    }
  }

  private readonly readFile = (path: string, mostBytes = Infinity): Uint8Array | undefined => {
    const hash = this.inputs.get(path) ?? "";
    const bytes = this.blobs.get(hash);
    if (bytes && bytes.length <= mostBytes) {
      this.read.set(path, hash);
      return bytes;
    }
    this.needs = { path, mostBytes };
    return undefined;
  };

  private solverFor({ inputs, plugins: wanted }: Request): PointSolver {
    this.inputs = new Map(inputs);
    const id = JSON.stringify(wanted);
    const hasChanged = [...this.read].some(([path, hash]) => this.inputs.get(path) !== hash);
    if (this.current?.plugins === id && !hasChanged && !this.needs) return this.current.solver;
    this.current?.solver.dispose();
    this.current = this.needs = undefined;
    this.read.clear();
    const plugins = wanted.map(({ name, hash }) => {
      const loaded = this.plugins.find((each) => each.hash === hash);
      if (loaded) return loaded.plugin;
      throw new InputError(
        `A worker lacks the plug-in "${name}", or has another version of it.`,
        "Start every worker with --plugin and the same file.",
      );
    });
    this.current = {
      plugins: id,
      solver: new PointSolver(this.app, { ...this.options, plugins, readFile: this.readFile }),
    };
    return this.current.solver;
  }
}

/** The body of that thread. Its first reply says whether it could start. */
export async function answerOrders(app: AnyApp, options: SolveOptions): Promise<void> {
  const { threads, plugins }: ThreadSettings = workerData;
  const send = (reply: Reply): void => parentPort?.postMessage(reply);
  try {
    collectSooner();
    await createRuntime({ threads });
    const workbench = new Workbench(app, await loadPlugins(plugins), options);
    parentPort?.on("message", async (order: Order) => send(await workbench.answer(order)));
    send({});
  } catch (error) {
    send({ failure: failureOf(error) });
  }
}
