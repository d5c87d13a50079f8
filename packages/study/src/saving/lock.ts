// One command at a time in a folder, or one for each shard. A claim is an empty file whose name says who made it, so it
// is never half written, and no signal needs to be trapped: the next command finds out that its owner is gone.
import { randomBytes } from "node:crypto";
import { readdirSync, readFileSync, readlinkSync, rmSync, statSync, writeFileSync } from "node:fs";
import { hostname } from "node:os";
import { join } from "node:path";
import { InputError } from "@proj/runtime";
import { errorCode } from "../command/files";
import { sha256 } from "./inputs";

/** A process on another machine counts as gone when it has not touched its claim for this long. */
const SILENCE_SECONDS = 120;
const TOUCH_SECONDS = 5;
const CLAIM = /^lock\.(all|\d+of\d+)\.(\w+)\.(\d+)\.(\d+)\.(\w+)$/;

function orEmpty(read: () => string): string {
  try {
    return read();
  } catch {
    return "";
  }
}

/** Where process ids mean the same. Containers may share a host's name, and differ in this. */
const machineId = (): string => sha256(hostname() + orEmpty(() => readlinkSync("/proc/self/ns/pid"))).slice(0, 12);

/** On Linux: the state, and the time of starting, which tells a process from a later one with its id. */
function statusOf(pid: number): { state?: string; started?: string } {
  const fields =
    orEmpty(() => readFileSync(`/proc/${pid}/stat`, "utf8"))
      .split(") ")
      .at(-1)
      ?.split(" ") ?? [];
  return { state: fields[0], started: fields[19] };
}

function isRunning(pid: number, since: string): boolean {
  const { state, started } = statusOf(pid);
  if (started !== undefined) return started === since && state !== "Z";
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return errorCode(error) !== "ESRCH";
  }
}

/** Shards of one division exclude only themselves. */
const canCoexist = (a: string, b: string): boolean => a !== b && a !== "all" && b !== "all";

export class FolderLock {
  /** Temporary files whose names start with this are cleared away if this command dies. */
  readonly prefix: string;
  private readonly path: string;
  private readonly timer: NodeJS.Timeout;
  private touched = performance.now();

  /** @param role "all", or a shard as in "2of8" */
  constructor(
    private readonly folder: string,
    role: string,
    shownAs: string,
  ) {
    const token = randomBytes(6).toString("hex");
    const name = ["lock", role, machineId(), process.pid, statusOf(process.pid).started ?? 0, token].join(".");
    this.prefix = `unfinished.${token}.`;
    this.path = join(folder, name);
    // Each claims first and looks afterwards, so two cannot both go on. If both give way, they try again at random times.
    for (let attempt = 1; ; attempt++) {
      writeFileSync(this.path, "");
      const rival = this.livingClaims().find((claim) => claim[0] !== name && !canCoexist(claim[1], role));
      if (!rival) break;
      rmSync(this.path);
      if (attempt === 4) throw this.refusal(rival, shownAs);
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 40 * Math.random());
    }
    this.timer = setInterval(this.touch, 1000 * TOUCH_SECONDS).unref();
  }

  /** Call it often: timers do not run during a solve. */
  readonly touch = (): void => {
    if (performance.now() - this.touched < 900 * TOUCH_SECONDS) return;
    this.touched = performance.now();
    try {
      // Writing takes the file server's time, and puts back a claim that was thought dead.
      writeFileSync(this.path, "");
    } catch {
      // Saving the next point will tell what is wrong with the folder.
    }
  };

  release(): void {
    clearInterval(this.timer);
    rmSync(this.path, { force: true });
  }

  /** It also removes what dead commands have left. */
  private livingClaims(): RegExpExecArray[] {
    // By the clock of the file server, which the machines' own need not match.
    const now = statSync(this.path).mtimeMs;
    const names = readdirSync(this.folder);
    return names.flatMap((name) => {
      const claim = CLAIM.exec(name);
      if (!claim) return [];
      const [, , machine, pid, started, token] = claim;
      const touched = statSync(join(this.folder, name), { throwIfNoEntry: false })?.mtimeMs ?? 0;
      if (machine === machineId() ? isRunning(Number(pid), started) : now - touched < 1000 * SILENCE_SECONDS)
        return [claim];
      for (const left of [...names.filter((each) => each.startsWith(`unfinished.${token}.`)), name])
        rmSync(join(this.folder, left), { recursive: true, force: true });
      return [];
    });
  }

  private refusal([name, role, machine, pid]: RegExpExecArray, shownAs: string): InputError {
    const isHere = machine === machineId();
    const who = `${role === "all" ? "" : `shard ${role.replace("of", "/")}, `}process ${pid}${isHere ? "" : " on another machine"}`;
    const ifDead = isHere ? "" : ` If it was killed, wait ${SILENCE_SECONDS} s or delete "${join(this.folder, name)}".`;
    return new InputError(
      `The folder "${shownAs}" is in use by another command (${who}).`,
      `Wait for it to end, or choose another folder with --out.${ifDead}`,
    );
  }
}
