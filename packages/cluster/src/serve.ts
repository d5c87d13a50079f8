import type { Handler, Member } from "@proj/study/node";
import { type Job, Worker } from "bullmq";
import { parseAddress } from "./address";
import { isTransient, patientClient, refusal, requireServer } from "./connection";
import { encode } from "./encoding";
import { getBytes, type JobData, keysOf, PREFIX, presenceOf, putBytes, queueOf, sha256 } from "./layout";

export interface ServeOptions {
  /** A job is given to another worker when its own has been silent for about this long. */
  readonly lockSeconds?: number;
}

/** A job that has lost more workers than this is given up. */
const MOST_LOST = 3;

/** A blob is gone after a restart of the server, or once its submitter has finished. */
class MissingBlob extends Error {}

/** Takes one job at a time. The handler must leave the event loop free, as the lock is renewed on it. */
export async function serve(
  url: string,
  member: Member,
  handler: Handler,
  { lockSeconds = 10 }: ServeOptions = {},
): Promise<{ close(): Promise<void> }> {
  const address = parseAddress(url);
  await requireServer(address);
  const [client, presence] = [patientClient(address, member.notify), patientClient(address)];
  const queue = queueOf(member);

  const answer = async ({ id = "", data: { version, submitter, request } }: Job<JobData>): Promise<void> => {
    if (version !== member.version)
      throw new Error(`This worker is of version ${member.version}, and the job of ${version}.`);
    const keys = keysOf(submitter);
    const fetch = async (hash: string): Promise<Uint8Array> => {
      const bytes = await getBytes(client, keys.blob(hash));
      if (!bytes) throw new MissingBlob();
      if (sha256(bytes) !== hash) throw new Error("An input file was damaged on the server.");
      return bytes;
    };
    try {
      if (await client.exists(keys.reply(id))) return;
      const reply = encode(await handler(request, fetch));
      if (!(await client.sismember(keys.jobs, id))) return;
      await putBytes(client, submitter, keys.reply(id), reply);
      await client.publish(keys.news, id);
    } catch (error) {
      // The submitter sees a job without a reply, and sends it again with what it needs.
      if (!(error instanceof MissingBlob || isTransient(error))) throw error;
    }
  };

  const worker = new Worker<JobData>(queue, answer, {
    connection: client,
    prefix: PREFIX,
    lockDuration: 1000 * lockSeconds,
    lockRenewTime: 400 * lockSeconds,
    stalledInterval: 300 * lockSeconds,
    maxStalledCount: MOST_LOST,
    runRetryDelay: 500,
  });
  // Lost connections are told of by the client. A lost lock costs at most a second solve, whose reply is dropped.
  worker.on("error", () => undefined).on("failed", (_, error) => member.notify(`A job was given up: ${error.message}`));
  const close = async (): Promise<void> => {
    // With the server away, a polite closing would wait for it.
    await Promise.race([worker.close(true), new Promise((resume) => setTimeout(resume, 1000).unref())]);
    for (const each of [client, presence]) each.disconnect();
  };
  try {
    await Promise.all([worker.waitUntilReady(), presence.subscribe(presenceOf(queue, address.options.db))]);
  } catch (error) {
    await close();
    throw refusal(address, error);
  }
  member.notify(`Listening on ${address.shown} for ${member.app} ${member.version}.`);
  return { close };
}
