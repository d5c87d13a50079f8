import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { solveFile } from "@proj/study/node";
import { Redis } from "ioredis";
import { afterAll, afterEach, beforeAll, beforeEach, describe, expect, test } from "vitest";
import {
  bundle,
  contentsOf,
  killAll,
  resultIn,
  type Started,
  savedPoints,
  start,
  until,
} from "../../study/test/processes";
import { resonator } from "../../study/test/resonator";
import { parseAddress } from "../src/address";
import { connect } from "../src/node";
import { freePort, hasRedis, startRedis } from "./redis";

if (!hasRedis) console.warn("The tests of the cluster are skipped. They need Redis: apt-get install redis-server");

const PASSWORD = "s3cret/@word";
const base = mkdtempSync(join(tmpdir(), "cluster-"));
afterAll(() => rmSync(base, { recursive: true }));

test("an address is read, and never quoted", () => {
  expect(parseAddress("rediss://me:a%2Fb@[::1]/3")).toEqual({
    shown: "rediss://[::1]:6379",
    options: { host: "::1", port: 6379, db: 3, username: "me", password: "a/b", tls: {} },
  });
  expect(parseAddress("redis://localhost:1", "apart").options.password).toBe("apart");
  for (const text of [
    "localhost:6379",
    "http://:hush@localhost",
    "redis://:hush/1@localhost",
    "redis://:1/hush@localhost",
  ])
    expect(() => parseAddress(text)).toThrow(/^This is not the address(?!.*hush)/);
});

