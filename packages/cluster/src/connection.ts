import { InputError } from "@proj/runtime";
import { Redis } from "ioredis";
import type { Address } from "./address";

const FIRST_CONTACT_SECONDS = 5;

const CAUSES: readonly [RegExp, cause: string, remedy: string][] = [
  [/NOAUTH/, "it wants a password", "Give it in the address, or in the variable REDIS_PASSWORD."],
  [/WRONGPASS|invalid password/, "the password or the user is wrong", "Check them."],
  [/DENIED/, "it is in protected mode", "Give the server a password, with --requirepass."],
  [/DB index/, "it has no database of that number", "Leave the number out."],
  [/ECONNREFUSED/, "the connection was refused", "Start the server, or check the host and the port."],
  [/ENOTFOUND|EAI_AGAIN/, "the host is unknown", "Check its name."],
  [
    /certificate|CERT_/i,
    "its certificate is not trusted",
    "Name your own authority's in NODE_EXTRA_CA_CERTS, and check the host's name.",
  ],
  [
    /ETIMEDOUT|timed out|UNREACH/,
    "it does not answer",
    "Check the host, the port, any firewall, and redis:// against rediss://.",
  ],
];

/** The same for any later refusal by the server, such as a lack of memory or of rights. */
export function refusal({ shown }: Address, error: unknown): InputError {
  const { message, code = "" } = error as NodeJS.ErrnoException;
  const [, cause, remedy] = CAUSES.find(([pattern]) => pattern.test(`${code} ${message}`)) ?? [
    undefined,
    `${message}`.split("\n")[0].replace(/\.$/, ""),
    "Check the server, and redis:// against rediss://.",
  ];
  return new InputError(`The Redis server at ${shown} cannot be used: ${cause}.`, remedy);
}

/** What a server that has just restarted, or a connection that broke within a transaction, answers. Trying again mends it. */
export const isTransient = (error: unknown): boolean =>
  error instanceof Error && /^(LOADING|NOSCRIPT|BUSY)|aborted|ECONNRESET|EPIPE/.test(error.message);

/** Tries the server once, so that a wrong address is an error and not an endless wait. */
export async function requireServer(address: Address): Promise<void> {
  const client = new Redis({ ...address.options, lazyConnect: true, retryStrategy: () => null, disconnectTimeout: 0 });
  let timer: NodeJS.Timeout | undefined;
  const trouble = new Promise<never>((_, reject) => {
    client.on("error", reject);
    timer = setTimeout(() => reject(new Error("timed out")), 1000 * FIRST_CONTACT_SECONDS);
  });
  try {
    await Promise.race([trouble, client.connect().then(() => client.ping())]);
  } catch (error) {
    throw refusal(address, error);
  } finally {
    clearTimeout(timer);
    client.disconnect();
  }
}

/** A connection whose commands wait for as long as the server is away. */
export function patientClient(address: Address, notify?: (text: string) => void): Redis {
  const retryStrategy = (attempt: number): number => Math.min(2000, 100 * attempt);
  const client = new Redis({ ...address.options, maxRetriesPerRequest: null, retryStrategy, disconnectTimeout: 0 });
  let isAway = false;
  const tell = (away: boolean, text: string) => (): void => {
    if (away !== isAway) notify?.(text);
    isAway = away;
  };
  return client
    .on("error", () => undefined)
    .on("reconnecting", tell(true, `The connection to ${address.shown} is lost. Waiting for it to come back.`))
    .on("ready", tell(false, `The connection to ${address.shown} is back.`));
}
