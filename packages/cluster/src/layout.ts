// What lies where on the server.
import { createHash } from "node:crypto";
import type { Member } from "@proj/study/node";
import type { Redis } from "ioredis";

export const PREFIX = "proj";
/** What a submitter leaves behind, if it never comes back, is gone after this long. */
export const KEPT_SECONDS = 24 * 3600;
/** Redis takes at most 512 MiB in one value, and serves nobody else while it copies one. */
const CHUNK = 2 ** 23;

export interface JobData {
  readonly version: string;
  readonly submitter: string;
  readonly request: object;
}

const plain = (text: string): string => text.replace(/[^\w.+-]/g, "_");

/** Each version has its own queue, so a worker is never in the way of another version's jobs. */
export const queueOf = ({ app, version }: Member): string => `${plain(app)}@${plain(version)}`;

/** Workers subscribe to this, which lets the server count them. Channels are common to all its databases. */
export const presenceOf = (queue: string, database = 0): string => `${PREFIX}:listening:${database}:${queue}`;

/** The keys of one submitter. */
export function keysOf(submitter: string) {
  const base = `${PREFIX}:study:${submitter}`;
  return {
    blob: (hash: string) => `${base}:blob:${hash}`,
    reply: (id: string) => `${base}:reply:${id}`,
    /** The set of its keys and that of its jobs, for clearing up. */
    keys: `${base}:keys`,
    jobs: `${base}:jobs`,
    /** The channel that tells it of a reply. */
    news: `${base}:news`,
  };
}

/** Stores bytes as a list of chunks, whole or not at all. */
export async function putBytes(client: Redis, submitter: string, key: string, bytes: Uint8Array): Promise<void> {
  const buffer = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
  const { keys } = keysOf(submitter);
  const steps = client.multi().del(key);
  for (let start = 0; start === 0 || start < buffer.length; start += CHUNK)
    steps.rpush(key, buffer.subarray(start, start + CHUNK));
  await steps
    .expire(key, KEPT_SECONDS)
    .sadd(keys, key)
    .expire(keys, KEPT_SECONDS)
    .exec()
    .catch((error) => Promise.reject(error.previousErrors?.[0] ?? error));
}

export async function getBytes(client: Redis, key: string): Promise<Buffer | undefined> {
  const chunks = await client.lrangeBuffer(key, 0, -1);
  return chunks.length > 0 ? Buffer.concat(chunks) : undefined;
}

export const sha256 = (contents: string | Uint8Array): string => createHash("sha256").update(contents).digest("hex");
