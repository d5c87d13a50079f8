// The submitter's side of a cluster: from tasks to jobs, and from replies to points.
import { basename } from "node:path";
import { InputError } from "@proj/runtime";
import type { Share } from "../app/definition";
import { isPlainName, type PointSolver, type ProblemData, type SolvedPoint, type Task } from "../app/point";
import type { Remote } from "../command/in-folder";
import type { LoadedPlugin } from "../command/load-plugins";
import { atKey } from "../problem/key-path";
import { validate } from "../problem/validate";
import { type Inputs, sha256 } from "../saving/inputs";
import type { Executor } from "../sweep/run";
import type { Study } from "../sweep/study";
import type { Cluster, Dispatcher, Job, Member } from "./cluster";
import { errorOf, type Reply, type Request } from "./messages";

/** Tasks that wait for the dispatcher at one time. It admits as many as its workers need. */
const MOST_WAITING = 8192;

export interface Submission {
  readonly study: Study;
  readonly inputs: Inputs;
  readonly plugins: readonly LoadedPlugin[];
}

/** Every text in a problem, with the key that holds it. */
function textsOf(value: unknown, key = ""): { key: string; text: string }[] {
  if (typeof value === "string") return [{ key, text: value }];
  return typeof value === "object" && value ? Object.entries(value).flatMap(([name, item]) => textsOf(item, name)) : [];
}

/** Errors of the connection end the command. Those of a point do not. */
class Interruption extends Error {}

class Submitter {
  /** Files that workers have asked for, as no key `file` names them. */
  private readonly extras = new Set<string>();
  private readonly encoded = new WeakMap<ProblemData, { hash: string; bytes: Uint8Array; files: string[] }>();

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly submission: Submission,
    private readonly local: PointSolver,
  ) {}

  readonly execute: Executor = async (count, taskAt, done) => {
    let next = 0;
    const drain = async (): Promise<void> => {
      for (let i = next++; i < count; i = next++) {
        const attempt = await this.solve(() => taskAt(i)).then(
          (point) => ({ point }),
          (error) => (error instanceof Interruption ? Promise.reject(error.cause) : { error }),
        );
        done(i, attempt);
      }
    };
    await Promise.all(Array.from({ length: Math.min(count, MOST_WAITING) }, drain));
  };

  private async solve(task: () => Task): Promise<SolvedPoint> {
    const { app, points } = this.submission.study;
    const most = points.length === 1 ? (app.sharing?.most(validate(app.schema, task().data)) ?? 1) : 1;
    if (most > 1) {
      // Workers may still be starting, so there are always a few pieces.
      const count = Math.min(most, Math.max(2, this.dispatcher.workers));
      const replies = await Promise.all(Array.from({ length: count }, (_, index) => this.ask(task, { index, count })));
      return this.local.solve({ ...task(), shares: replies.map(({ share }) => share) });
    }
    const { point } = await this.ask(task);
    const files = point && [...point.fields, ...point.runs.flatMap(({ tables }) => tables)];
    if (!files?.every(({ name }) => isPlainName(name)) || !point) throw new Error("A worker's reply is malformed.");
    return { ...point, fields: point.fields.map(({ name, contents }) => ({ name, contents: () => contents })) };
  }

  private async ask(task: () => Task, share?: Share): Promise<Reply> {
    for (const asked = new Set<string>(); ; ) {
      const reply = (await this.dispatcher
        .submit(() => this.jobOf(task(), share))
        .catch((cause) => Promise.reject(new Interruption("", { cause })))) as Reply | undefined;
      if (!reply) {
        const remedy = "Look at their logs. Most often the memory ran out.";
        throw new InputError("One worker after another died while solving this point.", remedy);
      }
      const { failure, needs } = reply;
      if (!failure) return reply;
      if (!needs || asked.has(needs.path)) throw errorOf(failure);
      asked.add(needs.path);
      await this.supply(task(), needs, failure.kind === "input" ? failure.where : undefined);
    }
  }

  /** A worker gets a file only if the problem names it, or if it is read when the problem is checked here. */
  private async supply(task: Task, { path, mostBytes }: NonNullable<Reply["needs"]>, key?: string): Promise<void> {
    const { inputs } = this.submission;
    if (textsOf(task.data).some(({ text }) => text === path)) atKey(key, () => inputs.read(path, mostBytes));
    else if (!inputs.has(path)) await this.local.check(task);
    if (inputs.has(path)) this.extras.add(path);
  }

  private encode(data: ProblemData): { hash: string; bytes: Uint8Array; files: string[] } {
    const bytes = Buffer.from(JSON.stringify(data));
    const files = textsOf(data).flatMap(({ key, text }) => (key === "file" ? [text] : []));
    return { hash: sha256(bytes), bytes, files };
  }

  private jobOf({ data, part, swept, views }: Task, share?: Share): Job {
    const { inputs, plugins } = this.submission;
    const problem = this.encoded.get(data) ?? this.encode(data);
    this.encoded.set(data, problem);
    const files = [...new Set([...problem.files, ...this.extras])].sort().flatMap((path) => {
      const hash = inputs.identify(path)?.hash;
      return hash ? [[path, hash] as const] : [];
    });
    const request: Request = {
      problem: problem.hash,
      inputs: files,
      plugins: plugins.map(({ file, hash }) => ({ name: basename(file), hash })),
      part,
      swept,
      views,
      share,
    };
    const blobs = files.map(([path, hash]) => [hash, () => inputs.read(path) as Uint8Array] as const);
    return { request, blobs: new Map([[problem.hash, (): Uint8Array => problem.bytes], ...blobs]) };
  }
}

export async function connectCluster(
  cluster: Cluster,
  url: string,
  member: Member & { readonly name: string },
  submission: Submission,
): Promise<Remote> {
  const dispatcher = await cluster.connect(url, member);
  return { executor: (local) => new Submitter(dispatcher, submission, local).execute, close: () => dispatcher.close() };
}
