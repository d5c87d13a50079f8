// The subcommand `solve`.
import type { ProgressEvent } from "@proj/runtime";
import { type App, openStudy } from "../app/app";
import type { PointEvent, SolveOptions } from "../app/call";
import { Collection, describeFailure } from "../app/collect";
import type { Outcome } from "../app/point";
import { STATUS, statusOf } from "../app/status";
import type { Cluster } from "../remote/cluster";
import { connectCluster } from "../remote/submit";
import { counted } from "../results/summary";
import type { RunOptions } from "../sweep/run";
import { type Flags, printWarnings } from "./actions";
import { collectSooner } from "./heap";
import { type FolderOptions, inFolder } from "./in-folder";
import { loadPlugins } from "./load-plugins";
import { defaultFolder, openProblem } from "./problem-file";
import { type Terminal, withProgressBar } from "./terminal";

export interface SolveFlags extends Flags {
  readonly out?: string;
  readonly quiet?: boolean;
  readonly fresh?: boolean;
  readonly cluster?: string;
  readonly shard?: RunOptions["shard"];
}

export interface Program {
  /** Tells this program from any other build. */
  readonly version: string;
  readonly cluster: () => Promise<Cluster>;
}

/** Without a terminal, a sweep says how far it is this often. */
const LOG_SECONDS = 10;
/** Failures that are told as they happen, besides being in the result. */
const MOST_TOLD = 3;

/** Callbacks that put the count of points before the bar's phase, or into a log. */
function watch(terminal: Terminal, quiet: boolean, draw?: (event: ProgressEvent) => void): SolveOptions {
  let [latest, logged] = [{ finished: 0, total: 0 }, performance.now()];
  const told = new Set<string>();
  const label = (): string => `${latest.finished} of ${counted(latest.total, "point")} done`;
  const onPoint = (event: PointEvent): void => {
    latest = event;
    if (event.total === 1) return;
    draw?.({ phase: label(), fraction: event.finished / event.total });
    if (quiet) return;
    const failure = event.source === "failed" && describeFailure(event.failure);
    if (failure && told.size < MOST_TOLD && !told.has(failure)) {
      told.add(failure);
      terminal.err(`${draw ? "\n" : ""}A point failed: ${failure}\n`);
    }
    if (!draw && performance.now() - logged > 1000 * LOG_SECONDS) {
      terminal.err(`${label()}\n`);
      logged = performance.now();
    }
  };
  const onProgress = ({ phase, fraction }: ProgressEvent): void => {
    const { finished, total } = latest;
    draw?.(finished < total ? { phase: `${label()}: ${phase}`, fraction: finished / total } : { phase, fraction });
  };
  return { onPoint, onProgress };
}

/** A fault of ours counts most, then bad input, then a missed tolerance. */
function worstStatus(errors: readonly unknown[], converged: boolean, terminal: Terminal): number {
  const fault = errors.find((error) => statusOf(error) === STATUS.fault);
  if (fault)
    terminal.err(
      `error: A point met a fault of the program. Please report it with the problem file.\n${(fault as Error).stack}\n`,
    );
  if (errors.length > 0) return Math.min(...new Set(errors.map(statusOf)));
  return converged ? STATUS.solved : STATUS.notConverged;
}

function tally(outcomes: readonly Outcome[]): string {
  const sources = outcomes.flatMap(({ source }) => source);
  const counts = [...new Set(sources)].map((source) => `${sources.filter((each) => each === source).length} ${source}`);
  return [counted(sources.length, "point"), ...counts].join(", ");
}

/** Returns the exit status. */
export async function solve(
  app: App,
  program: Program,
  terminal: Terminal,
  path: string,
  flags: SolveFlags,
): Promise<number> {
  const { out = defaultFolder(path), set, threads, quiet = false, shard, fresh, cluster: url } = flags;
  const plugins = await loadPlugins(flags.plugin);
  const [input, opened] = openProblem(path, { set, threads, plugins: plugins.map(({ plugin }) => plugin) });
  const study = await openStudy(app.definition, input, { ...opened, views: true });
  if (study.points.length > 1) collectSooner();
  const notify = (text: string): void => terminal.err(`${text}\n`);
  const options: FolderOptions = {
    ...opened,
    out,
    shard,
    fresh,
    program: [app.name, program.version, ...plugins.map(({ hash }) => hash).sort()].join(" "),
    remote:
      url === undefined
        ? undefined
        : async (name, inputs) =>
            connectCluster(
              await program.cluster(),
              url,
              { app: app.name, version: program.version, name, notify },
              { study, inputs, plugins },
            ),
  };

  const run = (draw?: (event: ProgressEvent) => void) =>
    inFolder(study, { ...options, ...watch(terminal, quiet, draw) }, async (outcomes, write) => {
      if (shard) {
        const errors = outcomes.flatMap((each) => (each.source === "failed" ? [each.error] : []));
        const converged = outcomes.every(
          (each) => each.source === "failed" || each.load().runs.every(({ run }) => run.converged),
        );
        const summary = `Shard ${shard.index}/${shard.count}: ${tally(outcomes)}. When all shards are done, the command without --shard gathers them in ${out}`;
        const warnings = [...new Set(errors.map((error) => `A point failed: ${describeFailure(error)}`))].slice(
          0,
          MOST_TOLD,
        );
        return {
          summary,
          errors,
          converged,
          warnings: converged ? warnings : [...warnings, "A run did not reach its tolerance."],
        };
      }
      const collection = new Collection(study, outcomes);
      await write(collection);
      const { summary, errors, converged, warnings } = collection;
      return { summary: `${summary}\nResults are in ${out}`, errors, converged, warnings };
    });
  const { summary, errors, converged, warnings } = await (quiet ? run() : withProgressBar(terminal, run));
  if (!quiet) terminal.out(`${summary}\n`);
  printWarnings(terminal, warnings);
  return worstStatus(errors, converged, terminal);
}
