import type { Complex } from "@proj/linalg";
import { type Assessment, type Context, counted, formatNumber } from "@proj/study";
import { describeResolution } from "../diagnosis/resolution";
import { hertz } from "../diagnosis/warnings";
import type { Medium } from "../media/medium";
import { describePlans } from "../potentials/plan";
import type { Problem } from "../problem/schema";
import { conventionOf } from "../problem/setting";
import { prepare } from "./prepare";

function describeMedium(problem: Problem, { extremes, entries, uniform }: Medium): string {
  const written = (eps: Complex): string => {
    const [re, im] = conventionOf(problem)(eps).map((x) => x * problem.background.permittivity);
    return `${formatNumber(re)}${im ? `${im > 0 ? "+" : ""}${formatNumber(im)}i` : ""}`;
  };
  const sorted = extremes.toSorted((a, b) => a[0] - b[0] || a[1] - b[1]).map(written);
  const kind = `${uniform ? "" : "graded "}${entries > 1 ? "anisotropic " : ""}permittivity`;
  return sorted.length > 1 ? `${kind} from ${sorted[0]} to ${sorted.at(-1)}` : `${kind} ${sorted[0] ?? ""}`;
}

export function checkScattering(problem: Problem, context: Context): Assessment {
  const { discretization, choice, settings, illuminations, regions, demands, plans, memory } = prepare(
    problem,
    context,
  );
  const [{ media, frequency, wavenumber }] = settings;
  const described = regions.map(({ name, cells, size }, r) => {
    const meshed = `${counted(cells, "cell")} of size ${formatNumber(size, 3)} m`;
    return [name, `${meshed}, ${describeMedium(problem, media[r])} at ${hertz(frequency)}`];
  });
  const currents = illuminations[0]
    .excitation(wavenumber)
    .currents.map(({ closed }, c) => [problem.source.currents[c].key, closed ? "closed loops" : "leaves charges"]);
  return {
    regions: Object.fromEntries(described),
    unknowns: discretization.unknowns,
    resolution: describeResolution(demands),
    memory,
    details: {
      order: `${choice.order}, ${choice.reason}${problem.accuracy ? "; accuracy may raise it" : ""}`,
      "boundary nodes": discretization.boundaryNodes,
      runs: settings.length * illuminations.filter(({ hidden }) => !hidden).length,
      ...Object.fromEntries(currents),
      ...describePlans(plans),
    },
  };
}
