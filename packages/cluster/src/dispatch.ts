// The submitter trusts no event. Once a second it compares what it waits for with what the server has, and sends what
// is missing. That one rule covers the first sending, a restart of the server, and a restart of the submitter.
import { InputError } from "@proj/runtime";
import type { Dispatcher, Job, Member } from "@proj/study/node";
import { Queue } from "bullmq";
import type { Redis } from "ioredis";
import { type Address, parseAddress } from "./address";
import { isTransient, patientClient, refusal, requireServer } from "./connection";
import { decode } from "./encoding";
import { getBytes, type JobData, KEPT_SECONDS, keysOf, PREFIX, presenceOf, putBytes, queueOf, sha256 } from "./layout";

const AUDIT_MILLISECONDS = 1000;
/** Enough jobs that no worker waits, and few enough that their replies do not fill the server. */
const queuedFor = (workers: number): number => 8 + 3 * workers;

interface Caller {
  resolve(reply: unknown): void;
  reject(error: unknown): void;
}

type Submitter = Member & { readonly name: string };

class QueueDispatcher implements Dispatcher {
  workers = 0;
  private readonly client: Redis;
  private readonly listener: Redis;
  private readonly queue: Queue<JobData>;
  private readonly keys: ReturnType<typeof keysOf>;
  private readonly waiting: (Caller & { readonly make: () => Job })[] = [];
  private readonly pending = new Map<string, { readonly job: Job; readonly callers: Caller[] }>();
  /** Jobs whose replies have been announced. */
  private readonly answered = new Set<string>();
  private readonly sentBlobs = new Set<string>();
  private timer?: NodeJS.Timeout;
  private isAuditDue = false;
  private pumping?: Promise<void>;
  private stopped?: { readonly error: unknown };
  private hasComplained = false;

  constructor(
    private readonly address: Address,
    private readonly member: Submitter,
  ) {
    this.client = patientClient(address, member.notify);
    this.listener = patientClient(address);
    this.keys = keysOf(member.name);
    const streams = { events: { maxLen: 10 } };
    this.queue = new Queue(queueOf(member), { connection: this.client, prefix: PREFIX, streams });
    this.queue.on("error", () => undefined);
  }

  async start(): Promise<void> {
    this.listener.on("message", (_, id) => {
      this.answered.add(id);
      this.wake();
    });
    await Promise.all([this.queue.waitUntilReady(), this.listener.subscribe(this.keys.news), this.countWorkers()]);
    this.timer = setInterval(() => {
      this.isAuditDue = true;
      this.wake();
    }, AUDIT_MILLISECONDS);
  }

  submit(make: () => Job): Promise<unknown> {
    return new Promise((resolve, reject) => {
      if (this.stopped) return reject(this.stopped.error);
      this.waiting.push({ make, resolve, reject });
      this.wake();
    });
  }

  async close(): Promise<void> {
    this.stop(new Error("The cluster is closed."));
    // If the server is away, what is left there expires by itself.
    const away = new Promise((resume) => this.client.once("reconnecting", resume));
    if (this.client.status === "ready") await Promise.race([this.clear().catch(() => undefined), away]);
    for (const each of [this.client, this.listener]) each.disconnect();
  }

  private async clear(): Promise<void> {
    await this.pumping;
    const { client, keys } = this;
    const ids = await client.smembers(keys.jobs);
    await client.del(keys.jobs);
    await Promise.all(ids.map((id) => this.queue.remove(id)));
    await Promise.all([...(await client.smembers(keys.keys)), keys.keys].map((key) => client.del(key)));
  }

  private stop(error: unknown): void {
    clearInterval(this.timer);
    this.stopped ??= { error };
    for (const caller of [...this.waiting.splice(0), ...[...this.pending.values()].flatMap(({ callers }) => callers)])
      caller.reject(error);
    this.pending.clear();
  }

  private get hasWork(): boolean {
    const canAdmit = this.waiting.length > 0 && this.pending.size < queuedFor(this.workers);
    return !this.stopped && (canAdmit || this.answered.size > 0 || this.isAuditDue);
  }

  /** One step at a time, so that no two see different states. */
  private wake(): void {
    if (this.pumping || !this.hasWork) return;
    this.pumping = this.step()
      .catch((error) => {
        // The next audit tries again.
        if (isTransient(error)) return;
        this.stop(error.name === "ReplyError" ? refusal(this.address, error) : error);
      })
      .finally(() => {
        this.pumping = undefined;
        this.wake();
      });
  }

