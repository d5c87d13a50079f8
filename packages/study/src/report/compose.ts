// From a result to the sections of its report.
import { acrossRuns, type Block, nameOfRun, notes, type Report, type SweptRun, sweptParameters } from "@proj/report";
import type { AnyApp } from "../app/definition";
import type { Result, Run } from "../results/result";
import { counted } from "../results/summary";
import { axesOf } from "./axes";
import type { WrittenData } from "./definition";
import { answerBlocks, convergenceBlocks, plainAnswers, problemBlocks, timingBlocks } from "./sections";
import type { SavedViews } from "./views";

/** All that a report is made from. */
export interface Material {
  readonly head: Pick<Result, "kind" | "warnings">;
  /** Passed through once. */
  readonly runs: Iterable<Run>;
  /** The name of the problem's file. */
  readonly name?: string;
  readonly problem: WrittenData;
  /** By the index of the run. */
  readonly views: ReadonlyMap<number, SavedViews>;
}

/** Of more runs than this, the reader can open an even sample. The plots over the sweep have all. */
const MOST_OPENED = 128;

function survey(
  { report }: AnyApp,
  { runs, problem, views }: Material,
): { swept: SweptRun[]; opened: Map<number, Run> } {
  const swept: SweptRun[] = [];
  const opened = new Map<number, Run>();
  let stride = 1;
  const isOpened = (index: number): boolean => index % stride === 0 || views.has(index);
  for (const run of runs) {
    const answers = run.failure === undefined ? (report?.answers(run, problem) ?? plainAnswers(run)) : [];
    const mark = run.converged ? run.interpolated && "interpolated" : "not converged";
    if (isOpened(swept.length)) opened.set(swept.length, run);
    swept.push({ parameters: run.parameters, answers, mark });
    if (swept.length <= stride * MOST_OPENED) continue;
    stride *= 2;
    for (const index of opened.keys()) if (!isOpened(index)) opened.delete(index);
  }
  return { swept, opened };
}

function subtitleOf({ name }: AnyApp, kind: string, swept: readonly SweptRun[], opened: number): string {
  const count = (mark: string): number => swept.filter((run) => run.mark === mark).length;
  const [interpolated, missed] = [count("interpolated"), count("not converged")];
  const many = swept.length > 1;
  return [
    name,
    kind,
    many && counted(swept.length, "run") + (opened < swept.length ? `, of which ${opened} can be opened here` : ""),
    interpolated > 0 && `${interpolated} interpolated`,
    missed === 0 ? "converged" : many ? `${missed} failed or not converged` : "not converged",
  ]
    .filter(Boolean)
    .join(" · ");
}

export function composeReport(app: AnyApp, material: Material): Report {
  const { head, problem, views } = material;
  const { report } = app;
  const { swept, opened } = survey(app, material);
  const axisOf = axesOf(problem, report?.parameters);
  const parameters = sweptParameters(swept);
  const byRun = (blocks: (run: Run, index: number) => readonly Block[]): (readonly Block[])[] =>
    [...opened].map(([index, run]) => blocks(run, index));
  const hasScenes = (index: number): boolean => (views.get(index)?.scenes?.length ?? 0) > 0;
  const anyScenes = [...views.keys()].some(hasScenes);

  const figures = (run: Run, index: number): Block[] => {
    if (run.failure !== undefined) return [];
    const own = views.get(index);
    const remark = own?.failure
      ? `The fields could not be drawn: ${own.failure}`
      : anyScenes && !hasScenes(index) && 'Fields are drawn for the runs marked "with fields".';
    const blocks = report?.figures?.(run, problem, own) ?? own?.scenes ?? [];
    return remark ? [...blocks, notes("remark", remark)] : [...blocks];
  };
  const nameOf = (index: number): string => {
    const run = swept[index];
    const tags = [opened.get(index)?.failure === undefined ? run.mark : "failed", hasScenes(index) && "with fields"];
    return [`${index + 1}: ${nameOfRun(run, parameters, axisOf)}`, ...tags].filter(Boolean).join(" · ");
  };
  const meshes = new Set([...views.values()].flatMap(({ mesh }) => (mesh ? [JSON.stringify(mesh)] : [])));
  // One mesh stands for all, unless it is swept or adapted to each run.
  const sharedMesh =
    meshes.size === 1 && !("accuracy" in problem) && !parameters.some((key) => /^(mesh|accuracy)\b/.test(key));
  const [first] = views.values();
  const unsaved = notes("remark", "The problem, its mesh and its fields were not saved with this result.");

  return {
    title: material.name ?? head.kind,
    subtitle: subtitleOf(app, head.kind, swept, opened.size),
    runs: [...opened.keys()].map(nameOf),
    first: Math.max(
      0,
      [...opened.values()].findIndex(({ failure }) => failure === undefined),
    ),
    sections: [
      { title: "Answer", byRun: byRun((run, index) => answerBlocks(run, swept[index].answers)) },
      { title: "Warnings", blocks: head.warnings.length > 0 ? [notes("warning", ...head.warnings)] : [] },
      { title: "Sweep", blocks: acrossRuns(swept, axisOf) },
      { title: "Plots", byRun: byRun(figures) },
      { title: "Problem", blocks: "kind" in problem ? problemBlocks(problem, first, "sweep" in problem) : [unsaved] },
      sharedMesh
        ? { title: "Mesh", blocks: [...views.values()].find(({ mesh }) => mesh)?.mesh }
        : { title: "Mesh", byRun: byRun((_, index) => views.get(index)?.mesh ?? []) },
      {
        title: "Convergence",
        byRun: byRun((run, index) =>
          run.failure !== undefined || run.interpolated
            ? []
            : [
                ...(views.get(index)?.convergence ?? []),
                ...convergenceBlocks(run, report?.convergence?.(run, problem) ?? { rows: [] }),
              ],
        ),
      },
      { title: "Timings", byRun: byRun(timingBlocks) },
    ],
  };
}