// In CI they fail without it.
describe.skipIf(!hasRedis && !process.env.CI)("with a server", () => {
  let [command, folder, problem, out, url, port] = ["", "", "", "", "", 0];
  let server: Started;

  const write = (keys: object): void =>
    writeFileSync(
      problem,
      JSON.stringify({ kind: "response", gain: { file: "gain.txt" }, outputs: { report: false }, ...keys }),
    );
  const run = (args: string[], env = {}): Started =>
    start(process.execPath, [command, ...args, "--threads", "1"], {
      cwd: join(base, "elsewhere"),
      env: { ...process.env, ...env },
    });
  const submit = (...flags: string[]): Started => run(["solve", problem, "--out", out, "--cluster", url, ...flags]);
  const worker = async (flags: string[] = [], env = {}): Promise<Started> => {
    const started = run(["worker", url, ...flags], env);
    await until(() => started.text().includes("Listening"));
    return started;
  };
  const solvedBy = (...workers: Started[]): number =>
    workers
      .map((each) => each.text())
      .join()
      .split("Solved").length - 1;
  const serve = (...settings: string[]) => startRedis(port, folder, "--requirepass", PASSWORD, ...settings);

  async function inspect<T>(look: (client: Redis) => Promise<T>): Promise<T> {
    const client = new Redis(url);
    return look(client).finally(() => client.disconnect());
  }
  const activeJobs = (): Promise<number> => inspect(async (client) => (await client.keys("*:lock")).length);

  async function expectPlainResult(submitter: Started): Promise<void> {
    const { status, text } = await submitter.ended;
    expect(status, text).toBe(0);
    await solveFile(resonator, problem, { out: join(folder, "plain"), set: ["pause=0"], threads: 1 });
    expect(contentsOf(out)).toEqual(contentsOf(join(folder, "plain")));
    const saved = readdirSync(join(out, ".saved-points")).map((name) =>
      readFileSync(join(out, ".saved-points", name), "utf8"),
    );
    expect([text, ...saved].join()).not.toContain("s3cret");
  }

  async function expectCleared(): Promise<void> {
    await until(async () => (await activeJobs()) === 0, 100);
    const keys = await inspect((client) => client.keys("*"));
    expect(keys.filter((key) => !/:(meta|id|events|marker|stalled-check|stalled)$/.test(key))).toEqual([]);
  }

  beforeAll(async () => {
    mkdirSync(join(base, "elsewhere"));
    command = await bundle(new URL("command.ts", import.meta.url), join(base, "resonator.mjs"));
  });
  beforeEach(async () => {
    folder = mkdtempSync(join(base, "case-"));
    [problem, out, port] = [join(folder, "problem.json"), join(folder, "out"), await freePort()];
    url = `redis://:${encodeURIComponent(PASSWORD)}@127.0.0.1:${port}`;
    writeFileSync(join(folder, "gain.txt"), "2");
    server = await serve();
  });
  afterEach(killAll);

  test("it says when no worker listens; one of another version takes nothing; files travel once", async () => {
    writeFileSync(join(folder, "gain.txt"), "2".padEnd(2 ** 24));
    write({ gain: { table: "gain.txt" }, frequency: [1, 2, 3], sweep: { damping: { from: 1, to: 2, points: 10 } } });
    const stranger = await worker([], { RESONATOR_VERSION: "2.0.0" });
    const submitter = submit();
    await until(() => /No worker is listening on redis:\/\/127.*version 2.0.0\S+ refuse/.test(submitter.text()));
    const helper = await worker();
    await expectPlainResult(submitter);
    expect([solvedBy(stranger), solvedBy(helper)]).toEqual([0, 30]);
    const traffic = await inspect((client) => client.info("stats"));
    for (const [, bytes] of traffic.matchAll(/total_net_(?:in|out)put_bytes:(\d+)/g))
      expect(Math.round(Number(bytes) / 2 ** 24)).toBe(1);
    await expectCleared();
    await helper.kill("SIGTERM");
    expect(helper.child.exitCode).toBe(0);
    expect(helper.text()).not.toContain("s3cret");
  });

  test("a killed worker's job goes to another, which keeps its lock through a long solve", async () => {
    write({ pause: 3, sweep: { damping: [1, 2] } });
    const [victim, submitter] = [await worker(), submit()];
    await until(async () => (await activeJobs()) === 1, 100);
    await victim.kill();
    const others = await Promise.all([worker(), worker()]);
    await expectPlainResult(submitter);
    expect(solvedBy(victim, ...others)).toBe(2);
    await expectCleared();
  });

  test("a submitter that is killed finds the work done meanwhile", async () => {
    write({ pause: 0.05, sweep: { damping: { from: 1, to: 2, points: 30 } } });
    const [helper, first] = [await worker(), submit()];
    await until(() => savedPoints(out).length >= 3);
    await first.kill();
    const saved = savedPoints(out).length;
    await expectPlainResult(submit());
    expect(resultIn(out).runs.filter(({ reused }) => reused)).toHaveLength(saved);
    expect(solvedBy(helper)).toBe(30);
    await expectCleared();
  });

  test("the server may restart, with its data or without", async () => {
    write({ pause: 0.05, sweep: { damping: { from: 1, to: 2, points: 30 } } });
    await worker();
    const submitter = submit();
    for (const keepsData of [false, true]) {
      const before = savedPoints(out).length;
      await until(() => savedPoints(out).length >= before + 3);
      if (keepsData) await inspect((client) => client.save());
      await server.kill();
      server = await serve();
    }
    await expectPlainResult(submitter);
    expect(submitter.text()).toMatch(/is lost[\s\S]*is back/);
    expect(savedPoints(out)).toHaveLength(30);
    await expectCleared();
  });

  test("plug-ins, failing points and interpolation work on a worker", async () => {
    const [plugin, other] = [2, 3].map((factor) => join(folder, `times${factor}.mjs`));
    writeFileSync(plugin, "export default { valve: () => ({ gain: () => 2 }) };");
    writeFileSync(other, "export default { valve: () => ({ gain: () => 3 }) };");
    const helper = await worker(["--plugin", plugin]);
    write({ amplifier: "valve", sweep: { mishap: ["exit", "none"], "gain.file": ["gain.txt", "none.txt"] } });
    expect((await submit("--plugin", plugin).ended).status).toBe(2);
    const [crashed, , solved, unread] = resultIn(out).runs;
    expect([crashed.failure, unread.failure].join()).toMatch(
      /solver stopped.*sweep.gain.file: .*none.txt" cannot be read/,
    );
    expect(solved.power).toBeCloseTo(16 / (1.25 ** 2 + 0.15 ** 2), 12);
    expect((await submit("--plugin", other).ended).text).toMatch(/A worker lacks the plug-in "times3.mjs"/);

    const before = solvedBy(helper);
    write({ frequency: { from: 0.5, to: 2, points: 100 }, interpolate: true, sweep: { modes: [1, 2] } });
    await expectPlainResult(submit());
    expect(solvedBy(helper) - before).toBeLessThan(50);
  });

  test("a wrong password, an unreachable server and a wrong key get status 2 before any solving", async () => {
    const member = { app: "a", version: "1", name: "n", notify: () => undefined };
    await expect(connect(`redis://127.0.0.1:${port}`, member)).rejects.toThrow(/wants a password/);
    await expect(connect(`${url}/99`, member)).rejects.toThrow(/no database/);
    await expect(connect(`redis://127.0.0.1:${await freePort()}`, member)).rejects.toThrow(/connection was refused/);
    const wrong = `redis://:s3cret-not@127.0.0.1:${port}`;
    write({});
    for (const [args, message] of [
      [["solve", problem, "--out", out, "--cluster", wrong], /password or the user is wrong/],
      [["worker", url, "--plugin", "none.mjs"], /"none.mjs" cannot be read/],
      [["worker", wrong], /password or the user is wrong/],
      [["solve", problem, `--clustre=${wrong}`], /unknown option/],
      [["solve", problem, "--out", out, "--cluster", url, "--set", "sweep.dampnig=[1, 2]"], /"dampnig" is unknown/],
    ] as const) {
      const { status, text } = await run([...args]).ended;
      expect([status, text.includes("s3cret"), existsSync(out)]).toEqual([2, false, false]);
      expect(text).toMatch(message);
    }
  });

  test.skipIf(spawnSync("openssl", ["version"]).error)(
    "rediss:// works, with a certificate that is trusted",
    async () => {
      const [key, certificate, secure] = [join(folder, "key.pem"), join(folder, "certificate.pem"), await freePort()];
      const request =
        "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1";
      spawnSync("openssl", [...request.split(" "), "-keyout", key, "-out", certificate]);
      await startRedis(
        0,
        folder,
        "--tls-port",
        `${secure}`,
        "--tls-cert-file",
        certificate,
        "--tls-key-file",
        key,
        "--tls-auth-clients",
        "no",
        "--requirepass",
        PASSWORD,
      );
      url = `rediss://127.0.0.1:${secure}`;
      await expect(connect(url, { app: "a", version: "1", name: "n", notify: () => undefined })).rejects.toThrow(
        /not trusted/,
      );
      const env = { NODE_EXTRA_CA_CERTS: certificate, REDIS_PASSWORD: PASSWORD };
      write({});
      await worker([], env);
      await expectPlainResult(run(["solve", problem, "--out", out, "--cluster", url], env));
    },
  );
});