  private async step(): Promise<void> {
    const answered = [...this.answered];
    this.answered.clear();
    await Promise.all(answered.map((id) => this.collect(id)));
    const isAudit = this.isAuditDue;
    this.isAuditDue = false;
    if (isAudit) {
      this.sentBlobs.clear();
      await this.countWorkers();
      if (this.pending.size > 0) await this.tellOfWorkers();
    }
    const admitted = this.admit();
    await this.send(isAudit ? [...this.pending.keys()] : admitted);
  }

  private admit(): string[] {
    const room = Math.max(0, queuedFor(this.workers) - this.pending.size);
    return this.waiting.splice(0, room).flatMap(({ make, ...caller }) => {
      const job = make();
      const id = `${this.member.name}-${sha256(JSON.stringify([this.member.version, job.request])).slice(0, 32)}`;
      const twin = this.pending.get(id);
      this.pending.set(id, { job, callers: [...(twin?.callers ?? []), caller] });
      return twin ? [] : [id];
    });
  }

  /** Adding a job that exists changes nothing. */
  private async send(ids: readonly string[]): Promise<void> {
    const { client, keys, member } = this;
    await Promise.all(ids.map((id) => this.collect(id).then(() => this.dropIfFailed(id))));
    const jobs = ids.flatMap((id) => [this.pending.get(id)?.job ?? []].flat().map((job) => ({ id, ...job })));
    if (jobs.length === 0) return;
    for (const [hash, read] of jobs.flatMap(({ blobs }) => [...blobs])) {
      if (this.sentBlobs.has(hash)) continue;
      if (!(await client.expire(keys.blob(hash), KEPT_SECONDS)))
        await putBytes(client, member.name, keys.blob(hash), read());
      this.sentBlobs.add(hash);
    }
    await Promise.all([
      client.sadd(keys.jobs, ...jobs.map(({ id }) => id)),
      ...[keys.jobs, keys.keys].map((key) => client.expire(key, KEPT_SECONDS)),
    ]);
    await this.queue.addBulk(
      jobs.map(({ id, request }) => ({
        name: "solve",
        data: { version: member.version, submitter: member.name, request },
        opts: { jobId: id, removeOnComplete: true, removeOnFail: { age: KEPT_SECONDS } },
      })),
    );
  }

  private async collect(id: string): Promise<void> {
    const { client, keys } = this;
    const bytes = this.pending.has(id) && (await getBytes(client, keys.reply(id)));
    if (!bytes) return;
    await this.settle(id, ({ resolve }) => resolve(decode(bytes)));
  }

  private async dropIfFailed(id: string): Promise<void> {
    if (!this.pending.has(id) || (await this.client.zscore(this.queue.toKey("failed"), id)) === null) return;
    const reason = (await this.queue.getJob(id))?.failedReason ?? "";
    if (!/stalled/.test(reason)) {
      const problem = `A worker could not finish a job: ${reason.split("\n")[0].replace(/\.$/, "")}.`;
      throw new InputError(problem, "Mend that and repeat the command, which resumes.");
    }
    await this.settle(id, ({ resolve }) => resolve(undefined));
  }

  /** The callers get their turn, and save the reply, before the server forgets it. */
  private async settle(id: string, tell: (caller: Caller) => void): Promise<void> {
    const { client, keys } = this;
    this.pending.get(id)?.callers.forEach(tell);
    this.pending.delete(id);
    await new Promise(setImmediate);
    await this.queue.remove(id);
    await Promise.all([client.del(keys.reply(id)), client.srem(keys.keys, keys.reply(id)), client.srem(keys.jobs, id)]);
  }

  private async countWorkers(): Promise<void> {
    const [, count] = await this.client.pubsub("NUMSUB", presenceOf(queueOf(this.member), this.address.options.db));
    this.workers = Number(count);
  }

  private async tellOfWorkers(): Promise<void> {
    const { member, address, workers } = this;
    if (this.hasComplained === (workers === 0)) return;
    this.hasComplained = workers === 0;
    if (workers > 0) return member.notify(`${workers === 1 ? "A worker is" : `${workers} workers are`} listening now.`);
    const start = presenceOf(queueOf({ ...member, version: "" }), address.options.db);
    const others = (await this.client.pubsub("CHANNELS", `${start}*`)).map((channel) =>
      `${channel}`.slice(start.length),
    );
    const mismatch =
      others.length > 0 ? ` Those of version ${others.join(", ")} refuse the jobs of this one, ${member.version}.` : "";
    member.notify(
      `No worker is listening on ${address.shown}.${mismatch} Waiting for one: ${member.app} worker ${address.shown}`,
    );
  }
}

export async function connect(url: string, member: Submitter): Promise<Dispatcher> {
  const address = parseAddress(url);
  await requireServer(address);
  const dispatcher = new QueueDispatcher(address, member);
  try {
    await dispatcher.start();
  } catch (error) {
    await dispatcher.close();
    throw refusal(address, error);
  }
  return dispatcher;
}
