import { fileURLToPath } from "node:url";
import { ConvergenceError, InputError } from "@proj/runtime";
import { Command, CommanderError, InvalidArgumentError, Option } from "commander";
import type { App } from "../app/app";
import { check, describeMesh, type Flags, solve } from "./actions";
import { copyExample, listExamples } from "./examples";
import { inert } from "./inert";
import { formatRows, processTerminal, type Terminal } from "./terminal";

export interface CommandOptions {
  /** The folder that holds a folder for each example. */
  readonly examples: URL;
  readonly version: string;
  /** The arguments after the command's name. The default is the process's. */
  readonly args?: readonly string[];
  readonly terminal?: Terminal;
}

const STATUS = { solved: 0, fault: 1, badInput: 2, notConverged: 3 } as const;

/** What the engine says when it cannot allocate. Any other RangeError is a fault of ours. */
const OUT_OF_MEMORY =
  /allocation failed|could not allocate|out of memory|invalid (typed )?array (buffer )?length|invalid string length|maximum (memory )?size exceeded/i;

/** Flags that the interface of the commands sets aside, and what to do without them. */
const RESERVED_FLAGS = {
  cluster: "Leave the flag out, to solve on this machine.",
  shard: "Leave the flag out, and divide the work with --set.",
  plugin: "Leave the flag out, to use the built-in solvers.",
};

function threadCount(text: string): number {
  if (/^[1-9]\d*$/.test(text)) return Number(text);
  throw new InvalidArgumentError("Give a whole number, 1 or more.");
}

/** A subcommand that takes a problem file. */
function problemCommand(program: Command, name: string, description: string): Command {
  const command = program
    .command(name)
    .description(description)
    .argument("<problem>", "a YAML or JSON file")
    .option("--set <key=value>", "change a key, as in mesh.cells=64; may be repeated", (next, all: string[] = []) => [
      ...all,
      next,
    ]);
  for (const [flag, remedy] of Object.entries(RESERVED_FLAGS)) {
    const refuse = (): never => {
      throw new InputError(`This version does not support --${flag}.`, remedy);
    };
    command.addOption(new Option(`--${flag} <value>`).hideHelp().argParser(refuse));
  }
  return command;
}

async function dispatch(app: App, options: CommandOptions, terminal: Terminal): Promise<number> {
  const examples = fileURLToPath(options.examples);
  let status: number = STATUS.solved;
  const program = new Command(app.name)
    .description(app.description)
    .version(options.version)
    .exitOverride()
    .showHelpAfterError(`Run "${app.name} --help" for usage.`)
    .configureOutput({ writeOut: (text) => terminal.out(text), writeErr: (text) => terminal.err(text) });

  problemCommand(program, "solve", "solve a problem and write its results")
    .option("--out <dir>", "the folder for the results (default: beside the problem)")
    .option("--threads <n>", "how many threads compute (default: one for each core)", threadCount)
    .option("--quiet", "print only warnings and errors")
    .action(async (path: string, flags: Flags) => {
      if (!(await solve(app, terminal, path, flags))) status = STATUS.notConverged;
    });
  problemCommand(
    program,
    "check",
    "validate a problem; print its regions, unknowns, resolution and expected memory",
  ).action((path: string, flags: Flags) => check(app, terminal, path, flags));
  program
    .command("mesh <file>")
    .description("describe a mesh file")
    .option("--json", "print JSON")
    .action((path: string, { json = false }: { json?: boolean }) => describeMesh(terminal, path, json));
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
    terminal.err(`error: ${message.trimEnd()}\n`);
    return status;
  };
  // Commander has printed its message, or the help, by now.
  if (error instanceof CommanderError) return error.exitCode === 0 ? STATUS.solved : STATUS.badInput;
  if (error instanceof InputError) return fail(STATUS.badInput, error.message);
  if (error instanceof ConvergenceError) return fail(STATUS.notConverged, `${error.message} No results were written.`);
  if (error instanceof RangeError && OUT_OF_MEMORY.test(error.message)) {
    const remedy = "Use a coarser mesh, fewer outputs, or a machine with more memory.";
    return fail(STATUS.badInput, `The problem does not fit in memory (${error.message}). ${remedy}`);
  }
  const trace = error instanceof Error ? error.stack : error;
  return fail(
    STATUS.fault,
    `This is a fault of the program, not of your input. Please report it with the problem file.\n${trace}`,
  );
}

/** Runs an app's command line, and resolves to its exit status. It also sets that status, unless `args` are given. */
export async function runCommand(app: App, options: CommandOptions): Promise<number> {
  const terminal = inert(options.terminal ?? processTerminal());
  const status = await dispatch(app, options, terminal).catch((error) => report(error, terminal));
  if (!options.args) process.exitCode = status;
  return status;
}
