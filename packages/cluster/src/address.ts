import { isIP } from "node:net";
import { InputError } from "@proj/runtime";
import type { RedisOptions } from "ioredis";

export interface Address {
  /** Without the user and the password, for messages. */
  readonly shown: string;
  readonly options: RedisOptions;
}

/** Reads `redis[s]://[[user]:password@]host[:port][/database]`. No message quotes the text, which may hold a password. */
export function parseAddress(text: string, password = process.env.REDIS_PASSWORD): Address {
  try {
    const url = new URL(text);
    const isPlain = /^rediss?:$/.test(url.protocol) && /^\/?\d*$/.test(url.pathname) && !url.search && !url.hash;
    if (!isPlain || !url.hostname) throw new TypeError();
    const [host, port] = [url.hostname.replace(/^\[|\]$/g, ""), Number(url.port || 6379)];
    const options: RedisOptions = {
      host,
      port,
      db: Number(url.pathname.slice(1)),
      username: decodeURIComponent(url.username) || undefined,
      password: decodeURIComponent(url.password) || password || undefined,
      tls: url.protocol === "rediss:" ? { servername: isIP(host) ? undefined : host } : undefined,
    };
    return { shown: `${url.protocol}//${url.hostname}:${port}`, options };
  } catch {
    throw new InputError(
      "This is not the address of a Redis server.",
      "Write redis://HOST:PORT, or rediss:// for TLS. A password goes before the host, between a colon and an at sign, with any of / ? # % percent-encoded, or into the variable REDIS_PASSWORD.",
    );
  }
}
