import { readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { meshWithGmsh } from "@proj/mesh/node";
import { ConvergenceError, InputError } from "@proj/runtime";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import type { App } from "../app/app";
import { explained, STATUS } from "../app/status";
import type { Cluster } from "../remote/cluster";
import { answerOrders, isSolverThread } from "../remote/solver-thread";
import { work } from "../remote/worker";
import { sha256 } from "../saving/inputs";
import { check, type Flags } from "./actions";
import { describeMesh, type MeshFlags } from "./describe-mesh";
import { copyExample, listExamples } from "./examples";
import { inert } from "./inert";
import { rebuildReport } from "./report";
import { type Program, type SolveFlags, solve } from "./solve";
import { formatRows, processTerminal, type Terminal } from "./terminal";

export interface CommandOptions {
  /** The folder that holds a folder for each example. */
  readonly examples: URL;
  readonly version: string;
  /** The arguments after the command's name. The default is the process's. */
  readonly args?: readonly string[];
  readonly terminal?: Terminal;
  /** Loads the cluster when one is needed: `() => import("@proj/cluster/node")`. */
  readonly cluster?: () => Promise<Cluster>;
}

/** A server's address that is given in the wrong place would be quoted back. */
const withoutPasswords = (text: string): string => text.replace(/(rediss?:\/+)\S*@/gi, "$1");

function threadCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

function shardOf(text: string): SolveFlags["shard"] {
  const [index, count] = /^(\d{1,9})\/(\d{1,9})$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError("Give I/N with I from 1 to N, as in 3/8.");
}

const gather = (next: string, all: string[] = []): string[] => [...all, next];
const threadsOption = () =>
  new Option("--threads <n>", "how many threads compute (default: one for each core)").argParser(threadCount);
const pluginOption = () =>
  new Option("--plugin <file>", "a JavaScript module with further parts; may be repeated").argParser(gather);

/** A subcommand that takes a problem file. */
function problemCommand(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("<problem>", "a YAML or JSON file")
    .option("--set <key=value>", "change a key, as in mesh.cells=64; may be repeated", gather)
    .addOption(pluginOption());
}

/** A command is one bundled file, this one. Its hash tells two builds of one version apart. */
function programOf({ version, cluster }: CommandOptions): Program {
  const refuse = (): never => {
    throw new InputError("This command was built without a cluster.", "Solve on this machine, or use --shard.");
  };
  return {
    version: `${version}+${sha256(readFileSync(new URL(import.meta.url))).slice(0, 12)}`,
    cluster: cluster ?? refuse,
  };
}

async function dispatch(app: App, options: CommandOptions, terminal: Terminal): Promise<number> {
  const examples = fileURLToPath(options.examples);
  let status: number = STATUS.solved;
  const program = new Command(app.name)
    .description(app.description)
    .version(options.version)
    .exitOverride()
    .showHelpAfterError(`Run "${app.name} --help" for usage.`)
    .configureOutput({
      writeOut: (text) => terminal.out(text),
      writeErr: (text) => terminal.err(withoutPasswords(text)),
    });

  problemCommand(program, "solve", "solve a problem and write its results")
    .option("--out <dir>", "the folder for the results (default: beside the problem)")
    .addOption(threadsOption())
    .option("--quiet", "print only warnings and errors")
    .option("--fresh", "solve again the points that an earlier command has saved")
    .option("--shard <i/n>", "solve and save share i of n of the points; a plain command then gathers them", shardOf)
    .option("--cluster <url>", "hand the work to the workers on a Redis server, as in redis://host:6379")
    .action(async (path: string, flags: SolveFlags) => {
      status = await solve(app, programOf(options), terminal, path, flags);
    });
  program
    .command("worker <url>")
    .description("solve what is handed out on a Redis server, until it is stopped")
    .addOption(threadsOption())
    .addOption(pluginOption())
    .action(async (url: string, { threads, plugin: plugins }: Flags) => {
      const { version, cluster } = programOf(options);
      const member = { app: app.name, version, notify: (text: string) => terminal.err(`${text}\n`) };
      await work(await cluster(), url, member, { role: "solver", threads, plugins });
    });
  problemCommand(
    program,
    "check",
    "validate a problem; print its regions, unknowns, resolution and expected memory",
  ).action((path: string, flags: Flags) => check(app, terminal, path, flags));
  program
    .command("report <dir>")
    .description("make report.html again from the results in a folder")
    .action((folder: string) => rebuildReport(app.definition, terminal, folder));
  program
    .command("mesh <file>")
    .description("describe a mesh file or a CAD model")
    .option("--json", "print JSON")
    .option("--weld", "join parts that touch")
    .option("--size <length>", "for a CAD model, the length of the edges, as in 2mm")
    .option("--out <file>", "save the mesh as read and put right, as .msh, .vtu or .stl")
    .action((path: string, flags: MeshFlags) => describeMesh(terminal, path, flags));
  program
    .command("examples")
    .description("list the examples")
    .action(() => terminal.out(formatRows(listExamples(examples))));
  program
    .command("init <example> [dir]")
    .description("copy an example into a folder (default: the example's name), ready to edit")
    .action((name: string, folder: string = name) => {
      const path = copyExample(examples, name, folder);
      terminal.out(`Solve it with: ${app.name} solve ${/\s/.test(path) ? `"${path}"` : path}\n`);
    });
  program
    .command("schema")
    .description("print the JSON Schema of problem files, for an editor")
    .action(() => terminal.out(`${JSON.stringify(app.jsonSchema(), undefined, 2)}\n`));

  await program.parseAsync(options.args ?? process.argv.slice(2), { from: "user" });
  return status;
}

/** Prints what went wrong, and returns the exit status. */
function report(error: unknown, terminal: Terminal): number {
  const fail = (status: number, message: string): number => {
    terminal.err(`error: ${withoutPasswords(message).trimEnd()}\n`);
    return status;
  };
  // Commander has printed its message, or the help, by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.solved : STATUS.badInput;
  if (error instanceof InputError) return fail(STATUS.badInput, error.message);
  if (error instanceof ConvergenceError) return fail(STATUS.notConverged, `${error.message} No results were written.`);
  const trace = error instanceof Error ? error.stack : error;
  return fail(
    STATUS.fault,
    `This is a fault of the program, not of your input. Please report it with the problem file.\n${trace}`,
  );
}

/** Runs an app's command line, and resolves to its exit status. It also sets that status, unless `args` are given. */
export async function runCommand(app: App, options: CommandOptions): Promise<number> {
  if (isSolverThread()) {
    await answerOrders(app.definition, { mesher: meshWithGmsh });
    return STATUS.solved;
  }
  const terminal = inert(options.terminal ?? processTerminal());
  const status = await dispatch(app, options, terminal).catch((error) => report(explained(error), terminal));
  if (!options.args) process.exitCode = status;
  return status;
}
