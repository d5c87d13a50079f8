// The report of a result, and the data from which it can be made again.
import { renderReport } from "@proj/report";
import type { Solution } from "../app/call";
import type { Collection } from "../app/collect";
import type { AnyApp } from "../app/definition";
import { childOf } from "../problem/key-path";
import type { OutputFile } from "../results/result";
import type { Study } from "../sweep/study";
import { composeReport, type Material } from "./compose";
import type { SavedViews } from "./views";

export const REPORT = "report.html";
export const REPORT_DATA = "report-data.json";

/** The contents of `report-data.json`: what the report shows that `result.json` lacks. */
export interface ReportData extends Pick<Material, "name" | "problem"> {
  readonly formatVersion: 1;
  readonly views: readonly (readonly [run: number, SavedViews])[];
}

/** The name of a problem's file or, if that is "problem", of its folder. A report is passed on, so it tells no more. */
function titleOf(path: string): string {
  const [folder, file] = ["", ...path.split(/[\\/]/)].slice(-2);
  return /^problem\.\w+$/.test(file) && /\w/.test(folder) ? folder : file;
}

export async function pageOf(app: AnyApp, material: Material): Promise<OutputFile> {
  const html = await renderReport(composeReport(app, material));
  return { name: REPORT, contents: () => html };
}

export const hasReport = ({ document }: Study): boolean => childOf(document.data.outputs, "report") !== false;

/** Adds the report to a result's files. A page that cannot be made becomes a warning, so that the rest is still written. */
export async function addReport(collection: Collection, path?: string): Promise<void> {
  const { study, head, views, fields, warnings } = collection;
  const problem = study.document.data;
  if (!hasReport(study)) return;
  const name = path && titleOf(path);
  const data: ReportData = { formatVersion: 1, name, problem, views: [...views] };
  fields.push({ name: REPORT_DATA, contents: () => `${JSON.stringify(data)}\n` });
  try {
    fields.push(await pageOf(study.app, { head, runs: collection.runs(), name, problem, views }));
  } catch (error) {
    warnings.push(`There is no ${REPORT}, through a fault of the program (${error}). The other results are complete.`);
  }
}

/** The text of `report.html`. It shows the fields if the solution was found with the option `views`. */
export function reportOf(
  app: { readonly definition: AnyApp },
  { result, problem, views }: Solution,
  name?: string,
): Promise<string> {
  const saved = new Map(views.flatMap((each, run) => (each ? [[run, each as SavedViews] as const] : [])));
  return renderReport(composeReport(app.definition, { head: result, runs: result.runs, name, problem, views: saved }));
}
