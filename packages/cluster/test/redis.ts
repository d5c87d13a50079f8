import { spawnSync } from "node:child_process";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { type Started, start, until } from "../../study/test/processes";

export const hasRedis = !spawnSync("redis-server", ["--version"]).error;

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await new Promise((resume) => server.close(resume));
  return port;
}

/** A server on the loopback interface, which keeps nothing on disk unless told to. */
export async function startRedis(port: number, folder: string, ...settings: string[]): Promise<Started> {
  const server = start("redis-server", [
    "--bind",
    "127.0.0.1",
    "--port",
    `${port}`,
    "--save",
    "",
    "--dir",
    folder,
    ...settings,
  ]);
  await until(() => /Ready to accept/.test(server.text()) || server.child.exitCode !== null);
  if (server.child.exitCode !== null) throw new Error(server.text());
  return server;
}
